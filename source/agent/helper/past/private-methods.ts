// Lets a class's methods and getters run on a past copy of an instance. Only the class itself can give an object its
// private fields. So the copy has them as plain properties, and inherits methods that are compiled anew to read those.
import {runInThisContext} from 'node:vm';
import {helperUrl} from '../../protocol.js';
import {withoutAdditions} from '../additions.js';
import {listInSlot, privateGettersOf} from '../hidden.js';
import {current} from '../recording-state.js';
import {
	chain, describe, sourceOf, type Reference,
} from '../reflect.js';
import {noteRebound} from './audited-calls.js';

/** Only the user's methods, and no others with a computed key, since to compile one is to evaluate that. */
const method = /^(?:(?:get|set|async) |\*)*\s*(?:#?[\w$]+|\[Symbol\.\w+\])\s*\(/v;

type PrivateMember = {name: string; value?: unknown; get?: unknown};

export const publicNameOf = (name: string): string => `tdbg$private$${name.slice(1)}`;

/** `text` is that of a method, with its probes. The result's one member is the method. */
function compile(text: string, original: Reference, names: string[], innermost?: Reference): Reference | undefined {
	const rename = (name: string): string => names.includes(name) ? publicNameOf(name) : name;
	const renamed = text
		.replaceAll(/(?<=\.\s*|^(?:async |get |\*)*)#[\w$]+/gv, name => rename(name))
		.replaceAll(/#[\w$]+(?= in )/gv, name => names.includes(name) ? `"${rename(name)}"` : name);
	const scopes = listInSlot<{object: Reference}>(original, '[[Scopes]]').toReversed();
	if (innermost) {
		scopes.push({object: innermost});
	}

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

// V8 takes `Reflect.apply` for a side effect.
const {apply} = Function.prototype;

/** Whether a static member only reads members of its class, and so cannot tell a copy of the class from the class. */
function readsOnlyMembers(plainText: string, className: string): boolean {
	const words = [...plainText.matchAll(/(?<word>#?[\w$]+)(?:\s*\.\s*#?[\w$]+)?/gv)];
	// The first may be the member's own private name.
	const body = plainText.slice(plainText.indexOf('('));
	const ownNames = words.filter(({groups}) => groups!.word === className || groups!.word === 'this');
	const ownPrivates = ownNames.filter(([text]) => text.includes('#'));
	return ownNames.length > 0
		&& ownNames.every(([text]) => text.includes('.'))
		&& ownPrivates.length === body.split('#').length - 1
		&& !/^(?:async\s*)?\*|\bsuper\b/v.test(plainText);
}

/** A static method or getter in which the name of its class stands for a copy. Nothing if it cannot have one. */
function reboundStatic(original: unknown, owner: Reference, copy: Reference, names: string[]): unknown {
	const classText = sourceOf(owner);
	const className = /^class\s+(?!extends\b)(?<name>[\w$]+)[\s\{]/v.exec(withoutAdditions(classText))?.groups!.name;
	const callee = typeof original === 'function' ? current.recorder!.callees.of(original) : undefined;
	if (className === undefined || callee?.owner !== 'user' || callee.entry === undefined) {
		return undefined;
	}

	const {entry} = callee;
	const text = sourceOf(original as Reference);
	const fits = method.test(text) && classText.includes(text) && readsOnlyMembers(withoutAdditions(text), className);
	const holder = fits && compile(text, original as Reference, names, {__proto__: null, [className]: copy});
	if (!holder) {
		return undefined;
	}

	const {value, get} = describe(holder, Reflect.ownKeys(holder)[0]!) as {value?: unknown; get?: unknown};
	return function (this: unknown, ...given: unknown[]): unknown {
		// Only the copy has the private fields under their public names.
		if (this !== copy) {
			return apply.call(original as () => unknown, this, given);
		}

		noteRebound(entry, className);
		return apply.call((get ?? value) as () => unknown, this, given);
	};
}

/** Has the static methods and getters of a class's copy read that copy. `guard` is the copy as expressions get it. */
export function rebindStatics(owner: Reference, copy: Reference, guard: Reference, fieldNames: string[]): void {
	if (!sourceOf(owner).startsWith('class')) {
		return;
	}

	const getters = [...privateGettersOf(owner)].map(([name, get]): PrivateMember => ({name, get}));
	const privates = [...listInSlot<PrivateMember>(owner, '[[PrivateMethods]]'), ...getters];
	const names = [...fieldNames, ...privates.map(({name}) => name)];
	for (const {name, ...member} of privates) {
		Reflect.defineProperty(copy, publicNameOf(name), {...member as PropertyDescriptor, configurable: true});
	}

	for (const key of Reflect.ownKeys(copy)) {
		const {value, get} = describe(copy, key) as {value?: unknown; get?: unknown};
		const rebound = reboundStatic(get ?? value, owner, guard, names);
		if (rebound) {
			Reflect.defineProperty(copy, key, get ? {get: rebound as () => unknown} : {value: rebound});
		}
	}
}
