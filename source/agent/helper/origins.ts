// Which statements wrote a variable, a property or an entry.
import {types} from 'node:util';
import type {TravelResult, FrameReference, ValueHistory} from '../protocol-recording.js';
import {readProperty} from './members.js';
import {isUndo} from './mutators.js';
import {
	pastView, fieldsOf, pastSlot, undoLast,
} from './past.js';
import {frameOf} from './recording-state.js';
import type {Reference} from './reflect.js';
import {summarize} from './summary.js';
import type {Timeline} from './timeline.js';

/** What a value can be written to: a slot of a frame, a property of an object, or an entry of a Map. */
export type Storage = {
	kind: 'variable' | 'property' | 'entry';
	target: Reference | FrameReference;
	key: unknown;
	isParameter?: boolean;
};

/** A write's `age` is how many others have come after it. `isCreation` is for the literal that made the object. */
type Write = {age: number; isCreation: boolean};

const longestList = 100;
/** Each mutator of the object costs a copy of it, to see whether it touched the storage. */
const maxMutators = 2000;
const missing = Symbol('missing');

/** The value with the writes that are undone at present. */
function valueOf({kind, target, key}: Storage): unknown {
	if (kind === 'variable') {
		return pastSlot(target as FrameReference, key as number);
	}

	const object = pastView(target as Reference);
	if (kind === 'entry' && types.isMap(object)) {
		return Map.prototype.has.call(object, key) ? Map.prototype.get.call(object, key) : missing;
	}

	if (String(key).startsWith('#')) {
		return fieldsOf(object)?.get(key as string);
	}

	return Object.hasOwn(object, key as string) ? readProperty(object, key as string) : missing;
}

const textOf = (value: unknown): string => value === missing ? '<absent>' : summarize(value, 'inspect');

/** The value while `age` writes were still to come. */
function valueAt(storage: Storage, age: number): unknown {
	undoLast(age);
	return valueOf(storage);
}

function isSameKey(first: unknown, second: unknown): boolean {
	const hasSymbol = typeof first === 'symbol' || typeof second === 'symbol';
	return hasSymbol ? first === second : String(first) === String(second);
}

/** Whether a write to the storage's target, which has this `key`, was one to the storage. */
function isWriteTo(timeline: Timeline, storage: Storage, key: unknown, age: number): boolean {
	const {oldValues, absent, creation} = timeline.recorder;
	if (isUndo(key)) {
		return !Object.is(valueAt(storage, age), valueAt(storage, age + 1));
	}

	if (key === creation) {
		return valueAt(storage, age) !== missing;
	}

	if (storage.kind === 'entry' || !isSameKey(key, storage.key)) {
		return false;
	}

	const wentToSetter = oldValues[timeline.writeAt(age)] === absent && valueAt(storage, age) === missing;
	return !wentToSetter;
}

/** The writes to a storage, latest first, from the age `youngest` on. */
function * writesTo(timeline: Timeline, storage: Storage, youngest: number): Generator<Write> {
	const {targetAt, keyAt, creation} = timeline.recorder;
	const oldest = timeline.ageAt(0);
	let mutators = 0;
	for (let age = youngest; age < oldest && mutators < maxMutators; age++) {
		const index = timeline.writeAt(age);
		if (targetAt(index) !== storage.target) {
			continue;
		}

		const key = keyAt(index);
		if (isUndo(key)) {
			mutators++;
		}

		if (isWriteTo(timeline, storage, key, age)) {
			yield {age, isCreation: key === creation};
		}
	}
}

/** For a parameter, the moment of the call that made its frame, if that is still kept. */
function callOf(timeline: Timeline, {target, isParameter}: Storage, from: number): number | undefined {
	if (!isParameter) {
		return undefined;
	}

	for (let moment = Math.min(from, timeline.length - 1); moment > 0; moment--) {
		if (timeline.opensCall(moment) && timeline.frameAt(moment) === frameOf(target as FrameReference)) {
			return timeline.frameAt(moment - 1) ? timeline.statementOf(moment - 1) : moment;
		}
	}

	return undefined;
}

function originOf(write: Write | undefined): TravelResult['origin'] {
	if (!write) {
		return 'argument';
	}

	return write.isCreation ? 'literal' : undefined;
}

/** Moves the cursor to the last write, or else to the call that passed the value. Nothing if neither is kept. */
export function why(timeline: Timeline, storage: Storage): TravelResult | undefined {
	const {cursor} = timeline;
	const [write] = writesTo(timeline, storage, timeline.ageAt(cursor));
	const after = textOf(valueAt(storage, write?.age ?? timeline.ageAt(cursor)));
	const before = write && !write.isCreation ? textOf(valueAt(storage, write.age + 1)) : '';
	const moment = write ? timeline.statementOf(timeline.momentOf(write.age)) : callOf(timeline, storage, cursor);
	timeline.seek(moment ?? cursor);
	return moment === undefined ? undefined : timeline.arrived({change: {before, after}, origin: originOf(write)});
}

/** The latest values of a storage, oldest first, each with the site that wrote it. */
export function changes(timeline: Timeline, storage: Storage): ValueHistory {
	const {cursor} = timeline;
	const writes = [...writesTo(timeline, storage, 0)];
	const call = writes.length < longestList ? callOf(timeline, storage, cursor) : undefined;
	const list = writes.slice(0, longestList).map(({age}) => ({
		site: timeline.siteAt(timeline.statementOf(timeline.momentOf(age))),
		text: textOf(valueAt(storage, age)),
		isAhead: age < timeline.ageAt(cursor),
	}));
	if (call !== undefined) {
		const text = textOf(valueAt(storage, timeline.ageAt(call)));
		list.push({site: timeline.siteAt(call), text, isAhead: false});
	}

	timeline.seek(cursor);
	return {list: list.toReversed(), more: Math.max(0, writes.length - longestList)};
}
