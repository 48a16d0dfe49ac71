// Lists what a value holds, at a cost bound by the number of members asked for.
import {types} from 'node:util';
import type {Page} from '../protocol.js';
import {namedKeysOf, outcomeOf, slotsOf} from './hidden.js';
import {asThen, fieldsOf} from './past.js';
import {
	chain, describe, isNative, ownValue, type Reference,
} from './reflect.js';
import {isError, primitiveText, type Shape} from './shape.js';

export type Member =
	| {role: 'element'; index: number; value: unknown}
	| {role: 'item'; index: number; value: unknown}
	| {role: 'entry'; key: unknown; value: unknown}
	| {role: 'property'; key: string | symbol; value: unknown}
	| {role: 'private' | 'slot'; name: string; value: unknown}
	| {role: 'holes'; count: number};

/** Stands in for a value that is not there to read. */
export class Absent {
	static is(value: unknown): value is Absent {
		return typeof value === 'object' && value !== null && #brand in value;
	}

	readonly #brand = Symbol('absent');

	constructor(readonly kind: 'getter' | 'unavailable', readonly text: string) {}
}

export const uninitialized = new Absent('unavailable', '<uninitialized>');

export type Members = {list: Member[]; more: number};

/**
Past this length, listing an array's keys to find its named properties is slower than asking Node for those
alone.
*/
const longList = 5000;

export function readProperty(object: Reference, key: string | symbol): unknown {
	try {
		const descriptor = describe(object, key);
		if (!descriptor || 'value' in descriptor) {
			return descriptor?.value;
		}

		const roles = [descriptor.get && 'Getter', descriptor.set && 'Setter'].filter(Boolean);
		return new Absent('getter', `[${roles.join('/')}]`);
	} catch {
		return uninitialized;
	}
}

function isIndex(key: string | symbol): key is string {
	return typeof key === 'string' && /^(?:0|[1-9]\d*)$/v.test(key);
}

function elements(array: Reference, size: number, limit: number, from: number): Members {
	const list: Member[] = [];
	let present: number[] | undefined;
	let index = Math.min(from, size);
	while (index < size && list.length < limit) {
		if (Object.hasOwn(array, index)) {
			list.push({role: 'element', index, value: readProperty(array, String(index))});
			index++;
		} else {
			present ??= Object.keys(array).filter(key => isIndex(key)).map(Number);
			const hole = index;
			index = present.find(candidate => candidate > hole) ?? size;
			list.push({role: 'holes', count: index - hole});
		}
	}

	return {list, more: size - index};
}

function collection(value: Reference, {form, size = 0}: Shape, limit: number, from: number): Members {
	const list: Member[] = [];
	let index = 0;
	const entries = (form === 'map' ? Map.prototype.entries.call(value) : Set.prototype.entries.call(value)) as Iterable<[unknown, unknown]>;
	for (const [key, item] of entries) {
		if (list.length >= limit) {
			break;
		}

		if (index++ >= from) {
			list.push(form === 'map' ? {role: 'entry', key, value: item} : {role: 'item', index: index - 1, value: item});
		}
	}

	return {list, more: size - index};
}

function slots(value: Reference, {form}: Shape): Member[] {
	if (form === 'proxy') {
		const slot = slotsOf(value);
		return slot.get('[[IsRevoked]]')
			? [{role: 'slot', name: '<revoked>', value: new Absent('unavailable', '')}]
			: [{role: 'slot', name: '<target>', value: slot.get('[[Target]]')}, {role: 'slot', name: '<handler>', value: slot.get('[[Handler]]')}];
	}

	const {state, result} = outcomeOf(value);
	return [{role: 'slot', name: `<${state}>`, value: state === 'pending' ? new Absent('unavailable', '') : result}];
}

function contents(value: Reference, shape: Shape, limit: number, from: number): Members {
	if (shape.form === 'map' || shape.form === 'set') {
		return collection(value, shape, limit, from);
	}

	if (shape.form === 'promise' || shape.form === 'proxy') {
		return {list: slots(value, shape), more: 0};
	}

	return shape.size === undefined ? {list: [], more: 0} : elements(value, shape.size, limit, from);
}

function keysOf(value: Reference, shape: Shape): Array<string | symbol> {
	const indexed = shape.form === 'list' || types.isTypedArray(value);
	if (shape.form === 'proxy' || types.isStringObject(value)) {
		return [];
	}

	if (types.isModuleNamespaceObject(value)) {
		return Object.getOwnPropertyNames(value);
	}

	const names = indexed && shape.size! > longList ? namedKeysOf(value) : Object.keys(value);
	// Promises carry symbols of async_hooks, which say nothing about the program.
	const symbols = shape.form === 'promise' ? [] : Object.getOwnPropertySymbols(value).filter(symbol => describe(value, symbol)?.enumerable);
	const causes = isError(value) ? ['cause', 'errors'].filter(key => Object.hasOwn(value, key) && !names.includes(key)) : [];
	return [...(indexed ? names.filter(key => !isIndex(key)) : names), ...symbols, ...causes];
}

export function membersOf(original: Reference, shape: Shape, limit: number, page?: Page): Members {
	const value = asThen(original);
	const {from = 0, only} = page ?? {};
	const isIndexed = shape.size !== undefined;
	const {list, more} = (only === 'named' && isIndexed) || (only === 'indexed' && !isIndexed) ? {list: [], more: 0} : contents(value, shape, limit, from);
	if (only === 'indexed' || (isIndexed && from > 0 && only !== 'named')) {
		return {list, more};
	}

	const keys = from > 0 ? keysOf(value, shape).slice(from) : keysOf(value, shape);
	for (const key of keys.slice(0, limit)) {
		list.push({role: 'property', key, value: readProperty(value, key)});
	}

	if (shape.form !== 'proxy' && !shape.head.startsWith('URL \'')) {
		for (const [name, field] of fieldsOf(value) ?? [['#...', new Absent('unavailable', '<too large to list: evaluate each by name>')] as const]) {
			list.push({role: 'private', name, value: field});
		}
	}

	return {list, more: more + Math.max(0, keys.length - limit)};
}

/** The getters that the program's classes give an object. */
export function inheritedGetters(value: Reference): Member[] {
	const prototypes = [...chain(value)].slice(1).filter(link => !isNative(ownValue(link, 'constructor')));
	const names = prototypes.flatMap(link => Object.getOwnPropertyNames(link).filter(name => describe(link, name)?.get && !Object.hasOwn(value, name)));
	return [...new Set(names)].map(key => ({role: 'property', key, value: new Absent('getter', '[Getter]')}));
}

export function keyText(key: string | symbol): string {
	if (typeof key === 'symbol') {
		return `[${primitiveText(key, 200)}]`;
	}

	return key.length <= 200 && /^[a-z_]\w*$/iv.test(key) ? key : primitiveText(key, 200);
}

/** An error's stack, unless a getter of the program's guards it. */
export function stackOf(error: Reference): string {
	const getter = describe(error, 'stack')?.get;
	const stack: unknown = getter && isNative(getter) ? Reflect.apply(getter, error, []) : ownValue(error, 'stack');
	return typeof stack === 'string' ? stack : '';
}
