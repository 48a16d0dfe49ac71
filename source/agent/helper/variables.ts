// Finds the variables of recorded code by name, in the present or in the past.
import {
	field, type BindingInfo, type ScopeInfo, type ScopeRecord,
} from '../protocol-sites.js';
import {readImport} from '../recorder/arrivals.js';
import {unknown, unset} from '../recorder/markers.js';
import type {OpenCall} from '../recorder/open-calls.js';
import {notRecorded, uninitialized} from './absent.js';
import {current, scopeInfo, siteInfo} from './recording-state.js';

/** What has a variable's slot: a record, or the token of a call that has its slots in the log. */
export type Home = ScopeRecord | number;

/** The slots of one time. */
export type Slots = {
	/** Nothing if the call is not known. */
	homeOf: (token: number) => Home | undefined;
	/** A slot that `isFixed` is written once at most. */
	read: (home: Home, slot: number, isFixed?: boolean) => unknown;
};

/**
It has no `home` if the recording has lost that. `isLocal` is whether the call that it was found from declares it.
*/
export type Variable = {binding: BindingInfo; home: Home | undefined; isLocal: boolean};

/** A place in a call: a scope, and the home of the call's own slots. */
export type Standing = {scope: number; home: Home};

function openCall(token: number): OpenCall | undefined {
	let call = current.recorder!.log.openCalls();
	while (call && call.token !== token) {
		call = call.caller;
	}

	return call;
}

export const presentSlots: Slots = {
	homeOf(token) {
		const call = openCall(token);
		return call && (call.slots[field.token] === token ? call.slots : token);
	},
	read(home, slot) {
		const slots = typeof home === 'number' ? openCall(home)?.slots : home;
		return slots ? slots[slot] : notRecorded;
	},
};

/** Where the innermost call that is under way is, at a site of its. */
export function presentStanding(site: number): Standing {
	return {scope: siteInfo(site).scope, home: presentSlots.homeOf(current.recorder!.log.openCalls()!.token)!};
}

/** The scopes in view, innermost first. */
export function scopesFrom(start: number): ScopeInfo[] {
	const scopes = [scopeInfo(start)];
	while (scopes.at(-1)!.parent !== undefined) {
		scopes.push(scopeInfo(scopes.at(-1)!.parent!));
	}

	return scopes;
}

const asRecord = (value: unknown): ScopeRecord | undefined => Array.isArray(value) ? value : undefined;

/** The record of the scope at an index among those in view, or of the nearest one around it that has a record. */
function recordOf(scopes: ScopeInfo[], index: number, {home}: Standing, slots: Slots): ScopeRecord | undefined {
	const {entry} = scopes[0]!;
	const holder = scopes.findIndex(({record}, position) => position >= index && record !== undefined);
	if (scopes[holder]!.entry === entry) {
		return asRecord(slots.read(home, scopes[holder]!.record!, scopes[holder]!.kind !== 'turn'));
	}

	let record = asRecord(slots.read(home, field.parent));
	for (const scope of scopes.slice(0, holder)) {
		if (scope.entry !== entry && scope.record !== undefined) {
			record = asRecord(record?.[field.parent]);
		}
	}

	return record;
}

/** A variable of the scope at an index among those in view. */
export function variableAt(
	scopes: ScopeInfo[],
	index: number,
	binding: BindingInfo,
	[standing, slots]: [Standing, Slots],
): Variable {
	const scope = scopes[index]!;
	const isLocal = scope.entry === scopes[0]!.entry;
	let home: Home | undefined = isLocal ? standing.home : undefined;
	if (binding.isShared) {
		home = recordOf(scopes, index, standing, slots);
	} else if (!isLocal && scope.record !== undefined && scope.kind !== 'turn') {
		// No closure uses it. But the call that made this one may still be known. A block's slots serve every turn of a
		// loop.
		const token = recordOf(scopes, index, standing, slots)?.[field.token];
		home = token ? slots.homeOf(token as number) : undefined;
	}

	return {
		binding, home, isLocal,
	};
}

type Declaration = {scopes: ScopeInfo[]; index: number; binding: BindingInfo};

/** By a scope and a name. A search asks for the same few at thousands of moments. */
const declarations = new Map<number, Map<string, Declaration | undefined>>();

function declarationOf(name: string, scope: number): Declaration | undefined {
	const known = declarations.get(scope) ?? new Map<string, Declaration | undefined>();
	if (!known.has(name)) {
		const scopes = scopesFrom(scope);
		const index = scopes.findIndex(({bindings}) => bindings.some(binding => binding.name === name));
		const binding = scopes[index]?.bindings.find(candidate => candidate.name === name);
		declarations.set(scope, known.set(name, binding && {scopes, index, binding}));
	}

	return known.get(name);
}

/** Nothing for a global. */
export function variableNamed(name: string, standing: Standing, slots: Slots): Variable | undefined {
	const found = declarationOf(name, standing.scope);
	return found && variableAt(found.scopes, found.index, found.binding, [standing, slots]);
}

/** It may be `notRecorded` or `uninitialized`. For an import it is the present value. */
export function valueOf({binding, home}: Variable, slots: Slots): unknown {
	if (home === undefined || binding.isUnsure) {
		return notRecorded;
	}

	const value = slots.read(home, binding.slot, binding.isFixed);
	if (value === unknown) {
		return notRecorded;
	}

	if (value === unset) {
		return uninitialized;
	}

	return binding.imported !== undefined && typeof value === 'function' ? readImport(value) : value;
}
