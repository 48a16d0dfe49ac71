// Describes a recorded call for `calls`: its arguments as they were when it began, and how it ended.
import {types} from 'node:util';
import type {CallDescription} from '../../protocol-recording.js';
import {notRecorded} from '../absent.js';
import {outcomeOf} from '../hidden.js';
import {scopeInfo, siteInfo} from '../recording-state.js';
import {
	constructorsOf, isReference, nameOf, sourceOf,
} from '../reflect.js';
import {brief, headline, summarize} from '../summary.js';
import {variableNamed, type Standing} from '../variables.js';
import type {Outcome} from './calls.js';
import {pastValueOf, standingOf} from './reading.js';
import type {Timeline} from './timeline.js';

const longestArgument = 60;

function shortText(value: unknown): string {
	const text = summarize(value, 'inspect');
	return text.length > longestArgument ? brief(value) : text;
}

function valueNamed(name: string, standing: Standing, timeline: Timeline): unknown {
	const variable = variableNamed(name, standing, timeline.slots);
	return variable?.isLocal ? pastValueOf(variable, timeline) : undefined;
}

/** Whether the function at an entry is a constructor that has made this receiver. */
function isMadeBy(receiver: unknown, entry: number, {recorder: {callees}}: Timeline): boolean {
	const constructors = isReference(receiver) && !types.isProxy(receiver) ? constructorsOf(receiver) : [];
	return constructors.some((constructor, index) => {
		if (sourceOf(constructor).startsWith('class')) {
			return nameOf(constructor) === siteInfo(entry).name;
		}

		// A plain function that is the parent of another is called with no `new`.
		const callee = callees.of(constructor);
		return index === 0 && callee.owner === 'user' && callee.entry === entry;
	});
}

function thrownText(timeline: Timeline, {address, isSure}: Outcome & {kind: 'threw'}): string {
	if (address === undefined) {
		return `threw ${notRecorded.text}`;
	}

	timeline.readAt(address);
	const text = headline(timeline.window.valueAt(address, 0));
	return isSure ? `threw ${text}` : `threw ${notRecorded.text}, perhaps ${text}`;
}

function endingText(timeline: Timeline, call: number, standing: Standing): string {
	const outcome = timeline.calls.outcomeOf(call);
	switch (outcome.kind) {
		case 'returned': {
			timeline.readAt(outcome.address);
			const receiver = isReference(outcome.value) ? undefined : valueNamed('this', standing, timeline);
			const isMade = isMadeBy(receiver, timeline.calls.runs.entries[call]!, timeline);
			return `=> ${summarize(isMade ? receiver : outcome.value, 'inspect')}`;
		}

		case 'threw': {
			return thrownText(timeline, outcome);
		}

		case 'suspended': {
			// No event tells of a rejection that the call does not catch, or of a generator that a loop has closed.
			const awaited = types.isPromise(outcome.operand) ? outcomeOf(outcome.operand) : undefined;
			timeline.readAt(Infinity);
			const isRejected = awaited?.state === 'rejected';
			return isRejected ? `awaited a rejection: ${headline(awaited.result)}` : '(last seen suspended)';
		}

		default: {
			return outcome.kind === 'running' ? '(has not returned)' : `=> ${notRecorded.text}`;
		}
	}
}

/** `moment` is the call's first. It moves the cursor. */
export function describeCall(timeline: Timeline, moment: number): CallDescription {
	const call = timeline.callAt(moment);
	const entry = timeline.calls.runs.entries[call]!;
	const standing = standingOf(timeline, call, entry);
	timeline.seek(moment);
	const names = scopeInfo(standing.scope).bindings.filter(({isParameter}) => isParameter).map(({name}) => name);
	const parameters = names.map(name => ({name, text: shortText(valueNamed(name, standing, timeline))}));
	return {entry, parameters, ending: endingText(timeline, call, standing)};
}
