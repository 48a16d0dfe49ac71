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

/** The frame of the call that a record belongs to. A record of a loop's turn has no site, and leads to its parent. */
export function frameOf(record: FrameReference | undefined): FrameReference | undefined {
	const isTurn = typeof record === 'object' && record[field.site] === 0;
	return isTurn ? frameOf(record[field.parent] as FrameReference) : record;
}

/** A call has no caller if the event loop made it, or if an error was being thrown. */
export function callerOf(frame: FrameReference | undefined): FrameReference | undefined {
	if (!frame || slotNow(frame, field.callSite) === 0) {
		return undefined;
	}

	return frameOf(slotNow(frame, field.caller) as FrameReference | undefined);
}

/** The site of the function that a frame is a call of. */
export const functionSiteOf = (frame: FrameReference): number => slotNow(frame, field.site) as number;

type ScopeInView = {scope: ScopeInfo; record: FrameReference};

/** The scopes in view, innermost first, each with the record that holds its variables. */
export function * chainOf(start: number, innermost: FrameReference): Generator<ScopeInView> {
	let record = innermost as FrameReference | undefined;
	for (let scope = scopes[start]; scope && record; scope = scopes[scope.parent ?? -1]) {
		yield {scope, record};
		record = scope.kind === 'block' ? record : slotNow(record, field.parent) as FrameReference | undefined;
	}
}

export type Variable = {record: FrameReference; binding: BindingInfo};

function bindingIn(scope: ScopeInfo, name: string): BindingInfo | undefined {
	if (name === 'this') {
		return scope.kind === 'function' ? {name, slot: field.receiver} : undefined;
	}

	return scope.bindings.find(candidate => candidate.name === name);
}

/** What a name means in the scope `start`, whose record is `innermost`. */
export function variableNamed(name: string, start: number, innermost: FrameReference): Variable | undefined {
	for (const {scope, record} of chainOf(start, innermost)) {
		const binding = bindingIn(scope, name);
		if (binding) {
			return {record, binding};
		}
	}

	return undefined;
}

/** A variable's value, from what its slot has. For an import, that is a function which reads it. */
export function valueFrom({isImport}: BindingInfo, stored: unknown): unknown {
	try {
		return isImport ? (stored as () => unknown)() : stored;
	} catch {
		// The import is not initialised yet, as in a circle of modules, or its slot is still empty.
		return undefined;
	}
}
