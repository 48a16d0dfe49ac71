// The slow path of the probes. It logs any event, and does what they leave out: turning a page, crossing to and from
// unrecorded code, and telling the helper of a moment.
/* eslint-disable no-bitwise, max-params -- modes are flags. An event's values are passed with nothing allocated */
import {mode} from '../protocol-recording.js';
import {kind, quotesProbe, type ScopeRecord} from '../protocol-sites.js';
import {arrivalsIn, dropArguments} from './arrivals.js';
import type {Boundary} from './boundary.js';
import type {Hooks} from './hooks.js';
import type {Log} from './log.js';
import type {Sightings} from './sightings.js';
import {tokenMask, type SiteTable} from './site-table.js';
import {ownValueOf} from './snapshots.js';
import type {Triggers} from './triggers.js';

/** The parts that log by `Events`, and so are made after it. */
type Parts = {boundary: Boundary; sightings: Sightings; noteGuest: (site: number, entry: number) => void};

type Value = unknown;

export class Events {
	/** The flags of `mode`. */
	mode = 0;
	parts!: Parts;
	/** The position after the last throw, and its error. */
	#lastThrow = 0;
	#lastError: unknown;

	constructor(
		private readonly log: Log,
		private readonly table: SiteTable,
		private readonly triggers: Triggers,
		private readonly hooks: Hooks,
	) {}

	get isIdle(): boolean {
		return (this.mode & mode.idle) !== 0;
	}

	setMode(flags: number, isOn: boolean): void {
		this.mode = isOn ? this.mode | flags : this.mode & ~flags;
		this.setLimit();
	}

	/** Lets the probes log by themselves again, if nothing needs the slow path. */
	setLimit(): void {
		const {outing, isArriving} = this.parts.boundary;
		const isSlow = this.mode !== 0 || outing !== undefined || isArriving;
		this.log.cursor.limit = isSlow ? 0 : this.log.nextLimit;
	}

	/** Logs an event of the recorder's own, and does nothing else. */
	readonly note = (eventKind: number, a?: Value, b?: Value, c?: Value, d?: Value): void => {
		this.log.makeRoom(false);
		this.log.append(eventKind, 0, a, b, c, d);
	};

	/** Logs a mutator's event, by the quick way if that is open. */
	put(eventKind: number, a: Value, b: Value, c: Value, d?: Value): void {
		const {cursor} = this.log;
		if (cursor.next < cursor.limit) {
			this.log.append(eventKind, 0, a, b, c, d);
		} else {
			this.add(eventKind, 0, a, b, c, d);
		}
	}

	/** Marks the watchpoints as due if the write may bear on one, and says whether it may. */
	noticeWrite(target: unknown, key: unknown): boolean {
		const isWatched = this.triggers.isOn && this.triggers.has(target, key);
		if (isWatched) {
			this.setMode(mode.due, true);
		}

		return isWatched;
	}

	/** Logs the event of a site, whose values are the first few of those given. For an entry it gives the new token. */
	add(site: number, token: number, a?: Value, b?: Value, c?: Value, d?: Value, f?: Value, g?: Value): number {
		const {log, parts: {boundary}} = this;
		const eventKind = this.table.kinds[site]!;
		if (this.isIdle) {
			if (this.mode & mode.auditing && eventKind === kind.entry) {
				this.hooks.onAuditedCall(site, a as ScopeRecord | undefined, b);
			}

			return 0;
		}

		const interrupted = boundary.outing && boundary.arrive(site, token);
		if (boundary.isArriving) {
			const values = [a, b, c, d, f, g];
			this.#receive(site, values);
			[, b, c, d, f, g] = values;
		}

		// An exit that lacks its token has been reported already, or is a field's.
		const isExit = eventKind === kind.exit;
		if (isExit && b === token) {
			this.report('return', 0, a);
		}

		log.makeRoom(true);
		const call = eventKind === kind.entry ? (log.cursor.base + log.cursor.next) & tokenMask : token;
		log.append(site, call, a, isExit ? token : b, c, d, f, g);
		if (interrupted) {
			boundary.admit(call, interrupted);
			this.parts.noteGuest(interrupted.site, site);
		}

		if ((isExit || eventKind === kind.suspension) && call === log.cursor.guest) {
			boundary.dismiss(isExit ? a : b);
		}

		this.#afterEvent(site, eventKind);
		return call;
	}

	/** An error is being thrown, and unrecorded code may catch it. The debugger may tell of the same throw again. */
	thrown(error: unknown, isRejection = false): void {
		const {log, parts: {boundary}} = this;
		const isRepeat = log.position === this.#lastThrow && error === this.#lastError;
		// Only a call that is under way can be ended by a rejection.
		if (this.isIdle || isRepeat || (isRejection && !log.openCalls())) {
			return;
		}

		const {site = 0, handed = []} = boundary.outing ?? {};
		boundary.leave(site, handed);
		this.note(kind.thrown, error);
		this.#lastThrow = log.position;
		this.#lastError = error;
		this.setLimit();
	}

	/** Mends an error that quotes a variable of the recording's. The helper is asked only then: a step pauses in it. */
	mend(error: unknown): void {
		const isError = typeof error === 'object' && this.hooks.types.isNativeError(error);
		const message = isError ? ownValueOf(error, 'message') : undefined;
		if (typeof message === 'string' && quotesProbe(message) && !this.isIdle) {
			this.hooks.mendError(error);
		}
	}

	/** Tells the helper of a moment, if a watchpoint is due or a trace is on. */
	report(what: Parameters<Hooks['onMoment']>[0], site: number, value?: unknown): void {
		if (this.mode & (mode.due | mode.tracing) && !(this.mode & (mode.idle | mode.typed))) {
			this.hooks.onMoment(what, site, value);
		}
	}

	#afterEvent(site: number, eventKind: number): void {
		const isStatement = eventKind === kind.statement || eventKind === kind.resumableStatement;
		const impliedMoment = eventKind === kind.entry ? this.table.details[site]! : 0;
		const moment = isStatement ? site : impliedMoment;
		if (moment) {
			this.parts.boundary.isArriving = false;
		}

		if (this.triggers.sites[site]) {
			this.mode |= mode.due;
		}

		this.setLimit();
		if (eventKind === kind.entry) {
			this.report('call', site);
		}

		if (moment) {
			this.report('line', moment);
		}
	}

	/** Has an event's objects watched, since unrecorded code may have given them. It may drop some from `values`. */
	#receive(site: number, values: unknown[]): void {
		const {sightings} = this.parts;
		const arrivals = arrivalsIn(this.table, site, values);
		for (const value of arrivals) {
			this.mend(value);
		}

		sightings.receive(this.log.isOff ? [] : arrivals);
		// A watchpoint or a trace reads variables from the log.
		if (sightings.spared.length > 0 && this.mode === 0 && !this.triggers.isOn) {
			dropArguments(this.table, site, values, sightings.spared);
		}

		if (this.triggers.readsObjects) {
			this.mode |= mode.due;
		}
	}
}
