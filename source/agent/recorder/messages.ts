// Some errors quote the program's code. These probes give them the text that the user wrote.
import type {Hooks} from './index.js';

// The program may replace these later.
const {getOwnPropertyDescriptor, getPrototypeOf} = Object;
const {isArray} = Array;

export function messageProbes({isProxy, isAssert}: Hooks) {
	/** False wherever only a getter or a trap could tell. */
	function lacks(target: unknown, method: string): boolean {
		for (let link = target; link !== null; link = getPrototypeOf(link)) {
			const descriptor = isProxy(link) ? {} : getOwnPropertyDescriptor(link, method);
			if (descriptor) {
				return 'value' in descriptor && typeof descriptor.value !== 'function';
			}
		}

		return true;
	}

	/** V8 would name the temporary that holds the target. */
	function callable<Value>(value: Value, target: unknown, method: string, callee: string): Value {
		if (!(method === 'push' && isArray(target)) && lacks(target, method)) {
			const error = new TypeError(`${callee} is not a function`);
			Error.captureStackTrace(error, callable);
			throw error;
		}

		return value;
	}

	return {
		callable,
		/** Its result is spread after the value. Node would read the call from the file, by a column that the probes have moved. */
		claim: (value: unknown, callee: unknown, text: string): unknown[] => !value && isAssert(callee) ? [value, `The expression evaluated to a falsy value:\n\n  ${text}\n`] : [value],
	};
}
