// Describes a recorded call for `calls`: its arguments as they were when it began, and how it ended.
import {types} from 'node:util';
import {outcomeOf} from '../hidden.js';
import {scopeInfo, siteInfo} from '../recording-state.js';
import {brief, headline, summarize} from '../summary.js';
import {variableNamed} from '../variables.js';
import {pastValueOf, standingOf} from './reading.js';
import type {Timeline} from './timeline.js';

const longestArgument = 60;

function shortText(value: unknown): string {
	const text = summarize(value, 'inspect');
	return text.length > longestArgument ? brief(value) : text;
}

function endingText(timeline: Timeline, call: number): string {
	const outcome = timeline.calls.outcomeOf(call);
	if (outcome.kind === 'returned') {
		timeline.readAt(outcome.address);
		return `=> ${summarize(outcome.value, 'inspect')}`;
	}

	if (outcome.kind === 'threw') {
		timeline.readAt(outcome.address ?? Infinity);
		return `threw ${outcome.address === undefined ? '(not recorded)' : headline(timeline.window.valueAt(outcome.address, 0))}`;
	}

	if (outcome.kind !== 'suspended') {
		return outcome.kind === 'running' ? '(has not returned)' : '=> (not recorded)';
	}

	// A rejection that the call does not catch ends it with no event.
	const awaited = types.isPromise(outcome.operand) ? outcomeOf(outcome.operand) : undefined;
	timeline.readAt(Infinity);
	return awaited?.state === 'rejected' ? `awaited a rejection: ${headline(awaited.result)}` : '(suspended)';
}

/** `moment` is the call's first. It moves the cursor. */
export function callText(timeline: Timeline, moment: number): string {
	const call = timeline.callAt(moment);
	const {name = '<anonymous>', scope} = siteInfo(timeline.calls.runs.entries[call]!);
	const standing = {...standingOf(timeline, call, timeline.siteAt(moment)), scope};
	timeline.seek(moment);
	const parameters = scopeInfo(scope).bindings.filter(({isParameter}) => isParameter).map(binding => {
		const value = pastValueOf(variableNamed(binding.name, standing, timeline.slots)!, timeline);
		return `${binding.name}=${shortText(value)}`;
	});
	return `${name}(${parameters.join(', ')}) ${endingText(timeline, call)}`;
}
