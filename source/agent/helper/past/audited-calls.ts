// Runs code at a stop while the recorder tells of each recorded function that it calls.
import {mode} from '../../protocol-recording.js';
import type {ScopeRecord} from '../../protocol-sites.js';
import {current, siteInfo} from '../recording-state.js';
import {presentSlots, variableNamed, type Variable} from '../variables.js';

export type AuditedCall = [entry: number, parent: ScopeRecord | undefined, receiver: unknown];

/** For each call of a function that was compiled anew: the name that stands for a past copy in it. */
const reboundNames = new WeakMap<AuditedCall, string>();
let nextRebound: {entry: number; name: string} | undefined;

/** The calls of the code that is running. */
let calls: AuditedCall[] | undefined;
const mostCalls = 10_000;
/** A loop repeats its calls. So many of the latest are searched for a repeat. */
const mostCompared = 20;

export const reboundNameOf = (call: AuditedCall): string | undefined => reboundNames.get(call);

/** Tells of the call that is about to begin. Outside an audit it writes nothing, since V8 would refuse that. */
export function noteRebound(entry: number, name: string): void {
	if (calls) {
		nextRebound = {entry, name};
	}
}

export function noteAuditedCall(...call: AuditedCall): void {
	if (nextRebound?.entry === call[0]) {
		reboundNames.set(call, nextRebound.name);
		nextRebound = undefined;
	}

	const isSame = (other: AuditedCall): boolean =>
		other.every((part, index) => part === call[index]) && reboundNameOf(other) === reboundNameOf(call);
	if (calls && calls.length < mostCalls && !calls.slice(-mostCompared).some(other => isSame(other))) {
		calls.push(call);
	}
}

/** `run` must change nothing, and may throw. */
export function callsMadeBy(run: () => unknown): AuditedCall[] {
	const {events} = current.recorder!;
	const outer = calls;
	const made: AuditedCall[] = [];
	calls = made;
	events.setMode(mode.auditing, true);
	try {
		run();
	} catch {
		// Only the calls are asked for. Whoever wants the value or the error runs the code by itself.
	} finally {
		calls = outer;
		nextRebound = undefined;
		events.setMode(mode.auditing, outer !== undefined);
	}

	return made;
}

/** What a name means to the function of a call. Nothing for a global. */
export function variableOfCall(name: string, [entry, parent]: AuditedCall): Variable | undefined {
	// A record with only its parent stands for the call, whose own variables are not in question.
	return variableNamed(name, {scope: siteInfo(entry).scope, home: [parent]}, presentSlots);
}
