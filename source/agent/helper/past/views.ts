// Objects as they were. The program's own are only read: a *view* is a shallow copy with the values of the moment in
// view.
import {types} from 'node:util';
import {
	absent, accessor, prototypeKey, timeKey,
} from '../../recorder/markers.js';
import {notRecorded} from '../absent.js';
import {outcomeOf, ownPrivateFieldsOf, privateFieldsOf} from '../hidden.js';
import {
	describe, isReference, ownValue, regExpParts, type Reference,
} from '../reflect.js';
import {kindOfArray} from './byte-past.js';
import {collectionPrototypeOf, isPrivateName, type Histories} from './histories.js';
import type {KeyedPast} from './keyed-past.js';

/** An export that is kept in a variable or in another object, with the value that it had. */
export type PastExport = {key: string; value: unknown; hasChanged: boolean};

export type PastInView = {histories: Histories; address: number; exportsOf: (object: Reference) => PastExport[]};

/** A value in it may be `notRecorded`. */
export type View = {
	copy: Reference;
	/** The private fields, which the copy cannot have itself. */
	fields: Map<string, unknown> | undefined;
	/** What is not known: all of its contents, which keys it had, or only their order. */
	unknown?: 'contents' | 'keys' | 'order';
};

/** A longer array has holes, since it would not fit in memory. */
const longestDense = 5_000_000;

// V8 takes `Reflect.apply` for a side effect.
const {apply} = Function.prototype;

let inView: PastInView | undefined;
const views = new Map<Reference, View | undefined>();
/** For each copy, what it is a copy of. */
const originals = new WeakMap<Reference, Reference>();

/** Nothing stands for the present. */
export function showPastAt(past: PastInView | undefined): void {
	const hasMoved = past?.address !== inView?.address || past?.histories !== inView?.histories;
	if (hasMoved && views.size > 0) {
		views.clear();
	}

	inView = past;
}

export const pastInView = (): PastInView | undefined => inView;

/** The program's own object for a copy, and any other value as it is. */
export function originalOf<Value>(value: Value): Value {
	return isReference(value) ? originals.get(value) as Value | undefined ?? value : value;
}

export function noteCopy(copy: Reference, original: Reference): void {
	originals.set(copy, original);
}

/** A function that does what another does, and can be given other properties. */
export function standInFor(original: Reference, check?: (given: unknown[]) => void): Reference {
	const standIn = function (this: unknown, ...given: unknown[]): unknown {
		check?.(given);
		if (new.target) {
			return new (original as new (...list: unknown[]) => unknown)(...given);
		}

		return apply.call(original as () => unknown, this, given);
	};

	standIn.prototype = ownValue(original, 'prototype');
	return standIn;
}

/** Makes one view. */
class ViewMaker {
	readonly view: View = {copy: {}, fields: undefined};
	readonly #properties: KeyedPast;

	constructor(private readonly object: Reference, private readonly past: PastInView) {
		this.#properties = past.histories.propertiesOf(object);
		this.view.copy = this.#blank() ?? this.#doubt('contents', {});
		if (this.view.unknown !== 'contents' && !types.isTypedArray(object)) {
			this.#copyProperties();
		}

		const prototype = this.#valueOf(prototypeKey);
		const isKnown = prototype === null || (isReference(prototype) && prototype !== notRecorded);
		Reflect.setPrototypeOf(this.view.copy, isKnown ? prototype : Reflect.getPrototypeOf(object));
		for (const {key, value} of past.exportsOf(object)) {
			this.#define(this.view.copy, key, value, undefined);
		}

		this.view.fields = this.#fields();
	}

