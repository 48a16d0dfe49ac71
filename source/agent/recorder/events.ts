// The slow path of the probes. It logs any event, and does what they leave out: turning a page, crossing to and from
// unrecorded code, and telling the helper of a moment.
/* eslint-disable no-bitwise, max-params -- modes are flags. An event's values are passed with nothing allocated */
import {mode} from '../protocol-recording.js';
import {
	field, kind, quotesProbe, siteBits, type ScopeRecord,
} from '../protocol-sites.js';
import type {Boundary} from './boundary.js';
import type {Hooks} from './hooks.js';
import type {Log} from './log.js';
import type {Sightings} from './sightings.js';
import {tokenMask, type SiteTable} from './site-table.js';
import {ownValueOf} from './snapshots.js';
import type {Triggers} from './triggers.js';

/** The parts that log by `Events`, and so are made after it. */
type Parts = {boundary: Boundary; sightings: Sightings; noteGuest: (site: number, entry: number) => void};

export class Events {
	/** The flags of `mode`. */
	mode = 0;
	parts!: Parts;
	/** The position after the last throw. */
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
		this.log.cursor.limit = this.mode !== 0 || outing !== undefined || isArriving ? 0 : this.log.nextLimit;
	}

	/** Logs an event of the recorder's own. */
	readonly note = (site: number, a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown): void => {
		this.log.makeRoom(false);
		this.#append(site, 0, a, b, c, d, e);
	};

	/** Logs a mutator's event, by the quick way if that is open. */
	put(eventKind: number, a: unknown, b: unknown, c: unknown, d?: unknown): void {
		const {cursor} = this.log;
		if (cursor.next < cursor.limit) {
			this.#append(eventKind, 0, a, b, c, d, undefined);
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
	add(site: number, token: number, a?: unknown, b?: unknown, c?: unknown, d?: unknown, e?: unknown, f?: unknown): number {
		if (this.mode & mode.idle) {
			if (this.mode & mode.auditing && this.table.kinds[site] === kind.entry) {
				this.hooks.onAuditedCall(site, a as ScopeRecord | undefined, b);
			}

			return 0;
		}

		const {log, parts: {boundary}} = this;
		const eventKind = this.table.kinds[site]!;
		const outing = boundary.outing && boundary.arrive(site, token);
		if (boundary.isArriving) {
			this.#receive(site, [a, b, c, d, e, f]);
		}

		// An exit that is given no token has been reported already, or is a field's.
		if (eventKind === kind.exit && b === token) {
			this.report('return', 0, a);
		}

		log.makeRoom(true);
		const {base, next} = log.cursor;
		const own = eventKind === kind.entry ? (base + next) & tokenMask : token;
		this.#append(site, own, a, eventKind === kind.exit ? token : b, c, d, e, f);
		if (outing) {
			boundary.admit(own, outing);
			this.parts.noteGuest(outing.site, site);
		}

		if ((eventKind === kind.exit || eventKind === kind.suspension) && own === log.cursor.guest) {
			boundary.dismiss(eventKind === kind.exit ? a : b);
		}

		this.#afterEvent(site);
		return own;
	}

	/** An error is being thrown. It may be unrecorded code that catches it. The debugger may tell of the same throw again. */
	thrown(error: unknown, isRejection = false): void {
		const {log, parts: {boundary}} = this;
		// Only a call that is under way can be ended by a rejection.
		if (this.isIdle || (log.position === this.#lastThrow && error === this.#lastError) || (isRejection && !log.openCalls())) {
			return;
		}

		const {site = 0, handed = []} = boundary.outing ?? {};
		boundary.leave(site, handed);
		this.note(kind.thrown, error);
		this.#lastThrow = log.position;
		this.#lastError = error;
		this.setLimit();
	}

	/** Mends an error that quotes a variable of the recording's. A step would pause in the helper, so it is asked only then. */
	mend(error: unknown): void {
		const message = this.hooks.types.isNativeError(error) ? ownValueOf(error, 'message') : undefined;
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

	#afterEvent(site: number): void {
		const eventKind = this.table.kinds[site];
		const first = eventKind === kind.entry ? this.table.details[site]! : 0;
		const isMoment = eventKind === kind.statement || eventKind === kind.resumableStatement;
		if (isMoment || first) {
			this.parts.boundary.isArriving = false;
		}

		if (this.triggers.sites[site]) {
			this.mode |= mode.due;
		}

		this.setLimit();
		if (eventKind === kind.entry) {
			this.report('call', site);
		}

		if (isMoment || first) {
			this.report('line', first || site);
		}
	}

	/** Has the objects among an event's values watched, since unrecorded code may have given them. */
	#receive(site: number, [a, b, c, d, ...rest]: unknown[]): void {
		const {kind: eventKind, isPrologue, name} = this.table.sites[site]!;
		const values = {
			[kind.entry]: [b, c, d, ...rest],
			[kind.exit]: [a],
			[kind.caught]: [a],
			[kind.local]: [a],
			[kind.shared]: [c],
			[kind.property]: [c],
			[kind.keyed]: [d],
			[kind.resumption]: [b],
			[kind.pushed]: [c],
			[kind.collected]: [d],
			[kind.literal]: Array.isArray(b) ? b : [],
		}[eventKind] ?? [];
		// A call's record has the arguments that its entry lacks.
		const isRecord = isPrologue === true && name === undefined;
		const record = eventKind === kind.resumableStatement ? a : isRecord && values[0];
		const received = record ? this.#valuesIn(record as ScopeRecord, site) : values;
		for (const value of received) {
			this.mend(value);
		}

		if (!this.log.isOff) {
			this.parts.sightings.receive(received);
		}

		if (this.triggers.readsObjects) {
			this.mode |= mode.due;
		}
	}

	#valuesIn(record: ScopeRecord, site: number): unknown[] {
		const {kind: scopeKind, bindings} = this.table.routineOf(site);
		if (scopeKind !== 'top') {
			return Array.prototype.slice.call(record, field.receiver) as unknown[];
		}

		// The slot of an import has a function that reads it.
		const imports = this.table.kinds[site] === kind.resumableStatement ? [] : bindings.filter(({isFromPackage}) => isFromPackage);
		return imports.map(({slot}) => readImport(record[slot]));
	}

	#append(site: number, token: number, a: unknown, b: unknown, c: unknown, d: unknown, e: unknown, f?: unknown): void {
		const {cursor, cursor: {slots, next}} = this.log;
		const size = this.table.sizes[site]!;
		// The slots after the header are written over by the next event.
		slots[next] = a;
		slots[next + 1] = b;
		slots[next + 2] = c;
		slots[next + 3] = d;
		slots[next + 4] = e;
		slots[next + 5] = f;
		slots[next + size] = site | (token << siteBits);
		cursor.next = next + size + 1;
	}
}

export function readImport(reader: unknown): unknown {
	try {
		return (reader as () => unknown)();
	} catch {
		// A ReferenceError: the import is not initialised yet, as in a circle of modules.
		return undefined;
	}
}
