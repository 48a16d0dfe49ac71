// A thread reads no inspector message during an evaluation. But `vm` can end one on SIGINT, which the relay sends.
import {createContext, Script} from 'node:vm';
import {getEnvironmentData} from 'node:worker_threads';
import {
	helperUrl, sharedKey, slot, type RunOptions,
} from '../protocol.js';

const signalPatience = 5000;

let runner: {script: Script; context: {task?: () => unknown}} | undefined;

/**
While `task` runs, shared memory holds its token. The relay signals only if it can turn that to its negative,
and a task that finds it turned waits for the signal. So a SIGINT never reaches the program itself.
*/
export function guarded<Value>({token, timeout}: RunOptions, task: () => Value): Value {
	const shared = token === undefined ? undefined : getEnvironmentData(sharedKey) as Int32Array | undefined;
	const outer = shared ? Atomics.load(shared, slot.evaluation) : 0;
	runner ??= {script: new Script('task()', {filename: helperUrl}), context: createContext({})};
	runner.context.task = shared
		? () => {
			Atomics.store(shared, slot.evaluation, token!);
			try {
				return task();
			} finally {
				if (Atomics.compareExchange(shared, slot.evaluation, token!, outer) !== token) {
					Atomics.wait(shared, slot.evaluation, -token!, signalPatience);
				}
			}
		}
		: task;
	try {
		return runner.script.runInContext(runner.context, {breakOnSigint: shared !== undefined, timeout, displayErrors: false}) as Value;
	} finally {
		runner.context.task = undefined;
		if (shared) {
			Atomics.store(shared, slot.evaluation, outer);
		}
	}
}
