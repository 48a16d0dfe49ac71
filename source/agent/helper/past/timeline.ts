// The moments that the recorder has kept, and a cursor among them.
import type {TravelResult} from '../../protocol-recording.js';
import type {Recorder} from '../../recorder/recorder.js';
import {absent, accessor} from '../../recorder/markers.js';
import {notRecorded} from '../absent.js';
import {lineOf} from '../recording-state.js';
import type {Reference} from '../reflect.js';
import {presentSlots, valueOf, type Slots} from '../variables.js';
import {Calls} from './calls.js';
import {Decoder} from './decoder.js';
import {homeOfExport, isExports, type ExportHome} from './exports.js';
import {Histories} from './histories.js';
import type {Moments} from './index-tables.js';
import {PastSlots} from './past-slots.js';
import {countBelow} from './search.js';
import {showPastAt, type PastExport} from './views.js';
import {EventWindow} from './window.js';

export type PastFrame = {site: number; call: number; async: boolean};

const deepestStack = 20_000;

/** Moment 0 is the oldest, and `length` is the present. A timeline is valid only until the next event is logged. */
export class Timeline {
	readonly length: number;
	/** The log's position when it was read. */
	readonly position: number;
	readonly window: EventWindow;
	readonly decoded: Decoder;
	readonly calls: Calls;
	readonly histories: Histories;
	readonly slots: PastSlots;
	cursor: number;
	readonly #moments: Moments;

	constructor(readonly recorder: Recorder) {
		this.position = recorder.log.position;
		this.window = new EventWindow(recorder);
		this.decoded = new Decoder(this.window, recorder.table);
		this.calls = new Calls(this.decoded, this.window, recorder);
		this.histories = new Histories(this.window, this.decoded.writes, recorder);
		this.slots = new PastSlots(this.window, this.calls, this.histories);
		this.#moments = this.decoded.moments;
		this.length = this.#moments.length;
		this.cursor = this.length;
	}

	/** A moment's site, or the complement of that, which is negative, where a call returns or resumes. */
	codeAt(moment: number): number {
		return this.#moments.codes[moment] ?? -1;
	}

	siteAt(moment: number): number {
		const code = this.codeAt(moment);
		return code < 0 ? -1 - code : code;
	}

	runAt(moment: number): number {
		return this.#moments.runs[moment] ?? 0;
	}

	/** It is 0 if no recorded code is running. */
	callAt(moment: number): number {
		return this.calls.runs.calls[this.runAt(moment)]!;
	}

	/** The present is after every event. */
	addressOf(moment: number): number {
		return moment < this.length ? this.#moments.addresses[Math.max(0, moment)]! : Infinity;
	}

	/** The moment that an address is in. It is -1 for one before them all. */
	momentAround(address: number): number {
		return countBelow(this.#moments.addresses, Math.floor(address) + 1, this.length) - 1;
	}

	/** The number by which the user knows a moment: its position in the log, which is the same at every stop. */
	numberOf(moment: number): number {
		return moment < this.length ? this.window.positionOf(this.addressOf(moment)) : this.position;
	}

	/** The moment that a position is in. Nothing if that is not kept. */
	momentNumbered(number: number): number | undefined {
		const moment = number < this.position ? this.momentAround(this.window.addressOf(number)) : -1;
		return moment < 0 ? undefined : moment;
	}

	/** Whether the moment is the first of a call whose start is kept. */
	opensCall(moment: number): boolean {
		const {firstMoments, entryEvents} = this.calls.runs;
		const call = this.callAt(moment);
		return call > 0 && firstMoments[call] === moment + 1 && entryEvents[call]! >= 0;
	}

	/** Whether a step may end at the moment. */
	isStop(moment: number): boolean {
		return moment >= 0 && moment < this.length && this.codeAt(moment) > 0 && lineOf(this.codeAt(moment)) > 0;
	}

	/** Where the statement that a moment is within began. If that is not kept, the moment itself. */
	statementOf(moment: number): number {
		const call = this.callAt(moment);
		const site = this.siteAt(moment);
		const first = call ? this.calls.runs.firstMoments[call]! - 1 : 0;
		for (let earlier = moment; earlier >= first; earlier--) {
			if (call ? this.codeAt(earlier) === site && this.callAt(earlier) === call : this.isStop(earlier)) {
				return earlier;
			}
		}

		return moment;
	}

	/** Whether an event was made by what the user typed at a stop. */
	isTyped(address: number): boolean {
		return this.decoded.typed.some(([from, to]) => from < address && address < to);
	}

	/** Moves the cursor, and has values read as they were at that moment. */
	seek(moment: number): void {
		this.cursor = moment;
		this.readAt(this.addressOf(moment));
	}

	/** Has values read as they were at an address, and leaves the cursor where it is. */
	readAt(address: number): void {
		this.slots.address = address;
		const exportsOf = (object: Reference): PastExport[] => this.#exportsOf(object);
		showPastAt(address === Infinity ? undefined : {histories: this.histories, address, exportsOf});
	}

	/** The stack at the cursor, innermost first. In the present, it is that of the last statement. */
	stack(): PastFrame[] {
		const {calls, calls: {runs}} = this;
		let moment = Math.min(this.cursor, this.length - 1);
		while (this.cursor === this.length && moment > 0 && lineOf(this.siteAt(moment)) === 0) {
			moment--;
		}

		const address = this.addressOf(moment);
		const frames: PastFrame[] = [];
		let run = this.runAt(moment);
		let site = this.siteAt(moment);
		let async = false;
		while (run && site > 0 && frames.length < deepestStack) {
			const call = runs.calls[run]!;
			frames.push({site, call, async});
			// A call that has awaited has no caller. The call that made it shows only while it awaits this one.
			async ||= run !== call && runs.callers[run] === 0;
			const first = async ? call : run;
			run = runs.callers[first]!;
			site = runs.callerSites[first]!;
			if (async && calls.suspensionAt(runs.calls[run]!, address) !== site) {
				break;
			}
		}

		return frames.filter((frame, index) => index === 0 || lineOf(frame.site) > 0);
	}

	frames(): TravelResult['frames'] {
		return this.stack().map(({site, call, async}) => ({site, functionSite: this.calls.runs.entries[call]!, async}));
	}

	/** Describes the cursor's moment for the debugger. */
	arrived(more: Partial<TravelResult> = {}): TravelResult {
		const frames = this.cursor < this.length ? this.frames() : [];
		return {
			frames, moment: this.numberOf(this.cursor), back: this.length - this.cursor, length: this.length, ...more,
		};
	}

	#exportsOf(object: Reference): PastExport[] {
		const {histories, slots} = this;
		const valueIn = (home: ExportHome, from: Slots, address: number): unknown =>
			'holder' in home ? histories.propertiesOf(home.holder).valueAt(home.key, address) : valueOf(home, from);
		return (isExports(object) ? Object.getOwnPropertyNames(object) : []).flatMap(key => {
			const home = homeOfExport(histories, object, key);
			const value = home && valueIn(home, slots, slots.address);
			if (!home || value === accessor || value === absent) {
				return [];
			}

			const hasChanged = value === notRecorded || !Object.is(value, valueIn(home, presentSlots, Infinity));
			return [{key, value, hasChanged}];
		});
	}
}
