// Copies plain data out of the program, for a plugin.
import {types} from 'node:util';
import {Absent} from './absent.js';
import {readProperty} from './members.js';
import {isReference} from './reflect.js';
import {shapeOf} from './shape.js';

const maxValues = 10_000;

/** Copies a value as JSON would, but runs no getter and no `toJSON`. Gives neither field if it is too large. */
export function copy(value: unknown): {value?: unknown; bigint?: string} {
	let room = maxValues;
	const copyOf = (item: unknown): unknown => {
		if (--room < 0) {
			throw new RangeError('It is too large.');
		}

		if (!isReference(item)) {
			return typeof item === 'bigint' ? String(item) : item;
		}

		const form = Absent.is(item) || types.isProxy(item) ? undefined : shapeOf(item).form;
		if (form !== 'list' && form !== 'record') {
			return undefined;
		}

		const keys = Object.keys(item).slice(0, maxValues);
		const entries = keys.map((key): [string, unknown] => [key, copyOf(readProperty(item, key))]);
		return form === 'list' ? entries.map(([, element]) => element) : Object.fromEntries(entries);
	};

	try {
		return typeof value === 'bigint' ? {bigint: String(value)} : {value: copyOf(value)};
	} catch {
		// A RangeError: there are too many values, or a cycle has overflowed the stack.
		return {};
	}
}
