// Follows the thread as it leaves the user's code and comes back. While it is *outside*, the probes take their slow
// path, so the first event after that is seen here. A call of the user's that is made from outside is a *guest*.
/* eslint-disable no-bitwise -- tokens wrap */
import {kind} from '../protocol-sites.js';
import type {Log} from './log.js';
import type {Reference} from './markers.js';
import type {Note, Sightings} from './sightings.js';
import {tokenMask, type SiteTable} from './site-table.js';
import {areAlike, type Snapshot} from './snapshots.js';

/** A built-in's change to an object, which is learnt by comparing. `callback` is the entry of a function it calls. */
export type Rewrite = {target: Reference; take: () => Snapshot; callback?: number};

/** Why the thread is outside. `site` is that of the call, or 0. */
type Outing = {
	site: number;
	/** What unrecorded code was handed. Absent if only a built-in runs. */
	handed?: unknown[];
	rewrite?: Rewrite & {before: Snapshot; isLogged?: boolean; checks: number};
};

/** A guest that an error ends is not seen to leave. */
const mostGuests = 100;
/** How often a rewrite is looked at before its call has returned, in case it has finished already. */
const mostEarlyChecks = 8;

export class Boundary {
	/** Set while the thread is outside. The thread starts there. */
	outing: Outing | undefined = {site: 0, handed: []};
	/** From a return from unrecorded code to the next moment, the values in events may come from there. */
	isArriving = false;
	/** The position at which unrecorded code is last known to have run. */
	#lastForeign = 0;
	/** Outermost first, each with the outing that it interrupts. */
	readonly #guests: Array<{token: number; outing: Outing}> = [];

	constructor(
		private readonly log: Log,
		private readonly table: SiteTable,
		private readonly sightings: Sightings,
		private readonly note: Note,
	) {}

	get lastForeignPosition(): number {
		return this.outing?.handed ? Infinity : this.#lastForeign;
	}

	/** The call at `site` is about to run unrecorded code, and to give it these values. */
	leave(site: number, handed: unknown[]): void {
		this.settle();
		this.isArriving = false;
		if (!this.log.isOff) {
			this.sightings.handOver(handed, site);
		}

		this.outing = {site, handed};
	}

	/** A built-in is about to change an object. */
	rewrite(site: number, rewrite: Rewrite): void {
		this.settle();
		if (!this.log.isOff) {
			this.outing = {site, rewrite: {...rewrite, before: rewrite.take(), checks: 0}};
		}
	}

	/** The thread is in the user's code, wherever that is. Logs what has changed since it left. */
	settle(): void {
		const {outing} = this;
		if (outing) {
			this.outing = undefined;
			this.#compare(outing);
		}
	}

	/** Logs what has changed so far, for a stop. The thread may still be outside. */
	catchUp(): void {
		const {outing} = this;
		this.settle();
		if (outing?.handed) {
			this.leave(outing.site, outing.handed);
		} else {
			this.outing = outing;
		}
	}

	/** For the first event since the thread left. Gives the outing if the event is a guest's, for `admit`. */
	arrive(site: number, token: number): Outing | undefined {
		const {kinds, entries, resumables} = this.table;
		const outing = this.outing!;
		const entry = entries[site]!;
		const isResumed = resumables[entry] === 1 && entry !== entries[outing.site];
		if (kinds[site] !== kind.entry && !isResumed) {
			this.settle();
			if (entry !== 0) {
				this.#dismissGuestsAfter(token);
			}

			return undefined;
		}

		const {rewrite} = outing;
		this.outing = undefined;
		// A comparator is called too often for its array to be compared each time, and sees that as it was.
		if (!rewrite || (rewrite.callback !== entry && rewrite.checks++ < mostEarlyChecks)) {
			this.#compare(outing);
		}

		return outing;
	}

	admit(token: number, outing: Outing): void {
		if (this.#guests.push({token, outing}) > mostGuests) {
			this.#guests.shift();
		}

		this.log.cursor.guest = token;
	}

	/** The innermost guest has returned or suspended, and gives this value to what called it. */
	dismiss(value: unknown): void {
		const outing = this.#guests.pop()?.outing;
		this.log.cursor.guest = this.#guests.at(-1)?.token ?? 0;
		if (outing?.handed) {
			this.leave(outing.site, outing.site === 0 ? [value] : [...outing.handed, value]);
			this.outing = outing;
		} else {
			this.settle();
			this.outing = outing;
		}
	}

	#compare({handed, rewrite}: Outing): void {
		if (handed) {
			this.sightings.takeBack();
			this.#lastForeign = this.log.position;
			this.isArriving = true;
		}

		const after = rewrite?.take();
		if (!rewrite || !after) {
			return;
		}

		// A property that is given an equal value has another origin from then on, so that is logged too, once.
		const isOfProperties = 'keys' in after && !after.areEntries;
		if ((isOfProperties && !rewrite.isLogged) || !areAlike(rewrite.before, after)) {
			this.note(kind.rewritten, rewrite.target, rewrite.before, after);
			rewrite.before = after;
			rewrite.isLogged = true;
		}
	}

	/** The call with this token is running, so errors have ended the guests that began after it. */
	#dismissGuestsAfter(token: number): void {
		const isLater = (other: number): boolean => other !== token && ((other - token) & tokenMask) < tokenMask / 2;
		while (this.#guests.length > 0 && isLater(this.#guests.at(-1)!.token)) {
			const {rewrite} = this.#guests.pop()!.outing;
			this.#compare({site: 0, rewrite});
		}

		this.log.cursor.guest = this.#guests.at(-1)?.token ?? 0;
	}
}
