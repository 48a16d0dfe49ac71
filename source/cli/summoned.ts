// A tdbg that a program has started for itself, by `breakpoint()`, `trace()` or `tdbg/post-mortem`.
import fs from 'node:fs';
import process from 'node:process';
import type {Startup} from '../commands/startup.js';
import {onSignal} from '../platform/signals.js';
import {openSession, type Session} from '../session/api.js';
import {isAlive, isPassing, type Stop} from '../session/model.js';
import {loggedAs} from '../support/log.js';
import {printable} from '../support/text.js';
import {summonerProgram} from '../target/attach/summoner.js';
import {runFrontEnd} from './debug.js';

/** Of the output that the screen took, at most this many chunks are written back to the terminal afterwards. */
const keptChunks = 10_000;

/** Whether the program asked for the stop. A plain `debugger` statement is to do nothing, as under `node`. */
function isAskedFor({reason}: Stop): boolean {
	const isBreakpointCall = reason.kind === 'debugger statement' && reason.commands !== undefined;
	return isBreakpointCall || reason.kind === 'uncaught exception';
}

/** Resolves at the first stop that the program asked for, or at its end. Until then tdbg only prints the trace. */
async function runToAskedStop(session: Session): Promise<void> {
	const unsubscribe = session.events.subscribe(event => {
		if (event.type === 'log') {
			fs.writeSync(1, event.lines.map(line => `${printable(line)}\n`).join(''));
		}
	});
	await session.events.until(() => {
		const {state} = session;
		if (state.kind !== 'stopped') {
			return !isAlive(state);
		}

		if (isAskedFor(state.stop)) {
			return true;
		}

		// The other listeners must hear of this stop before the program leaves it.
		queueMicrotask(() => {
			session.resume().catch(loggedAs('going on from a stop that the program did not ask for'));
		});
		return false;
	});
	unsubscribe();
}

/** Keeps the output that the screen takes from the program. Gives a function that writes it back to the terminal. */
function keepOutput(session: Session): () => void {
	const chunks: Uint8Array[] = [];
	session.events.subscribe(event => {
		if (event.type !== 'output') {
			return;
		}

		chunks.push(event.data);
		if (chunks.length > keptChunks) {
			chunks.shift();
		}
	});
	return () => {
		for (const data of chunks.splice(0)) {
			process.stdout.write(data);
		}
	};
}

/** If it `onlyPrints`, the program wants a trace, and no stop at a crash. */
export async function runSummoned(onlyPrints: boolean): Promise<number> {
	// While the program runs, Ctrl-C is the program's. If that ends it, tdbg ends too.
	onSignal('SIGINT', () => undefined);
	const program = summonerProgram();
	const session = openSession(program, {postMortem: !onlyPrints});
	await session.start();
	await runToAskedStop(session);
	if (session.state.kind !== 'stopped') {
		return 0;
	}

	// Commands that go on by themselves need no screen, and their output should stay in view.
	const usesLineMode = isPassing(session.stop.reason);
	const writeBack = keepOutput(session);
	const divertOutput = async (isDiverted: boolean): Promise<void> => {
		await program.captureOutput(isDiverted);
		if (!isDiverted) {
			writeBack();
		}
	};

	const startup: Startup = {
		breakpoints: [],
		commands: [],
		plugins: [],
		readsInitFiles: true,
		remembers: !usesLineMode,
		stopsAtEntry: false,
		host: {divertOutput},
	};
	const status = await runFrontEnd(session, startup, {quit: true, line: usesLineMode});
	writeBack();
	return status;
}
