// Finds the objects that some values led to at the moment in view.
import {types} from 'node:util';
import {Absent} from '../absent.js';
import {ownPrivateFieldsOf, slotsOf} from '../hidden.js';
import {
	isReference, ownValue, programGlobal, type Reference,
} from '../reflect.js';
import {collectionPrototypeOf} from './histories.js';
import {isProcess, trackedPartsOfProcess} from './process-copy.js';
import {
	originalOf, pastInView, pastView, viewOf,
} from './views.js';

const mostObjects = 200_000;

/** Each object that the roots led to, with the objects that contained it. */
export type Holders = Map<Reference, Reference[]>;

/** The keys of the properties that may lead to other objects. */
export function keysToFollow(object: Reference): PropertyKey[] {
	if (types.isTypedArray(object)) {
		return [];
	}

	// A function's prototype is shared with the instances that it has made, and so must stay the one that it is.
	return typeof object === 'function' ? Object.keys(object) : Reflect.ownKeys(object);
}

export function entriesOf(object: Reference): Array<[unknown, unknown]> {
	const isListed = types.isMap(object) || types.isSet(object);
	return isListed ? [...collectionPrototypeOf(object)!.entries.call(object)] : [];
}

function contentsOf(object: Reference): unknown[] {
	if (types.isProxy(object)) {
		return [slotsOf(object).get('[[Target]]')];
	}

	if (isProcess(object)) {
		return Object.values(trackedPartsOfProcess());
	}

	const view = pastView(object);
	const values = keysToFollow(view).map(key => ownValue(view, key));
	const exported = pastInView()?.exportsOf(object).map(({value}) => value) ?? [];
	const fields = view === object ? ownPrivateFieldsOf(object) : viewOf(object)?.fields;
	return [...values, ...exported, ...entriesOf(view).flat(), ...fields?.values() ?? []];
}

export function holdersFrom(roots: unknown[]): Holders {
	const global = programGlobal();
	const holders: Holders = new Map();
	const meet = (value: unknown, holder?: Reference): void => {
		const isFollowed = isReference(value) && value !== global && !Absent.is(value);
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

		if (holders.size > mostObjects) {
			throw new RangeError(`it leads to more than ${mostObjects.toLocaleString('en')} objects. `
				+ 'Open it in the Variables pane, or with "var"');
		}
	}

	return holders;
}

/** Whether a value, or anything that it leads to, is not known to be as it was. */
export function hasChangedDeeply(value: unknown): boolean {
	return Absent.is(value) || [...holdersFrom([value]).keys()].some(object => viewOf(object) !== undefined);
}
