// A function of the user's that an expression calls in the past still has the variables around it as they are now.
// An audit finds one that reads anything which has changed.
import {latestGlobal} from '../recorded-texts.js';
import {scopeInfo, siteInfo} from '../recording-state.js';
import {ownValue} from '../reflect.js';
import {presentSlots, valueOf} from '../variables.js';
import {
	callsMadeBy, reboundNameOf, variableOfCall, type AuditedCall,
} from './audited-calls.js';
import {hasChangedDeeply} from './reach.js';
import {pastGlobals} from './frame-scopes.js';
import {pastValueOf} from './reading.js';
import type {Timeline} from './timeline.js';

/** A function that has run, and a name of its that means something else now. */
export type StaleRead = {functionName: string | undefined; name: string};

function hasChanged(name: string, call: AuditedCall, timeline: Timeline): boolean {
	if (name === reboundNameOf(call)) {
		return false;
	}

	const variable = variableOfCall(name, call);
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
	for (const call of callsMadeBy(run)) {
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
