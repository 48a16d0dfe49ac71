// Watches the objects that unrecorded code can reach. No probe sees what that code writes. But a snapshot from before
// it runs, and one from after, show what it has changed, and prove that the rest is as it was.
import {kind} from '../protocol-sites.js';
import type {Callees} from './callees.js';
import {Credit} from './credit.js';
import type {Hooks} from './hooks.js';
import type {Log} from './log.js';
import {isReference, type Reference} from './markers.js';
import {
	areAlike, sizeOf, type Snapshot, type Snapshots,
} from './snapshots.js';

/** Logs an event of the recorder's own. */
export type Note = (kind: number, ...values: unknown[]) => void;

/** A stretch of unrecorded code: the position at which it began, and the call that was handed the object, or 0. */
export type Excursion = {position: number; site: number};

/** When unrecorded code could first reach an object, and when a snapshot of it was last logged. */
type Sighting = {first: number; logged: number; isTooLarge: boolean};

type Watched = {object: Reference; before: Snapshot; wasHanded: boolean};

/** In parts of objects. */
const costOfObject = 8;
const costOfSighting = 60;
const costOfProxy = 2000;
/** The most that one crossing may spend. */
const mostAtOnce = 400_000;
const largestWatched = 50_000;
/** Unrecorded code may keep an object and write to it later. So the last few small ones are watched during any call. */
const mostRecent = 48;
const largestRecent = 64;

export class Sightings {
	/** The objects of libraries' classes among the last values to cross, if they were not watched. */
	spared: unknown[] = [];
	readonly #sightings = new WeakMap<Reference, Sighting>();
	readonly #proxyTargets = new WeakMap<Reference, unknown>();
	readonly #recent = new Set<Reference>();
	#watched: Watched[] = [];
	#excursion: Excursion = {position: 0, site: 0};
	/** Snapshots are paid for in parts of objects. The rate keeps them to a few hundredths of a busy program's time. */
	readonly #credit = new Credit(1_500_000, 100);
	/**
	This counts the objects of libraries' classes that cross. A busy server has too many to keep, such as one for each
	request, and without snapshots they would have no known past anyway.
	*/
	readonly #instances = new Credit(5000, 0.1);

	constructor(
		private readonly log: Log,
		private readonly note: Note,
		private readonly tools: {snapshots: Snapshots; callees: Callees},
		private readonly hooks: Pick<Hooks, 'types' | 'slotsOf'>,
	) {}

	/** The position from which unrecorded code is known to have had the object. */
	firstSightOf(object: Reference): number | undefined {
		return this.#sightings.get(object)?.first;
	}

	/** Unrecorded code is about to run, and is handed these values by the call at `site`. */
	handOver(values: unknown[], site: number): void {
		this.#watched = [];
		this.spared = [];
		const met = this.#observe(values, this.#watched);
		if (this.#credit.left > this.#credit.most / 2 && this.#instances.left >= 1) {
			for (const object of this.#recent) {
				const before = met?.has(object) ? undefined : this.#take(object, largestRecent);
				if (before) {
					this.#watched.push({object, before, wasHanded: false});
				}
			}
		}

		this.#excursion = {position: this.log.position, site};
	}

	/** Unrecorded code has run since `handOver`. Logs what it has changed. */
	takeBack(): void {
		const watched = this.#watched;
		const brought: unknown[] = [];
		this.#watched = [];
		for (const {object, before, wasHanded} of watched) {
			const after = this.#take(object, largestWatched);
			if (after && !areAlike(before, after)) {
				const excursion = wasHanded ? this.#excursion : {...this.#excursion, site: 0};
				this.note(kind.changed, object, before, after, excursion);
				brought.push(object);
			}
		}

		// What it has put into them is its own, too.
		if (brought.length > 0) {
			this.receive(brought);
		}
	}

	/** These values come from unrecorded code, which may go on writing to them. */
	receive(values: unknown[]): void {
		this.spared = [];
		this.#observe(values, undefined);
		// A callback that comes with such objects, as Express's `next` does, would keep them alive.
		if (this.spared.length > 0) {
			const {callees} = this.tools;
			const callbacks = values.filter(value => typeof value === 'function' && callees.isForeignCallback(value));
			this.spared.push(...callbacks);
		}
	}

