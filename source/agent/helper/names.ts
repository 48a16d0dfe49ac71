// The names that a value has, for `ls` and for completion.
import {types} from 'node:util';
import type {NameGroup} from '../protocol.js';
import {privateFieldsOf, slotsOf} from './hidden.js';
import {membersOf} from './members.js';
import {
	chain, describe, isReference, nameOf, ownValue, type Reference,
} from './reflect.js';
import {shapeOf} from './shape.js';
import {summarize} from './summary.js';

const maxNames = 2000;
const maxItems = 10_000;
const functionParts = new Set(['length', 'name', 'prototype', 'arguments', 'caller']);

/** A proxy is taken for its target, as listing its keys would run its traps. */
function objectOf(value: unknown): Reference | undefined {
	if (types.isProxy(value)) {
		return objectOf(slotsOf(value as Reference).get('[[Target]]'));
	}

	return isReference(value) ? value : (value === null || value === undefined ? undefined : Reflect.getPrototypeOf(new Object(value)) ?? undefined);
}

function ownNames(object: Reference): string[] {
	const {size = 0, form} = shapeOf(object);
	const isIndexed = form === 'list' || types.isTypedArray(object);
	return isIndexed && size > maxItems ? ['length'] : Object.getOwnPropertyNames(object).filter(name => !isIndexed || !/^\d+$/v.test(name));
}

function roleOf(object: Reference, name: string): NameGroup['role'] {
	try {
		const descriptor = describe(object, name)!;
		return 'value' in descriptor ? (typeof descriptor.value === 'function' ? 'methods' : 'properties') : 'getters';
	} catch {
		return 'properties';
	}
}

function groupsOf(link: Reference, owner: string): NameGroup[] {
	const names = ownNames(link).filter(name => name !== 'constructor' && !(typeof link === 'function' && functionParts.has(name))).slice(0, maxNames);
	return (['properties', 'getters', 'methods'] as const)
		.map(role => ({owner, role, names: names.filter(name => roleOf(link, name) === role).toSorted()}))
		.filter(group => group.names.length > 0);
}

const ownerOf = (link: Reference): string => nameOf(typeof link === 'function' ? link : ownValue(link, 'constructor'));

/** What the value has itself, and then from each of its classes. What all objects have is left out. */
function groupsOfValue(value: unknown): NameGroup[] {
	const object = objectOf(value);
	if (!object) {
		return [];
	}

	const fields = [...privateFieldsOf(object)?.keys() ?? []];
	const links = [...chain(object)].map((link, index) => ({link, owner: index === 0 && isReference(value) ? '' : ownerOf(link) || 'inherited'}));
	return [
		...(fields.length > 0 ? [{owner: '', role: 'private' as const, names: fields}] : []),
		...links.filter(({owner, link}) => owner !== 'Object' && (owner === '' || ownerOf(link) !== '' || typeof link !== 'function')).flatMap(({link, owner}) => groupsOf(link, owner)),
	];
}

export function outline(value: unknown): {own: NameGroup[]; instances?: NameGroup[]} {
	const prototype = typeof value === 'function' ? ownValue(value, 'prototype') : undefined;
	return {own: groupsOfValue(value), instances: isReference(prototype) ? groupsOfValue(Object.create(prototype)).filter(({role}) => role !== 'private') : undefined};
}

/** The nearest come first. */
export function namesStarting(prefix: string, value: unknown): string[] {
	const object = objectOf(value);
	// What all objects have is offered only once its name has been begun.
	const links = (object ? [...chain(object)] : []).filter(link => prefix !== '' || link === object || ownerOf(link) !== 'Object');
	const fields = object && prefix.startsWith('#') ? [...privateFieldsOf(object)?.keys() ?? []] : [];
	const names = links.flatMap(link => ownNames(link).filter(name => name.startsWith(prefix)).slice(0, maxNames).toSorted());
	return [...new Set([...fields.filter(name => name.startsWith(prefix)), ...names])];
}

/** The elements of a list or a Set, or the keys of anything else. */
export function items(value: unknown): {texts: string[]; more: number} {
	const {list, more} = isReference(value) ? membersOf(value, shapeOf(value), maxItems) : {list: [{role: 'item', value} as const], more: 0};
	const values = list.flatMap(member => 'key' in member ? [member.key] : ('value' in member && member.role !== 'private' ? [member.value] : []));
	return {texts: values.map(item => typeof item === 'string' ? item.slice(0, maxNames) : summarize(item, 'compact')), more};
}

/** What cannot be assigned, is named in capitals, or is a static field. */
export function constants(value: unknown): Array<[name: string, text: string]> {
	const object = objectOf(value);
	const isClass = typeof object === 'function';
	const holders = object ? [object, ...(isClass ? [] : [ownValue(Reflect.getPrototypeOf(object) ?? {}, 'constructor')].filter(holder => isReference(holder)))] : [];
	return holders.flatMap(holder => ownNames(holder)
		.filter(name => roleOf(holder, name) === 'properties' && (typeof holder === 'function' ? !functionParts.has(name) : /^[A-Z][A-Z\d_]*$/v.test(name) || !describe(holder, name)?.writable))
		.slice(0, maxNames)
		.map((name): [string, string] => [name, summarize(ownValue(holder, name), 'inspect')]));
}
