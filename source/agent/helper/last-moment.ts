// Pauses a process after the last of its code and its output, so that its recording can still be read.
import {subscribe} from 'node:diagnostics_channel';
import {Session} from 'node:inspector';
import process from 'node:process';
import {getEnvironmentData, type Worker} from 'node:worker_threads';
import {
	phase, rejoining, sharedKey, slot, type LastMoment,
} from '../protocol.js';

type NativeHandle = {close?: () => void};

/** A server, a socket or a child process, as Node lists it. */
type Resource = {fd?: unknown; _pipeName?: string; _handle?: NativeHandle};

/** Members of `process` that Node has long had, and does not document. */
type Undocumented = {
	_exiting: boolean;
	_tickCallback: () => void;
	_getActiveHandles: () => Resource[];
	reallyExit: (code: number) => never;
};

/** How many milliseconds the relay may take to connect again. */
const rejoinPatience = 20_000;

const node = process as unknown as Undocumented;
// The program may replace these later.
const {reallyExit, _tickCallback: runTicks} = node;
const {nextTick} = process;

let isWanted = false;
let workers: Worker[] = [];
let lastMoment: LastMoment | undefined;
let isToPauseAfterReport = false;

function pauseAtLastMoment(): void {
	// eslint-disable-next-line no-debugger -- the debugger knows this function by its name
	debugger;
}

function pauseWith(code: unknown, isReportDue: boolean): void {
	// eslint-disable-next-line no-bitwise -- the system keeps the last byte of a status
	lastMoment = {code: Number(code) & 0xFF, isReportDue};
	pauseAtLastMoment();
}

/**
After the `exit` listeners of a program that has run out of work, Node still runs promise callbacks, and reports a
rejection. A tick comes after the callbacks, but Node takes none while it is exiting.
*/
function pauseAfterCallbacks(code: number): void {
	node._exiting = false;
	nextTick(() => {
		runTicks();
		pauseWith(process.exitCode ?? code, false);
	});
	node._exiting = true;
}

/** The callback never runs after `process.exit` or a crash. Those come to `atLastMoment`. */
function onExit(code: number): void {
	if (node._exiting) {
		void Promise.resolve(code).then(pauseAfterCallbacks);
	}
}

/**
Node prints its report of a crash from C++, and runs JavaScript after that only to tell an inspector session of the end.
With the relay connected it would add "Waiting for the debugger to disconnect...". So the relay has left, and comes back
when the report is out.
*/
function pauseWhenReported(code: number): void {
	const shared = getEnvironmentData(sharedKey) as Int32Array;
	const session = new Session();
	session.connect();
	session.post('NodeRuntime.notifyWhenWaitingForDisconnect', {enabled: true});
	session.once('NodeRuntime.waitingForDisconnect', () => {
		Atomics.store(shared, slot.rejoining, rejoining.reported);
		Atomics.notify(shared, slot.rejoining);
		if (Atomics.load(shared, slot.phase) === phase.released) {
			Atomics.wait(shared, slot.rejoining, rejoining.reported, rejoinPatience);
			pauseWith(code, false);
		}

		// A return from here could run promise callbacks that the crash has cut off.
		reallyExit(code);
	});
}

/** Node writes these files as it exits, which a process that is kept and then killed never does. */
function writesFilesAtExit(): boolean {
	const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
	return Boolean(process.env.NODE_V8_COVERAGE) || /--(?:cpu|heap)-prof\b/v.test(flags);
}

export function watchForLastMoment(): void {
	if (isWanted || writesFilesAtExit()) {
		return;
	}

	isWanted = true;
	process.on('exit', onExit);
	subscribe('worker_threads', message => {
		workers = [...workers.filter(({threadId}) => threadId !== -1), (message as {worker: Worker}).worker];
	});
}

/** The preload calls this when `process.exit` or a crash is about to end the process. True if it will pause again. */
export function atLastMoment(code: unknown, isCrash: boolean): boolean {
	if (isWanted) {
		pauseWith(code, isCrash);
	}

	if (isToPauseAfterReport) {
		pauseWhenReported(lastMoment!.code);
	}

	return isToPauseAfterReport;
}

export const describeLastMoment = (): LastMoment => lastMoment!;

export function pauseAfterReport(): void {
	isToPauseAfterReport = true;
}

/** Does what the end of the process would: stops its workers, and closes its ports and connections. */
export function closeAsIfEnded(): void {
	for (const worker of workers) {
		void worker.terminate();
	}

	for (const {fd, _pipeName: socketFile, _handle: handle} of node._getActiveHandles()) {
		// Only the standard streams have an `fd`. Closing a Unix socket would delete its file, which an exit does not.
		if (fd === undefined && !socketFile) {
			handle?.close?.();
		}
	}
}
