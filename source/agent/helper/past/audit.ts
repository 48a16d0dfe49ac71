// A function of the user's that an expression calls in the past still has the variables around it as they are now. An audit
// runs the expression while the recorder tells of each call, and finds one that reads anything which has changed.
import {mode} from '../../protocol-recording.js';
import type {ScopeRecord} from '../../protocol-sites.js';
import {latestGlobal} from '../recorded-texts.js';
import {current, scopeInfo, siteInfo} from '../recording-state.js';
import {ownValue} from '../reflect.js';
import {presentSlots, valueOf, variableNamed} from '../variables.js';
import {hasChangedDeeply} from './copies.js';
import {pastGlobals} from './frame-scopes.js';
import {pastValueOf} from './reading.js';
import type {Timeline} from './timeline.js';

/** A function that has run, and a name of its that means something else now. */
export type StaleRead = {functionName: string | undefined; name: string};

type Call = [entry: number, parent: ScopeRecord | undefined, receiver: unknown];

/** The calls of the audit that is under way. */
let calls: Call[] = [];
const mostCalls = 10_000;

export function noteAuditedCall(...call: Call): void {
	const isKnown = calls.slice(-20).some(other => other.every((part, index) => part === call[index]));
	if (!isKnown && calls.length < mostCalls) {
		calls.push(call);
	}
}

function hasChanged(name: string, [entry, parent]: Call, timeline: Timeline): boolean {
	// A record with only its parent stands for the call, whose own variables are not in question.
	const variable = variableNamed(name, {scope: siteInfo(entry).scope, home: [parent]}, presentSlots);
	if (!variable) {
		const global = latestGlobal();
		const [found] = pastGlobals(timeline, [name], global);
		return found !== undefined && (!Object.is(found[1], ownValue(global, name)) || hasChangedDeeply(found[1]));
	}

	if (variable.isLocal || !variable.binding.isShared) {
		return false;
	}

	const value = pastValueOf(variable, timeline);
	return !Object.is(value, valueOf(variable, presentSlots)) || hasChangedDeeply(value);
}

/** `run` must change nothing, and may throw. */
export function audit(timeline: Timeline, run: () => unknown): StaleRead | undefined {
	const {events} = current.recorder!;
	calls = [];
	events.setMode(mode.auditing, true);
	try {
		run();
	} catch {
		// Whatever the expression throws, the debugger has had from its own run.
	} finally {
		events.setMode(mode.auditing, false);
	}

	for (const call of calls.splice(0)) {
		const [entry, , receiver] = call;
		const {reads = []} = scopeInfo(siteInfo(entry).scope);
		const isReceiverStale = receiver !== latestGlobal() && hasChangedDeeply(receiver);
		const name = isReceiverStale ? 'this' : reads.find(candidate => hasChanged(candidate, call, timeline));
		if (name !== undefined) {
			return {functionName: siteInfo(entry).name, name};
		}
	}

	return undefined;
}
