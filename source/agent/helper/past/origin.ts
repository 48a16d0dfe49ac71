// Follows a value back through plain copies. The debugger reads the code at each link, and says where the value comes
// from there. The chain goes on only if just one of the possibilities had the value, so that it names no false link.
import {types} from 'node:util';
import type {
	OriginCode, OriginStep, Passing,
} from '../../protocol-origins.js';
import {kind} from '../../protocol-sites.js';
import {unknown} from '../../recorder/markers.js';
import {outcomeOf} from '../hidden.js';
import {isReference} from '../reflect.js';
import {lastDelivery} from './equal-writes.js';
import {
	SourceReader, sureValueOf, untraced, type Found,
} from './source-reader.js';
import {spliceAt} from './splices.js';
import {isFunctionAt, returnOf, type StatementRun} from './statement-run.js';
import {propertyStorage, type Storage} from './storage.js';
import type {Timeline} from './timeline.js';
import {causeOf, placeOf, statementAround} from './why.js';

export class OriginSearch {
	#wanted: unknown;
	/** The last link: its statement, what that wrote, and for an argument the call that got it. */
	#run!: StatementRun;
	#storage: Storage | undefined;
	#callee: number | undefined;
	/** What the last link's storage held before, if the link may have left that in its place. */
	#kept: Found[] = [];

	constructor(private readonly timeline: Timeline) {}

	start(storage: Storage): OriginStep {
		const address = this.timeline.addressOf(this.timeline.cursor);
		this.#wanted = storage.valueAt(address);
		return this.#atRest(this.#stepToWrite(storage, address));
	}

	follow(code: OriginCode): OriginStep {
		const all = this.#byMutator() ?? [...this.#possibilitiesIn(code), ...this.#kept];
		return this.#atRest(this.#stepAmong(all.filter(({value}) => value === unknown || this.#isWanted(value))));
	}

	#atRest(step: OriginStep): OriginStep {
		this.timeline.seek(this.timeline.cursor);
		return step;
	}

	/** An `await` copies a promise's result. */
	#isWanted(value: unknown): boolean {
		const outcome = types.isPromise(value) ? outcomeOf(value) : undefined;
		const isResult = outcome?.state === 'fulfilled' && Object.is(outcome.result, this.#wanted);
		return isResult || Object.is(value, this.#wanted);
	}

	#possibilitiesIn(code: OriginCode): Found[] {
		const {timeline} = this;
		if ('source' in code) {
			return new SourceReader(timeline, this.#run, this.#wanted).read(code.source);
		}

		const call = this.#callee!;
		const statement = timeline.calls.runs.firstMoments[call]! - 1;
		const start = {
			call, statement, site: timeline.siteAt(statement), address: timeline.addressOf(statement),
		};
		const inCallee = new SourceReader(timeline, start, this.#wanted);
		return this.#passed(code.passings, new SourceReader(timeline, this.#run, this.#wanted, inCallee));
	}

	/** What the statement passed to the call that got an argument. */
	#passed(passings: Passing[], reader: SourceReader): Found[] {
		const {timeline, timeline: {calls: {runs: {entries}}}} = this;
		const entry = entries[this.#callee!]!;
		const possible = passings.filter(({callee, isCallback}) => {
			const value = callee.source ? sureValueOf(reader.read(callee.source)) : unknown;
			// A callback that is written in place has no name, and no value that is known.
			return (isCallback === true && value === unknown) || isFunctionAt(timeline, entry, callee, value);
		});
		const made = reader.madeCalls.filter(call => entries[call] === entry);
		const hasCallback = possible.some(({isCallback}) => isCallback);
		if (!hasCallback && possible.length === made.length && made.includes(this.#callee!)) {
			return reader.read(possible[made.indexOf(this.#callee!)]!.source);
		}

		// Calls that the code does not show have been made by a library.
		const others = hasCallback || made.length <= possible.length ? [] : [untraced];
		return [...possible.flatMap(({source}) => reader.read(source)), ...others];
	}

	/** For a write of a built-in that has only counted an array's length, or moved an element along. */
	#byMutator(): Found[] | undefined {
		const {timeline} = this;
		const {holder, key} = this.#storage ?? {};
		const {address} = this.#run;
		const splice = holder && spliceAt(timeline.window, address);
		if (!splice) {
			return undefined;
		}

		if (key === 'length') {
			return [{value: unknown, end: 'computed'}];
		}

		const {start, added, removed} = splice;
		if (Number(key) < start + added.length) {
			return undefined;
		}

		const storage = propertyStorage(timeline, holder, Number(key) - added.length + removed.length);
		return [{value: storage.valueAt(address), storage, address}];
	}

	#stepAmong(possible: Found[]): OriginStep {
		const wanted = this.#wanted;
		const isCopied = possible.some(({value}) => value !== unknown);
		// What a statement makes is a new object, and so is neither an older one nor a primitive.
		const list = possible.filter(({value, end, isObject}) =>
			isReference(wanted) ? !(isCopied && value === unknown && end === 'computed') : !isObject);
		if (list.length === 0) {
			// The call of an async function or of a generator makes a value other than the one that it returns.
			return {end: types.isPromise(wanted) || types.isGeneratorObject(wanted) ? 'computed' : 'unrecorded'};
		}

		const ways = new Set(list.map(found => this.#wayOf(found)));
		if (ways.size > 1) {
			return {end: list.every(({end}) => end) ? 'unrecorded' : 'ambiguous'};
		}

		const {storage, address, call, end} = list[0]!;
		if (storage) {
			return this.#stepToWrite(storage, address!);
		}

		return call ? this.#stepToReturn(call) : {end};
	}

	/** It is the same for two possibilities that lead to the same link. */
	#wayOf({storage, address, call, end}: Found): string {
		const arrival = storage && lastDelivery(this.timeline, storage, address!);
		return storage ? `${String(keyTextOf(storage))} ${arrival?.from}` : `${call} ${end}`;
	}

	#stepToReturn(call: number): OriginStep {
		const {timeline} = this;
		this.#storage = undefined;
		this.#kept = [];
		this.#run = returnOf(timeline, call);
		const {statement, site} = this.#run;
		return {link: {how: 'return', ...placeOf(timeline, statement), code: site}};
	}

	#stepToWrite(storage: Storage, address: number): OriginStep {
		const {timeline} = this;
		const arrival = lastDelivery(timeline, storage, address);
		if (!arrival) {
			return {end: 'unrecorded'};
		}

		const cause = causeOf(timeline, storage, arrival);
		const {entries, entryEvents} = timeline.calls.runs;
		const {call: callee, from} = arrival;
		const statement = callee ? timeline.momentNumbered(cause.moment)! : statementAround(timeline, from);
		const isEvent = cause.how === 'write' || cause.how === 'literal';
		const written = isEvent ? timeline.window.siteAt(from) : 0;
		// The event of a built-in has no site in the code.
		const site = written > kind.typed ? written : cause.site;
		const call = timeline.callAt(statement);
		this.#storage = isEvent ? storage : undefined;
		this.#callee = callee;
		this.#kept = arrival.isDoubtful ? [{value: storage.valueAt(from), storage, address: from}] : [];
		this.#run = {
			call, site, statement, address: callee ? entryEvents[callee]! : from,
		};
		const passing = callee ? {entry: entries[callee], isCalled: call !== callee} : {};
		return {
			link: {
				...cause, code: site, key: keyTextOf(storage), ...passing,
			},
		};
	}
}

function keyTextOf({key}: Storage): string | undefined {
	return typeof key === 'symbol' || isReference(key) ? undefined : String(key);
}
