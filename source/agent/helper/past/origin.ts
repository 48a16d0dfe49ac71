// Follows a value back through plain copies. The debugger reads the code at each link, and names what the value may have
// been copied from there. This file finds which of those had the value, and how that one came by it.
import {types} from 'node:util';
import type {
	OriginCandidate, OriginLink, OriginStep, Source,
} from '../../protocol-origins.js';
import {kind} from '../../protocol-sites.js';
import {absent} from '../../recorder/markers.js';
import {Absent, notRecorded} from '../absent.js';
import {outcomeOf} from '../hidden.js';
import {globalAt} from '../recorded-texts.js';
import {siteInfo} from '../recording-state.js';
import {
	chain, describe, isReference, nameOf, type Reference,
} from '../reflect.js';
import {variableNamed} from '../variables.js';
import {
	exportedAs, pastValueOf, propertyAt, standingOf,
} from './reading.js';
import {countBelow} from './search.js';
import {
	entryStorage, propertyStorage, variableStorage, type Storage,
} from './storage.js';
import type {Timeline} from './timeline.js';
import {pastView} from './views.js';
import {causeOf, placeOf, statementAround} from './why.js';

/** Where the code of a link ran: in a call, at a site, from the start of its statement up to an address. */
type Spot = {call: number; site: number; start: number; address: number};

/** What a source stands for. It is a storage, or the result of a recorded call, or neither. */
type Found = {value: unknown; storage?: Storage; call?: number; isForeign?: boolean};

const nothing: Found = {value: notRecorded};

export class OriginSearch {
	#spot!: Spot;
	#wanted: unknown;
	/** The storage of the last link. */
	#storage: Storage | undefined;

	constructor(private readonly timeline: Timeline) {}

	start(storage: Storage): OriginStep {
		const address = this.timeline.addressOf(this.timeline.cursor);
		this.#wanted = storage.valueAt(address);
		return this.#stepTo(this.#linkTo(storage, address));
	}

