import type {Location} from '../../../sources/script.js';
import {CompiledStops} from '../compiled-stops.js';
import {spanOf} from '../frames.js';
import {pointKey, type CallFrame, type Pause} from '../pause.js';
import {isMachine, MachineCall, machineReturnAt} from './machine-call.js';
import {
	headHome, Origin, resume, stepOut, type Arrival, type Cause, type Gear, type Motion, type Move,
} from './motion.js';

/** `until` is `next` that does not go back up a loop. */
export type LineStyle = 'step' | 'next' | 'until';

const loopCall = /\b_loop_?\d*[\(.]/v;
const dynamicImport = /\bimport\s*\(/v;

/** Runs to another line of the user's code, or round a loop to the same one. V8 alone would stop several times a line. */
export class LineMotion implements Motion {
	readonly #visited = new Set<string>();
	/** Nothing if it starts in a compiler's code. Then any of the user's ends it. */
	readonly #start: Location | undefined;
	#origin: Origin;
	#isReturning = false;
	#mayAwait = false;
	/** Whether it steps into the module that an awaited `import()` loads. */
	#isImporting = false;
	/** The call that it waits to see again, after its state machine has returned. */
	#awaited: MachineCall | undefined;

	constructor(private readonly gear: Gear, private readonly style: LineStyle, pause: Pause, frame: CallFrame) {
		this.#origin = new Origin(pause, frame);
		this.#start =
			frame === pause.top && pause.isAdded(frame) && !pause.isException
				? undefined
				: pause.scriptOf(frame).locate(frame.location);
	}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const {top} = pause;
		if (this.#awaited && await this.#isStillAway(this.#awaited, pause, cause)) {
			return resume;
		}

		if (
			this.#isImporting
			&& !this.#origin.sharesFunction(top)
			&& (cause !== 'landed' || this.gear.net.caught(pause.hits))
		) {
			this.#isImporting = cause !== 'landed';
			this.#mayAwait = false;
			return cause === 'landed' ? this.#landed(pause, false) : resume;
		}

		// The function that was made of a loop's body is no call to the user.
		const isCallee = cause === 'landed' && pause.depth === this.#origin.depth + 1 && this.#origin.isBelow(pause);
		if (isCallee && pause.scriptOf(top).map && spanOf(pause.scriptOf(top), top)?.lowered === 'loop') {
			this.#origin = new Origin(pause, top);
		}

		return this.#proceed(pause, cause);
	}

	async #proceed(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const isDeeper = this.#origin.isBelow(pause);
		const inOrigin = !isDeeper && this.#origin.sharesFunction(pause.top);
		if (isDeeper && (this.style !== 'step' || cause === 'start')) {
			return this.#leaveCallee(pause);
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

	async #leaveCallee(pause: Pause): Promise<Move> {
		// A state machine has no `try` of its own. An error leaves it, and its helper calls it again for the handler.
		if (pause.isException && isMachine(pause, this.#origin.frame)) {
			this.#mayAwait = false;
			await this.gear.net.raise([]);
		}

		return stepOut;
	}

	/**
	Whether the pause is none of this call's. A throw may end the call, and then any of the user's code ends the wait.
	*/
	async #isStillAway(call: MachineCall, pause: Pause, cause: Cause): Promise<boolean> {
		const {net, traps} = this.gear;
		if (await call.throwsIn(pause)) {
			await net.raise([]);
			return true;
		}

		const isBack = cause === 'landed' && await call.runsIn(pause.top);
		if (!isBack && !(cause === 'landed' && net.caught(pause.hits) && !this.#origin.sharesFunction(pause.top))) {
			return true;
		}

		this.#awaited = undefined;
		this.#mayAwait = false;
		this.#origin = isBack ? new Origin(pause, pause.top) : this.#origin;
		await traps.clear();
		return false;
	}

	async #landed(pause: Pause, inOrigin: boolean): Promise<Move | Arrival> {
		const {top} = pause;
		if (await this.#isOnlyCompiled(pause)) {
			this.#origin = new Origin(pause, top);
			return this.#stepOn(pause);
		}

		if (!this.gear.isHome(top)) {
			// A compiler's own code in the middle of the user's function, or one of its helpers.
			return pause.scriptOf(top).isMapped(top.location) || !(inOrigin || pause.isTopLevel(top)) ? headHome(pause, this.gear) : {method: 'stepOver'};
		}

		if (inOrigin) {
			this.#origin = new Origin(pause, top);
		}

		return (inOrigin && this.#isStillThere(pause)) || (pause.isTopLevel(top) && top.returnValue) ? this.#stepOn(pause) : {reason: {kind: 'step'}};
	}

	/** Whether the pause is in the user's function, at a place that the original does not have. */
	async #isOnlyCompiled(pause: Pause): Promise<boolean> {
		const {location} = pause.top;
		const script = pause.scriptOf(pause.top);
		const origin = script.originAt(location);
		if (origin?.kind === 'written') {
			return !await CompiledStops.of(this.gear.client, script, origin.alignment).hasStepAt(origin.source, location);
		}

		return origin !== undefined && origin.kind !== 'helper';
	}

	#isStillThere(pause: Pause): boolean {
		if (!this.#start) {
			return false;
		}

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
		await this.#readyNet(pause);
		if (top.returnValue && isMachine(pause, top) && await this.#awaitMachine(pause)) {
			return resume;
		}

		return {method: this.style === 'step' || this.#callsLoopBody(pause) ? 'stepInto' : 'stepOver'};
	}

	async #readyNet(pause: Pause): Promise<void> {
		const {net, traps} = this.gear;
		if (this.#isImporting) {
			return;
		}

		if (this.style === 'step' && this.#awaitsImport(pause)) {
			this.#isImporting = true;
			// A pause for the new module may make V8 forget the step, and that module may have nothing to stop in.
			await Promise.all([net.raiseForNewScripts(), traps.set(await traps.placesFrom(pause.top.location))]);
		} else if (this.style !== 'step' || this.#mayAwait) {
			await net.lift();
		}
	}

	/** A compiler may have made a `require` of it, so the original has to be asked. */
	#awaitsImport(pause: Pause): boolean {
		const {location, returnValue} = pause.top;
		const script = pause.scriptOf(pause.top);
		const origin = script.originAt(location);
		const written =
			origin?.kind === 'written' ? origin.alignment.original.text.lines[origin.position.line - 1] : undefined;
		const text = written ?? script.textNear(location, 200);
		return !returnValue && dynamicImport.test(text) && /\bawait\b/v.test(text);
	}

	/** At a return of a state machine. Gives whether the same call is to go on in it. */
	async #awaitMachine(pause: Pause): Promise<boolean> {
		const {top} = pause;
		const {net, traps} = this.gear;
		const kind = machineReturnAt(this.gear, top.location);
		if (kind !== 'jump' && !(kind === 'suspension' && spanOf(pause.scriptOf(top), top)?.async)) {
			return false;
		}

		const places = await traps.placesFrom(top.functionLocation ?? top.location);
		[this.#awaited] = await Promise.all([
			MachineCall.of(this.gear, pause, top),
			traps.set(places.slice(0, 1)),
			this.#isImporting ? undefined : net.lift(),
		]);
		return true;
	}

	/** Whether the statement runs the function that a compiler made of a loop's body. */
	#callsLoopBody(pause: Pause): boolean {
		const script = pause.scriptOf(pause.top);
		const piece = pause.isAdded(pause.top)
			? script.generatedCode?.atPlace(script.offsetOf(pause.top.location), false)
			: undefined;
		return (
			piece !== undefined
			&& loopCall.test(script.text!.text.slice(piece.start, Math.min(piece.end, piece.start + 100)))
		);
	}
}
