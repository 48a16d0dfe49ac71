// The moments that the recorder has kept, and a cursor among them. Moment 0 is the oldest, and `length` is the present.
/* eslint-disable no-bitwise, unicorn/prefer-math-trunc -- the ring is indexed by a mask, and its counts wrap */
import {field, type Arrived, type ScopeRecord} from '../protocol-recording.js';
import type {Recorder} from '../recorder.js';
import {slotThen, undoLast} from './past.js';
import {frameOf, sites} from './recording-state.js';

export type PastFrame = {site: number; record: ScopeRecord; async: boolean};

const deepestStack = 20_000;

/** It holds for as long as the program stays stopped. */
export class Timeline {
	readonly length: number;
	/** Whether older moments have been overwritten. */
	readonly hasLost: boolean;
	cursor: number;

	constructor(readonly recorder: Recorder) {
		const {codes, state} = recorder;
		const isFull = codes[state.moments & (codes.length - 1)] !== 0;
		// A moment is of use only while all the writes since are in their own ring.
		let [least, most] = [0, isFull ? codes.length : state.moments];
		const kept = most;
		while (least < most) {
			const middle = Math.ceil((least + most) / 2);
			const age = (state.writes - recorder.marks[(state.moments - middle) & (codes.length - 1)]!) | 0;
			[least, most] = age >= 0 && age <= codes.length ? [middle, most] : [least, middle - 1];
		}

		this.length = least;
		this.hasLost = isFull || least < kept;
		this.cursor = least;
	}

	/** Negative where a call returns or resumes. */
	codeAt(moment: number): number {
		return this.recorder.codes[this.#place(moment)]!;
	}

	siteAt(moment: number): number {
		const code = this.codeAt(moment);
		return code < 0 ? ~code : code;
	}

	frameAt(moment: number): ScopeRecord | undefined {
		return frameOf(this.recorder.records[this.#place(moment)]);
	}

	/** Whether a step may end there. */
	isStop(moment: number): boolean {
		return moment >= 0 && moment < this.length && this.codeAt(moment) > 0 && sites[this.codeAt(moment)]!.line > 0;
	}

	/** How many writes have come since. */
	ageAt(moment: number): number {
		return moment >= this.length ? 0 : (this.recorder.state.writes - this.recorder.marks[this.#place(moment)]!) | 0;
	}

	/** The place in the ring of the write that has `age` others after it. */
	writeAt(age: number): number {
		return (this.recorder.state.writes - 1 - age) & (this.recorder.codes.length - 1);
	}

	/** The moment that a write was made in. */
	momentOf(age: number): number {
		let [least, most] = [0, this.length - 1];
		while (least < most) {
			const middle = Math.ceil((least + most) / 2);
			[least, most] = this.ageAt(middle) > age ? [middle, most] : [least, middle - 1];
		}

		return least;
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
		let [record, site, async] = [this.recorder.records[this.#place(moment)], this.siteAt(moment), false];
		while (record && frames.length < deepestStack) {
			const frame = frameOf(record)!;
			// A call that has awaited has no caller. The one that made it shows while that awaits at the same statement.
			if (async && slotThen(frame, field.suspendedAt) !== site) {
				break;
			}

			frames.push({site, record, async});
			async ||= slotThen(frame, field.suspendedAt) !== 0;
			[record, site] = [slotThen(frame, field.caller) as ScopeRecord | undefined, slotThen(frame, field.callSite) as number];
		}

		return frames.filter((frame, index) => index === 0 || sites[frame.site]!.line > 0);
	}

	arrived(more: Partial<Arrived> = {}): Arrived {
		const frames = this.cursor < this.length ? this.stack() : [];
		return {
			frames: frames.map(({site, record, async}) => ({site, functionSite: frameOf(record)![field.site] as number, async})), back: this.length - this.cursor, length: this.length, ...more,
		};
	}

	#place(moment: number): number {
		const {codes, state} = this.recorder;
		return (state.moments - this.length + moment) & (codes.length - 1);
	}
}
