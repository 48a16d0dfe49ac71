// Carries out a `TravelRequest`: moves the timeline's cursor by steps, or on to a breakpoint or a watched change.
import type {TravelResult, TravelRequest} from '../../protocol-recording.js';
import {Formula} from '../formula.js';
import {isTopLevel} from '../recording-state.js';
import {none, PastStepper} from './stepper.js';
import type {Timeline} from './timeline.js';
import {nextChange} from './watched-changes.js';

/** The moments that bound a journey. */
type Bounds = {
	from: number;
	/** The last moment at which a step may end. */
	last: number;
	/** That moment if the program stopped at its statement, and otherwise the timeline's length. */
	present: number;
};

/** Finds where one journey ends. */
class Traveller {
	readonly #stops: Set<number>;
	readonly #conditions: Map<number, Formula>;
	readonly #countedStops: Set<number>;

	constructor(
		private readonly timeline: Timeline,
		private readonly stepper: PastStepper,
		private readonly journey: TravelRequest,
		private readonly bounds: Bounds,
	) {
		this.#stops = new Set(journey.stops);
		this.#countedStops = new Set(journey.countedStops);
		this.#conditions = new Map(journey.conditions.map(([site, formula]) => [site, new Formula(formula)]));
	}

	/** Goes to the journey's goal, or to a breakpoint or a watched change on the way. */
	go(call: number): TravelResult {
		const {timeline, stepper, journey: {style, direction}, bounds: {from, present}} = this;
		const goal = this.#goal(call);
		let to = this.#firstBreakpointUpTo(Math.min(goal, present)) ?? goal;
		const changed = style === 'continue' ? nextChange(timeline, from, to) : undefined;
		if (changed) {
			to = direction < 0 ? timeline.statementOf(changed.moment) : stepper.nearest(changed.moment, 1);
		}

		let edge: TravelResult['edge'];
		if (to === none) {
			edge = timeline.recorder.log.lostTo ?? 'start';
			to = stepper.nearest(none, 1);
		}

		timeline.seek(to >= present && direction > 0 ? timeline.length : to);
		const [start, end] = [from, to].map(moment => timeline.addressOf(moment)).toSorted((a, b) => a - b);
		const hasCrossedGap = timeline.window.gapsBetween(start!, end!).length > 0;
		return timeline.arrived({watch: changed?.change, edge, hasCrossedGap});
	}

	/** Where the journey ends if nothing stops it sooner. */
	#goal(call: number): number {
		const {style, direction, times} = this.journey;
		const {from, present} = this.bounds;
		if (style === 'continue') {
			return direction < 0 ? none : present;
		}

		const end = direction < 0 ? Infinity : present;
		let at = from;
		let within = call;
		for (let count = 0; count < times && at !== none && at < end; count++) {
			at = this.#step(at, within);
			within = this.timeline.callAt(at);
		}

		return at;
	}

	#step(at: number, call: number): number {
		const {timeline, stepper, journey: {style, direction}, bounds: {last}} = this;
		if (direction > 0) {
			return stepper.forward(style, at, call);
		}

		// From the present, one step back is the last statement that ran.
		if (at === timeline.length && style !== 'finish') {
			return last;
		}

		return stepper.back(style, Math.min(at, last), call);
	}

	#firstBreakpointUpTo(to: number): number | undefined {
		if (this.#stops.size === 0 && this.#countedStops.size === 0) {
			return undefined;
		}

		const {direction} = this.journey;
		for (let moment = this.bounds.from + direction; (to - moment) * direction >= 0; moment += direction) {
			if (this.#isBreakpoint(moment)) {
				return moment;
			}
		}

		return undefined;
	}

	#isBreakpoint(moment: number): boolean {
		const {timeline} = this;
		if (!timeline.isStop(moment)) {
			return false;
		}

		if (this.#countedStops.has(timeline.numberOf(moment))) {
			return true;
		}

		const site = timeline.codeAt(moment);
		const formula = this.#conditions.get(site);
		if (!formula) {
			return this.#stops.has(site);
		}

		try {
			return Boolean(formula.valueInPast(timeline, moment));
		} catch {
			// The user's condition has thrown. The journey ends here, and the debugger tests the condition itself.
			return true;
		}
	}
}

/** The last stop is the present itself if the program has stopped on its line. */
function presentOf(timeline: Timeline, stepper: PastStepper, last: number, line: number | undefined): number {
	return line === stepper.lineAt(last) ? last : timeline.length;
}

/** Goes to the statement that a moment is within. `line` is where the program is stopped. Nothing if it is not kept. */
export function goTo(timeline: Timeline, goal: number | 'first' | 'last', line?: number): TravelResult | undefined {
	const stepper = new PastStepper(timeline);
	const ends = {first: stepper.nearest(none, 1), last: stepper.nearest(timeline.length, -1)};
	const moment = typeof goal === 'number' ? timeline.momentNumbered(goal) : ends[goal];
	if (moment === undefined || ends.last === none) {
		return undefined;
	}

	const statement = timeline.statementOf(moment);
	const stop = timeline.isStop(statement) ? statement : Math.max(ends.first, stepper.nearest(moment, -1));
	const isPresent = stop === presentOf(timeline, stepper, ends.last, line);
	timeline.seek(isPresent ? timeline.length : stop);
	return timeline.arrived();
}

export function travel(timeline: Timeline, journey: TravelRequest): TravelResult {
	const {style, direction, line} = journey;
	const {cursor} = timeline;
	const stepper = new PastStepper(timeline);
	const last = stepper.nearest(timeline.length, -1);
	if (last === none) {
		return timeline.arrived({length: 0});
	}

	const present = presentOf(timeline, stepper, last, line);
	const from = Math.min(cursor, present);
	timeline.seek(Math.min(from, last));

	const {call = 0} = timeline.stack()[style === 'step' ? 0 : journey.frame] ?? {};
	const isCalled = (): boolean => timeline.calls.callerOf(stepper.callingRunOf(call, timeline.cursor)) > 0;
	if (style === 'finish' && direction < 0 && call && !isCalled() && !isTopLevel(timeline.calls.runs.entries[call]!)) {
		const isKept = timeline.calls.runs.entryEvents[call]! >= 0;
		timeline.seek(cursor);
		return timeline.arrived({edge: isKept ? 'uncalled' : timeline.recorder.log.lostTo ?? 'uncalled'});
	}

	return new Traveller(timeline, stepper, journey, {from, last, present}).go(call);
}
