// The moments that the recorder has kept, and a cursor among them.
/* eslint-disable no-bitwise -- the ring is indexed by a mask, and its counts wrap */
import {field, type TravelResult, type FrameReference} from '../protocol-recording.js';
import type {Recorder} from '../recorder/index.js';
import {pastSlot, undoLast} from './past.js';
import {frameOf, functionSiteOf, sites} from './recording-state.js';

export type PastFrame = {site: number; record: FrameReference; async: boolean};

const deepestStack = 20_000;

/** Moment 0 is the oldest, and `length` is the present. A timeline is valid only while the program stays stopped. */
export class Timeline {
	readonly length: number;
	/** Whether older moments have been overwritten. */
	readonly hasLost: boolean;
	cursor: number;

	constructor(readonly recorder: Recorder) {
		const {length, hasLost} = recorder.extent();
		this.length = length;
		this.hasLost = hasLost;
		this.cursor = length;
	}

	/** A moment's site, or the complement of that, which is negative, where a call returns or resumes. */
	codeAt(moment: number): number {
		return this.recorder.moments[2 * (this.#count(moment) & this.recorder.mask)]!;
	}

	siteAt(moment: number): number {
		const code = this.codeAt(moment);
		return code < 0 ? ~code : code;
	}

	frameAt(moment: number): FrameReference | undefined {
		return frameOf(this.recordAt(moment));
	}

	/** The number by which the user knows a moment. It counts from 1, and wraps as the recorder's count does. */
	numberOf(moment: number): number {
		return (this.#count(moment) + 1) >>> 0;
	}

	/** Nothing if no moment of that number is kept. */
	momentNumbered(number: number): number | undefined {
		const moment = (number - this.numberOf(0)) >>> 0;
		return moment < this.length && this.numberOf(moment) === number ? moment : undefined;
	}

	/** Whether the moment is the first statement of a call. */
	opensCall(moment: number): boolean {
		const code = this.codeAt(moment);
		return code > 0 && sites[code]!.opens === true;
	}

	/** Whether a step may end at the moment. */
	isStop(moment: number): boolean {
		return moment >= 0 && moment < this.length && this.codeAt(moment) > 0 && sites[this.codeAt(moment)]!.line > 0;
	}

	/** How many writes have come since the moment began. They are in order, so this is a binary search. */
	ageAt(moment: number): number {
		if (moment >= this.length) {
			return 0;
		}

		const {writes, state, mask} = this.recorder;
		const isFull = writes[(3 * (state.writes & mask)) + 1] !== 0;
		let least = 0;
		let most = isFull ? mask + 1 : state.writes;
		while (least < most) {
			const middle = Math.ceil((least + most) / 2);
			if (this.momentOf(middle - 1) >= moment) {
				least = middle;
			} else {
				most = middle - 1;
			}
		}

		return least;
	}

	/** The index in the ring of the write that has `age` others after it. */
	writeAt(age: number): number {
		return (this.recorder.state.writes - 1 - age) & this.recorder.mask;
	}

	/** The moment that a write was made in. */
	momentOf(age: number): number {
		const {writes, state} = this.recorder;
		return this.length - 1 - ((state.moments - writes[3 * this.writeAt(age)]!) >>> 0);
	}

	/** Where the statement that a moment is within began. After an `await`, it is where it went on. */
	statementOf(moment: number): number {
		const frame = this.frameAt(moment);
		const site = this.siteAt(moment);
		for (let earlier = moment; earlier >= 0; earlier--) {
			if (frame ? this.codeAt(earlier) === site && this.frameAt(earlier) === frame : this.isStop(earlier)) {
				return earlier;
			}
		}

		return moment;
	}

	/** Moves the cursor, and has values read as they were at that moment. */
	seek(moment: number): void {
		this.cursor = moment;
		undoLast(this.ageAt(moment));
	}

	/** The stack at the cursor, innermost first. In the present, it is that of the last statement. */
	stack(): PastFrame[] {
		let moment = Math.min(this.cursor, this.length - 1);
		while (this.cursor === this.length && moment > 0 && sites[this.siteAt(moment)]!.line === 0) {
			moment--;
		}

		const frames: PastFrame[] = [];
		let record = this.recordAt(moment);
		let site = this.siteAt(moment);
		let async = false;
		while (record && site > 0 && frames.length < deepestStack) {
			const frame = frameOf(record)!;
			// A call that has awaited has no caller. The call that made it shows only while it awaits this one.
			if (async && pastSlot(frame, field.suspendedAt) !== site) {
				break;
			}

			frames.push({site, record, async});
			async ||= pastSlot(frame, field.suspendedAt) !== 0;
			record = pastSlot(frame, field.caller) as FrameReference | undefined;
			site = pastSlot(frame, field.callSite) as number;
		}

		return frames.filter((frame, index) => index === 0 || sites[frame.site]!.line > 0);
	}

	frames(): TravelResult['frames'] {
		return this.stack().map(({site, record, async}) => ({
			site, functionSite: functionSiteOf(frameOf(record)!), async,
		}));
	}

	/** Describes the cursor's moment for the debugger. */
	arrived(more: Partial<TravelResult> = {}): TravelResult {
		const frames = this.cursor < this.length ? this.frames() : [];
		return {
			frames, moment: this.numberOf(this.cursor), back: this.length - this.cursor, length: this.length, ...more,
		};
	}

	recordAt(moment: number): FrameReference | undefined {
		return this.siteAt(moment) === 0 ? undefined : this.recorder.frameAt(this.#count(moment));
	}

	/** The recorder's own number for a moment. */
	#count(moment: number): number {
		return this.recorder.state.moments - this.length + moment;
	}
}
