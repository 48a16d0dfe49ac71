// Finds out what a call is of, just before it is made: the user's own code, a built-in, or unrecorded code.
import {mostSites, type CallInfo} from '../protocol-sites.js';
import {absent, accessor, isReference} from './markers.js';
import type {Mutators} from './mutators.js';
import type {SiteTable} from './site-table.js';
import type {Tools, Writes} from './writes.js';

/** An argument of the user's call. */
export type Given = unknown;

/** A call that is about to be made. It has no `given` if its arguments cannot be read without running code. */
type Invocation = {callee: unknown; receiver: unknown; given: unknown[] | undefined};

/** A site that has called so many different functions with nothing to log, and no other, is no longer looked at. */
const mostHarmless = 64;
/** In place of that count: the site has called a mutator, or unrecorded code. */
const always = 255;
/** More arguments than this come in an array. */
const mostLooseArguments = 4;
const largestSpread = 1_000_000;

export class CallSites {
	/** For each site, 0 once its probe need not ask. */
	readonly attention = new Uint8Array(mostSites);

	constructor(
		private readonly tools: Tools,
		private readonly table: SiteTable,
		private readonly writes: Writes,
		private readonly mutators: Mutators,
	) {}

	addSite(site: number): void {
		this.attention[site] = mostHarmless;
	}

	/** The arguments are as the probe has them: the last, and then the others. `key` is a computed callee's. */
	// eslint-disable-next-line max-params -- an array of the program's context could run its code when it is read
	examine(site: number, root: unknown, last: Given, a: Given, b: Given, c: Given, key: unknown = absent): void {
		const {events, known} = this.tools;
		if (events.isIdle) {
			return;
		}

		const info = this.#infoOf(site);
		const written = [last, a, b, c];
		const path = key === absent ? info.path : [key];
		const {callee, receiver} = this.#follow(root, path);
		if (this.#log(site, {callee, receiver, given: this.#argumentsOf(info, written)}, written)) {
			this.attention[site] = always;
			return;
		}

		// Only the root of a short path tells that the callee is the same again.
		const isSettled = key === absent && path !== undefined && path.length <= 1 && isReference(root);
		const isNew = !isSettled || known.rememberCall(site, root);
		if (isNew && this.attention[site] !== always && this.attention[site]! > 0) {
			this.attention[site]!--;
		}
	}

	/** A guest has begun. If it is what an unknown callee turned out to be, that site needs less attention. */
	noteGuest(site: number, entry: number): void {
		const {call} = this.table.sites[site]!;
		const {name} = this.table.sites[entry]!;
		const isCallee = call !== undefined && !call.path && name !== undefined && call.text.endsWith(name);
		if (isCallee && this.attention[site]! > 0) {
			this.attention[site] = Math.min(this.attention[site]!, mostHarmless) - 1;
		}
	}

