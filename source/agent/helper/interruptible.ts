// Runs code so that the user can interrupt it. A thread reads no inspector message during an evaluation, but `vm` can
// end one on SIGINT, which the relay sends.
import {createContext, Script} from 'node:vm';
import {getEnvironmentData} from 'node:worker_threads';
import {
	helperUrl, sharedKey, slot, type RunOptions,
} from '../protocol.js';

/** How many milliseconds a task that has finished waits for a SIGINT that is on its way. */
const signalPatience = 5000;

let runner: {script: Script; context: {task?: () => unknown}} | undefined;

/**
Wraps a task so that shared memory has its token while it runs. The relay signals only if it can negate that token, and
a task that ends to find it negated waits for the signal. So a SIGINT never reaches the program itself.
`outerToken` is what the memory had before.
*/
function withToken<Value>(task: () => Value, shared: Int32Array, token: number, outerToken: number): () => Value {
	return () => {
		Atomics.store(shared, slot.evaluation, token);
		try {
			return task();
		} finally {
			if (Atomics.compareExchange(shared, slot.evaluation, token, outerToken) !== token) {
				Atomics.wait(shared, slot.evaluation, -token, signalPatience);
			}
		}
	};
}

/** Runs a task until it ends, its `timeout` passes, or the relay is asked to interrupt its `token`. */
export function runInterruptibly<Value>({token, timeout}: RunOptions, task: () => Value): Value {
	const shared = token === undefined ? undefined : getEnvironmentData(sharedKey) as Int32Array | undefined;
	const outer = shared ? Atomics.load(shared, slot.evaluation) : 0;
	runner ??= {script: new Script('task()', {filename: helperUrl}), context: createContext({})};
	runner.context.task = shared ? withToken(task, shared, token!, outer) : task;
	try {
		const options = {breakOnSigint: shared !== undefined, timeout, displayErrors: false};
		return runner.script.runInContext(runner.context, options) as Value;
	} finally {
		runner.context.task = undefined;
		if (shared) {
			Atomics.store(shared, slot.evaluation, outer);
		}
	}
}
