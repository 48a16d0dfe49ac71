// Lets a class's methods and getters run on a past copy of an instance. Only the class itself can give an object its
// private fields. So the copy has them as plain properties, and inherits methods that are compiled anew to read those.
import {runInThisContext} from 'node:vm';
import {helperUrl} from '../../protocol.js';
import {listInSlot, privateGettersOf} from '../hidden.js';
import {current} from '../recording-state.js';
import {
	chain, describe, sourceOf, type Reference,
} from '../reflect.js';

/** Only the user's methods, and no others with a computed key, since to compile one is to evaluate that. */
const method = /^(?:(?:get|set|async) |\*)*\s*(?:#?[\w$]+|\[Symbol\.\w+\])\s*\(/v;

type PrivateMember = {name: string; value?: unknown; get?: unknown};

export const publicNameOf = (name: string): string => `tdbg$private$${name.slice(1)}`;

/** `text` is that of a method, with its probes. The result's one member is the method. */
function compile(text: string, original: Reference, names: string[]): Reference | undefined {
	const rename = (name: string): string => names.includes(name) ? publicNameOf(name) : name;
	const renamed = text
		.replaceAll(/(?<=\.\s*|^(?:async |get |\*)*)#[\w$]+/gv, name => rename(name))
		.replaceAll(/#[\w$]+(?= in )/gv, name => names.includes(name) ? `"${rename(name)}"` : name);
	const scopes = listInSlot<{object: Reference}>(original, '[[Scopes]]').toReversed();
	const heads = scopes.map((_, index) => `with (arguments[${index}])`).join(' ');
	const code = `(function () { ${heads} return (function () { "use strict"; return {${renamed}}; })(); })`;
	try {
		const make = runInThisContext(code, {filename: helperUrl}) as (...objects: Reference[]) => Reference;
		return make(...scopes.map(({object}) => object));
	} catch {
		// A SyntaxError: it uses a private name that the instance lacks, such as a static one. It then stays as it is.
		return undefined;
	}
}

/** The member that stands for a method, a getter or a private method. Nothing if it needs none. */
function recompiled(original: unknown, home: Reference, names: string[]): PropertyDescriptor | undefined {
	const isUsers = typeof original === 'function' && current.recorder!.callees.of(original).owner === 'user';
	const text = isUsers ? sourceOf(original) : '';
	const isNeeded = /#|\bsuper\b/v.test(text) && method.test(text);
	const holder = isNeeded ? compile(text, original as Reference, names) : undefined;
	if (!holder) {
		return undefined;
	}

	// That is where `super` looks.
	const parent = Reflect.getPrototypeOf(home);
	Reflect.setPrototypeOf(holder, parent && shadowOf(parent, names, []));
	return {...describe(holder, Reflect.ownKeys(holder)[0]!), enumerable: false};
}

function shadowOf(prototype: Reference, names: string[], privateMethods: PrivateMember[]): Reference {
	const shadow = Object.create(prototype) as Reference;
	const taken = new Set<PropertyKey>(['constructor']);
	for (const link of chain(prototype)) {
		for (const key of Reflect.ownKeys(link).filter(candidate => !taken.has(candidate))) {
			const {value, get} = describe(link, key) as {value?: unknown; get?: unknown};
			const member = recompiled(get ?? value, link, names);
			taken.add(key);
			if (member) {
				Reflect.defineProperty(shadow, key, member);
			}
		}
	}

	for (const {name, ...member} of privateMethods) {
		const compiled = recompiled(member.get ?? member.value, prototype, names);
		Reflect.defineProperty(shadow, publicNameOf(name), compiled ?? member as PropertyDescriptor);
	}

	return shadow;
}

/**
The prototype for a copy of an instance that has these private fields. `shadows` has those that have been made, by the
real one. They serve for one stop, since the methods get the variables around them as those now are.
*/
export function prototypeForCopyOf(
	instance: Reference,
	fieldNames: string[],
	shadows: Map<Reference, Reference>,
): Reference {
	const prototype = Reflect.getPrototypeOf(instance)!;
	let shadow = shadows.get(prototype);
	if (!shadow) {
		const getters = [...privateGettersOf(instance)].map(([name, get]) => ({name, get}));
		const methods = [...listInSlot<PrivateMember>(instance, '[[PrivateMethods]]'), ...getters];
		shadow = shadowOf(prototype, [...fieldNames, ...methods.map(({name}) => name)], methods);
		shadows.set(prototype, shadow);
	}

	return shadow;
}