	#infoOf(site: number): CallInfo {
		return this.table.sites[site]!.call!;
	}

	/** The callee is `accessor` if it cannot be found. */
	#follow(root: unknown, path: unknown[] | undefined): Omit<Invocation, 'given'> {
		const {callees} = this.tools;
		if (!path || path.some(key => isReference(key))) {
			return {callee: accessor, receiver: root};
		}

		if (path[0] === 'super' && path.length === 2) {
			const builtIns = this.#builtInPrototypeOf(root);
			return {callee: builtIns ? callees.memberOf(builtIns, path[1]) : accessor, receiver: root};
		}

		let receiver: unknown;
		let callee = root;
		for (let index = 0; index < path.length && callee !== accessor; index++) {
			receiver = callee;
			callee = callees.memberOf(receiver, path[index]);
		}

		return {callee, receiver};
	}

	/** What `super` leads to in the end, in a subclass of Array, Map or Set. */
	#builtInPrototypeOf(instance: unknown): unknown {
		const {types} = this.tools;
		if (types.isMap(instance) || types.isSet(instance)) {
			return types.isMap(instance) ? Map.prototype : Set.prototype;
		}

		return !types.isProxy(instance) && Array.isArray(instance) ? Array.prototype : undefined;
	}

	#argumentsOf({count, spreads}: CallInfo, written: unknown[]): unknown[] | undefined {
		const list: unknown[] = [];
		for (let index = 0; index < count - 1; index++) {
			list.push(count > mostLooseArguments ? (written[1] as unknown[])[index] : written[1 + index]);
		}

		if (count > 0) {
			list.push(written[0]);
		}

		if (!spreads) {
			return list;
		}

		const parts = list.map((value, index) => spreads.includes(index) ? this.#listOf(value) : [value]);
		return parts.includes(undefined) ? undefined : parts.flat();
	}

	/** The elements of an array or of `arguments`, if they can be read without running code. */
	#listOf(value: unknown): unknown[] | undefined {
		const {types, callees} = this.tools;
		const isList = !types.isProxy(value) && (Array.isArray(value) || types.isArgumentsObject(value));
		const length = isList ? callees.memberOf(value, 'length') : undefined;
		if (typeof length !== 'number' || length > largestSpread) {
			return undefined;
		}

		const iterator = callees.of(callees.memberOf(value, Symbol.iterator));
		const list = Array.from({length}, (_, index) => callees.memberOf(value, index));
		const isPlain = iterator.owner === 'language' && iterator.name === 'values' && !list.includes(accessor);
		return isPlain ? list.map(element => element === absent ? undefined : element) : undefined;
	}

	/** The call that `call`, `apply` or a function of `Reflect` is about to make. Nothing for any other built-in. */
	#passedOn(name: string, length: unknown, {receiver, given}: Invocation): Invocation | undefined {
		const [first, second, third] = given ?? [];
		if (name === 'call') {
			return {callee: given ? receiver : accessor, receiver: first, given: given?.slice(1)};
		}

		if (name === 'apply' && length === 3) {
			return {callee: given ? first : accessor, receiver: second, given: this.#listOf(third)};
		}

		if (name === 'apply') {
			return {callee: given ? receiver : accessor, receiver: first, given: second ? this.#listOf(second) : []};
		}

		return name === 'construct' ? {callee: first, receiver: undefined, given: this.#listOf(second)} : undefined;
	}

	/** Gives whether the site must be looked at each time. */
	#log(site: number, invocation: Invocation, written: unknown[]): boolean {
		const {callee: value, receiver, given} = invocation;
		const callee = this.tools.callees.of(value);
		if (callee.owner === 'user' || (typeof value !== 'function' && value !== accessor)) {
			return false;
		}

		if (callee.owner === 'bound') {
			const all = given && [...callee.given, ...given];
			return this.#log(site, {callee: callee.target, receiver: callee.receiver, given: all}, written);
		}

		if (callee.owner === 'language') {
			const {name, length} = callee;
			const passedOn = this.#passedOn(name, length, invocation);
			if (passedOn) {
				// Only for `callee.call(…)` and `callee.apply(…)` does the root tell what is called.
				const isToldByRoot = length !== 3 && name !== 'construct' && this.#infoOf(site).path?.length === 1;
				return this.#log(site, passedOn, written) || !isToldByRoot;
			}

			const isMutator = this.mutators.log({
				site, name, length, receiver, given,
			});
			return isMutator || this.#logCallback(site, receiver, given ?? []);
		}

		if (value === accessor && this.#infoOf(site).looksBuiltIn) {
			return this.#logCallback(site, receiver, given ?? []);
		}

		this.writes.handOver(site, [receiver, ...given ?? written]);
		return true;
	}

	/** A built-in that changes nothing may be given a function that does, as in `list.forEach(seen.add, seen)`. */
	#logCallback(site: number, receiver: unknown, given: unknown[]): boolean {
		const {callees} = this.tools;
		const index = given.findIndex(argument => typeof argument === 'function');
		const found = callees.of(given[index]);
		const callback = found.owner === 'bound' ? callees.of(found.target) : found;
		if (index === -1 || callback.owner === 'user') {
			return false;
		}

		if (callback.owner === 'language') {
			const target = found.owner === 'bound' ? found.receiver : given[index + 1];
			return this.mutators.log({
				site, name: callback.name, length: callback.length, receiver: target, given: undefined,
			});
		}

		this.writes.handOver(site, [receiver, ...given]);
		return true;
	}
}
