// Where one step ends among the recorded moments. Steps go by lines, as live ones do.
import {field, type FrameReference, type TravelRequest} from '../protocol-recording.js';
import {
	callerOf, functionSiteOf, scopes, sites, slotNow,
} from './recording-state.js';
import type {Timeline} from './timeline.js';

export type Frame = FrameReference | undefined;

/** The moment before the first, which stands for no moment. */
export const none = -1;

/** Whether the frame is the top level of a file. */
export const isTop = (frame: FrameReference): boolean => scopes[sites[functionSiteOf(frame)]!.scope]!.kind === 'top';

/** Finds moments in a timeline, and leaves its cursor alone. Beyond the ends, it gives `none` or the length. */
export class PastStepper {
	constructor(private readonly timeline: Timeline) {}

	/** The nearest moment that way at which a step may end, in `frame` if one is given. */
	nearest(from: number, direction: 1 | -1, frame?: Frame): number {
		const {timeline} = this;
		for (let moment = from + direction; moment >= 0 && moment < timeline.length; moment += direction) {
			if (timeline.isStop(moment) && (!frame || timeline.frameAt(moment) === frame)) {
				return moment;
			}
		}

		return direction < 0 ? none : timeline.length;
	}

	lineAt(moment: number): number {
		return sites[this.timeline.codeAt(moment)]!.line;
	}

	back(style: TravelRequest['style'], from: number, frame: Frame): number {
		const {timeline} = this;
		if (style === 'finish') {
			return this.#callOf(frame, from);
		}

		const isNext = style === 'next';
		const here = timeline.frameAt(from) === frame ? from : this.nearest(from, -1, frame);
		const start = timeline.isStop(here) ? this.#endOfLine(here, -1, isNext) : here;
		const leavesCall = isNext && start !== none && sites[timeline.siteAt(start)]!.opens;
		const stepFrame = isNext ? frame : undefined;
		const previous = leavesCall ? this.#callOf(frame, start) : this.nearest(start, -1, stepFrame);
		return previous === none ? none : this.#endOfLine(previous, -1, isNext);
	}

	forward(style: TravelRequest['style'], from: number, frame: Frame): number {
		const {timeline} = this;
		if (style === 'step') {
			return this.nearest(this.#endOfLine(from, 1, false), 1);
		}

		const end = timeline.frameAt(from) === frame && timeline.isStop(from) ? this.#endOfLine(from, 1, true) : from;
		const next = style === 'next' ? this.nearest(end, 1, frame) : timeline.length;
		if (next < timeline.length) {
			return next;
		}

		// The frame has no more statements. Either it returned, or the present is within it.
		const last = this.#lastMomentOf(frame, end);
		const caller = callerOf(frame);
		if (caller) {
			return this.nearest(last, 1, caller);
		}

		return frame && isTop(frame) ? timeline.length : this.nearest(last, 1);
	}

	/** The last moment, that way, of the run of statements on one line. A loop that comes round begins another run. */
	#endOfLine(start: number, direction: 1 | -1, isOverCalls: boolean): number {
		const {timeline} = this;
		const frame = timeline.frameAt(start);
		const seen = new Set([timeline.codeAt(start)]);
		for (let moment = start; ;) {
			if (direction < 0 && sites[timeline.codeAt(moment)]!.opens) {
				return moment;
			}

			const next = this.nearest(moment, direction, isOverCalls ? frame : undefined);
			const isInFrame = timeline.isStop(next) && timeline.frameAt(next) === frame;
			if (!isInFrame || this.lineAt(next) !== this.lineAt(start) || seen.has(timeline.codeAt(next))) {
				return moment;
			}

			seen.add(timeline.codeAt(next));
			moment = next;
		}
	}

	/** The first moment of a frame, looking back from `from`. It is `none` if that is no longer kept. */
	#firstMomentOf(frame: Frame, from: number): number {
		const {timeline} = this;
		for (let moment = from; moment >= 0 && moment < timeline.length; moment--) {
			if (timeline.frameAt(moment) === frame && timeline.opensCall(moment)) {
				return moment;
			}
		}

		return none;
	}

	/** The moment at which a frame returns, or else its last one, looking on from `from`. */
	#lastMomentOf(frame: Frame, from: number): number {
		const {timeline} = this;
		let last = from;
		for (let moment = from; moment >= 0 && moment < timeline.length; moment++) {
			if (timeline.frameAt(moment) === frame) {
				last = moment;
			} else if (this.#isReturnFrom(frame, moment)) {
				// A generator is not done when it goes back to its caller.
				const resumed = this.nearest(moment, 1, frame);
				return resumed < timeline.length ? this.#lastMomentOf(frame, resumed) : moment;
			}
		}

		return last;
	}

	#isReturnFrom(frame: Frame, moment: number): boolean {
		if (!frame || this.timeline.codeAt(moment) >= 0) {
			return false;
		}

		const caller = callerOf(frame);
		return Boolean(caller) && slotNow(frame, field.suspendedAt) === 0 && this.timeline.frameAt(moment) === caller;
	}

	/** The statement that called a frame. */
	#callOf(frame: Frame, from: number): number {
		const first = this.#firstMomentOf(frame, from);
		const call = first > 0 ? this.timeline.statementOf(first - 1) : none;
		return this.timeline.isStop(call) ? call : this.nearest(call, -1);
	}
}
