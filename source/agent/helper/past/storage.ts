// What a value can be written to: a variable, a property or an entry. Each kind can tell how it came by its values.
import {types} from 'node:util';
import {absent, accessor} from '../../recorder/markers.js';
import {Absent, uninitialized} from '../absent.js';
import {siteInfo} from '../recording-state.js';
import type {Reference} from '../reflect.js';
import {scopesFrom, valueOf, type Variable} from '../variables.js';
import {behindImport, homeOfExport} from './exports.js';
import type {KeyedPast} from './keyed-past.js';
import {bytesOfElement, ownPropertyAt} from './reading.js';
import {countBelow} from './search.js';
import type {Timeline} from './timeline.js';

/** One way in which a storage got a value, at an address or at some time between two. */
export type Arrival = {
	how: 'write' | 'literal' | 'argument' | 'unrecorded';
	from: number;
	to: number;
	/** For one that is not recorded, the call that was handed the object. */
	site?: number;
	/** For an argument, the call that it was passed to. */
	call?: number;
	/** Whether the write is a declaration, before which the variable had no value. */
	isDeclaration?: boolean;
};

export type Storage = {
	/** The variable's name, or the key. */
	key: unknown;
	holder?: Reference;
	/** It may be `absent`, or an `Absent`. */
	valueAt: (address: number) => unknown;
	/** Those that had begun by an address, latest first. */
	arrivals: (address: number) => Iterable<Arrival>;
};

const write = (address: number): Arrival => ({how: 'write', from: address, to: address});

export function variableStorage(timeline: Timeline, variable: Variable): Storage {
	const {slots, calls, window, histories} = timeline;
	const {binding, home} = behindImport(histories, variable, () => valueOf(variable, slots));
	const {slot, isParameter, isUnsure, name} = binding;
	const call = calls.withToken(typeof home === 'number' ? home : home?.[1] as number);
	const valueAt = (address: number): unknown => {
		const {address: kept} = slots;
		slots.address = address;
		const value = valueOf({binding, home, isLocal: false}, slots);
		slots.address = kept;
		return value === uninitialized ? undefined : value;
	};

	function withGaps(record: unknown[]): number[] {
		const writes = slots.writesTo(record, slot);
		return window.gaps.length === 0 ? writes : [...writes, ...window.gaps].toSorted((a, b) => a - b);
	}

	function isDeclaration(address: number): boolean {
		const {at, scope} = siteInfo(window.siteAt(address));
		const scopes = scopesFrom(scope);
		// A function that assigns the variable may be written above its declaration.
		const isInOwnFunction = scopes.find(({bindings}) => bindings.includes(binding))?.entry === scopes[0]!.entry;
		return isInOwnFunction && at <= (binding.readyAt ?? -1);
	}

	function * arrivals(address: number): Generator<Arrival> {
		if (home === undefined || isUnsure) {
			return;
		}

		const all = typeof home === 'number' ? calls.valuesOf(call, slot)?.addresses ?? [] : withGaps(home);
		const entry = calls.runs.entryEvents[call]!;
		for (let index = countBelow(all, address) - 1; index >= 0 && all[index]! > entry; index--) {
			const at = all[index]!;
			// The start of a page gives a call's slots afresh, half a slot before it.
			if (Number.isInteger(at) && !siteInfo(window.siteAt(at)).isPrologue) {
				yield {...write(at), isDeclaration: isDeclaration(at)};
			} else if (at > 0 && !Number.isInteger(at) && !Object.is(valueAt(at - 0.25), valueAt(at + 0.25))) {
				yield {...write(at), how: window.gaps.includes(at) ? 'unrecorded' : 'write'};
			}
		}

		if (isParameter && call && entry >= 0) {
			const first = timeline.addressOf(calls.runs.firstMoments[call]! - 1) - 0.25;
			yield {...write(first), how: 'argument', call};
		}
	}

	return {key: name, valueAt, arrivals};
}

function * keyedArrivals(past: KeyedPast, key: unknown, address: number): Generator<Arrival> {
	for (const {from, to, isRecorded, site} of past.changesOf(key, address)) {
		yield {
			how: isRecorded ? 'write' : 'unrecorded', from, to, site,
		};
	}

	const {bornAt} = past.history;
	if (bornAt !== undefined && bornAt < address && past.valueAt(key, bornAt + 0.25) !== absent) {
		yield {...write(bornAt), how: 'literal'};
	}
}

const behindGetter = new Absent('getter', '[Getter]');

export function propertyStorage(timeline: Timeline, holder: Reference, key: unknown): Storage {
	const {histories} = timeline;
	const home = homeOfExport(histories, holder, key);
	if (home) {
		return 'holder' in home ? propertyStorage(timeline, home.holder, home.key) : variableStorage(timeline, home);
	}

	const element = bytesOfElement(timeline, holder, key);
	const isOpaque = types.isProxy(holder) || types.isModuleNamespaceObject(holder);
	return {
		key,
		holder,
		valueAt(address) {
			const value = ownPropertyAt(timeline, holder, key, address);
			return value === accessor ? behindGetter : value;
		},
		arrivals(address) {
			if (!element) {
				return isOpaque ? [] : keyedArrivals(histories.propertiesOf(holder), key, address);
			}

			const changes = histories.bytesOf(holder).changesOf(element.offset, element.length, address);
			return changes.map(({from, to, isRecorded, site}) => ({
				how: isRecorded ? 'write' : 'unrecorded', from, to, site,
			}));
		},
	};
}

export function entryStorage({histories}: Timeline, holder: Reference, key: unknown): Storage | undefined {
	if (!types.isMap(holder) && !types.isWeakMap(holder)) {
		return undefined;
	}

	const past = histories.entriesOf(holder);
	return {
		key,
		holder,
		valueAt: address => past.valueAt(key, address),
		arrivals: address => keyedArrivals(past, key, address),
	};
}
