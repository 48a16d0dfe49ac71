// Keeps an expression from computing with what is not known. Such a value is behind a guard, which throws
// `notRecorded`. The guards run while V8 refuses side effects, so they only read.
import {types} from 'node:util';
import {Absent, notRecorded} from '../absent.js';
import {current} from '../recording-state.js';
import {
	chain, describe, isNative, nameOf, type Reference,
} from '../reflect.js';
import {standInFor, type View} from './views.js';

const slotTests = [types.isMap, types.isSet, types.isDate, types.isRegExp, ArrayBuffer.isView];
const {call} = Function.prototype;

export function refuse(): never {
	// eslint-disable-next-line @typescript-eslint/only-throw-error -- it becomes the value of the expression
	throw notRecorded;
}

function isForeignFunction(value: unknown): value is Reference {
	const isPlain = typeof value === 'function' && !types.isProxy(value) && !isNative(value);
	return isPlain && current.recorder!.callees.of(value).owner === 'other';
}

/** A function of unrecorded code that is given nothing can only tell of its own state, which has no past. */
export function isStateful(value: unknown): value is Reference {
	return isForeignFunction(value) && !/^[A-Z]/v.test(nameOf(value));
}

export function guardedFunction(original: Reference): Reference {
	const standIn = standInFor(original, given => {
		if (given.length === 0) {
			refuse();
		}
	});
	return Reflect.setPrototypeOf(standIn, original) ? standIn : original;
}

/** For each key of a copy or of its prototypes that cannot simply be read: a function that is given the guard. */
function readersOf(copy: Reference): Map<PropertyKey, (guard: unknown) => unknown> {
	const readers = new Map<PropertyKey, (guard: unknown) => unknown>();
	const seen = new Set<PropertyKey>(['constructor']);
	// The built-in members of these work only on the copy itself.
	const hasSlots = slotTests.some(test => test(copy));
	for (const link of chain(copy)) {
		for (const key of types.isTypedArray(link) ? [] : Reflect.ownKeys(link).filter(name => !seen.has(name))) {
			const {value, get} = describe(link, key) as {value?: unknown; get?: () => unknown};
			seen.add(key);
			if (Absent.is(value) || isForeignFunction(get) || (link !== copy && isForeignFunction(value))) {
				readers.set(key, refuse);
			} else if (get && !isNative(get)) {
				readers.set(key, guard => call.call(get, guard));
			} else if (hasSlots && isNative(value)) {
				const bound = (value as () => unknown).bind(copy);
				readers.set(key, () => bound);
			}
		}
	}

	return readers;
}

/** The copy itself if all of it is known. */
export function guarded({copy, unknown}: View): Reference {
	if (unknown === 'contents' || (types.isMap(copy) && [...Map.prototype.values.call(copy)].includes(notRecorded))) {
		return new Proxy(copy, {
			get: refuse, has: refuse, ownKeys: refuse, getOwnPropertyDescriptor: refuse,
		});
	}

	const readers = readersOf(copy);
	const areKeysKnown = unknown !== 'keys';
	if (areKeysKnown && ![...readers.values()].includes(refuse)) {
		return copy;
	}

	const keys = Reflect.ownKeys(copy);
	const mayHaveBeenThere = (key: PropertyKey): boolean => !areKeysKnown && typeof key === 'string' && !(key in copy);
	const isUnsure = (key: PropertyKey): boolean =>
		mayHaveBeenThere(key) || (!areKeysKnown && readers.get(key) === refuse);
	// V8 takes the functions of `Reflect` for side effects.
	return new Proxy(copy as Record<PropertyKey, unknown>, {
		get(target, key, guard) {
			const reader = mayHaveBeenThere(key) && key !== 'toJSON' ? refuse : readers.get(key);
			return reader ? reader(guard) : target[key];
		},
		has: (target, key) => isUnsure(key) ? refuse() : key in target,
		getOwnPropertyDescriptor: (target, key) =>
			isUnsure(key) ? refuse() : Object.getOwnPropertyDescriptor(target, key),
		ownKeys: () => areKeysKnown ? keys : refuse(),
	});
}