	/** Lets go of all objects, so that they can be collected once their events have gone. */
	forgetRecent(): void {
		this.#recent.clear();
	}

	#take(object: Reference, most: number): Snapshot | undefined {
		const snapshot = this.tools.snapshots.of(object, most);
		this.#credit.left -= costOfObject + (snapshot ? sizeOf(snapshot) : 0);
		return snapshot;
	}

	/** The object that a value stands for, if it is one whose past can be shown. */
	#objectOf(value: unknown): Reference | undefined {
		const {types, slotsOf} = this.hooks;
		if (typeof value !== 'object' || value === null) {
			return undefined;
		}

		if (!types.isProxy(value)) {
			return types.isModuleNamespaceObject(value) || types.isPromise(value) ? undefined : value;
		}

		if (!this.#proxyTargets.has(value)) {
			this.#credit.left -= costOfProxy;
			this.#proxyTargets.set(value, slotsOf(value).get('[[Target]]'));
		}

		return this.#objectOf(this.#proxyTargets.get(value));
	}

	/** Takes snapshots of the values and of what they lead to, as far as the credit goes. Gives those objects. */
	#observe(values: unknown[], watched: Watched[] | undefined): Set<Reference> | undefined {
		let met: Set<Reference> | undefined;
		let floor = 0;
		for (const root of values) {
			if (typeof root !== 'object' || root === null) {
				continue;
			}

			if (!met) {
				met = new Set();
				const now = Date.now();
				this.#credit.refill(now);
				this.#instances.refill(now);
				floor = Math.max(0, this.#credit.left - mostAtOnce);
			}

			if (!this.#isSpared(root) && (this.#credit.left <= floor || !this.#walk(root, met, floor, watched))) {
				this.note(kind.exposed, root);
			}
		}

		return met;
	}

	/** Whether it is of a library's class, and there is no credit to watch it. */
	#isSpared(object: Reference): boolean {
		if (this.hooks.types.isProxy(object) || !this.tools.callees.isOfLibrarysOwnClass(object)) {
			return false;
		}

		const instances = this.#instances;
		const isSpared = instances.left < 1;
		if (isSpared) {
			this.spared.push(object);
		} else {
			instances.left--;
		}

		return isSpared;
	}

	/** Gives whether it got to the end. It does not enter the objects of libraries' classes that the root leads to. */
	#walk(root: unknown, met: Set<Reference>, floor: number, watched: Watched[] | undefined): boolean {
		const queue = [root];
		let isWhole = true;
		for (const [index, value] of queue.entries()) {
			if (this.#credit.left <= floor) {
				return false;
			}

			const object = this.#objectOf(value);
			if (!object || met.has(object) || (index > 0 && this.tools.callees.isOfForeignClass(object))) {
				continue;
			}

			met.add(object);
			const before = this.#sight(object);
			if (!before) {
				isWhole = false;
				continue;
			}

			watched?.push({object, before, wasHanded: true});
			if (!('bytes' in before)) {
				pushReferences(queue, before.values);
				pushReferences(queue, before.areEntries ? before.keys : []);
			}
		}

		return isWhole;
	}

	/** Takes a snapshot, and logs it unless the log has one already. Nothing if the object is too large. */
	#sight(object: Reference): Snapshot | undefined {
		const {log} = this;
		this.#credit.left -= costOfSighting;
		let sighting = this.#sightings.get(object);
		if (!sighting) {
			sighting = {first: log.position, logged: -Infinity, isTooLarge: false};
			this.#sightings.set(object, sighting);
		}

		const snapshot = sighting.isTooLarge ? undefined : this.#take(object, largestWatched);
		sighting.isTooLarge = !snapshot;
		if (snapshot && !log.isRecent(sighting.logged)) {
			sighting.logged = log.position;
			this.note(kind.seen, object, snapshot);
		}

		if (snapshot && sizeOf(snapshot) <= largestRecent) {
			this.#recent.delete(object);
			this.#recent.add(object);
			if (this.#recent.size > mostRecent) {
				this.#recent.delete(this.#recent.values().next().value!);
			}
		}

		return snapshot;
	}
}

function pushReferences(queue: unknown[], values: unknown[]): void {
	for (const value of values) {
		if (isReference(value)) {
			queue.push(value);
		}
	}
}
