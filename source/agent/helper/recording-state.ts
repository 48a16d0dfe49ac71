// The recorder of this thread, and the tables that say what its sites and records mean.
import {
	field, type BindingInfo, type ScopeInfo, type ScopeRecord, type SiteInfo,
} from '../protocol-recording.js';
import type {Recorder} from '../recorder.js';

/** Site 0 is no site. */
export const sites: SiteInfo[] = [{at: 0, line: 0, scope: 0}];
export const scopes: ScopeInfo[] = [];
export const current: {recorder?: Recorder} = {};

/** A record of a loop's turn has no site. */
export function frameOf(record: ScopeRecord | undefined): ScopeRecord | undefined {
	return record?.[field.site] === 0 ? frameOf(record[field.parent] as ScopeRecord) : record;
}

/** The scopes in view, innermost first, each with the record that holds its variables. */
export function * chainOf(start: number, innermost: ScopeRecord): Generator<{scope: ScopeInfo; record: ScopeRecord}> {
	let record = innermost as ScopeRecord | undefined;
	for (let scope = scopes[start]; scope && record; scope = scopes[scope.parent ?? -1]) {
		yield {scope, record};
		record = scope.kind === 'block' ? record : record[field.parent] as ScopeRecord | undefined;
	}
}

export type Variable = {record: ScopeRecord; binding: BindingInfo};

export function variableNamed(name: string, start: number, innermost: ScopeRecord): Variable | undefined {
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
