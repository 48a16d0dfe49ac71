// A tdbg that a program has started for itself, by `breakpoint()`, `trace()` or `tdbg/post-mortem`.
import fs from 'node:fs';
import process from 'node:process';
import {onSignal} from '../platform/signals.js';
import {openSession, type Session} from '../session/api.js';
import {isAlive, type Stop} from '../session/model.js';
import {printable} from '../support/text.js';
import {summonerProgram} from '../target/attach/summoner.js';
import {runFrontEnd} from './debug.js';

/** Of the output that the screen took, this much is written back to the terminal afterwards. */
const keptChunks = 10_000;

const isWanted = ({reason}: Stop): boolean => reason.kind === 'uncaught exception' || (reason.kind === 'debugger statement' && reason.commands !== undefined);

/** Resolves at the first stop that the program asked for, or at its end. Plain `debugger` statements do nothing, as under `node`. */
async function lieLow(session: Session): Promise<void> {
	const unsubscribe = session.events.subscribe(event => {
		if (event.type === 'log') {
			fs.writeSync(1, event.lines.map(line => `${printable(line)}\n`).join(''));
		}
	});
	await session.events.until(() => {
		const {state} = session;
		if (state.kind === 'stopped' && !isWanted(state.stop)) {
			queueMicrotask(() => {
				session.resume().catch(() => undefined);
			});
		}

		return state.kind === 'stopped' ? isWanted(state.stop) : !isAlive(state);
	});
	unsubscribe();
}

export async function runSummoned(onlyPrints: boolean): Promise<number> {
	// While it runs, Ctrl-C is the program's. If that ends it, this ends too.
	const ignore = (): void => undefined;
	onSignal('SIGINT', ignore);
	const program = summonerProgram();
	const session = openSession(program, {postMortem: !onlyPrints});
	await session.start();
	await lieLow(session);
	const {state} = session;
	if (state.kind !== 'stopped') {
		return 0;
	}

	// Commands that go on by themselves need no screen, and their output should stay in view.
	const options = {quit: true, line: state.stop.reason.kind === 'debugger statement' && state.stop.reason.commands?.do !== undefined};
	const output: Uint8Array[] = [];
	const writeBack = (): void => {
		for (const data of output.splice(0)) {
			process.stdout.write(data);
		}
	};

	session.events.subscribe(event => {
		if (event.type === 'output' && output.push(event.data) > keptChunks) {
			output.shift();
		}
	});
	const divertOutput = async (on: boolean): Promise<void> => {
		await program.captureOutput(on);
		if (!on) {
			writeBack();
		}
	};

	const status = await runFrontEnd(session, {
		breakpoints: [], commands: [], plugins: [], readsInitFiles: true, remembers: !options.line, stopsAtEntry: false, host: {divertOutput},
	}, options);
	writeBack();
	return status;
}
