// Runs code at a stop while the recorder tells of each recorded function that it calls.
import {mode} from '../../protocol-recording.js';
import type {ScopeRecord} from '../../protocol-sites.js';
import {current, siteInfo} from '../recording-state.js';
import {presentSlots, variableNamed, type Variable} from '../variables.js';

export type AuditedCall = [entry: number, parent: ScopeRecord | undefined, receiver: unknown];

/** The calls of the code that is running. */
let calls: AuditedCall[] | undefined;
const mostCalls = 10_000;
/** A loop repeats its calls. So many of the latest are searched for a repeat. */
const mostCompared = 20;

export function noteAuditedCall(...call: AuditedCall): void {
	const isSame = (other: AuditedCall): boolean => other.every((part, index) => part === call[index]);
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
		events.setMode(mode.auditing, outer !== undefined);
	}

	return made;
}

/** What a name means to the function of a call. Nothing for a global. */
export function variableOfCall(name: string, [entry, parent]: AuditedCall): Variable | undefined {
	// A record with only its parent stands for the call, whose own variables are not in question.
	return variableNamed(name, {scope: siteInfo(entry).scope, home: [parent]}, presentSlots);
}
