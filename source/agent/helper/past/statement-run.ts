// One execution of a statement, for `origin`.
import type {Callee} from '../../protocol-origins.js';
import {siteInfo} from '../recording-state.js';
import {nameOf} from '../reflect.js';
import {countBelow} from './search.js';
import type {Timeline} from './timeline.js';

/** It ran in a call, at a site. It began at the moment `statement`, and had handed its value on by an address. */
export type StatementRun = {call: number; site: number; statement: number; address: number};

/** The recorded calls that a statement has made, in their order, with those that built-ins have made for it. */
export function callsMadeIn(timeline: Timeline, {call, statement}: StatementRun): number[] {
	const {calls, calls: {runs}} = timeline;
	const last = runs.lastMoments[call]!;
	let next = statement + 1;
	while (next < last && (timeline.codeAt(next) < 0 || timeline.callAt(next) !== call)) {
		next++;
	}

	// The last statement of a call lasts until the call's last event, or until the present.
	const isRunning = calls.outcomeOf(call).kind === 'running';
	const endOfCall = isRunning ? Infinity : runs.lastEvents[runs.lastRuns[call]!]!;
	const end = next < last ? timeline.addressOf(next) : endOfCall;
	const made: number[] = [];
	const first = countBelow(runs.starts, timeline.addressOf(statement), runs.length);
	for (let run = first; run < runs.length && runs.starts[run]! < end; run++) {
		if (runs.calls[run] === run && calls.callerOf(run) === call) {
			made.push(run);
		}
	}

	return made;
}

/** Whether a callee, whose value may be known, is the recorded function at an entry. */
export function isFunctionAt(timeline: Timeline, entry: number, {name}: Callee, value: unknown): boolean {
	if (typeof value !== 'function') {
		return name !== undefined && name === siteInfo(entry).name;
	}

	const known = timeline.recorder.callees.of(value);
	if (known.owner !== 'user') {
		return false;
	}

	// A class is known only by its name.
	return known.entry ? known.entry === entry : nameOf(value) === siteInfo(entry).name;
}
