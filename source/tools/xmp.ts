// `tdbg xmp`: runs a file, and prints its source with the values of its statements as comments.
import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {buffer} from 'node:stream/consumers';
import {stripVTControlCharacters} from 'node:util';
import {readText} from '../commands/files.js';
import {exitStatus} from '../commands/report.js';
import {makeBlocking} from '../platform/blocking.js';
import {openSession, type Session} from '../session/api.js';
import type {Trace} from '../session/model.js';
import {decodeFile} from '../sources/text.js';
import {parseSource} from '../sources/babel-tree.js';
import {cached} from '../support/async.js';
import {causeOf, UserError} from '../support/errors.js';
import {endWithProcess} from '../support/lifetime.js';
import {ignoreUserError} from '../support/refusals.js';
import {scriptProgram} from '../target/programs.js';
import {annotate, type Crash, type StatementValues} from './annotations.js';
import {interruptedStatus, runThrough} from './run-through.js';

/** In characters. */
const longestValue = 160;

/** In bytes. */
const longestOutput = 1_000_000;

function isTypeScript(code: string): boolean {
	try {
		parseSource(code, 'stdin.ts');
		return true;
	} catch (error) {
		ignoreUserError(error);
		return false;
	}
}

/** Standard input is taken for JavaScript if it can be. If it is in neither language, the error is JavaScript's. */
function extensionFor(code: string): string {
	try {
		const {sourceType} = parseSource(code, 'stdin').program;
		return sourceType === 'module' ? '.mjs' : '.cjs';
	} catch (error) {
		if (!isTypeScript(code)) {
			throw error;
		}

		return '.ts';
	}
}

function writeUntilExit(file: string, code: string): void {
	const descriptor = fs.openSync(file, 'wx', 0o600);
	// Only once the file is known to be new, and before a write that may fail.
	endWithProcess(() => {
		fs.rmSync(file, {force: true});
	});
	fs.writeFileSync(descriptor, code);
	fs.closeSync(descriptor);
}

/** Gives standard input a file to run from. It is in the working folder if it can be, for its imports to be found. */
function saveInput(code: string): string {
	const name = `.tdbg-xmp-${process.pid}${extensionFor(code)}`;
	let firstFailure: unknown;
	for (const folder of [process.cwd(), os.tmpdir()]) {
		const file = path.join(folder, name);
		try {
			writeUntilExit(file, code);
			return file;
		} catch (error) {
			firstFailure ??= error;
		}
	}

	throw new UserError(`Cannot write the input to a file, here or in ${os.tmpdir()}: ${causeOf(firstFailure)}.`);
}

/** Has the session report the values of its script's statements. Gives a function for those that have come. */
async function collectValues(session: Session): Promise<() => StatementValues[]> {
	const bySite = new Map<number, StatementValues>();
	const trace: Trace = {
		lines: false,
		calls: false,
		exceptions: false,
		values({file, line, column, site}, text) {
			if (file === session.program.script) {
				const {texts} = cached(bySite, site, () => ({line, column, texts: []}));
				texts.push(text.length > longestValue ? `${text.slice(0, longestValue)}...` : text);
			}
		},
	};
	// Only a recording hears of values, but none of its past is needed.
	await session.prefer({records: true, recordLimit: 1, trace});
	return () => {
		const sites = [...bySite.keys()].toSorted((a, b) => a - b);
		return sites.map(site => bySite.get(site)!);
	};
}

/** Gives a function for what the program has printed, without its colours. */
function collectOutput(session: Session): () => string {
	const chunks: Uint8Array[] = [];
	let size = 0;
	session.events.subscribe(event => {
		if (event.type === 'output' && size < longestOutput) {
			chunks.push(event.data);
			size += event.data.length;
		}
	});
	return () => stripVTControlCharacters(Buffer.concat(chunks).toString());
}

/** The error that the program has stopped at. It goes on the first line if no frame of its stack is in the script. */
function crashOf({state, program}: Session): Crash | undefined {
	if (state.kind !== 'stopped' || !('error' in state.stop.reason)) {
		return undefined;
	}

	const frame = state.stop.frames.find(({location}) => location.file === program.script);
	return {line: frame?.location.line ?? 1, error: state.stop.reason.error.split('\n')[0]!};
}

/** The `name` "-" stands for standard input. */
export async function xmp(name: string, runtime: string | undefined): Promise<number> {
	const readsInput = name === '-';
	const code = readsInput ? decodeFile(await buffer(process.stdin)) : readText(name);
	const file = readsInput ? saveInput(code) : name;
	const tree = parseSource(code, file);
	const node = {
		runtime, flags: [], include: [], debug: false,
	};
	const program = scriptProgram([file], node, {sharesInput: !readsInput, capture: 'merged'});
	const session = openSession(program, {postMortem: true, preferences: {ignoresStatements: true}});
	const valuesSoFar = await collectValues(session);
	const outputSoFar = collectOutput(session);
	await runThrough(session);

	const crash = crashOf(session);
	makeBlocking(process.stdout);
	process.stdout.write(annotate(code, tree, {values: valuesSoFar(), crash, output: outputSoFar()}));
	return crash ? 1 : exitStatus(session, interruptedStatus);
}
