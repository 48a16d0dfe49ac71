// Where one step ends among the recorded moments. Steps go by lines, as live ones do.
import type {TravelRequest} from '../../protocol-recording.js';
import {isTopLevel, lineOf} from '../recording-state.js';
import {ending} from './index-tables.js';
import type {Timeline} from './timeline.js';

/** The moment before the first, which stands for no moment. */
export const none = -1;

/**
Finds moments in a timeline, and leaves its cursor alone. Beyond the ends, it gives `none` or the length. A call is a
number, and 0 stands for any.
*/
export class PastStepper {
	constructor(private readonly timeline: Timeline) {}

	/** The nearest moment that way at which a step may end. */
	nearest(from: number, direction: 1 | -1, call = 0): number {
		const {timeline} = this;
		for (let moment = from + direction; moment >= 0 && moment < timeline.length; moment += direction) {
			if ((!call || timeline.callAt(moment) === call) && timeline.isStop(moment)) {
				return moment;
			}
		}

		return direction < 0 ? none : timeline.length;
	}

	lineAt(moment: number): number {
		return lineOf(this.timeline.codeAt(moment));
	}

	back(style: TravelRequest['style'], from: number, call: number): number {
		const {timeline} = this;
		if (style === 'finish') {
			return this.#callOf(call, from);
		}

		const isNext = style === 'next';
		const here = timeline.callAt(from) === call ? from : this.nearest(from, -1, call);
		const start = timeline.isStop(here) ? this.#endOfLine(here, -1, isNext) : here;
		const earlier = this.nearest(start, -1, isNext ? call : 0);
		const previous = isNext && start !== none && earlier === none ? this.#callOf(call, start) : earlier;
		return previous === none ? none : this.#endOfLine(previous, -1, isNext);
	}

	forward(style: TravelRequest['style'], from: number, call: number): number {
		const {timeline, timeline: {calls, calls: {runs}}} = this;
		if (style === 'step') {
			return this.nearest(this.#endOfLine(from, 1, false), 1);
		}

		const end = timeline.callAt(from) === call && timeline.isStop(from) ? this.#endOfLine(from, 1, true) : from;
		const next = style === 'next' ? this.nearest(end, 1, call) : timeline.length;
		// The call has no more statements. Either it has ended, or the present is within it.
		if (next < timeline.length || runs.endings[runs.lastRuns[call]!] === ending.none) {
			return next;
		}

		const callers = new Set<number>();
		for (let run = runs.lastRuns[call]!; calls.callerOf(run); run = runs.callers[run]!) {
			callers.add(calls.callerOf(run));
		}

		let moment = this.nearest(Math.max(end, runs.lastMoments[call]! - 1), 1);
		while (callers.size > 0 && moment < timeline.length && !callers.has(timeline.callAt(moment))) {
			moment = this.nearest(moment, 1);
		}

		return callers.size === 0 && isTopLevel(runs.entries[call]!) ? timeline.length : moment;
	}

	/** The run whose caller a step back out of a call goes to. One that has awaited goes to the call that made it. */
	callingRunOf(call: number, moment: number): number {
		const {calls} = this.timeline;
		const run = calls.runAt(call, this.timeline.addressOf(moment));
		return calls.callerOf(run) ? run : call;
	}

	/** The last moment, that way, of the run of statements on one line. A loop that comes round begins another run. */
	#endOfLine(start: number, direction: 1 | -1, isOverCalls: boolean): number {
		const {timeline} = this;
		const call = timeline.callAt(start);
		const seen = new Set([timeline.codeAt(start)]);
		for (let moment = start; ;) {
			if (direction < 0 && timeline.opensCall(moment)) {
				return moment;
			}

			const next = this.nearest(moment, direction, isOverCalls ? call : 0);
			const isInCall = timeline.isStop(next) && timeline.callAt(next) === call;
			if (!isInCall || this.lineAt(next) !== this.lineAt(start) || seen.has(timeline.codeAt(next))) {
				return moment;
			}

			seen.add(timeline.codeAt(next));
			moment = next;
		}
	}

	/** The statement that made a call. If no recorded one did, the last one before it. */
	#callOf(call: number, from: number): number {
		const {timeline, timeline: {calls: {runs}}} = this;
		const run = this.callingRunOf(call, from);
		const before = runs.callers[run] ? runs.callerMoments[run]! : runs.firstMoments[call]! - 2;
		const statement = before >= 0 && runs.entryEvents[call]! >= 0 ? timeline.statementOf(before) : none;
		return timeline.isStop(statement) ? statement : this.nearest(statement, -1);
	}
}
