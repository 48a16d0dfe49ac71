// Works out what a `Source` stood for in one execution of a statement. Where the recording does not settle that, as
// for a branch whose test called something, it gives every possibility.
import {types} from 'node:util';
import type {
	ListPart, ObjectPart, OriginEnd, Source,
} from '../../protocol-origins.js';
import {absent, unknown} from '../../recorder/markers.js';
import {Absent} from '../absent.js';
import {outcomeOf} from '../hidden.js';
import {globalAt} from '../recorded-texts.js';
import {
	chain, describe, isReference, ownValue, type Reference,
} from '../reflect.js';
import {variableNamed} from '../variables.js';
import {lastDelivery} from './equal-writes.js';
import {resultOf} from './operations.js';
import {standingOf} from './reading.js';
import {callsMadeIn, isFunctionAt, type StatementRun} from './statement-run.js';
import {
	entryStorage, propertyStorage, variableStorage, type Storage,
} from './storage.js';
import type {Timeline} from './timeline.js';
import {pastView} from './views.js';

/**
One possibility. Its value may be `unknown`. It was read from a `storage` at an `address`, or returned by a recorded
`call`. Otherwise a chain that comes to it has this `end`.
*/
export type Found = {
	value: unknown;
	storage?: Storage;
	address?: number;
	call?: number;
	end?: OriginEnd;
	/** Whether it is an object that the statement has made, and the literal that it made it from. */
	isObject?: boolean;
	literal?: Source & {kind: 'object' | 'list'};
};

type SourceOf<Kind> = Source & {kind: Kind};

export const untraced: Found = {value: unknown, end: 'unrecorded'};
const computed: Found = {value: unknown, end: 'computed'};
const fromCall: Found = {value: unknown, end: 'call'};
const missing: Found = {value: undefined, end: 'computed'};
/** How many writes within one statement, and how many elements of one list, are looked at. */
const mostVersions = 8;
const mostItems = 10_000;

/** The names of built-ins that return a value that was there already. */
const handingOn = new Set([
	'assign defineProperty defineProperties setPrototypeOf getPrototypeOf freeze seal preventExtensions Object eval',
	'sort reverse fill copyWithin get set add getOrInsert getOrInsertComputed valueOf apply construct return',
].flatMap(names => names.split(' ')));
const plainPrototypes = [String.prototype, Number.prototype, Array.prototype];

/** Nothing if either is not known. */
function isSameKey(first: unknown, second: unknown): boolean | undefined {
	if (first === unknown || second === unknown || isReference(first)) {
		return undefined;
	}

	return typeof first === 'symbol' ? first === second : String(first) === String(second);
}

const isKnown = ({value}: Found): boolean => value !== unknown;

/** The value that all the possibilities have, or else `unknown`. */
export function sureValueOf(list: Found[]): unknown {
	return list.length > 0 && list.every(({value}) => Object.is(value, list[0]!.value)) ? list[0]!.value : unknown;
}

function awaited(found: Found): Found {
	if (!types.isPromise(found.value)) {
		return found.isObject ? untraced : found;
	}

	const {state, result} = outcomeOf(found.value);
	return state === 'fulfilled' ? {...found, value: result} : untraced;
}

/** Nothing if that is not known. */
function passes(found: Found, when: SourceOf<'choice'>['when']): boolean | undefined {
	if (!isKnown(found) && !found.isObject) {
		return undefined;
	}

	const value = found.isObject ? {} : found.value;
	const isNullish = value === undefined || value === null;
	return {truthy: Boolean(value), nullish: isNullish, undefined: value === undefined}[when];
}

export class SourceReader {
	#madeCalls: number[] | undefined;

	/** `wanted` is the value that is being followed. `callee` reads inside a call that has been given it. */
	constructor(
		private readonly timeline: Timeline,
		private readonly run: StatementRun,
		private readonly wanted: unknown,
		private readonly callee?: SourceReader,
	) {}

	/** The statement's recorded calls. */
	get madeCalls(): number[] {
		this.#madeCalls ??= callsMadeIn(this.timeline, this.run);
		return this.#madeCalls;
	}

