// Picks the values of an event that may have come from unrecorded code, when that has just run.
import {field, kind, type ScopeRecord} from '../protocol-sites.js';
import {elementsFrom} from './lists.js';
import {unknown} from './markers.js';
import type {SiteTable} from './site-table.js';

/** By the kind of an event, the index of its new value. */
const newValueIndexes = new Map<number, number>([
	[kind.exit, 0],
	[kind.caught, 0],
	[kind.local, 0],
	[kind.resumption, 1],
	[kind.shared, 2],
	[kind.property, 2],
	[kind.pushed, 2],
	[kind.keyed, 3],
	[kind.collected, 3],
]);

/** The slot of an import has a function that reads it. */
export function readImport(reader: unknown): unknown {
	try {
		return (reader as () => unknown)();
	} catch {
		// A ReferenceError: the import is not initialised yet, as in a circle of modules.
		return undefined;
	}
}

/** A function's record has the arguments that its entry lacks, and a file's has what it imports. */
function arrivalsInRecord(table: SiteTable, site: number, record: ScopeRecord): unknown[] {
	const {kind: scopeKind, bindings} = table.routineOf(site);
	if (scopeKind !== 'top') {
		return elementsFrom(record, field.receiver);
	}

	const isOwnRecord = table.kinds[site] === kind.resumableStatement;
	const imports = isOwnRecord ? [] : bindings.filter(({isFromPackage}) => isFromPackage);
	return imports.map(({slot}) => readImport(record[slot]));
}

/** The record that an event is the first to show, if there is one. */
function newRecordIn(table: SiteTable, site: number, values: unknown[]): ScopeRecord | undefined {
	const eventKind = table.kinds[site]!;
	if (eventKind === kind.resumableStatement) {
		return table.isFirstMoment(site) ? values[0] as ScopeRecord : undefined;
	}

	const isRecord = table.names[site] === '' && table.sites[site]!.isPrologue === true;
	return isRecord ? values[newValueIndexes.get(eventKind)!] as ScopeRecord : undefined;
}

export function arrivalsIn(table: SiteTable, site: number, values: unknown[]): unknown[] {
	const eventKind = table.kinds[site]!;
	if (eventKind === kind.entry) {
		return values.slice(1);
	}

	if (eventKind === kind.literal) {
		return Array.isArray(values[1]) ? elementsFrom(values[1], 0) : [];
	}

	const record = newRecordIn(table, site, values);
	if (record) {
		return arrivalsInRecord(table, site, record);
	}

	const index = newValueIndexes.get(eventKind);
	return index === undefined ? [] : [values[index]];
}

/** Puts `unknown` in the place of some arguments of a call that is beginning, so that the log does not keep them. */
export function dropArguments(table: SiteTable, site: number, values: unknown[], dropped: unknown[]): void {
	const list = table.kinds[site] === kind.entry ? values : newRecordIn(table, site, values) ?? [];
	for (let index = 1; index < list.length; index++) {
		if (dropped.includes(list[index])) {
			list[index] = unknown;
		}
	}
}
