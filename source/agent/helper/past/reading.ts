// Reads single values of the past, with no copy made: a variable, a property, an entry.
import {types} from 'node:util';
import {absent, accessor} from '../../recorder/markers.js';
import {ownValueOf} from '../../recorder/snapshots.js';
import {isIndex} from '../../recorder/writes.js';
import {notRecorded, uninitialized} from '../absent.js';
import {siteInfo} from '../recording-state.js';
import {chain, type Reference} from '../reflect.js';
import {valueOf, type Standing, type Variable} from '../variables.js';
import {kindOfArray} from './byte-past.js';
import {behindImport} from './exports.js';
import type {Timeline} from './timeline.js';

type Bytes = {offset: number; length: number};

/** Where a call of a timeline is, at a site. */
export function standingOf({calls}: Timeline, call: number, site: number): Standing {
	return {scope: siteInfo(site).scope, home: calls.ownRecordOf(call) ?? calls.tokenOf(call)};
}

/** A variable's value where the timeline reads. `at` is the offset in the code that its own call had reached. */
export function pastValueOf(variable: Variable, timeline: Timeline, at = Infinity): unknown {
	const {binding: {readyAt = 0}, isLocal} = variable;
	// Before its declaration, a variable's slot is empty or has the value from a loop's last turn.
	if (isLocal && at < readyAt) {
		return uninitialized;
	}

	const value = valueOf(variable, timeline.slots);
	const source = behindImport(timeline.histories, variable, () => value);
	return source === variable || timeline.slots.address === Infinity ? value : valueOf(source, timeline.slots);
}

/** Where in its buffer an element of a typed array is. Nothing for any other key. */
export function bytesOfElement({recorder}: Timeline, object: Reference, key: unknown): Bytes | undefined {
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

	if (histories.isAsInLiteral(object, key, address)) {
		return ownValueOf(object, key);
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
		const isAsNow = link !== object && timeline.histories.exposure.isForeign(link);
		const value = ownPropertyAt(timeline, link, key, isAsNow ? Infinity : address);
		if (value !== absent) {
			return value;
		}
	}

	return absent;
}