	read(source: Source): Found[] {
		switch (source.kind) {
			case 'constant': {
				return [{value: source.value, end: 'computed'}];
			}

			case 'computed': {
				return [{...computed, isObject: source.isObject}];
			}

			case 'object':
			case 'list': {
				return [{...computed, isObject: true, literal: source}];
			}

			case 'variable': {
				return this.#variable(source.name);
			}

			case 'member':
			case 'entry':
			case 'item': {
				return this.read(source.holder).flatMap(holder => this.#partOf(holder, source));
			}

			case 'awaited': {
				return this.read(source.operand).map(found => awaited(found));
			}

			case 'operation': {
				const operands = source.operands.map(operand => sureValueOf(this.read(operand)));
				return [{...computed, ...operands.includes(unknown) ? {} : resultOf(source.operator, operands)}];
			}

			case 'choice': {
				return this.#choice(source);
			}

			case 'either': {
				return source.options.flatMap(option => this.read(option));
			}

			case 'call': {
				return this.#call(source);
			}

			default: {
				return source.kind === 'inCallee' && this.callee ? this.callee.read(source.source) : [untraced];
			}
		}
	}

	#choice({test, when, yes, no}: SourceOf<'choice'>): Found[] {
		const verdicts = new Set(this.read(test).map(found => passes(found, when)));
		const isOpen = verdicts.has(undefined);
		return [
			...isOpen || verdicts.has(true) ? this.read(yes) : [],
			...isOpen || verdicts.has(false) ? this.read(no) : [],
		];
	}

	/** A storage may have been written while the statement ran, and read before that or after. */
	#versionsOf(storage: Storage): Found[] {
		const start = this.timeline.addressOf(this.run.statement);
		const addresses = [this.run.address];
		let last = lastDelivery(this.timeline, storage, this.run.address, start);
		while (last && last.from >= start && last.how !== 'literal' && last.how !== 'argument') {
			if (addresses.push(last.from) > mostVersions) {
				return [untraced];
			}

			last = lastDelivery(this.timeline, storage, last.from, start);
		}

		const versions = addresses.map(address => ({value: storage.valueAt(address), storage, address}));
		const present = versions.filter(({value}) => value !== absent);
		if (present.length === 0) {
			return [missing];
		}

