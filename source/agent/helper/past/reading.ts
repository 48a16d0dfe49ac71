// Reads single values of the past, with no copy made: a variable, a property, an entry.
import {types} from 'node:util';
import {absent, accessor} from '../../recorder/markers.js';
import {isIndex} from '../../recorder/writes.js';
import {notRecorded, uninitialized} from '../absent.js';
import {siteInfo} from '../recording-state.js';
import {chain, isReference, type Reference} from '../reflect.js';
import {valueOf, type Standing, type Variable} from '../variables.js';
import {kindOfArray} from './byte-past.js';
import type {Timeline} from './timeline.js';

/** Where a call of a timeline is, at a site. */
export function standingOf({calls}: Timeline, call: number, site: number): Standing {
	return {scope: siteInfo(site).scope, home: calls.ownRecordOf(call) ?? calls.tokenOf(call)};
}

/** An import is read through a function, which gives its present value. This finds the variable that it stands for. */
export function exportedAs({histories}: Timeline, name: string, present: unknown): Variable | typeof notRecorded | undefined {
	const candidates = histories.exported().filter(({record, slot}) => Object.is(record[slot], present));
	const named = candidates.filter(({names}) => names.includes(name));
	const distinct = new Set(named.map(({record}) => record));
	if (distinct.size === 1) {
		const {record, slot} = named[0]!;
		return {binding: {name, slot}, home: record, isLocal: false};
	}

	// It may have been renamed on the way. A number or a string may be the same by chance, and so proves nothing.
	return named.length > 0 || (candidates.length > 0 && isReference(present)) ? notRecorded : undefined;
}

/** A variable's value where the timeline reads. `at` is the offset in the code that its own call had reached. */
export function pastValueOf(variable: Variable, timeline: Timeline, at = Infinity): unknown {
	const {binding: {readyAt = 0, imported}, isLocal} = variable;
	// Before its declaration, a variable's slot is empty or has the value from a loop's last turn.
	if (isLocal && at < readyAt) {
		return uninitialized;
	}

	const value = valueOf(variable, timeline.slots);
	const source = imported === undefined || timeline.slots.address === Infinity ? undefined : exportedAs(timeline, imported, value);
	if (source === undefined) {
		return value;
	}

	return 'binding' in source ? valueOf(source, timeline.slots) : notRecorded;
}

/** Where in its buffer an element of a typed array is. Nothing for any other key. */
export function bytesOfElement({recorder}: Timeline, object: Reference, key: unknown): {offset: number; length: number} | undefined {
	if (!types.isTypedArray(object) || !isIndex(key)) {
		return undefined;
	}

	const size = kindOfArray(object).BYTES_PER_ELEMENT;
	const {offset, length} = recorder.snapshots.extentOf(object);
	return Number(key) * size < length ? {offset: offset + (Number(key) * size), length: size} : undefined;
}

/** An own property at an address. It may be `absent`, `accessor` or `notRecorded`. */
export function ownPropertyAt(timeline: Timeline, object: Reference, key: unknown, address: number): unknown {
	const {histories} = timeline;
	if (types.isProxy(object) || types.isModuleNamespaceObject(object)) {
		return accessor;
	}

	const element = bytesOfElement(timeline, object, key);
	if (!element) {
		return histories.propertiesOf(object).valueAt(key, address);
	}

	const bytes = histories.bytesOf(object).bytesAt(element.offset, element.length, address);
	return bytes ? new (kindOfArray(object))(bytes.buffer as ArrayBuffer)[0] : notRecorded;
}

/** The same for one that may be inherited. */
export function propertyAt(timeline: Timeline, object: Reference, key: unknown, address: number): unknown {
	if (types.isProxy(object)) {
		return accessor;
	}

	for (const link of chain(object)) {
		// A library's prototypes are taken to be as they are.
		const value = ownPropertyAt(timeline, link, key, link === object || !timeline.histories.exposure.isForeign(link) ? address : Infinity);
		if (value !== absent) {
			return value;
		}
	}

	return absent;
}
