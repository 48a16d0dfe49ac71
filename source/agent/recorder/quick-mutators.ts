// The quick way for the commonest mutators. It allocates nothing, and examines a receiver only when its site meets a
// new one.
import type {CallInfo} from '../protocol-sites.js';
import {absent, isReference, type Reference} from './markers.js';
import type {Collection, Mutators} from './mutators.js';
import type {Tools} from './writes.js';

/** The mutators that have a quick way, each with the number of arguments that it has then. */
const argumentCounts = new Map([['push', 1], ['pop', 0], ['shift', 0], ['set', 2], ['add', 1], ['delete', 1]]);
const arrayMutators = new Set(['push', 'pop', 'shift']);

/** A site that calls a method of one of those names. */
class MutatorSite {
	/** The prototype of the last receiver that had the built-in method. */
	prototype: unknown;
	/** What the site's known receiver is, if the method works on it. */
	receiverKind: 'array' | Collection | undefined;

	constructor(readonly name: string) {}
}

export class QuickMutators {
	/** By a site's number. */
	readonly #sites: Array<MutatorSite | undefined> = [];

	constructor(private readonly tools: Tools, private readonly mutators: Mutators) {}

	/** Is given each site in turn. */
	addSite(call: CallInfo | undefined): void {
		const name = call?.path?.length === 1 ? call.path[0]! : '';
		const isQuick = call !== undefined && !call.spreads && call.count === argumentCounts.get(name);
		this.#sites.push(isQuick ? new MutatorSite(name) : undefined);
	}

	/** Gives whether it has logged the call. `last` and `first` are its arguments. */
	log(site: number, receiver: unknown, last: unknown, first: unknown): boolean {
		const {events, known} = this.tools;
		const found = this.#sites[site];
		if (!found || events.isIdle) {
			return false;
		}

		if (known.bySite[site] !== receiver) {
			found.receiverKind = this.#kindOf(found, receiver);
			known.rememberCall(site, receiver);
		}

		const {name, receiverKind} = found;
		if (receiverKind === 'array') {
			this.mutators.logEnd(receiver as unknown[], name, last);
		} else if (receiverKind) {
			const key = name === 'set' ? first : last;
			this.mutators.logEntry(receiver as Reference, receiverKind, key, name === 'delete' ? absent : last);
		}

		return receiverKind !== undefined;
	}

	/** Nothing unless the method is the built-in, and can do its work. */
	#kindOf(site: MutatorSite, receiver: unknown): MutatorSite['receiverKind'] {
		const {types, callees} = this.tools;
		const {name} = site;
		if (!isReference(receiver) || types.isProxy(receiver) || Object.hasOwn(receiver, name)) {
			return undefined;
		}

		const prototype = Reflect.getPrototypeOf(receiver);
		if (site.prototype !== prototype) {
			const callee = callees.of(callees.memberOf(receiver, name));
			if (callee.owner !== 'language' || callee.name !== name) {
				return undefined;
			}

			site.prototype = prototype;
		}

		if (!arrayMutators.has(name)) {
			return this.mutators.collectionOf(receiver);
		}

		return Array.isArray(receiver) && Object.isExtensible(receiver) ? 'array' : undefined;
	}
}
