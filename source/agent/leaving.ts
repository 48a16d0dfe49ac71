// Finds the last moment of a process, at which the relay must disconnect.
import process from 'node:process';
import {signalName} from '../platform/signals.js';
import {helperKey} from './protocol.js';

type Method = (...arguments_: unknown[]) => unknown;

/** Replaces a method of `process`, which may be its own or inherited. */
function wrap(name: string, around: (original: Method) => Method): void {
	const original = Reflect.get(process, name) as Method;
	const enumerable = Object.hasOwn(process, name);
	Object.defineProperty(process, name, {
		value: around(original), writable: true, configurable: true, enumerable,
	});
}

/** The helper may pause the process here, for its recording to be read. Gives whether the relay is still needed. */
function tellHelper(code: unknown, isCrash: boolean): boolean {
	const helper = Reflect.get(process, helperKey) as {atLastMoment?: Method} | undefined;
	return helper?.atLastMoment?.(code, isCrash) === true;
}

function isUnhandled(signal: unknown): boolean {
	const name = signalName(signal);
	return name !== undefined && process.listenerCount(name) === 0;
}

/**
Calls `leave` after the last of the program's code has run, however the program ends itself.

With a debugger still connected at that point, Node prints "Waiting for the debugger to disconnect...".
An `exit` listener would be too early: breakpoints in the program's own listeners must still work.
*/
export function beforeLeaving(leave: () => void): void {
	wrap('reallyExit', original => function (this: unknown, ...arguments_) {
		tellHelper(arguments_[0] ?? 0, false);
		leave();
		return Reflect.apply(original, this, arguments_);
	});

	// Node ends the process from C++ when this returns false.
	wrap('_fatalException', original => function (this: unknown, ...arguments_) {
		let handled: unknown = false;
		let isToRejoin = false;
		try {
			handled = Reflect.apply(original, this, arguments_);
			isToRejoin = handled === false && tellHelper(process.exitCode ?? 1, true);
			return handled;
		} finally {
			if (handled === false && !isToRejoin) {
				leave();
			}
		}
	});

	// A signal that the program sends to itself or to its group, and does not handle, may end it.
	wrap('_kill', original => function (this: unknown, pid, signal) {
		if ([0, -1, process.pid, -process.pid].includes(Number(pid)) && isUnhandled(signal)) {
			leave();
		}

		return Reflect.apply(original, this, [pid, signal]);
	});
}

/**
V8 drops the counts of blocks when its last debugger disconnects, and Node writes the coverage for NODE_V8_COVERAGE only
after that. So it is written earlier too. That resets the counts, and tools add up the files.
*/
export function keepBlockCoverage(): void {
	if (!process.env.NODE_V8_COVERAGE) {
		return;
	}

	wrap('emit', original => function (this: unknown, ...arguments_) {
		try {
			return Reflect.apply(original, this, arguments_);
		} finally {
			if (arguments_[0] === 'exit') {
				process.getBuiltinModule('node:v8').takeCoverage();
			}
		}
	});
}
