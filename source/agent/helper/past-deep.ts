// Deep copies of values as they were, for the user's expressions to read.
import {types} from 'node:util';
import {entriesOf, putEntry} from './mutators.js';
import {
	fieldsOf, hasChangedSince, hasUndoneWrites, pastCopyOf, pastView,
} from './past.js';
import {isReference, programGlobal, type Reference} from './reflect.js';

const largestCopy = 200_000;

/** The keys of the properties that may lead to other objects. */
function keysToFollow(object: Reference): PropertyKey[] {
	if (types.isTypedArray(object)) {
		return [];
	}

	// A function's prototype is shared with the instances that it has made, and so must stay the one that it is.
	return typeof object === 'function' ? Object.keys(object) : Reflect.ownKeys(object);
}

/** Gives each value in the object to `map`. If the object `isCopy`, what `map` gives takes that value's place. */
function mapContents(object: Reference, map: (value: unknown) => unknown, isCopy: boolean): void {
	for (const key of keysToFollow(object)) {
		const {value} = Reflect.getOwnPropertyDescriptor(object, key) as {value?: unknown};
		const mapped = map(value);
		if (isCopy && !Object.is(mapped, value)) {
			Reflect.defineProperty(object, key, {value: mapped});
		}
	}

	if (types.isMap(object) || types.isSet(object)) {
		const entries = entriesOf(object).map(entry => entry.map(part => map(part)) as [unknown, unknown]);
		if (isCopy) {
			Reflect.apply((types.isMap(object) ? Map : Set).prototype.clear, object, []);
			for (const entry of entries) {
				putEntry(object, entry);
			}
		}
	}

	const fields = fieldsOf(object);
	for (const [name, value] of fields ?? []) {
		const mapped = map(value);
		if (isCopy) {
			fields!.set(name, mapped);
		}
	}
}

/** Each object that the roots led to in the past, with the objects that contained it. */
function holdersFrom(roots: unknown[]): Map<Reference, Reference[]> {
	const global = programGlobal();
	const holders = new Map<Reference, Reference[]>();
	const isFollowed = (value: Reference): boolean =>
		value !== global && value !== global.process && !types.isProxy(value) && !types.isModuleNamespaceObject(value);
	const meet = (value: unknown, holder?: Reference): void => {
		if (isReference(value) && isFollowed(value)) {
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
		mapContents(pastView(object), value => {
			meet(value, object);
		}, false);
		if (holders.size > largestCopy) {
			throw new RangeError(`it leads to more than ${largestCopy.toLocaleString('en')} objects. `
				+ 'Open it in the Variables pane, or with "var"');
		}
	}

	return holders;
}

/**
The values as they were, all the way down. Only what has changed, or leads to what has, is copied.
With `forFields`, so is each object that has private fields.
*/
export function deepPastCopies(roots: unknown[], forFields = false): unknown[] {
	if (!hasUndoneWrites() && !forFields) {
		return roots;
	}

	const holders = holdersFrom(roots);
	const needsCopy = (object: Reference): boolean =>
		hasChangedSince(object) || (forFields && Boolean(fieldsOf(object)?.size));
	const changed = [...holders.keys()].filter(object => needsCopy(object));
	const copies = new Map(changed.map(object => [object, pastCopyOf(object)]));
	for (const object of copies.keys()) {
		for (const holder of holders.get(object)!.filter(candidate => !copies.has(candidate))) {
			copies.set(holder, pastCopyOf(holder));
		}
	}

	const pastOf = (value: unknown): unknown => copies.get(value as Reference) ?? value;
	for (const [object, copy] of copies) {
		mapContents(copy, pastOf, copy !== object);
	}

	return roots.map(root => pastOf(root));
}
