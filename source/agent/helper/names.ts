// The names that a value has, for `ls` and for completion.
import {types} from 'node:util';
import type {NameGroup} from '../protocol.js';
import {privateFieldsOf, slotsOf} from './hidden.js';
import {membersOf, type Member} from './members.js';
import {
	chain, describe, isReference, nameOf, ownValue, type Reference,
} from './reflect.js';
import {shapeOf} from './shape.js';
import {summarize} from './summary.js';

const maxNames = 2000;
const maxItems = 10_000;
const functionParts = new Set(['length', 'name', 'prototype', 'arguments', 'caller']);

/** The object whose names are the value's. A proxy gives its target, as listing its keys would run its handler. */
function objectOf(value: unknown): Reference | undefined {
	if (types.isProxy(value)) {
		return objectOf(slotsOf(value as Reference).get('[[Target]]'));
	}

	if (isReference(value)) {
		return value;
	}

	if (value === null || value === undefined) {
		return undefined;
	}

	return Reflect.getPrototypeOf(new Object(value)) ?? undefined;
}

function ownNames(object: Reference): string[] {
	const {size = 0, form} = shapeOf(object);
	const isIndexed = form === 'list' || types.isTypedArray(object);
	if (isIndexed && size > maxItems) {
		return ['length'];
	}

	return Object.getOwnPropertyNames(object).filter(name => !isIndexed || !/^\d+$/v.test(name));
}

function roleOf(object: Reference, name: string): NameGroup['role'] {
	try {
		const descriptor = describe(object, name)!;
		if (!('value' in descriptor)) {
			return 'getters';
		}

		return typeof descriptor.value === 'function' ? 'methods' : 'properties';
	} catch {
		// A ReferenceError: it is a variable of a scope or a module that has no value yet.
		return 'properties';
	}
}

function groupsOf(link: Reference, owner: string): NameGroup[] {
	const isCommon = (name: string): boolean =>
		name === 'constructor' || (typeof link === 'function' && functionParts.has(name));
	const names = ownNames(link).filter(name => !isCommon(name)).slice(0, maxNames);
	return (['properties', 'getters', 'methods'] as const)
		.map(role => ({owner, role, names: names.filter(name => roleOf(link, name) === role).toSorted()}))
		.filter(group => group.names.length > 0);
}

/** The name of the class that a link of a prototype chain belongs to. */
const ownerOf = (link: Reference): string => nameOf(typeof link === 'function' ? link : ownValue(link, 'constructor'));

const privateNamesOf = (object: Reference): string[] => [...privateFieldsOf(object)?.keys() ?? []];

/** What the value has itself, and then from each of its classes. What all objects or functions have is left out. */
function groupsOfValue(value: unknown): NameGroup[] {
	const object = objectOf(value);
	if (!object) {
		return [];
	}

	const groups: NameGroup[] = [];
	const fields = privateNamesOf(object);
	if (fields.length > 0) {
		groups.push({owner: '', role: 'private', names: fields});
	}

	for (const link of chain(object)) {
		const className = ownerOf(link);
		const isFunctionPrototype = typeof link === 'function' && className === '';
		if (link === object && isReference(value)) {
			groups.push(...groupsOf(link, ''));
		} else if (className !== 'Object' && !isFunctionPrototype) {
			groups.push(...groupsOf(link, className || 'inherited'));
		}
	}

	return groups;
}

export function outline(value: unknown): {own: NameGroup[]; instances?: NameGroup[]} {
	const prototype = typeof value === 'function' ? ownValue(value, 'prototype') : undefined;
	const own = groupsOfValue(value);
	if (!isReference(prototype)) {
		return {own};
	}

	return {own, instances: groupsOfValue(Object.create(prototype)).filter(({role}) => role !== 'private')};
}

/** The names of a value's members that start with the prefix. Its own come first, then those of each prototype. */
export function namesStarting(prefix: string, value: unknown): string[] {
	const object = objectOf(value);
	if (!object) {
		return [];
	}

	const matching = (names: string[]): string[] => names.filter(name => name.startsWith(prefix));
	// What all objects have is offered only once its name has been begun.
	const links = [...chain(object)].filter(link => prefix !== '' || link === object || ownerOf(link) !== 'Object');
	const fields = prefix.startsWith('#') ? matching(privateNamesOf(object)) : [];
	const names = links.flatMap(link => matching(ownNames(link)).slice(0, maxNames).toSorted());
	return [...new Set([...fields, ...names])];
}

/** A member's key, or else its value, in an array of one. Holes and private fields give an empty array. */
function itemOf(member: Member): unknown[] {
	if ('key' in member) {
		return [member.key];
	}

	return 'value' in member && member.role !== 'private' ? [member.value] : [];
}

function itemText(item: unknown): string {
	return typeof item === 'string' ? item.slice(0, maxNames) : summarize(item, 'compact');
}

/** The elements of a list or a Set, or the keys of anything else. */
export function items(value: unknown): {texts: string[]; more: number} {
	if (!isReference(value)) {
		return {texts: [itemText(value)], more: 0};
	}

	const {list, more} = membersOf(value, shapeOf(value), maxItems);
	return {texts: list.flatMap(member => itemOf(member)).map(item => itemText(item)), more};
}

function isConstant(holder: Reference, name: string): boolean {
	if (roleOf(holder, name) !== 'properties') {
		return false;
	}

	if (typeof holder === 'function') {
		return !functionParts.has(name);
	}

	return /^[A-Z][A-Z\d_]*$/v.test(name) || !describe(holder, name)?.writable;
}

function constantsOf(holder: Reference): Array<[name: string, text: string]> {
	const names = ownNames(holder).filter(name => isConstant(holder, name)).slice(0, maxNames);
	return names.map(name => [name, summarize(ownValue(holder, name), 'inspect')]);
}

/** The properties of a value and of its class that cannot be assigned, are named in capitals, or are static fields. */
export function constants(value: unknown): Array<[name: string, text: string]> {
	const object = objectOf(value);
	if (!object) {
		return [];
	}

	const isClass = typeof object === 'function';
	const itsClass = isClass ? undefined : ownValue(Reflect.getPrototypeOf(object) ?? {}, 'constructor');
	return [object, itsClass].filter(holder => isReference(holder)).flatMap(holder => constantsOf(holder));
}
