// Lets the relay hear the signals that a stopped program cannot. A watcher that sends one waits for the program to end.
import process from 'node:process';
import {onSignal} from '../platform/signals.js';

type NodeSignals = Record<'startListeningIfSignal' | 'stopListeningIfSignal', (name: string) => void>;

/** The flag with which the relay can load the part of Node that hears signals. A worker has no other way to. */
export const internalsFlag = '--expose-internals';

/** SIGINT is left out: it interrupts evaluations, and Node must be free to change its handler for that. */
const watchable: NodeJS.Signals[] = ['SIGTERM', 'SIGUSR2', 'SIGHUP'];

function loadNodeSignals(): NodeSignals | undefined {
	try {
		// eslint-disable-next-line @typescript-eslint/no-require-imports -- it may not be there
		return require('internal/process/signal') as NodeSignals;
	} catch (error) {
		if ((error as NodeJS.ErrnoException).code === 'MODULE_NOT_FOUND') {
			return undefined;
		}

		throw error;
	}
}

/**
Hears those of the program's `events` that are signals. A signal that the program does not handle is left alone, since
hearing it would keep it from ending the process. Gives the function that ends the watch.
*/
export function watchSignals(events: string[], hear: (name: NodeJS.Signals) => void): () => void {
	const names = watchable.filter(name => events.includes(name));
	const node = names.length > 0 ? loadNodeSignals() : undefined;
	for (const name of names) {
		onSignal(name, () => {
			hear(name);
		});
		node?.startListeningIfSignal(name);
	}

	return () => {
		for (const name of names) {
			process.removeAllListeners(name);
			node?.stopListeningIfSignal(name);
		}
	};
}
