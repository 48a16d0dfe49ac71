// How tdbg's own process ends: by itself, by an uncaught error or by a signal, and what is cleaned up then.
import process from 'node:process';
import {onSignal, statusAfter} from '../platform/signals.js';
import {causeOf, codeOf, isOutOfRoom} from './errors.js';
import {reportInternalError} from './internal-errors.js';
import {logFailure} from './log.js';

let routesSignals = false;
const uncaughtHandlers: Array<(error: unknown) => boolean> = [];

/** Offers each uncaught error to `handler`. If that gives `true`, it has dealt with the error, and tdbg goes on. */
export function handleUncaught(handler: (error: unknown) => boolean): void {
	uncaughtHandlers.push(handler);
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
			// The output's pipe or terminal has gone, so nobody is left to read a message.
			logFailure('writing the output', error);
			process.exit(statusAfter('SIGPIPE'));
		}

		if (isOutOfRoom(error)) {
			failToWrite(error);
		}

		if (!uncaughtHandlers.some(handler => handler(error))) {
			fail(70, reportInternalError(error));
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
function routeSignalsToExit(): void {
	for (const signal of ['SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGALRM', 'SIGXCPU'] as const) {
		// eslint-disable-next-line unicorn/no-process-exit -- the signal asks for it
		onSignal(signal, () => process.exit(statusAfter(signal)));
	}
}

/** Runs `cleanUp`, which must be synchronous, however tdbg ends. Gives the function that calls it off. */
export function endWithProcess(cleanUp: () => void): () => void {
	if (!routesSignals) {
		routesSignals = true;
		routeSignalsToExit();
	}

	process.on('exit', cleanUp);
	return () => {
		process.off('exit', cleanUp);
	};
}
