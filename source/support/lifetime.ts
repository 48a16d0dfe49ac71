import process from 'node:process';
import {onSignal, statusAfter} from '../platform/signals.js';
import {codeOf, messageOf} from './errors.js';

let isWatching = false;
const pardons: Array<(error: unknown) => boolean> = [];

/** An uncaught error that `pardon` takes on does not end tdbg. */
export function forgive(pardon: (error: unknown) => boolean): void {
	pardons.push(pardon);
}

/** Every way that tdbg can end, short of SIGKILL, becomes an `exit` event. */
function routeToExit(): void {
	for (const signal of ['SIGTERM', 'SIGHUP', 'SIGQUIT', 'SIGUSR2', 'SIGALRM', 'SIGXCPU'] as const) {
		onSignal(signal, () => process.exit(statusAfter(signal)));
	}

	process.on('uncaughtException', error => {
		const isGone = ['EPIPE', 'EIO'].includes(codeOf(error) ?? '');
		if (!isGone && pardons.some(pardon => pardon(error))) {
			return;
		}

		// After the other listeners, so that the terminal is back before this is written.
		process.on('exit', () => {
			if (!isGone) {
				process.stderr.write(`tdbg: Internal error: ${messageOf(error)}\n`);
			}
		});
		// eslint-disable-next-line unicorn/no-process-exit -- this is the last resort of the whole program
		process.exit(isGone ? statusAfter('SIGPIPE') : 70);
	});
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
