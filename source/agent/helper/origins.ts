// Which statements wrote a variable, a property or an entry.
import {types} from 'node:util';
import type {Arrived, FrameReference} from '../protocol-recording.js';
import {readProperty} from './members.js';
import {isUndo} from './mutators.js';
import {
	asThen, fieldsOf, slotThen, undoLast,
} from './past.js';
import {frameOf, sites} from './recording-state.js';
import type {Reference} from './reflect.js';
import {summarize} from './summary.js';
import type {Timeline} from './timeline.js';

export type Cell = {kind: 'variable' | 'property' | 'entry'; target: Reference | FrameReference; key: unknown; isParameter?: boolean};

const longestList = 100;
/** Each mutator of the object costs a copy of it, to see whether it touched the cell. */
const maxMutators = 2000;
const missing = Symbol('missing');

function valueNow({kind, target, key}: Cell): unknown {
	if (kind === 'variable') {
		return slotThen(target as FrameReference, key as number);
	}

	const object = asThen(target as Reference);
	if (kind === 'entry' && types.isMap(object)) {
		return Map.prototype.has.call(object, key) ? Map.prototype.get.call(object, key) : missing;
	}

	return String(key).startsWith('#') ? fieldsOf(object)?.get(key as string) : (Object.hasOwn(object, key as string) ? readProperty(object, key as string) : missing);
}

const textOf = (value: unknown): string => value === missing ? '<absent>' : summarize(value, 'inspect');

/** The cell's value while `age` writes were still to come. */
function valueAt(cell: Cell, age: number): unknown {
	undoLast(age);
	return valueNow(cell);
}

/** The ages of the writes to a cell, latest first. */
function * writesTo(timeline: Timeline, cell: Cell, youngest: number): Generator<{age: number; isBirth: boolean}> {
	const {targetAt, keyAt, olds, absent, born} = timeline.recorder;
	const oldest = timeline.ageAt(0);
	const isSetter = (age: number): boolean => olds[timeline.writeAt(age)] === absent && valueAt(cell, age) === missing;
	let mutators = 0;
	for (let age = youngest; age < oldest && mutators < maxMutators; age++) {
		const place = timeline.writeAt(age);
		if (targetAt(place) === cell.target) {
			const key = keyAt(place);
			const isBirth = key === born;
			mutators += Number(isUndo(key));
			const isSame = typeof key === 'symbol' || typeof cell.key === 'symbol' ? key === cell.key : !isBirth && String(key) === String(cell.key);
			if (isUndo(key) ? !Object.is(valueAt(cell, age), valueAt(cell, age + 1)) : (isBirth ? valueAt(cell, age) !== missing : isSame && cell.kind !== 'entry' && !isSetter(age))) {
				yield {age, isBirth};
			}
		}
	}
}

/** The moment of the call that made a frame, if it is still kept. */
function callOf(timeline: Timeline, frame: unknown, from: number): number | undefined {
	for (let moment = Math.min(from, timeline.length - 1); moment > 0; moment--) {
		if (timeline.codeAt(moment) > 0 && sites[timeline.codeAt(moment)]!.opens && timeline.frameAt(moment) === frameOf(frame as FrameReference)) {
			return timeline.frameAt(moment - 1) ? timeline.statementOf(moment - 1) : moment;
		}
	}

	return undefined;
}

export function why(timeline: Timeline, cell: Cell): Arrived | undefined {
	const {cursor} = timeline;
	const [write] = writesTo(timeline, cell, timeline.ageAt(cursor));
	const after = textOf(valueAt(cell, write?.age ?? timeline.ageAt(cursor)));
	const before = write && !write.isBirth ? textOf(valueAt(cell, write.age + 1)) : '';
	const moment = write ? timeline.statementOf(timeline.momentOf(write.age)) : (cell.isParameter ? callOf(timeline, cell.target, cursor) : undefined);
	timeline.seek(moment ?? cursor);
	return moment === undefined ? undefined : timeline.arrived({change: {before, after}, origin: write ? (write.isBirth ? 'literal' : undefined) : 'argument'});
}

/** The latest of the cell's values, oldest first, each with the site that wrote it. */
export function changes(timeline: Timeline, cell: Cell): {list: Array<{site: number; text: string; isAhead: boolean}>; more: number} {
	const {cursor} = timeline;
	const writes = [...writesTo(timeline, cell, 0)];
	const call = cell.isParameter && writes.length < longestList ? callOf(timeline, cell.target, cursor) : undefined;
	const list = writes.slice(0, longestList).map(({age}) => ({
		site: timeline.siteAt(timeline.statementOf(timeline.momentOf(age))), text: textOf(valueAt(cell, age)), isAhead: age < timeline.ageAt(cursor),
	}));
	list.push(...(call === undefined ? [] : [{site: timeline.siteAt(call), text: textOf(valueAt(cell, timeline.ageAt(call))), isAhead: false}]));
	timeline.seek(cursor);
	return {list: list.toReversed(), more: Math.max(0, writes.length - longestList)};
}