	#valueOf(key: unknown): unknown {
		return this.#properties.valueAt(key, this.past.address);
	}

	#doubt<Value>(what: View['unknown'], value?: Value): Value {
		const ranks = [undefined, 'order', 'keys', 'contents'];
		this.view.unknown = ranks.indexOf(what) > ranks.indexOf(this.view.unknown) ? what : this.view.unknown;
		return value!;
	}

	/** An object of the same kind, with the contents that it had but no properties. Nothing if those are not known. */
	#blank(): Reference | undefined {
		const {object} = this;
		if (Array.isArray(object)) {
			return this.#array(object);
		}

		if (ArrayBuffer.isView(object) || types.isAnyArrayBuffer(object)) {
			return this.#bytes();
		}

		if (collectionPrototypeOf(object)) {
			return this.#collection();
		}

		if (types.isDate(object)) {
			const time = this.#valueOf(timeKey);
			return typeof time === 'number' ? new Date(time) : undefined;
		}

		if (types.isRegExp(object)) {
			return new RegExp(...regExpParts(object));
		}

		return typeof object === 'function' ? standInFor(object) : {};
	}

	#array(array: unknown[]): unknown[] | undefined {
		const length = this.#valueOf('length');
		if (typeof length !== 'number') {
			return undefined;
		}

		const copy: unknown[] = [];
		const {history} = this.#properties;
		const sparse = (): unknown[] => [...history.subject.presentKeys(), ...history.cells.keys()];
		copy.length = length;
		for (const index of length > longestDense ? sparse() : copy.keys()) {
			const value = typeof index === 'number' && index >= 0 && index < length ? this.#valueOf(index) : absent;
			if (value !== absent) {
				this.#define(copy, index as number, value, describe(array, index as number));
			}
		}

		return copy;
	}

	#bytes(): Reference | undefined {
		const {object, past: {histories, address}} = this;
		const isView = ArrayBuffer.isView(object);
		const whole = isView ? object : new DataView(object as ArrayBuffer);
		const {offset, length} = histories.recorder.snapshots.extentOf(whole);
		const buffer = histories.bytesOf(object).bytesAt(offset, length, address)?.buffer as ArrayBuffer | undefined;
		if (!buffer || !isView) {
			return buffer;
		}

		return types.isDataView(object) ? new DataView(buffer) : new (kindOfArray(object))(buffer);
	}

	#collection(): Reference | undefined {
		const {object, past: {histories, address}} = this;
		const entries = histories.entriesOf(object);
		const {keys, isOrderKnown} = entries.keysAt(address);
		const values = keys.map(key => entries.valueAt(key, address));
		const isAnyUnsure = keys.some((key, index) => values[index] === notRecorded && this.#mayLack(entries, key));
		if (entries.history.areKeysUnsure(address) || isAnyUnsure) {
			return undefined;
		}

		this.#doubt(isOrderKnown ? undefined : 'order');
		if (types.isWeakMap(object) || types.isWeakSet(object)) {
			return types.isWeakMap(object) ? new WeakMap() : new WeakSet();
		}

		return types.isSet(object) ? new Set(keys) : new Map(keys.map((key, index) => [key, values[index]]));
	}

	/** For a key whose value is not known: whether it may not have been there at all. */
	#mayLack({history}: KeyedPast, key: unknown): boolean {
		const [change] = history.changesBefore(key, this.past.address);
		return !change || change.isRecorded || change.before === absent || change.after === absent;
	}

	#copyProperties(): void {
		const {object, view: {copy}, past: {address}} = this;
		const {keys, isOrderKnown} = this.#properties.keysAt(address);
		const isPlain = !Array.isArray(object) && !collectionPrototypeOf(object) && !ArrayBuffer.isView(object);
		this.#doubt(isOrderKnown || !isPlain ? undefined : 'order');
		this.#doubt(isPlain && this.#properties.history.areKeysUnsure(address) ? 'keys' : undefined);
		for (const key of keys as PropertyKey[]) {
			const isSpecial = key === timeKey || key === prototypeKey || (key === 'length' && Array.isArray(object));
			if (isSpecial || (isPrivateName(key) && !Object.hasOwn(object, key))) {
				continue;
			}

			const value = this.#valueOf(key);
			this.#doubt(value === notRecorded && isPlain && this.#mayLack(this.#properties, key) ? 'keys' : undefined);
			this.#define(copy, key, value, describe(object, key));
		}
	}

	/** `now` is the property as the object has it in the present. */
	#define(copy: Reference, key: PropertyKey, value: unknown, now: PropertyDescriptor | undefined): void {
		const {enumerable = true} = now ?? {};
		const isFixed = describe(copy, key)?.configurable === false;
		if (now && !('value' in now) && (value === accessor || value === notRecorded)) {
			Reflect.defineProperty(copy, key, {...now, configurable: true});
		} else {
			const attributes = isFixed ? {} : {enumerable, writable: true, configurable: true};
			Reflect.defineProperty(copy, key, {value: value === accessor ? notRecorded : value, ...attributes});
		}
	}

	#fields(): View['fields'] {
		const {object, past: {histories}} = this;
		const {cells} = this.#properties.history;
		const written = [...cells.keys()].filter(key => isPrivateName(key) && !Object.hasOwn(object, key));
		const own = ownPrivateFieldsOf(object);
		const isHidden = own?.size !== 0 && histories.exposure.isForeign(object);
		const present = isHidden ? new Map([['#...', notRecorded]]) : own;
		const names = present && new Set([...present.keys(), ...written as string[]]);
		const fields = names && [...names].map(name => [name, this.#valueOf(name)] as const);
		return fields && new Map(fields.filter(([, value]) => value !== absent));
	}
}

