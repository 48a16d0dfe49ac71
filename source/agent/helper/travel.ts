// Steps among the moments, by lines, as live steps go.
import {
	field, type Arrived, type Journey, type FrameReference,
} from '../protocol-recording.js';
import {
	callerOf, frameOf, functionSiteOf, scopes, sites, slotNow,
} from './recording-state.js';
import type {Timeline} from './timeline.js';
import {Formula, nextChange} from './watches.js';

type Frame = FrameReference | undefined;

/** A moment before the first means that there is none. */
const none = -1;

const isTop = (frame: FrameReference): boolean => scopes[sites[functionSiteOf(frame)]!.scope]!.kind === 'top';

class Traveller {
	readonly #stops: Set<number>;
	readonly #conditions: Map<number, Formula>;

	constructor(private readonly timeline: Timeline, private readonly journey: Journey) {
		this.#stops = new Set(journey.stops);
		this.#conditions = new Map(journey.conditions.map(([site, formula]) => [site, new Formula(formula)]));
	}

	isBreak(moment: number): boolean {
		const {timeline} = this;
		const site = timeline.codeAt(moment);
		const formula = this.#conditions.get(site);
		if (!formula || !timeline.isStop(moment)) {
			return timeline.isStop(moment) && this.#stops.has(site);
		}

		try {
			timeline.seek(moment);
			return Boolean(formula.valueWith(formula.variablesAt(sites[site]!.scope, timeline.recordAt(moment)!), true));
		} catch {
			return true;
		}
	}

	/** The nearest stop that way: in `frame` if one is given, or at a breakpoint. Going back, the frame's own start is the end. */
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

	/** The last stop, that way, of the run of statements on one line. A loop that comes round begins another run. */
	endOfLine(start: number, direction: 1 | -1, isOverCalls: boolean): number {
		const {timeline} = this;
		const frame = timeline.frameAt(start);
		const seen = new Set([timeline.codeAt(start)]);
		for (let moment = start; ;) {
			const next = direction < 0 && sites[timeline.codeAt(moment)]!.opens ? none : this.nearest(moment, direction, isOverCalls ? frame : undefined);
			if (!timeline.isStop(next) || timeline.frameAt(next) !== frame || this.lineAt(next) !== this.lineAt(start) || seen.has(timeline.codeAt(next))) {
				return moment;
			}

			seen.add(timeline.codeAt(next));
			moment = next;
		}
	}

	/** The frame's first moment, or its last, from some moment on. */
	edgeOf(frame: Frame, from: number, direction: 1 | -1): number {
		const {timeline} = this;
		let edge = from;
		for (let moment = from; moment >= 0 && moment < timeline.length; moment += direction) {
			if (timeline.frameAt(moment) === frame) {
				edge = moment;
				if (direction < 0 && timeline.codeAt(moment) > 0 && sites[timeline.codeAt(moment)]!.opens) {
					return moment;
				}
			} else if (direction > 0 && timeline.codeAt(moment) < 0 && callerOf(frame) && slotNow(frame!, field.suspendedAt) === 0 && timeline.frameAt(moment) === callerOf(frame)) {
				// A generator is not done when it goes back to its caller.
				return this.nearest(moment, 1, frame) < timeline.length ? this.edgeOf(frame, this.nearest(moment, 1, frame), 1) : moment;
			}
		}

		return direction < 0 ? none : edge;
	}

	/** Back out of a frame, to the statement that called it. */
	toCall(frame: Frame, from: number): number {
		const first = this.edgeOf(frame, from, -1);
		const call = first > 0 ? this.timeline.statementOf(first - 1) : none;
		return this.timeline.isStop(call) ? call : this.nearest(call, -1);
	}

	back(from: number, frame: Frame): number {
		const {timeline, journey: {style}} = this;
		if (style === 'finish') {
			return this.toCall(frame, from);
		}

		const isNext = style === 'next';
		const here = timeline.frameAt(from) === frame ? from : this.nearest(from, -1, frame);
		const start = timeline.isStop(here) ? this.endOfLine(here, -1, isNext) : here;
		const previous = isNext && start !== none && sites[timeline.siteAt(start)]!.opens ? this.toCall(frame, start) : this.nearest(start, -1, isNext ? frame : undefined);
		return previous === none ? none : this.endOfLine(previous, -1, isNext);
	}

	forward(from: number, frame: Frame): number {
		const {timeline, journey: {style}} = this;
		if (style === 'step') {
			return this.nearest(this.endOfLine(from, 1, false), 1);
		}

		const end = timeline.frameAt(from) === frame && timeline.isStop(from) ? this.endOfLine(from, 1, true) : from;
		const next = style === 'next' ? this.nearest(end, 1, frame) : timeline.length;
		if (next < timeline.length) {
			return next;
		}

		// The frame has no more statements. Either it returned, or the present is within it.
		const last = this.edgeOf(frame, end, 1);
		const caller = callerOf(frame);
		return caller ? this.nearest(last, 1, caller) : (frame && isTop(frame) ? timeline.length : this.nearest(last, 1));
	}

	/** The first breakpoint after `from`, up to `to`. */
	breakBetween(from: number, to: number): number | undefined {
		const {direction} = this.journey;
		for (let moment = from + direction; this.#stops.size > 0 && (to - moment) * direction >= 0; moment += direction) {
			if (this.isBreak(moment)) {
				return moment;
			}
		}

		return undefined;
	}
}

export function travel(timeline: Timeline, journey: Journey): Arrived {
	const {style, direction, times, line} = journey;
	const {cursor} = timeline;
	const traveller = new Traveller(timeline, journey);
	const last = traveller.nearest(timeline.length, -1);
	/** The last moment is the present itself, if the program stopped at its statement. */
	const present = last !== none && line === traveller.lineAt(last) ? last : timeline.length;
	const from = Math.min(cursor, present);
	if (last === none) {
		return timeline.arrived({length: 0});
	}

	timeline.seek(Math.min(from, last));

	const frame = frameOf(timeline.stack()[style === 'step' ? 0 : journey.frame]?.record);
	if (style === 'finish' && direction < 0 && !callerOf(frame) && frame && !isTop(frame)) {
		timeline.seek(cursor);
		return timeline.arrived({edge: 'uncalled'});
	}

	const stepped = (): number => {
		let [at, within] = [from, frame];
		const end = direction < 0 ? Infinity : present;
		for (let count = 0; count < times && at !== none && at < end; count++) {
			at = direction > 0 ? traveller.forward(at, within) : (at === timeline.length && style !== 'finish' ? last : traveller.back(Math.min(at, last), within));
			within = timeline.frameAt(at);
		}

		return at;
	};

	const goal = style === 'continue' ? (direction < 0 ? none : present) : stepped();
	return arrive(timeline, traveller, journey, {from, goal, present});
}

/** Goes to the goal, or to a breakpoint or a change on the way. */
function arrive(timeline: Timeline, traveller: Traveller, {style, direction}: Journey, {from, goal, present}: Record<'from' | 'goal' | 'present', number>): Arrived {
	let to = traveller.breakBetween(from, Math.min(goal, present)) ?? goal;
	const changed = style === 'continue' ? nextChange(timeline, from, to) : undefined;
	if (changed) {
		to = direction < 0 ? timeline.statementOf(changed.moment) : traveller.nearest(changed.moment, 1);
	}

	const first = traveller.nearest(none, 1);
	const moment = to === none ? first : to;
	timeline.seek(moment >= present && direction > 0 ? timeline.length : moment);
	return timeline.arrived({watch: changed?.change, edge: to === none ? (timeline.hasLost ? 'oldest' : 'start') : undefined});
}
