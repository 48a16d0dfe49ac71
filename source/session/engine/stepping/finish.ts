import type {Protocol} from 'devtools-protocol';
import type {Span} from '../../../sources/outline.js';
import {spanOf} from '../frames.js';
import {Handle} from '../helper.js';
import type {CallFrame, Pause, Point} from '../pause.js';
import {unaskedLimits} from '../../values/limits.js';
import {
	headHome, Origin, resume, stepOut, type Arrival, type Cause, type Gear, type Motion, type Move,
} from './motion.js';

function rangeAt({scriptId, lineNumber, columnNumber = 0}: Point): Protocol.Debugger.LocationRange {
	return {scriptId, start: {lineNumber, columnNumber}, end: {lineNumber, columnNumber: columnNumber + 1}};
}

/** Runs until a frame returns. V8 shows a return value only at the return itself, so the motion pauses there first. */
export class FinishMotion implements Motion {
	readonly #isAsync: boolean;
	#origin: Origin;
	/** The places in the function that a step may pass without pausing. */
	#skipList: Protocol.Debugger.LocationRange[] | undefined;
	/** Traps let the frame run at full speed, but cannot tell it from another call of the same function. */
	#byTraps: boolean;
	#returned: string | undefined;
	#isReturning = false;
	#left = false;

	/** `replace` gives the frame another return value. */
	constructor(private readonly gear: Gear, pause: Pause, frame: CallFrame, private readonly replace?: (frame: CallFrame) => Promise<Handle>) {
		this.#origin = new Origin(pause, frame);
		this.#isAsync = spanOf(pause.scriptOf(frame), frame)?.async ?? false;
		this.#byTraps = !this.#isAsync;
	}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const {traps, net, isHome} = this.gear;
		if (cause === 'start') {
			await net.lift();
		}

		// After an `await` the frame is at another depth, and V8 steps into its calls.
		const isInCallee = this.#isAsync && !this.#origin.sharesFunction(pause.top) && pause.frames.some(frame => this.#origin.sharesFunction(frame));
		if (!this.#left && (isInCallee || this.#origin.isBelow(pause))) {
			if (traps.caught(pause.hits)) {
				this.#byTraps = false;
				await traps.clear();
			}

			return stepOut;
		}

		const inOrigin = this.#origin.sharesFunction(pause.top) && (pause.depth === this.#origin.depth || !this.#byTraps);
		if (!this.#left && inOrigin) {
			return this.#runOn(pause);
		}

		if (cause !== 'landed') {
			return resume;
		}

		const hadLeft = this.#left;
		this.#left = true;
		await traps.clear();
		// Native code such as `forEach` has called the function again, and V8 takes that for the caller.
		if (hadLeft && inOrigin && pause.depth === this.#origin.depth && pause.frames.slice(1).some(frame => isHome(frame))) {
			return {method: 'resume', toCaller: true};
		}

		if (isHome(pause.top) && !this.#origin.isBelow(pause)) {
			return {reason: {kind: 'finish', returned: this.#returned}};
		}

		return pause.frames.some(frame => isHome(frame)) ? stepOut : headHome(pause, this.gear);
	}

	async #runOn(pause: Pause): Promise<Move> {
		const {traps} = this.gear;
		const {top} = pause;
		const script = pause.scriptOf(top);
		const spot = pause.blindSpotOf(top);
		this.#origin = new Origin(pause, top);
		if (top.returnValue ?? (spot?.kind === 'return' && !this.#isReturning)) {
			this.#left = top.returnValue !== undefined;
			this.#isReturning = true;
			this.#returned = await this.#valueAt(pause, spot?.argument);
			await traps.clear();
		}

		if (this.#isReturning) {
			return stepOut;
		}

		if (!this.#skipList) {
			const places = await traps.placesFrom(top.functionLocation ?? top.location);
			const isBlindReturn = (offset: number): boolean => script.outline.blindSpotsAt(offset).some(({kind, start}) => kind === 'return' && start === offset);
			const returns = places.filter(place => place.type === 'return' || isBlindReturn(script.offsetOf(place)));
			// V8 passes over breakpoints too where it is told to skip.
			this.#skipList = places.filter(place => !returns.includes(place) && place.type !== 'debuggerStatement' && !this.gear.hasBreakpoint(place)).map(place => rangeAt(place));
			await traps.set(this.#byTraps ? returns : []);
		}

		const watched = spot?.kind !== 'finally' && this.gear.scripts.isOwn(script);
		return this.#byTraps || !watched ? {method: 'stepOut', watched} : {method: 'stepOver', skipList: this.#skipList, watched};
	}

	/** Where V8 will not show the value, it is worked out from the `return` statement, if that changes nothing. */
	async #valueAt(pause: Pause, argument: Span | undefined): Promise<string | undefined> {
		const {helper, evaluator} = this.gear;
		const {top} = pause;
		const script = pause.scriptOf(top);
		const code = argument ? script.text!.text.slice(argument.start, argument.end) : 'undefined';
		const value = top.returnValue ? await this.replace?.(top) ?? new Handle(top.returnValue) : await evaluator.runOnFrame(code, top, unaskedLimits).catch(() => undefined);
		return value && helper.call('returned', Boolean(spanOf(script, top)?.async), value);
	}
}
