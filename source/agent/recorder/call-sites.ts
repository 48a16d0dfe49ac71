// Finds out what a call is of, just before it is made: the user's own code, a built-in, or unrecorded code.
import {mostSites, type CallInfo} from '../protocol-sites.js';
import {
	absent, accessor, isReference, type Reference,
} from './markers.js';
import type {Mutators} from './mutators.js';
import type {SiteTable} from './site-table.js';
import type {Tools, Writes} from './writes.js';

/** A call that is about to be made. It has no `given` if its arguments cannot be read without running code. */
type Invocation = {callee: unknown; receiver: unknown; given: unknown[] | undefined};

/** A site that has called so many different functions with nothing to log, and no other, is no longer looked at. */
const mostHarmless = 64;
/** In place of that count: the site has called a mutator, or unrecorded code. */
const always = 255;
const largestSpread = 1_000_000;

export class CallSites {
	/** For each site, 0 once its probe need not ask. */
	readonly attention = new Uint8Array(mostSites);
	/** For a site whose receiver is known: the prototype of a collection, or `Array.prototype`. */
	readonly #receiverKinds: Array<Reference | undefined> = [];
	/** For such a site, the prototype of the last receiver. It has the built-in mutator. */
	readonly #prototypes: unknown[] = [];

	constructor(
		private readonly tools: Tools,
		private readonly table: SiteTable,
		private readonly writes: Writes,
		private readonly mutators: Mutators,
	) {}

	grow(siteCount: number): void {
		this.attention.fill(mostHarmless, this.#prototypes.length, siteCount);
		while (this.#prototypes.length < siteCount) {
			this.#prototypes.push(undefined);
			this.#receiverKinds.push(undefined);
		}
	}

	/** The arguments are as the probe has them: the last, and then the others. `key` is a computed callee's. */
	// eslint-disable-next-line max-params -- an array of the program's context could run its code when it is read
	examine(site: number, root: unknown, last: unknown, a: unknown, b: unknown, c: unknown, key: unknown = absent): void {
		const {events, known} = this.tools;
		if (events.isIdle) {
			return;
		}

		const info = this.table.sites[site]!.call!;
		const written = [last, a, b, c];
		const given = this.#argumentsOf(info, written);
		const path = key === absent ? info.path : [key];
		const invocation = {...this.#follow(root, path), given};
		if (this.#log(site, invocation, written)) {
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

	/** For a call of a method that has a mutator's name. The commonest are logged with nothing allocated. */
	mutate(site: number, receiver: unknown, last: unknown, first: unknown): boolean {
		const {path, count, spreads} = this.table.sites[site]!.call!;
		const name = path![0]!;
		const isAsExpected = !spreads && count === argumentCounts.get(name);
		const prototype = isAsExpected && !this.tools.events.isIdle ? this.#kindOf(site, receiver, name) : undefined;
		if (prototype === Array.prototype) {
			this.mutators.logEnd(receiver as unknown[], name, last);
		} else if (prototype) {
			const collection = prototype as Map<unknown, unknown>;
			this.mutators.logEntry(receiver as Reference, collection, count === 2 ? first : last, name === 'delete' ? absent : last);
		}

		return prototype !== undefined;
	}

	/** A guest has begun. If it is what an unknown callee turned out to be, that site needs less attention. */
	noteGuest(site: number, entry: number): void {
		const {call} = this.table.sites[site]!;
		const {name} = this.table.sites[entry]!;
		if (call && !call.path && name && call.text.endsWith(name) && this.attention[site]! > 0) {
			this.attention[site] = Math.min(this.attention[site]!, mostHarmless) - 1;
		}
	}

	/** The prototype for the receiver's kind, if the method is the built-in and can do its work. */
	#kindOf(site: number, receiver: unknown, name: string): Reference | undefined {
		const {known, types, callees} = this.tools;
		if (known.bySite[site] === receiver) {
			return this.#receiverKinds[site];
		}

		this.#receiverKinds[site] = undefined;
		known.rememberCall(site, known);
		if (!isReference(receiver) || types.isProxy(receiver) || Object.hasOwn(receiver, name)) {
			return undefined;
		}

		const prototype = Reflect.getPrototypeOf(receiver);
		if (this.#prototypes[site] !== prototype) {
			const callee = callees.of(callees.memberOf(receiver, name));
			if (callee.owner !== 'language' || callee.name !== name) {
				return undefined;
			}

			this.#prototypes[site] = prototype;
		}

		const isForArrays = name === 'push' || name === 'pop' || name === 'shift';
		const arrayKind = Array.isArray(receiver) && Object.isExtensible(receiver) ? Array.prototype : undefined;
		this.#receiverKinds[site] = isForArrays ? arrayKind : this.mutators.prototypeFor(receiver);
		known.rememberCall(site, receiver);
		return this.#receiverKinds[site];
	}

	#follow(root: unknown, path: unknown[] | undefined): Omit<Invocation, 'given'> {
		const {callees, types} = this.tools;
		if (!path || path.some(key => isReference(key))) {
			return {callee: accessor, receiver: root};
		}

		if (path[0] === 'super' && path.length === 2) {
			const builtIns = Array.isArray(root) ? Array.prototype : this.mutators.prototypeFor(root);
			const isPlain = builtIns !== undefined && !types.isProxy(root);
			return {callee: isPlain ? callees.memberOf(builtIns, path[1]) : accessor, receiver: root};
		}

		let receiver: unknown;
		let callee = root;
		for (const key of path) {
			if (callee === accessor) {
				break;
			}

			receiver = callee;
			callee = callees.memberOf(receiver, key);
		}

		return {callee, receiver};
	}

	#argumentsOf({count, spreads}: CallInfo, [last, ...others]: unknown[]): unknown[] | undefined {
		const earlier = count > 4 ? others[0] as unknown[] : others;
		const list = Array.from({length: count}, (_, index) => index === count - 1 ? last : earlier[index]);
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

	/** The call that `call`, `apply` or `Reflect.apply` is about to make. Nothing for any other built-in. */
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
		const {callees} = this.tools;
		const {callee: value, receiver, given} = invocation;
		const callee = callees.of(value);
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
				return this.#log(site, passedOn, written) || this.table.sites[site]!.call!.path?.length !== 1;
			}

			if (this.mutators.log({
				site, name, length, receiver, given,
			})) {
				return true;
			}
		}

		if (callee.owner === 'language' || (value === accessor && this.table.sites[site]!.call!.looksBuiltIn)) {
			return this.#logCallback(site, receiver, given ?? []);
		}

		this.writes.handOver(site, [receiver, ...given ?? written]);
		return true;
	}

	/** A built-in that changes nothing may be given a function that does, as in `list.forEach(seen.add, seen)`. */
	#logCallback(site: number, receiver: unknown, given: unknown[]): boolean {
		const index = given.findIndex(argument => typeof argument === 'function');
		const {callees} = this.tools;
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

/** The mutators that have a quick way, each with the arguments that it has then. */
const argumentCounts = new Map([['push', 1], ['pop', 0], ['shift', 0], ['set', 2], ['add', 1], ['delete', 1]]);
