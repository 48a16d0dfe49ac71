// Deep copies of values as they were, for the user's expressions to read.
import {types} from 'node:util';
import {absent} from '../../recorder/markers.js';
import {notRecorded} from '../absent.js';
import {declaresPrivateFields, ownPrivateFieldsOf, slotsOf} from '../hidden.js';
import {describe, isReference, type Reference} from '../reflect.js';
import {
	guarded, guardedFunction, isStateful, refuse,
} from './guards.js';
import {collectionPrototypeOf} from './histories.js';
import {prototypeForCopyOf, publicNameOf, rebindStatics} from './private-methods.js';
import {isProcess, processCopy} from './process-copy.js';
import {
	entriesOf, holdersFrom, keysToFollow, type Holders,
} from './reach.js';
import {
	freshViewOf, noteCopy, originalOf, pastInView, viewOf, type View,
} from './views.js';

const isWeak = (object: Reference): boolean => types.isWeakMap(object) || types.isWeakSet(object);

/** A weak collection cannot be listed, and so cannot be copied. Its stand-in answers by key. */
function weakStandIn(collection: Reference): Reference {
	const {histories, address} = pastInView()!;
	const entries = histories.entriesOf(collection);
	const known = new Map([...entries.history.cells.keys()].map(key => [key, entries.valueAt(key, address)]));
	const prototype = collectionPrototypeOf(collection)!;
	const isUnsure = entries.history.areKeysUnsure(address);
	const valueOf = (key: unknown): unknown => {
		if (known.has(key) || isUnsure) {
			return known.has(key) && known.get(key) !== notRecorded ? known.get(key) : refuse();
		}

		const isThere = prototype.has.call(collection, key);
		return isThere ? 'get' in prototype && prototype.get.call(collection, key) : absent;
	};

	return Object.assign(Object.create(Reflect.getPrototypeOf(collection)) as Reference, {
		has: (key: unknown) => valueOf(originalOf(key)) !== absent,
		get(key: unknown): unknown {
			const value = valueOf(originalOf(key));
			// An object that comes from here would be read as it is now.
			if (isReference(value)) {
				refuse();
			}

			return value === absent ? undefined : value;
		},
	});
}

class Copier {
	readonly #holders: Holders;
	readonly #needed = new Set<Reference>();
	readonly #copies = new Map<Reference, Reference>();
	readonly #views: View[] = [];

	constructor(roots: unknown[], forFields: boolean) {
		const {histories, address} = pastInView()!;
		const mayTellOfNow = histories.exposure.hasForeignCodeRunAfter(address);
		this.#holders = holdersFrom(roots);
		this.#need(object => isProcess(object) || isWeak(object) || (mayTellOfNow && isStateful(object)));
		this.#need(object => viewOf(object) !== undefined);
		// A method that is compiled for a copy cannot read the private fields of an original.
		const hasFields = (object: Reference): boolean => !types.isProxy(object) && declaresPrivateFields(object);
		if (forFields || [...this.#needed].some(object => hasFields(object))) {
			this.#need(hasFields);
		}
	}

	copyAll(roots: unknown[]): unknown[] {
		const copies = roots.map(root => this.#copyOf(root));
		// The loop also visits the views that are added while it runs.
		for (const view of this.#views) {
			this.#fill(view);
		}

		return copies;
	}

	/** Has some objects copied, and all that lead to them. */
	#need(test: (object: Reference) => boolean): void {
		const queue = [...this.#holders.keys()].filter(object => test(object));
		for (const object of queue) {
			if (!this.#needed.has(object)) {
				this.#needed.add(object);
				for (const holder of this.#holders.get(object)!) {
					queue.push(holder);
				}
			}
		}
	}

	#copyOf(value: unknown): unknown {
		if (!isReference(value) || !this.#needed.has(value)) {
			return value;
		}

		let copy = this.#copies.get(value);
		if (!copy) {
			copy = this.#make(value);
			this.#copies.set(value, copy);
			noteCopy(copy, value);
		}

		return copy;
	}

	#make(object: Reference): Reference {
		if (types.isProxy(object)) {
			const slots = slotsOf(object);
			return new Proxy(this.#copyOf(slots.get('[[Target]]')) as Reference, slots.get('[[Handler]]') as Reference);
		}

		if (isWeak(object)) {
			return weakStandIn(object);
		}

		if (isProcess(object)) {
			return processCopy(object, value => this.#copyOf(value));
		}

		if (types.isPromise(object) && !viewOf(object)) {
			return object;
		}

		const view = freshViewOf(object);
		const names = [...view.fields?.keys() ?? []];
		if (names.length > 0 && typeof object !== 'function') {
			const {shadowPrototypes} = pastInView()!.histories;
			Reflect.setPrototypeOf(view.copy, prototypeForCopyOf(object, names, shadowPrototypes));
		}

		for (const [name, value] of view.fields ?? []) {
			Reflect.defineProperty(view.copy, publicNameOf(name), {value, configurable: true});
		}

		this.#views.push(view);
		noteCopy(view.copy, object);
		const copy = guarded(view);
		if (typeof object === 'function') {
			rebindStatics(object, view.copy, copy, names);
		}

		return isStateful(object) ? guardedFunction(copy) : copy;
	}

	/** Puts copies in the place of the originals that a view has. */
	#fill({copy, fields, unknown}: View): void {
		if (unknown === 'contents') {
			return;
		}

		const privateKeys = [...fields?.keys() ?? []].map(name => publicNameOf(name));
		for (const key of new Set([...keysToFollow(copy), ...privateKeys])) {
			const {value} = describe(copy, key) as {value?: unknown};
			if (isReference(value)) {
				Reflect.defineProperty(copy, key, {value: this.#copyOf(value)});
			}
		}

		const entries = entriesOf(copy);
		const prototype = entries.length > 0 ? collectionPrototypeOf(copy)! : undefined;
		prototype?.clear.call(copy);
		for (const [key, value] of entries) {
			const put = types.isMap(copy) ? Map.prototype.set : Set.prototype.add;
			Reflect.apply(put, copy, [this.#copyOf(key), this.#copyOf(value)]);
		}
	}
}

/**
The values as they were, all the way down. Only what has changed, or leads to what has, is copied.
With `forFields`, so is each object that has private fields.
*/
export function deepPastCopies(roots: unknown[], forFields = false): unknown[] {
	return pastInView() ? new Copier(roots, forFields).copyAll(roots) : roots;
}

// V8 takes `Reflect.apply` for a side effect.
const {apply} = Function.prototype;

/** For code outside a class: a private member of a copy, or a private field of an object that is as it was. */
export function readPrivate(object: Reference, name: string): unknown {
	if (originalOf(object) === object) {
		const fields = ownPrivateFieldsOf(object);
		return fields?.has(name) ? fields.get(name) : refuse();
	}

	const key = publicNameOf(name);
	const value = key in object ? (object as Record<string, unknown>)[key] : refuse();
	if (typeof value !== 'function' || Object.hasOwn(object, key)) {
		return value;
	}

	// The call of a private method has lost its receiver on the way here.
	return (...given: unknown[]): unknown => apply.call(value, object, given);
}
