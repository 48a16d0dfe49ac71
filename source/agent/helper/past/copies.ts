// Deep copies of values as they were, for the user's expressions to read.
import {types} from 'node:util';
import {absent} from '../../recorder/markers.js';
import {Absent, notRecorded} from '../absent.js';
import {declaresPrivateFields, slotsOf} from '../hidden.js';
import {
	describe, isReference, programGlobal, type Reference,
} from '../reflect.js';
import {
	guarded, guardedFunction, isStateful, refuse,
} from './guards.js';
import {collectionPrototypeOf} from './histories.js';
import {prototypeForCopyOf, publicNameOf} from './private-methods.js';
import {
	fieldsOf, freshViewOf, noteCopy, originalOf, pastInView, pastView, viewOf, type View,
} from './views.js';

const largestCopy = 200_000;

/** Each object that the roots led to in the past, with the objects that contained it. */
type Holders = Map<Reference, Reference[]>;

const isWeak = (object: Reference): boolean => types.isWeakMap(object) || types.isWeakSet(object);

/** The keys of the properties that may lead to other objects. */
function keysToFollow(object: Reference): PropertyKey[] {
	if (types.isTypedArray(object) || types.isModuleNamespaceObject(object)) {
		return [];
	}

	// A function's prototype is shared with the instances that it has made, and so must stay the one that it is.
	return typeof object === 'function' ? Object.keys(object) : Reflect.ownKeys(object);
}

function entriesOf(object: Reference): Array<[unknown, unknown]> {
	const isListed = types.isMap(object) || types.isSet(object);
	return isListed ? [...collectionPrototypeOf(object)!.entries.call(object)] : [];
}

function contentsOf(object: Reference): unknown[] {
	if (types.isProxy(object)) {
		return [slotsOf(object).get('[[Target]]')];
	}

	const view = pastView(object);
	const values = keysToFollow(view).map(key => describe(view, key)!.value as unknown);
	return [...values, ...entriesOf(view).flat(), ...fieldsOf(object)?.values() ?? []];
}

function holdersFrom(roots: unknown[]): Holders {
	const global = programGlobal();
	const holders: Holders = new Map();
	const meet = (value: unknown, holder?: Reference): void => {
		const isFollowed = isReference(value) && value !== global && value !== global.process && !Absent.is(value);
		if (isFollowed && originalOf(value) === value) {
			const list = holders.get(value) ?? [];
			holders.set(value, list);
			if (holder) {
				list.push(holder);
			}
		}
	};

	for (const root of roots) {
		meet(root);
	}

	// The loop also visits the keys that are added while it runs.
	for (const object of holders.keys()) {
		for (const value of contentsOf(object)) {
			meet(value, object);
		}

		if (holders.size > largestCopy) {
			throw new RangeError(`it leads to more than ${largestCopy.toLocaleString('en')} objects. `
				+ 'Open it in the Variables pane, or with "var"');
		}
	}

	return holders;
}

/** Whether a value, or anything that it leads to, is not known to be as it was. */
export function hasChangedDeeply(value: unknown): boolean {
	return Absent.is(value) || [...holdersFrom([value]).keys()].some(object => viewOf(object) !== undefined);
}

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
			return isReference(value) ? refuse() : (value === absent ? undefined : value);
		},
	});
}

class Copier {
	readonly #holders: Holders;
	readonly #needed = new Set<Reference>();
	readonly #copies = new Map<Reference, Reference>();
	readonly #views: Array<[original: Reference, View]> = [];

	constructor(roots: unknown[], forFields: boolean) {
		const {histories, address} = pastInView()!;
		const mayTellOfNow = histories.exposure.hasForeignCodeRunAfter(address);
		this.#holders = holdersFrom(roots);
		this.#need(object => viewOf(object) !== undefined || isWeak(object) || (mayTellOfNow && isStateful(object)));
		// A method that is compiled for a copy cannot read the private fields of an original.
		const hasFields = (object: Reference): boolean => !types.isProxy(object) && declaresPrivateFields(object);
		if (forFields || [...this.#needed].some(object => hasFields(object))) {
			this.#need(hasFields);
		}
	}

	copyAll(roots: unknown[]): unknown[] {
		const copies = roots.map(root => this.#copyOf(root));
		// The loop also visits the views that are added while it runs.
		for (const [original, view] of this.#views) {
			this.#fill(original, view);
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

		if (types.isPromise(object) && !viewOf(object)) {
			return object;
		}

		const view = freshViewOf(object);
		const names = [...view.fields?.keys() ?? []];
		if (names.length > 0 && typeof object !== 'function') {
			Reflect.setPrototypeOf(view.copy, prototypeForCopyOf(object, names, pastInView()!.histories.shadowPrototypes));
		}

		for (const [name, value] of view.fields ?? []) {
			Reflect.defineProperty(view.copy, publicNameOf(name), {value, configurable: true});
		}

		this.#views.push([object, view]);
		noteCopy(view.copy, object);
		const copy = guarded(view);
		return isStateful(object) ? guardedFunction(copy) : copy;
	}

	/** Puts copies in the place of the originals that a view has. */
	#fill(original: Reference, {copy, fields, unknown}: View): void {
		if (unknown === 'contents') {
			return;
		}

		const privateKeys = typeof original === 'function' ? [...fields?.keys() ?? []].map(name => publicNameOf(name)) : [];
		for (const key of [...keysToFollow(copy), ...privateKeys]) {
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

/** For code outside a class: a private field of a copy, or of an object in the present. */
export function fieldOf(object: Reference, name: string): unknown {
	return originalOf(object) === object ? fieldsOf(object)?.get(name) : (object as Record<string, unknown>)[publicNameOf(name)];
}
