// Lets an expression read the past through proxies, which look up only what it asks for. A search evaluates one at
// thousands of moments, and could not copy everything for each.
import {types} from 'node:util';
import {absent, accessor} from '../../recorder/markers.js';
import {Absent} from '../absent.js';
import {isNative, isReference, type Reference} from '../reflect.js';
import {deepPastCopies} from './copies.js';
import {refuse} from './guards.js';
import {isProcess} from './process-copy.js';
import {propertyAt} from './reading.js';
import type {Timeline} from './timeline.js';
import {
	noteCopy, originalOf, pastView, viewOf,
} from './views.js';

/** The expression needs a getter, which only the debugger can run with no risk of a side effect. */
export class GetterNeeded extends Error {}

/** The built-in methods of these work only on the real thing, or on a copy. */
const slotTests = [
	types.isMap,
	types.isSet,
	types.isWeakMap,
	types.isWeakSet,
	types.isDate,
	types.isRegExp,
	types.isProxy,
	types.isPromise,
	types.isAnyArrayBuffer,
	types.isDataView,
	types.isBoxedPrimitive,
	types.isModuleNamespaceObject,
];

export class Lens {
	readonly #proxies = new WeakMap<Reference, Reference>();

	constructor(private readonly timeline: Timeline) {}

	/** The value as it is where the timeline reads. A proxy follows that from moment to moment. */
	through(value: unknown): unknown {
		if (!isReference(value) || isNative(value)) {
			return value;
		}

		let proxy = this.#proxies.get(value);
		if (!proxy) {
			if (Absent.is(value)) {
				refuse();
			}

			if (isProcess(value) || slotTests.some(test => test(value))) {
				return deepPastCopies([value])[0];
			}

			proxy = new Proxy(blankLike(value), this.#handlerFor(value));
			this.#proxies.set(value, proxy);
			noteCopy(proxy, value);
		}

		return proxy;
	}

	#handlerFor(object: Reference): ProxyHandler<Reference> {
		const {timeline} = this;
		const read = (key: unknown): unknown => propertyAt(timeline, object, key, timeline.slots.address);
		return {
			get: (_, key) => {
				// A copy has a private field under such a name.
				const value = read(typeof key === 'string' ? key.replace(/^tdbg\$private\$/v, '#') : key);
				if (value === accessor) {
					return types.isTypedArray(object) && key === 'length' ? object.length : needGetter();
				}

				// `instanceof` and a conversion to text call these, which work only on the function itself.
				if (typeof object === 'function' && key !== 'constructor' && isNative(value)) {
					return (value as () => unknown).bind(object);
				}

				return value === absent ? undefined : this.through(value);
			},
			has: (_, key) => Absent.is(read(key)) ? refuse() : read(key) !== absent,
			ownKeys: () => viewOf(object)?.unknown ? refuse() : needGetter(),
			getPrototypeOf: () => Reflect.getPrototypeOf(pastView(originalOf(object))),
			set: needGetter,
			apply: needGetter,
		};
	}
}

/** The target of a proxy decides what `typeof` and `Array.isArray` say of it. */
function blankLike(value: Reference): Reference {
	if (typeof value === 'function') {
		return () => undefined;
	}

	return Array.isArray(value) ? [] : {};
}

function needGetter(): never {
	throw new GetterNeeded();
}
