import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {buffer} from 'node:stream/consumers';
import {stripVTControlCharacters} from 'node:util';
import {makeBlocking} from '../platform/blocking.js';
import {readText} from '../commands/files.js';
import {exitStatus} from '../commands/report.js';
import {openSession} from '../session/api.js';
import {selectedFrame} from '../session/model.js';
import {decodeFile} from '../sources/text.js';
import {parseSource} from '../sources/tree.js';
import {cached} from '../support/async.js';
import {causeOf, UserError} from '../support/errors.js';
import {endWithProcess} from '../support/lifetime.js';
import {scriptProgram} from '../target/programs.js';
import {annotate, type Findings} from './annotations.js';
import {runThrough} from './run-through.js';

const longestValue = 160;
const longestOutput = 1_000_000;

/** Standard input is JavaScript if it can be. It runs from the working folder, for its imports to be found. */
function asFile(code: string): string {
	let extension = '.ts';
	try {
		extension = parseSource(code, 'stdin').program.sourceType === 'module' ? '.mjs' : '.cjs';
	} catch (error) {
		try {
			parseSource(code, 'stdin.ts');
		} catch {
			throw error;
		}
	}

	const write = (folder: string): string => {
		const file = path.join(folder, `.tdbg-xmp-${process.pid}${extension}`);
		const descriptor = fs.openSync(file, 'wx', 0o600);
		endWithProcess(() => {
			fs.rmSync(file, {force: true});
		});
		fs.writeFileSync(descriptor, code);
		fs.closeSync(descriptor);
		return file;
	};

	let failure: unknown;
	for (const folder of [process.cwd(), os.tmpdir()]) {
		try {
			return write(folder);
		} catch (error) {
			failure ??= error;
		}
	}

	throw new UserError(`Cannot write the input to a file, here or in ${os.tmpdir()}: ${causeOf(failure)}.`);
}

export async function xmp(name: string, runtime: string | undefined): Promise<number> {
	const code = name === '-' ? decodeFile(await buffer(process.stdin)) : readText(name);
	const file = name === '-' ? asFile(code) : name;
	const tree = parseSource(code, file);
	const program = scriptProgram([file], {
		runtime, flags: [], include: [], debug: false,
	}, {sharesInput: name !== '-', capture: 'merged'});
	const session = openSession(program, {postMortem: true, preferences: {ignoresStatements: true}});
	const values = new Map<number, Findings['values'][number]>();
	const chunks: Uint8Array[] = [];
	let size = 0;
	await session.prefer({
		records: true, recordLimit: 1, trace: {
			lines: false, calls: false, exceptions: false,
			values({file: where, line, column, site}, text) {
				if (where === program.script) {
					cached(values, site, () => ({line, column, texts: []})).texts.push(text.length > longestValue ? `${text.slice(0, longestValue)}...` : text);
				}
			},
		},
	});
	session.events.subscribe(event => {
		if (event.type === 'output' && size < longestOutput) {
			chunks.push(event.data);
			size += event.data.length;
		}
	});
	await runThrough(session);

	const {state} = session;
	const stop = state.kind === 'stopped' && 'error' in state.stop.reason ? {...state.stop, error: state.stop.reason.error} : undefined;
	const {location} = stop?.frames.find(frame => frame.location.file === program.script) ?? (stop ? selectedFrame(stop) : {});
	const crash = stop && {line: location!.file === program.script ? location!.line : 1, error: stop.error.split('\n')[0]!};
	makeBlocking(process.stdout);
	const output = stripVTControlCharacters(Buffer.concat(chunks).toString());
	process.stdout.write(annotate(code, tree, {values: [...values].toSorted(([a], [b]) => a - b).map(([, found]) => found), crash, output}));
	return crash ? 1 : exitStatus(session, 130);
}
