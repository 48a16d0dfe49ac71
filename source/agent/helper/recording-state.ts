// The recorder of this thread, and the tables that say what its sites and records mean.
import {
	field, type BindingInfo, type FrameReference, type ScopeInfo, type SiteInfo,
} from '../protocol-recording.js';
import type {Recorder} from '../recorder/index.js';

/** Site 0 is no site. */
export const sites: SiteInfo[] = [{at: 0, line: 0, scope: 0}];
export const scopes: ScopeInfo[] = [];
export const current: {recorder?: Recorder} = {};

export const slotNow = (frame: FrameReference, slot: number): unknown => current.recorder!.read(frame, slot);

/** A record of a loop's turn has no site. */
export function frameOf(record: FrameReference | undefined): FrameReference | undefined {
	return typeof record === 'object' && record[field.site] === 0 ? frameOf(record[field.parent] as FrameReference) : record;
}

/** A call has none if the event loop made it, or if an error was being thrown. */
export function callerOf(frame: FrameReference | undefined): FrameReference | undefined {
	return frame && slotNow(frame, field.callSite) !== 0 ? frameOf(slotNow(frame, field.caller) as FrameReference | undefined) : undefined;
}

export const functionSiteOf = (frame: FrameReference): number => slotNow(frame, field.site) as number;

/** The scopes in view, innermost first, each with the record that holds its variables. */
export function * chainOf(start: number, innermost: FrameReference): Generator<{scope: ScopeInfo; record: FrameReference}> {
	let record = innermost as FrameReference | undefined;
	for (let scope = scopes[start]; scope && record; scope = scopes[scope.parent ?? -1]) {
		yield {scope, record};
		record = scope.kind === 'block' ? record : slotNow(record, field.parent) as FrameReference | undefined;
	}
}

export type Variable = {record: FrameReference; binding: BindingInfo};

export function variableNamed(name: string, start: number, innermost: FrameReference): Variable | undefined {
	for (const {scope, record} of chainOf(start, innermost)) {
		const binding = name === 'this' ? (scope.kind === 'function' ? {name, slot: field.receiver} : undefined) : scope.bindings.find(candidate => candidate.name === name);
		if (binding) {
			return {record, binding};
		}
	}

	return undefined;
}

/** An import is held as a function that reads it. */
export function valueFrom({isImport}: BindingInfo, held: unknown): unknown {
	try {
		return isImport ? (held as () => unknown)() : held;
	} catch {
		return undefined;
	}
}