function isSameSince(object: Reference, {histories, address}: PastInView): boolean {
	if (!histories.mayHaveChanged(object, address)) {
		return true;
	}

	const isBytes = ArrayBuffer.isView(object) || types.isAnyArrayBuffer(object);
	const own = collectionPrototypeOf(object) ? histories.entriesOf(object) : histories.propertiesOf(object);
	const main = isBytes ? histories.bytesOf(object).history : own.history;
	const lastChange = Math.max(main.lastChange, histories.propertiesOf(object).history.lastChange);
	return lastChange < address && !main.areKeysUnsure(address) && !histories.exposure.isForeign(object);
}

function newView(object: Reference, past: PastInView): View {
	if (!types.isModuleNamespaceObject(object)) {
		return new ViewMaker(object, past).view;
	}

	const present = Object.getOwnPropertyNames(object).map(key => ({key, value: ownValue(object, key)}));
	const values = Object.fromEntries([...present, ...past.exportsOf(object)].map(({key, value}) => [key, value]));
	return {copy: Object.assign(Object.create(null) as Reference, values), fields: new Map()};
}

function makeView(object: Reference, past: PastInView): View | undefined {
	if (types.isProxy(object) || object === notRecorded) {
		return undefined;
	}

	if (past.exportsOf(object).some(({hasChanged}) => hasChanged)) {
		return newView(object, past);
	}

	if (types.isModuleNamespaceObject(object)) {
		return undefined;
	}

	// No probe sees a promise settle, or tells which generator has run.
	const isSettled = types.isPromise(object) && outcomeOf(object).state !== 'pending';
	if (isSettled || types.isGeneratorObject(object)) {
		const copy = Object.create(Reflect.getPrototypeOf(object)) as Reference;
		return {copy, fields: new Map(), unknown: 'contents'};
	}

	return types.isPromise(object) || isSameSince(object, past) ? undefined : new ViewMaker(object, past).view;
}

/** Nothing for an object that is as it was, and in the present. */
export function viewOf(value: Reference): View | undefined {
	const object = originalOf(value);
	if (inView && !views.has(object)) {
		const view = makeView(object, inView);
		views.set(object, view);
		if (view) {
			noteCopy(view.copy, object);
		}
	}

	return views.get(object);
}

/** A view even of an object that is as it was. It is the caller's own to change. */
export function freshViewOf(object: Reference): View {
	const view = viewOf(object);
	return view?.unknown === 'contents' ? view : newView(object, inView!);
}

/** The object itself, or a shallow copy of it as it was. What it holds is still the program's own. */
export function pastView(object: Reference): Reference {
	return viewOf(object)?.copy ?? originalOf(object);
}

/** The private fields of an object as they were. */
export function privateFieldsInView(object: Reference): Map<string, unknown> | undefined {
	const view = viewOf(object);
	return view ? view.fields : privateFieldsOf(originalOf(object));
}