	/** The candidates are tried in their order. */
	follow(candidates: OriginCandidate[]): OriginStep {
		const {address, start} = this.#spot;
		const moved = this.#movedWithin();
		if (moved) {
			return this.#stepTo(this.#linkTo(moved, address));
		}

		let end: OriginStep['end'] = 'computed';
		// A statement may have overwritten its own source, as a swap does.
		for (const at of [address, start]) {
			for (const {source} of candidates.filter(candidate => this.#isCallee(candidate, at))) {
				const found = this.#find(source, at);
				const link = this.#matches(found.value) ? this.#linkOf(found, at) : undefined;
				if (link ?? (this.#matches(found.value) && found.storage)) {
					return this.#stepTo(link);
				}

				end = found.isForeign ? 'call' : (found.value === notRecorded && end === 'computed' ? 'unrecorded' : end);
			}
		}

		return this.#stepTo(undefined, end);
	}

	#stepTo(link: OriginLink | undefined, end: OriginStep['end'] = 'unrecorded'): OriginStep {
		this.timeline.seek(this.timeline.cursor);
		return link ? {link} : {end};
	}

	/** An `await` copies a promise's result. */
	#matches(value: unknown): boolean {
		const outcome = types.isPromise(value) ? outcomeOf(value) : undefined;
		return Object.is(value, this.#wanted) || (outcome?.state === 'fulfilled' && Object.is(outcome.result, this.#wanted));
	}

	#linkOf({storage, call}: Found, address: number): OriginLink | undefined {
		if (storage) {
			return this.#linkTo(storage, address);
		}

		const {timeline} = this;
		const outcome = call ? timeline.calls.outcomeOf(call) : undefined;
		if (outcome?.kind !== 'returned') {
			return undefined;
		}

		const site = timeline.window.siteAt(outcome.address);
		const statement = timeline.statementOf(timeline.calls.runs.lastMoments[call!]! - 1);
		this.#storage = undefined;
		this.#spot = {
			call: call!, site, start: timeline.addressOf(statement), address: outcome.address,
		};
		return {how: 'return', ...placeOf(timeline, statement), code: site};
	}

	#linkTo(storage: Storage, address: number): OriginLink | undefined {
		const {timeline} = this;
		const [arrival] = storage.arrivals(address);
		if (!arrival) {
			return undefined;
		}

		const cause = causeOf(timeline, storage, arrival);
		const statement = timeline.momentNumbered(cause.moment)!;
		const {entries, entryEvents} = timeline.calls.runs;
		const key = typeof storage.key === 'symbol' || isReference(storage.key) ? undefined : String(storage.key);
		const isEvent = cause.how === 'write' || cause.how === 'literal';
		const written = isEvent ? timeline.window.siteAt(arrival.from) : cause.site;
		const code = written > kind.typed ? written : cause.site;
		this.#storage = isEvent && written <= kind.typed ? storage : undefined;
		this.#spot = {
			call: timeline.callAt(arrival.call ? statement : statementAround(timeline, arrival.from)),
			site: code,
			start: timeline.addressOf(statement),
			address: arrival.call ? entryEvents[arrival.call]! : arrival.from,
		};
		const isCalled = arrival.call !== undefined && this.#spot.call !== arrival.call;
		return {
			...cause, code, key, entry: arrival.call && entries[arrival.call], isCalled,
		};
	}

	/** If a mutator has only moved the value within its array, the element that it was before. */
	#movedWithin(): Storage | undefined {
		const holder = this.#storage?.holder;
		return Array.isArray(holder) ? this.#itemOf(holder, this.#spot.address).storage : undefined;
	}

	/** Whether a call of the statement is the one that passed an argument. */
	#isCallee({callee, entry}: OriginCandidate, address: number): boolean {
		if (!callee) {
			return true;
		}

		const {value} = callee.source ? this.#find(callee.source, address) : nothing;
		const found = this.timeline.recorder.callees.of(value);
		if (found.owner === 'user' && found.entry) {
			return found.entry === entry;
		}

		return (typeof value === 'function' ? nameOf(value) : callee.name) === siteInfo(entry!).name;
	}

	#find(source: Source, address: number): Found {
		if (source.kind === 'constant') {
			return {value: source.value};
		}

		if (source.kind === 'variable' || source.kind === 'call') {
			return source.kind === 'call' ? this.#call(source, address) : this.#variable(source.name, address);
		}

		const {value: holder} = this.#find(source.holder, address);
		if (!isReference(holder) || Absent.is(holder)) {
			return holder === notRecorded ? nothing : {value: absent};
		}

		if (source.kind === 'item') {
			return this.#itemOf(holder, address);
		}

		const {value: key} = this.#find(source.key, address);
		const storage = source.kind === 'entry' ? entryStorage(this.timeline, holder, key) : undefined;
		if (Absent.is(key) || source.kind === 'entry') {
			return storage ? {value: storage.valueAt(address), storage} : {value: absent};
		}

		return isReference(key) ? nothing : this.#property(holder, key, address);
	}

	#variable(name: string, address: number): Found {
		const {timeline} = this;
		const {call, site} = this.#spot;
		timeline.readAt(address);
		const variable = call ? variableNamed(name, standingOf(timeline, call, site), timeline.slots) : undefined;
		if (!variable) {
			return this.#property(globalAt(site, timeline.numberOf(timeline.momentAround(address))), name, address);
		}

		const value = pastValueOf(variable, timeline);
		const {imported} = variable.binding;
		const exported = imported === undefined ? variable : exportedAs(timeline, imported, value);
		return {value, storage: variableStorage(timeline, exported && 'binding' in exported ? exported : variable)};
	}

	#property(holder: Reference, key: unknown, address: number): Found {
		const {timeline} = this;
		const getter = [...chain(holder)].map(link => describe(link, key as PropertyKey)).find(Boolean)?.get;
		if (getter) {
			return this.#resultOf(getter, undefined, address);
		}

		return {value: propertyAt(timeline, holder, key, address), storage: propertyStorage(timeline, holder, key)};
	}

	/** The one element or entry that has the value. If several have it, there is no telling which was meant. */
	#itemOf(holder: Reference, address: number): Found {
		const {timeline} = this;
		timeline.readAt(address);
		const view = pastView(holder);
		const isMap = types.isMap(view);
		const entries = isMap ? [...Map.prototype.entries.call(view)] : (Array.isArray(view) ? [...Array.prototype.entries.call(view)] : []);
		const keys = entries.filter(([, value]) => Object.is(value, this.#wanted)).map(([key]) => key as unknown);
		if (keys.length !== 1) {
			return keys.length === 0 ? {value: absent} : nothing;
		}

		return {value: this.#wanted, storage: (isMap ? entryStorage : propertyStorage)(timeline, holder, keys[0])};
	}

	#call({callee, name}: Source & {kind: 'call'}, address: number): Found {
		const {value} = callee ? this.#find(callee, this.#spot.start) : nothing;
		return this.#resultOf(value, name, address);
	}

	/** The result of a call that the statement has made, of a function that is known by its value or else by its name. */
	#resultOf(callee: unknown, name: string | undefined, address: number): Found {
		const {calls, calls: {runs}, recorder} = this.timeline;
		const known = typeof callee === 'function' ? recorder.callees.of(callee) : undefined;
		const isMeant = (entry: number): boolean =>
			known ? known.owner === 'user' && known.entry === entry : name !== undefined && siteInfo(entry).name === name;
		const results: Found[] = [];
		const first = countBelow(runs.starts, this.#spot.start, runs.length);
		for (let run = countBelow(runs.starts, address, runs.length) - 1; run >= first; run--) {
			const outcome = runs.calls[run] === run && calls.callerOf(run) === this.#spot.call && isMeant(runs.entries[run]!) && calls.outcomeOf(run);
			if (outcome && outcome.kind === 'returned') {
				results.push({value: outcome.value, call: run});
			}
		}

		return results.find(({value}) => this.#matches(value)) ?? results[0] ?? {value: absent, isForeign: known?.owner === 'other'};
	}
}
