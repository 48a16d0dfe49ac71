// The moments that the recorder has kept, and a cursor among them. Moment 0 is the oldest, and `length` is the present.
/* eslint-disable no-bitwise -- the ring is indexed by a mask, and its counts wrap */
import {field, type Arrived, type FrameReference} from '../protocol-recording.js';
import type {Recorder} from '../recorder/index.js';
import {slotThen, undoLast} from './past.js';
import {frameOf, functionSiteOf, sites} from './recording-state.js';

export type PastFrame = {site: number; record: FrameReference; async: boolean};

const deepestStack = 20_000;

/** It holds for as long as the program stays stopped. */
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

	/** Negative where a call returns or resumes. */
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

	/** Whether a step may end there. */
	isStop(moment: number): boolean {
		return moment >= 0 && moment < this.length && this.codeAt(moment) > 0 && sites[this.codeAt(moment)]!.line > 0;
	}

	/** How many writes have come since. */
	ageAt(moment: number): number {
		const {writes, state, mask} = this.recorder;
		const isFull = writes[(3 * (state.writes & mask)) + 1] !== 0;
		let [least, most] = [0, moment >= this.length ? 0 : (isFull ? mask + 1 : state.writes)];
		while (least < most) {
			const middle = Math.ceil((least + most) / 2);
			[least, most] = this.momentOf(middle - 1) >= moment ? [middle, most] : [least, middle - 1];
		}

		return least;
	}

	/** The place in the ring of the write that has `age` others after it. */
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
		const [frame, site] = [this.frameAt(moment), this.siteAt(moment)];
		for (let earlier = moment; earlier >= 0; earlier--) {
			if (frame ? this.codeAt(earlier) === site && this.frameAt(earlier) === frame : this.isStop(earlier)) {
				return earlier;
			}
		}

		return moment;
	}

	seek(moment: number): void {
		this.cursor = moment;
		undoLast(this.ageAt(moment));
	}

	/** The stack at the cursor, innermost first. In the present, it is that of the last statement. */
	stack(): PastFrame[] {
		const moment = Math.min(this.cursor, this.length - 1);
		const frames: PastFrame[] = [];
		let [record, site, async] = [this.recordAt(moment), this.siteAt(moment), false];
		while (record && site > 0 && frames.length < deepestStack) {
			const frame = frameOf(record)!;
			// A call that has awaited has no caller. The one that made it shows while that awaits at the same statement.
			if (async && slotThen(frame, field.suspendedAt) !== site) {
				break;
			}

			frames.push({site, record, async});
			async ||= slotThen(frame, field.suspendedAt) !== 0;
			[record, site] = [slotThen(frame, field.caller) as FrameReference | undefined, slotThen(frame, field.callSite) as number];
		}

		return frames.filter((frame, index) => index === 0 || sites[frame.site]!.line > 0);
	}

	arrived(more: Partial<Arrived> = {}): Arrived {
		const frames = this.cursor < this.length ? this.stack() : [];
		return {
			frames: frames.map(({site, record, async}) => ({site, functionSite: functionSiteOf(frameOf(record)!), async})), back: this.length - this.cursor, length: this.length, ...more,
		};
	}

	recordAt(moment: number): FrameReference | undefined {
		return this.siteAt(moment) === 0 ? undefined : this.recorder.frameAt(this.#count(moment));
	}

	#count(moment: number): number {
		return this.recorder.state.moments - this.length + moment;
	}
}
