// What instrumented code calls. The program can change the built-ins of this context, so a probe uses only those that
// were taken before it ran, and leaves all else to the recorder.
import {
	absent, skipped, unknown, unset,
} from '../markers.js';
import type {Recorder} from '../recorder.js';
import {callProbes} from './calls.js';
import {frameProbes} from './frames.js';
import {objectProbes} from './objects.js';

export function createProbes(recorder: Recorder) {
	return {
		...frameProbes(recorder),
		...objectProbes(recorder),
		...callProbes(recorder),
		known: recorder.known.bySite,
		absent,
		skipped,
		unknown,
		unset,
		/** These two let a probe run after an expression, or before it, without changing its value. */
		first: <Value>(value: Value): Value => value,
		second: <Value>(_: unknown, value: Value): Value => value,
	};
}
