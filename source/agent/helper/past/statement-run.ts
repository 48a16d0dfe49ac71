// One execution of a statement, for `origin`.
import type {Callee} from '../../protocol-origins.js';
import {siteInfo} from '../recording-state.js';
import {nameOf} from '../reflect.js';
import {countBelow} from './search.js';
import type {Timeline} from './timeline.js';

/** It ran in a call, at a site. It began at the moment `statement`, and had handed its value on by an address. */
export type StatementRun = {call: number; site: number; statement: number; address: number};

/** The first statement of a call after a moment. It is the end of the call's moments if there is none. */
function nextStatement(timeline: Timeline, call: number, moment: number): number {
	const last = timeline.calls.runs.lastMoments[call]!;
	let next = moment + 1;
	while (next < last && (timeline.codeAt(next) < 0 || timeline.callAt(next) !== call)) {
		next++;
	}

	return next;
}

/** The statement that gave a call its result. A `finally` block may have run between that and the call's end. */
export function returnOf(timeline: Timeline, call: number): StatementRun {
	const {firstMoments, lastMoments, lastEvents, lastRuns} = timeline.calls.runs;
	const end = lastEvents[lastRuns[call]!]!;
	const site = timeline.window.siteAt(end);
	const last = lastMoments[call]!;
	for (let moment = last - 1; moment >= Math.max(0, firstMoments[call]! - 1); moment--) {
		const code = timeline.codeAt(moment);
		if (code > 0 && timeline.callAt(moment) === call && siteInfo(code).at === siteInfo(site).at) {
			const next = nextStatement(timeline, call, moment);
			return {
				call, site, statement: moment, address: next < last ? timeline.addressOf(next) : end,
			};
		}
	}

	return {
		call, site, statement: timeline.statementOf(last - 1), address: end,
	};
}

/** The recorded calls that a statement has made, in their order, with those that built-ins have made for it. */
export function callsMadeIn(timeline: Timeline, {call, statement}: StatementRun): number[] {
	const {calls, calls: {runs}} = timeline;
	const last = runs.lastMoments[call]!;
	const next = nextStatement(timeline, call, statement);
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
