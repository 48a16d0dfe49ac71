// Reads from the program's objects without running its getters or the handlers of its proxies.
import {types} from 'node:util';
import {runInThisContext} from 'node:vm';
import {helperUrl} from '../protocol.js';
import {isReference, type Reference} from '../recorder/markers.js';

export {isReference, type Reference} from '../recorder/markers.js';

let knownGlobal: Record<string, unknown> | undefined;

/** The program's global object. The helper's own `globalThis` is another. */
export function programGlobal(): Record<string, unknown> {
	knownGlobal ??= runInThisContext('this', {filename: helperUrl}) as Record<string, unknown>;
	return knownGlobal;
}

/** The object and its prototypes, up to the first proxy. */
export function * chain(start: Reference): Generator<Reference> {
	for (let link: unknown = start; isReference(link) && !types.isProxy(link); link = Reflect.getPrototypeOf(link)) {
		yield link;
	}
}

/** Throws where V8 has no value: a binding that is not initialised, or that was optimised away. */
export const describe = Reflect.getOwnPropertyDescriptor;

export function ownValue(object: Reference, key: PropertyKey): unknown {
	try {
		return types.isProxy(object) ? undefined : describe(object, key)?.value;
	} catch {
		// A ReferenceError from `describe`.
		return undefined;
	}
}

export function inheritedValue(object: Reference, key: PropertyKey): unknown {
	for (const link of chain(object)) {
		const value = ownValue(link, key);
		if (value !== undefined) {
			return value;
		}
	}

	return undefined;
}

/** Calls a getter of this context's own built-ins, which the program cannot have replaced. */
export function builtIn<Value>(prototype: Reference, key: PropertyKey, object: Reference): Value {
	return Reflect.get(prototype, key, object) as Value;
}

export function nameOf(value: unknown): string {
	const name = isReference(value) ? ownValue(value, 'name') : '';
	return typeof name === 'string' ? name : '';
}

/** The constructors of the object, nearest first. */
export function constructorsOf(object: Reference): Reference[] {
	const prototypes = [...chain(object)].slice(1);
	return prototypes.map(link => ownValue(link, 'constructor')).filter(value => typeof value === 'function');
}

/** The name of the nearest constructor that has one. Nothing for an object with no prototype. */
export function classNameOf(object: Reference): string | undefined {
	const name = constructorsOf(object).map(constructor => nameOf(constructor)).find(Boolean);
	return name ?? (Reflect.getPrototypeOf(object) ? 'Object' : undefined);
}

/** `instanceof`, without the built-in that V8 takes for a side effect if the class is of another context. */
export function isInstance(value: unknown, constructor: new () => unknown): boolean {
	const test: unknown = typeof constructor === 'function' && constructor[Symbol.hasInstance];
	// The built-in test is itself a function, and so inherits itself.
	const isBuiltIn = typeof test === 'function' && test[Symbol.hasInstance] === test;
	if (isBuiltIn && isReference(constructor.prototype)) {
		return Object.prototype.isPrototypeOf.call(constructor.prototype, value as Reference);
	}

	return value instanceof constructor;
}

export function sourceOf(value: Reference): string {
	return Function.prototype.toString.call(value);
}

export function isNative(value: unknown): boolean {
	return typeof value === 'function' && !types.isProxy(value) && sourceOf(value).endsWith('{ [native code] }');
}

const regExpFlags = Object.entries({
	d: 'hasIndices',
	g: 'global',
	i: 'ignoreCase',
	m: 'multiline',
	s: 'dotAll',
	u: 'unicode',
	v: 'unicodeSets',
	y: 'sticky',
});

export function regExpParts(pattern: Reference): [source: string, flags: string] {
	const flags = regExpFlags.filter(([, key]) => builtIn<boolean>(RegExp.prototype, key, pattern));
	return [builtIn<string>(RegExp.prototype, 'source', pattern), flags.map(([flag]) => flag).join('')];
}
