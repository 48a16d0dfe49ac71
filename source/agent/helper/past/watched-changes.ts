// Finds where a watched value changed in the past.
import {kind} from '../../protocol-sites.js';
import {anyKey} from '../../recorder/triggers.js';
import {notRecorded} from '../absent.js';
import {siteInfo} from '../recording-state.js';
import {
	changeOf, isChange, recorded, sampleOf, type Sample, type Watch, type WatchChange,
} from '../watches.js';
import {audit} from './audit.js';
import {refuse} from './guards.js';
import {countBelow} from './search.js';
import type {Timeline} from './timeline.js';

type PastChange = {moment: number; change: WatchChange};

function pastValueOfWatch({formula, variables}: Watch, timeline: Timeline): unknown {
	let outcome: {value: unknown} | {error: unknown} = {error: notRecorded};
	const staleRead = audit(timeline, () => {
		try {
			outcome = {value: formula!.valueOnCopies(variables!, timeline)};
		} catch (error) {
			outcome = {error};
		}
	});
	if ('error' in outcome) {
		throw outcome.error;
	}

	return staleRead ? refuse() : (outcome as {value: unknown}).value;
}

/** The first of the watched values that the events of a moment changed. */
function changeAt(timeline: Timeline, list: Watch[], moment: number): WatchChange | undefined {
	const samplesAt = (at: number): Array<Sample | undefined> => {
		timeline.seek(at);
		return list.map(watch => sampleOf(watch, () => pastValueOfWatch(watch, timeline)));
	};

	const before = samplesAt(moment);
	const after = samplesAt(moment + 1);
	const index = list.findIndex((watch, position) => isChange(watch, before[position], after[position], true));
	return index === -1 ? undefined : changeOf(list[index]!, before[index], after[index]!);
}

/** Whether an event may bear on a watched value. */
function isTrigger({window, recorder: {triggers}}: Timeline, address: number): boolean {
	const site = window.siteAt(address);
	const {kind: eventKind, name} = siteInfo(site);
	if (eventKind === kind.local || eventKind === kind.shared) {
		return triggers.sites[site] === 1;
	}

	const isKeyed = eventKind === kind.keyed || eventKind === kind.element;
	const key = isKeyed ? window.valueAt(address, 1) : anyKey;
	return triggers.has(window.valueAt(address, 0), eventKind === kind.property ? name : key);
}

/** The addresses between two at which a watched value may have changed, in that direction. */
function * triggersBetween(timeline: Timeline, from: number, to: number): Generator<number> {
	const {window, decoded: {writes: {addresses, length}}} = timeline;
	const [least, most] = [Math.min(from, to), Math.max(from, to)];
	const step = to < from ? -1 : 1;
	// No event tells of what changed in a gap, or of a local variable that the user has assigned.
	const breaks = window.breaks.filter(address => least < address && address < most)
		.toSorted((a, b) => (a - b) * step);
	const first = Math.max(1, countBelow(addresses, least, length));
	const end = countBelow(addresses, most, length);
	for (let write = step < 0 ? end - 1 : first; write >= first && write < end; write += step) {
		while (breaks.length > 0 && (addresses[write]! - breaks[0]!) * step > 0) {
			yield breaks.shift()!;
		}

		if (isTrigger(timeline, addresses[write]!)) {
			yield addresses[write]!;
		}
	}

	yield * breaks;
}

/** The nearest moment, from one towards another, whose events changed a watched value. */
export function nextChange(timeline: Timeline, from: number, to: number): PastChange | undefined {
	const list = recorded().filter(({variables}) => variables);
	if (list.length === 0) {
		return undefined;
	}

	let checked: number | undefined;
	for (const address of triggersBetween(timeline, timeline.addressOf(from), timeline.addressOf(to))) {
		const moment = timeline.momentAround(address);
		const change = moment === checked ? undefined : changeAt(timeline, list, moment);
		checked = moment;
		if (change) {
			return {moment, change};
		}
	}

	return undefined;
}
