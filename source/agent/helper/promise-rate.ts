// Tells the debugger when the program makes promises too fast for V8 to record who scheduled each one.
import process from 'node:process';
import {clearTimeout, setTimeout} from 'node:timers';
import type * as V8 from 'node:v8';
import {isMainThread} from 'node:worker_threads';
import {promiseRateBinding, type PromiseRate} from '../protocol.js';
import {sendByBinding} from './bindings.js';
import {pauseAtEnd} from './ending.js';

/** V8's record of who scheduled a promise costs about 3 µs. */
const mostPerSecond = 20_000;
const restTime = 1000;

// Taken now, as a test's fake timers may replace it.
const clock = process.hrtime.bigint;

let stopHook: (() => void) | undefined;
let restTimer: NodeJS.Timeout | undefined;

/**
A function that calls `task` at its call number `count`. It is built of native functions alone, because a step would
enter a hook that was written in JavaScript.
*/
function countdown(count: number, task: () => void): () => unknown {
	const calls = Object.defineProperty({length: count}, count - 1, {get: task});
	const iterator = Array.prototype.values.call(calls);
	return iterator.next.bind(iterator);
}

function tell(rate: PromiseRate): void {
	// The debugger answers with a request, which must not reach a worker at the instant that it ends.
	if (!isMainThread) {
		pauseAtEnd();
	}

	sendByBinding(promiseRateBinding, rate);
}

/** Reports a high rate, and counts no promises for a while. */
function rest(): void {
	watchPromiseRate(false);
	tell('high');
	restTimer = setTimeout(() => {
		watchPromiseRate(true);
		tell('unknown');
	}, restTime).unref();
}

export function watchPromiseRate(isWanted: boolean): void {
	clearTimeout(restTimer);
	stopHook?.();
	stopHook = undefined;
	if (!isWanted) {
		return;
	}

	const began = clock();
	const hook = countdown(mostPerSecond, () => {
		if (clock() - began < 1e9) {
			rest();
		} else {
			watchPromiseRate(true);
		}
	});
	// eslint-disable-next-line @typescript-eslint/no-require-imports -- it is slow to load, and seldom needed at once
	const {promiseHooks} = require('node:v8') as Partial<typeof V8>;
	// eslint-disable-next-line @typescript-eslint/strict-void-return -- a step would enter a JavaScript wrapper
	stopHook = promiseHooks?.onInit(hook) as typeof stopHook;
}
