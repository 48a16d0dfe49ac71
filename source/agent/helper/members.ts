// Lists what a value holds, at a cost bound by the number of members asked for.
import {types} from 'node:util';
import type {Page} from '../protocol.js';
import {Absent, notRecorded, uninitialized} from './absent.js';
import {namedKeysOf, outcomeOf, slotsOf} from './hidden.js';
import {privateFieldsInView, pastView, viewOf} from './past/views.js';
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

export type Members = {list: Member[]; more: number};

/** Past this length, listing an array's keys to find its named properties is slower than asking Node for them. */
const longList = 5000;

/** The value of an own property, or an `Absent` if only a getter could tell, or if there is none yet. */
export function readProperty(object: Reference, key: string | symbol): unknown {
	try {
		const descriptor = describe(object, key);
		if (!descriptor || 'value' in descriptor) {
			return descriptor?.value;
		}

		const roles = [descriptor.get && 'Getter', descriptor.set && 'Setter'].filter(Boolean);
		return new Absent('getter', `[${roles.join('/')}]`);
	} catch {
		// A ReferenceError: V8 has no value for this variable of a scope or a module.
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
	const entries = form === 'map' ? Map.prototype.entries.call(value) : Set.prototype.entries.call(value);
	for (const [key, item] of entries as Iterable<[unknown, unknown]>) {
		if (list.length >= limit) {
			break;
		}

		if (index >= from) {
			list.push(form === 'map' ? {role: 'entry', key, value: item} : {role: 'item', index, value: item});
		}

		index++;
	}

	return {list, more: size - index};
}

function slots(value: Reference, {form}: Shape): Member[] {
	if (form === 'proxy') {
		const slot = slotsOf(value);
		if (slot.get('[[IsRevoked]]')) {
			return [{role: 'slot', name: '<revoked>', value: new Absent('unavailable', '')}];
		}

		return [
			{role: 'slot', name: '<target>', value: slot.get('[[Target]]')},
			{role: 'slot', name: '<handler>', value: slot.get('[[Handler]]')},
		];
	}

	const {state, result} = outcomeOf(value);
	return [{role: 'slot', name: `<${state}>`, value: state === 'pending' ? new Absent('unavailable', '') : result}];
}

/** The members that are no properties: elements, entries or internal slots. */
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

	const listed = indexed && shape.size! > longList ? namedKeysOf(value) : Object.keys(value);
	const names = indexed ? listed.filter(key => !isIndex(key)) : listed;
	// Promises carry symbols of async_hooks, which say nothing about the program.
	const symbols = shape.form === 'promise' ? [] : Object.getOwnPropertySymbols(value);
	// These two are not enumerable, but `util.inspect` shows them.
	const causes = isError(value) ? ['cause', 'errors'] : [];
	return [
		...names,
		...symbols.filter(symbol => describe(value, symbol)?.enumerable),
		...causes.filter(key => Object.hasOwn(value, key) && !names.includes(key)),
	];
}

function privateMembers(value: Reference): Member[] {
	const fields = privateFieldsInView(value);
	if (!fields) {
		const note = new Absent('unavailable', '<too large to list: evaluate each by name>');
		return [{role: 'private', name: '#...', value: note}];
	}

	return [...fields].map(([name, field]) => ({role: 'private', name, value: field}));
}

/** Up to `limit` elements or entries, as many properties, and then the private fields. */
export function membersOf(original: Reference, shape: Shape, limit: number, page?: Page): Members {
	if (viewOf(original)?.unknown === 'contents') {
		return {list: [], more: 0};
	}

	const value = pastView(original);
	const {from = 0, only} = page ?? {};
	const isIndexed = shape.size !== undefined;
	const skipsContents = only === (isIndexed ? 'named' : 'indexed');
	const {list, more}: Members = skipsContents ? {list: [], more: 0} : contents(value, shape, limit, from);
	if (only === 'indexed' || (isIndexed && from > 0 && only !== 'named')) {
		return {list, more};
	}

	const keys = from > 0 ? keysOf(value, shape).slice(from) : keysOf(value, shape);
	for (const key of keys.slice(0, limit)) {
		list.push({role: 'property', key, value: readProperty(value, key)});
	}

	const {unknown} = viewOf(original) ?? {};
	if (unknown === 'keys' || unknown === 'order') {
		list.push({role: 'slot', name: unknown === 'keys' ? '<other keys>' : '<order>', value: notRecorded});
	}

	const showsPrivate = shape.form !== 'proxy' && !shape.head.startsWith('URL \'');
	return {
		list: showsPrivate ? [...list, ...privateMembers(original)] : list,
		more: more + Math.max(0, keys.length - limit),
	};
}

/** The getters that the program's classes give an object. */
export function inheritedGetters(value: Reference): Member[] {
	const prototypes = [...chain(pastView(value))].slice(1).filter(link => !isNative(ownValue(link, 'constructor')));
	const gettersOf = (link: Reference): string[] =>
		Object.getOwnPropertyNames(link).filter(name => describe(link, name)?.get && !Object.hasOwn(value, name));
	const names = prototypes.flatMap(link => gettersOf(link));
	return [...new Set(names)].map(key => ({role: 'property', key, value: new Absent('getter', '[Getter]')}));
}

export function keyText(key: string | symbol): string {
	if (typeof key === 'symbol') {
		return `[${primitiveText(key, 200)}]`;
	}

	return key.length <= 200 && /^[a-z_]\w*$/iv.test(key) ? key : primitiveText(key, 200);
}

/** An error's stack, or an empty string if it is behind a getter of the program's. */
export function stackOf(error: Reference): string {
	const getter = describe(error, 'stack')?.get;
	const stack: unknown = getter && isNative(getter) ? Reflect.apply(getter, error, []) : ownValue(error, 'stack');
	return typeof stack === 'string' ? stack : '';
}
