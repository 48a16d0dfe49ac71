import type {Location} from '../../sources/script.js';
import {spanOf} from '../frames.js';
import {pointKey, type CallFrame, type Pause} from '../pause.js';
import {
	headHome, Origin, resume, stepOut, type Arrival, type Cause, type Gear, type Motion, type Move,
} from './motion.js';

/** `until` is `next` that does not go back up a loop. */
export type LineStyle = 'step' | 'next' | 'until';

/** Runs to another line of the user's code, or round a loop to the same one. V8 alone would stop several times a line. */
export class LineMotion implements Motion {
	readonly #visited = new Set<string>();
	readonly #start: Location;
	#origin: Origin;
	#isReturning = false;
	#mayAwait = false;

	constructor(private readonly gear: Gear, private readonly style: LineStyle, pause: Pause, frame: CallFrame) {
		this.#origin = new Origin(pause, frame);
		this.#start = pause.scriptOf(frame).locate(frame.location);
	}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const {top} = pause;
		const isDeeper = this.#origin.isBelow(pause);
		const inOrigin = !isDeeper && this.#origin.sharesFunction(top);
		if (isDeeper && (this.style !== 'step' || cause === 'start')) {
			return stepOut;
		}

		if (cause === 'start' || (pause.isException && inOrigin)) {
			return this.#stepOn(pause);
		}

		// The net may still be up from a call on the way to an `await`. What it catches meanwhile is not this call's.
		if (!inOrigin && !isDeeper && (cause !== 'landed' || (this.#mayAwait && this.gear.net.caught(pause.hits)))) {
			await (this.#mayAwait && this.gear.net.lift());
			// A pause while the call awaits has made V8 forget the step.
			await (this.#mayAwait && cause === 'interrupted' && !pause.isException ? this.gear.traps.set(await this.gear.traps.placesFrom(this.#origin.frame.location)) : undefined);
			return resume;
		}

		this.#mayAwait &&= inOrigin || isDeeper;

		return this.#landed(pause, inOrigin);
	}

	async #landed(pause: Pause, inOrigin: boolean): Promise<Move | Arrival> {
		const {top} = pause;
		if (!this.gear.isHome(top)) {
			// A compiler's own code in the middle of the user's function, or one of its helpers.
			return pause.scriptOf(top).isMapped(top.location) || !(inOrigin || pause.isTopLevel(top)) ? headHome(pause, this.gear) : {method: 'stepOver'};
		}

		if (inOrigin) {
			this.#origin = new Origin(pause, top);
		}

		return (inOrigin && this.#isStillThere(pause)) || (pause.isTopLevel(top) && top.returnValue) ? this.#stepOn(pause) : {reason: {kind: 'step'}};
	}

	#isStillThere(pause: Pause): boolean {
		const {file, line} = pause.scriptOf(pause.top).locate(pause.top.location);
		// On its way out of a loop, a `return` passes through the loop's head.
		if (file !== this.#start.file || (this.#isReturning && pause.blindSpotOf(pause.top)?.kind === 'head')) {
			return file === this.#start.file;
		}

		return this.style === 'until' ? line <= this.#start.line : line === this.#start.line && (this.gear.preferences.forceStep || !this.#visited.has(pointKey(pause.top.location)));
	}

	async #stepOn(pause: Pause): Promise<Move> {
		const {top} = pause;
		const script = pause.scriptOf(top);
		const key = pointKey(top.location);
		// A statement that begins with `new` has a second place to stop at the very same point: the call.
		const isShared = this.style === 'step' && !this.#visited.has(`new ${key}`) && /^new\b/v.test(script.textAt(top.location, 4));
		this.#visited.add(isShared ? `new ${key}` : key);
		this.#isReturning ||= pause.blindSpotOf(top)?.kind === 'return';
		// Across an `await` V8 follows this one call, while the net would catch whatever else runs meanwhile.
		this.#mayAwait = pause.mayAwait(top) && !top.returnValue;
		if (this.style !== 'step' || this.#mayAwait) {
			await this.gear.net.lift();
		}

		// A state machine returns at each `await` and at each jump, and is called again. Code 2 is its real return.
		if (top.returnValue && script.map && spanOf(script, top)?.lowered === 'machine' && !script.lineAt(top.location).includes('return [2')) {
			const {net, traps} = this.gear;
			await Promise.all([net.lift(), traps.set(await traps.placesFrom(top.functionLocation ?? top.location))]);
			this.#visited.clear();
			return resume;
		}

		return {method: this.style === 'step' ? 'stepInto' : 'stepOver'};
	}
}
