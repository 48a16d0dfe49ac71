import process from 'node:process';
import {onSignal, statusAfter} from '../platform/signals.js';
import {
	causeOf, codeOf, isOutOfRoom, messageOf,
} from './errors.js';

let isWatching = false;
const pardons: Array<(error: unknown) => boolean> = [];

/** An uncaught error that `pardon` takes on does not end tdbg. */
export function forgive(pardon: (error: unknown) => boolean): void {
	pardons.push(pardon);
}

/** Ends tdbg with a line on standard error. */
function fail(status: number, cause: string): never {
	// After the other listeners, so that the terminal is back before this is written.
	process.on('exit', () => {
		process.stderr.write(`tdbg: ${cause}\n`);
	});
	// eslint-disable-next-line unicorn/no-process-exit -- this is the last resort of the whole program
	process.exit(status);
}

function failToWrite(error: unknown): never {
	fail(2, `Cannot write the output: ${causeOf(error)}.`);
}

/** Has an uncaught error end tdbg by way of an `exit` event, with its cause in plain words. */
export function reportUncaught(): void {
	process.on('uncaughtException', error => {
		if (['EPIPE', 'EIO'].includes(codeOf(error) ?? '')) {
			// Nobody is left to read a message.
			process.exit(statusAfter('SIGPIPE'));
		}

		if (isOutOfRoom(error)) {
			failToWrite(error);
		}

		if (!pardons.some(pardon => pardon(error))) {
			fail(70, `Internal error: ${messageOf(error)}`);
		}
	});
}

/** Ends tdbg. A stream reports a failed write only on a later tick, so the last writes are checked here. */
export function leave(status: number): never {
	if (isOutOfRoom(process.stdout.errored)) {
		failToWrite(process.stdout.errored);
	}

	// eslint-disable-next-line unicorn/no-process-exit -- sockets and timers of the run may still be open
	process.exit(status);
}

/** Every signal that would end tdbg, short of SIGKILL, becomes an `exit` event. */
function routeToExit(): void {
	for (const signal of ['SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGALRM', 'SIGXCPU'] as const) {
		// eslint-disable-next-line unicorn/no-process-exit -- the signal asks for it
		onSignal(signal, () => process.exit(statusAfter(signal)));
	}
}

/** Runs `cleanUp`, which must be synchronous, however tdbg ends. Gives the function that calls it off. */
export function endWithProcess(cleanUp: () => void): () => void {
	if (!isWatching) {
		isWatching = true;
		routeToExit();
	}

	process.on('exit', cleanUp);
	return () => {
		process.off('exit', cleanUp);
	};
}
