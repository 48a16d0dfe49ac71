// Copies plain data out of the program, for a plugin.
import {types} from 'node:util';
import {Absent, readProperty} from './members.js';
import {isReference} from './reflect.js';
import {shapeOf} from './shape.js';

const maxValues = 10_000;

/** As JSON would have it, but without running a getter or a `toJSON`. A cycle is too large too. */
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
		const entries = form === 'list' || form === 'record' ? Object.keys(item).slice(0, maxValues).map((key): [string, unknown] => [key, copyOf(readProperty(item, key))]) : undefined;
		return entries && (form === 'list' ? entries.map(([, element]) => element) : Object.fromEntries(entries));
	};

	try {
		return typeof value === 'bigint' ? {bigint: String(value)} : {value: copyOf(value)};
	} catch {
		return {};
	}
}