		return present.map(version => Absent.is(version.value) ? untraced : version);
	}

	#variable(name: string): Found[] {
		const {timeline, run: {call, site, address, statement}} = this;
		timeline.readAt(address);
		const variable = call ? variableNamed(name, standingOf(timeline, call, site), timeline.slots) : undefined;
		if (!variable) {
			return this.#property(globalAt(site, timeline.numberOf(statement)), name);
		}

		return this.#versionsOf(variableStorage(timeline, variable));
	}

	#partOf(holder: Found, source: SourceOf<'member' | 'entry' | 'item'>): Found[] {
		const key = source.kind === 'item' ? unknown : sureValueOf(this.read(source.key));
		if (source.kind !== 'entry') {
			return this.#member(holder, key);
		}

		const storage = isReference(holder.value) && entryStorage(this.timeline, holder.value, key);
		return storage && key !== unknown ? this.#versionsOf(storage) : [untraced];
	}

	/** A key that is `unknown` stands for any. */
	#member(holder: Found, key: unknown): Found[] {
		const {literal, value} = holder;
		if (isReference(key)) {
			return [untraced];
		}

		if (literal) {
			return literal.kind === 'list' ? this.#element(literal.parts, key) : this.#field(literal.parts, key);
		}

		if (!isKnown(holder)) {
			return [holder.end === 'call' ? holder : untraced];
		}

		if (!isReference(value)) {
			// An optional chain has ended here, or it is the length or a character of a string.
			return [value === undefined || value === null ? missing : computed];
		}

		return key === unknown ? this.#items(value) : this.#property(value, key);
	}

	#property(holder: Reference, key: unknown): Found[] {
		const {timeline} = this;
		const owner = [...chain(holder)].find(link => Object.hasOwn(link, key as PropertyKey)) ?? holder;
		const storage = propertyStorage(timeline, holder, key);
		// The storage of an export is a variable, and has no holder.
		const getter = storage.holder && !types.isProxy(owner) ? describe(owner, key as PropertyKey)?.get : undefined;
		if (!getter) {
			const isInherited = owner !== holder && storage.valueAt(this.run.address) === absent;
			return isInherited ? this.#inherited(owner, key) : this.#versionsOf(storage);
		}

		const results = this.#callsOf({}, getter).map(call => this.#resultOf(call));
		return results.length > 0 ? results : [untraced];
	}

	/** The methods of a library's class have no past, and are taken to be as they are. */
	#inherited(prototype: Reference, key: unknown): Found[] {
		const value = ownValue(prototype, key as PropertyKey);
		const found = this.#versionsOf(propertyStorage(this.timeline, prototype, key));
		return typeof value === 'function' && !found.every(one => isKnown(one)) ? [{...untraced, value}] : found;
	}

	/** The elements or the entries that had the wanted value, or an object that may hold it. */
	#items(holder: Reference): Found[] {
		const {timeline, run, wanted} = this;
		const keys = new Set<unknown>();
		for (const address of [run.address, timeline.addressOf(run.statement)]) {
			timeline.readAt(address);
			const view = pastView(holder);
			const prototype = (types.isMap(view) ? Map : Array).prototype as Map<unknown, unknown>;
			const entries = types.isMap(view) || Array.isArray(view) ? prototype.entries.call(view) : [];
			for (const [key, value] of entries) {
				if (Object.is(value, wanted) || isReference(value)) {
					keys.add(key);
				}
			}
		}

		if (keys.size === 0 || keys.size > mostItems) {
			return [untraced];
		}

		const storageOf = types.isMap(holder) ? entryStorage : propertyStorage;
		return [...keys].flatMap(key => this.#versionsOf(storageOf(timeline, holder, key)!));
	}

	/** A later part of an object literal wins over an earlier one. */
	#field(parts: ObjectPart[], key: unknown): Found[] {
		const found: Found[] = [];
		for (const part of parts.toReversed()) {
			const isThere = this.#gives(part, key);
			if (isThere !== false) {
				found.push(...this.#valuesIn(part, key));
			}

			if (isThere) {
				return found;
			}
		}

		return [...found, missing];
	}

	/** What a part of a literal gives. `key` is the one that is taken from a spread. */
	#valuesIn(part: ObjectPart | ListPart, key: unknown): Found[] {
		if ('value' in part) {
			return this.read(part.value);
		}

		return this.read(part.spread).flatMap(holder => this.#member(holder, key));
	}

	/** Whether a part of an object literal gives it a key. Nothing if that is not known. */
	#gives(part: ObjectPart, key: unknown): boolean | undefined {
		if ('key' in part) {
			return isSameKey(sureValueOf(this.read(part.key)), key);
		}

		const verdicts = new Set(this.read(part.spread).map(holder => this.#hasKey(holder, key)));
		return verdicts.size === 1 ? [...verdicts][0] : undefined;
	}

	#hasKey({value, literal}: Found, key: unknown): boolean | undefined {
		if (literal?.kind === 'object') {
			const verdicts = new Set(literal.parts.map(part => this.#gives(part, key)));
			return verdicts.has(undefined) && !verdicts.has(true) ? undefined : verdicts.has(true);
		}

		if (value === unknown || key === unknown) {
			return undefined;
		}

		const held = isReference(value) ? propertyStorage(this.timeline, value, key).valueAt(this.run.address) : absent;
		return Absent.is(held) ? undefined : held !== absent;
	}

	#element(parts: ListPart[], key: unknown): Found[] {
		if (key === 'length') {
			return [computed];
		}

		let index = Number(String(key));
		for (const [position, part] of parts.entries()) {
			const length = 'spread' in part ? sureValueOf(this.#valuesIn(part, 'length')) : 1;
			if (typeof length !== 'number' || Number.isNaN(index)) {
				return parts.slice(position).flatMap(later => this.#valuesIn(later, unknown));
			}

			if (index < length) {
				return this.#valuesIn(part, index);
			}

			index -= length;
		}

		return [missing];
	}

	#call({callee, index, count, ifBuiltIn}: SourceOf<'call'>): Found[] {
		const callees = this.read(callee.source!);
		const value = sureValueOf(callees);
		const made = this.#callsOf(callee, value);
		if (made.length > 0) {
			const meant = made.length === count && index !== -1 ? [made[index]!] : made;
			return meant.map(call => this.#resultOf(call));
		}

		const byBuiltIn = (name: string): Found[] =>
			ifBuiltIn.kind === 'computed' && handingOn.has(name) ? [untraced] : this.read(ifBuiltIn);
		if (typeof value === 'function') {
			const known = this.timeline.recorder.callees.of(value);
			if (known.owner === 'language') {
				return byBuiltIn(known.name);
			}

			return [known.owner === 'user' ? untraced : fromCall];
		}

		if (value === undefined || value === null) {
			// An optional chain has ended here.
			return [missing];
		}

		if (this.#isPlainMethod(callee)) {
			return byBuiltIn(callee.name!);
		}

		return [callees.every(({end}) => end === 'call') ? fromCall : untraced];
	}

	/** Whether a callee whose value is not known is a method of a primitive, or of an array that was just made. */
	#isPlainMethod({source, name = ''}: SourceOf<'call'>['callee']): boolean {
		const isPlainName = plainPrototypes.some(prototype => Object.hasOwn(prototype, name));
		return isPlainName && source?.kind === 'member' && this.read(source.holder).every(holder => {
			const isMade = holder.end === 'computed' && (!holder.isObject || holder.literal?.kind === 'list');
			return isKnown(holder) ? !isReference(holder.value) : isMade;
		});
	}

	#callsOf(callee: SourceOf<'call'>['callee'], value: unknown): number[] {
		const {timeline} = this;
		return this.madeCalls.filter(call => isFunctionAt(timeline, timeline.calls.runs.entries[call]!, callee, value));
	}

	#resultOf(call: number): Found {
		const outcome = this.timeline.calls.outcomeOf(call);
		return outcome.kind === 'returned' ? {value: outcome.value, call} : untraced;
	}
}
