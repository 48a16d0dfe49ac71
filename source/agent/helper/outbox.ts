// Lines for the debugger: logs and traces. They go by a binding, which does not pause the program.
import process from 'node:process';
import {setImmediate} from 'node:timers';
import {logBinding} from '../protocol.js';
import {sendByBinding} from './bindings.js';

type Write = (...arguments_: unknown[]) => boolean;

/** Once this many lines have come in one turn of the event loop, the rest go in batches of that size. */
const batchSize = 50;
/** After this many, the program waits for the debugger to have shown them. */
const longestBacklog = 2000;

/** The functions that undo `keepOrder`. */
const undo: Array<() => void> = [];
let unsent: unknown[] = [];
/** How many lines have come since the debugger last caught up. */
let backlog = 0;
/** How many lines have come in this turn of the event loop. */
let inTurn = 0;

export function flush(): void {
	if (unsent.length > 0) {
		sendByBinding(logBinding, JSON.stringify(unsent));
		unsent = [];
	}
}

/** Lines travel apart from the program's output, so this pauses until they are shown, before output can pass them. */
export function catchUp(): void {
	if (backlog > 0) {
		backlog = 0;
		flush();
		// eslint-disable-next-line no-debugger -- the debugger resumes once it has shown the lines
		debugger;
	}
}

/**
Has the program's output, and its end, wait for the lines before them. This is not done before the first line, since a
worker that has not started aborts the process if it is asked for its streams.
*/
function keepOrder(): void {
	for (const stream of [process.stdout, process.stderr] as Array<{write: Write}>) {
		const original = stream.write;
		const write: Write = function (this: unknown, ...arguments_) {
			catchUp();
			return Reflect.apply(original, this, arguments_);
		};

		stream.write = write;
		undo.push(() => {
			// The program may have put a function of its own there since.
			if (stream.write === write) {
				stream.write = original;
			}
		});
	}

	process.on('exit', catchUp);
	undo.push(() => {
		process.off('exit', catchUp);
	});
}

export function closeOutbox(): void {
	for (const task of undo.splice(0)) {
		task();
	}
}

/** Sends a line. Gives true if the program should pause for the debugger to catch up. */
export function post(line: unknown[]): boolean {
	if (undo.length === 0) {
		keepOrder();
	}

	if (++inTurn === batchSize) {
		setImmediate(() => {
			inTurn = 0;
			flush();
		});
	}

	const isFull = ++backlog % longestBacklog === 0;
	unsent.push(line);
	if (unsent.length >= batchSize || inTurn < batchSize || isFull) {
		flush();
	}

	return isFull;
}
