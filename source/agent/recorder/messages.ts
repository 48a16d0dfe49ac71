// Some errors quote the program's code. These probes give them the text that the user wrote.
import type {Hooks} from './hooks.js';

// The program may replace these later.
const {getOwnPropertyDescriptor, getPrototypeOf} = Object;
const {isArray} = Array;

export function messageProbes({isProxy, isAssert}: Hooks) {
	/** Whether the target surely has no such method. It is false wherever only a getter or a proxy could tell. */
	function lacks(target: unknown, method: string): boolean {
		for (let link = target; link !== null; link = getPrototypeOf(link)) {
			const descriptor = isProxy(link) ? {} : getOwnPropertyDescriptor(link, method);
			if (descriptor) {
				return 'value' in descriptor && typeof descriptor.value !== 'function';
			}
		}

		return true;
	}

	/** Throws "... is not a function" before V8 can, since V8 would name the temporary that the target is in. */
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
		/**
		Gives the arguments for what may be `assert(value)`, with the message that Node would make. Node itself would
		read the call from the file, by a column that the probes have moved.
		*/
		claim(value: unknown, callee: unknown, text: string): unknown[] {
			if (!value && isAssert(callee)) {
				return [value, `The expression evaluated to a falsy value:\n\n  ${text}\n`];
			}

			return [value];
		},
	};
}
