// Answers `why` and `changes`: which statements wrote a variable, a property or an entry.
import type {Cause, MomentPlace, ValueHistory} from '../../protocol-recording.js';
import {absent} from '../../recorder/markers.js';
import {uninitialized} from '../absent.js';
import {siteInfo} from '../recording-state.js';
import {summarize} from '../summary.js';
import type {Arrival, Storage} from './storage.js';
import type {Timeline} from './timeline.js';

const longestList = 100;

/** A storage's value at an address, with the objects in it as they then were. */
export function textAt(timeline: Timeline, storage: Storage, address: number): string {
	timeline.readAt(address);
	const value = storage.valueAt(address);
	return value === absent ? '<absent>' : summarize(value, 'inspect');
}

/** The statement that an address is in. */
export function statementAround(timeline: Timeline, address: number): number {
	return timeline.statementOf(Math.max(0, timeline.momentAround(address)));
}

/** The statement that brought a value, or the last one that ran before it may have come. */
export function statementOf(timeline: Timeline, {how, from, call}: Arrival): number {
	if (how !== 'argument') {
		return statementAround(timeline, from);
	}

	const {callers, callerMoments, firstMoments} = timeline.calls.runs;
	const isCalled = callers[call!]! > 0 && callerMoments[call!]! >= 0;
	return isCalled ? timeline.statementOf(callerMoments[call!]!) : firstMoments[call!]! - 1;
}

export function placeOf(timeline: Timeline, moment: number): MomentPlace {
	return {moment: timeline.numberOf(moment), site: timeline.siteAt(moment)};
}

/** The first statement by which a change was complete. Nothing if that is the present. */
function statementAfter(timeline: Timeline, address: number): MomentPlace | undefined {
	let moment = timeline.momentAround(address) + 1;
	while (moment < timeline.length && !timeline.isStop(moment)) {
		moment++;
	}

	return moment < timeline.length ? placeOf(timeline, moment) : undefined;
}

export function causeOf(timeline: Timeline, storage: Storage, arrival: Arrival): Cause {
	const {how, from, to, site} = arrival;
	const isInGap = timeline.window.gaps.includes(from);
	const hasBefore = how === 'write' || how === 'unrecorded';
	const isAssigned = how === 'write' && !Number.isInteger(from);
	const before = hasBefore ? textAt(timeline, storage, isInGap ? from - 0.25 : from) : '';
	const cause = {
		how: isAssigned || timeline.isTyped(to) ? 'typed' as const : how,
		...placeOf(timeline, statementOf(timeline, arrival)),
		before: arrival.isDeclaration ? uninitialized.text : before,
		after: textAt(timeline, storage, to + 0.25),
	};
	const writeSite = cause.how === 'write' && storage.holder === undefined ? timeline.window.siteAt(from) : 0;
	if (writeSite && siteInfo(writeSite).declaresClass) {
		return {...cause, site: writeSite, isClass: true};
	}

	if (cause.how !== 'unrecorded') {
		return cause;
	}

	return {
		...cause, isInGap, callee: site ? siteInfo(site).call?.text : undefined, until: statementAfter(timeline, to),
	};
}

/** How a storage came by the value that it has at the cursor. Nothing if no event tells. */
export function why(timeline: Timeline, storage: Storage): Cause | undefined {
	const [arrival] = storage.arrivals(timeline.addressOf(timeline.cursor));
	const cause = arrival && causeOf(timeline, storage, arrival);
	timeline.seek(timeline.cursor);
	return cause;
}

/** The latest values of a storage, oldest first. */
export function changes(timeline: Timeline, storage: Storage): ValueHistory {
	const arrivals = [...storage.arrivals(Infinity)];
	const now = timeline.addressOf(timeline.cursor);
	const list = arrivals.slice(0, longestList)
		.map(arrival => ({...causeOf(timeline, storage, arrival), isAhead: arrival.from >= now}));
	timeline.seek(timeline.cursor);
	return {list: list.toReversed(), more: arrivals.length - list.length};
}
