import type {InspectorClient} from '../../../inspector/client.js';
import type {Script} from '../../../sources/script.js';
import {spanOf} from '../frames.js';
import {
	pointKey, type CallFrame, type Pause, type Point,
} from '../pause.js';
import {generatorEntries, mayRunGeneratorUnseen} from './generator-entries.js';
import type {MotionTools} from './motion-tools.js';
import type {Move} from './motion.js';
import {Traps} from './traps.js';

type Tools = Pick<MotionTools, 'scripts' | 'helper' | 'steppable' | 'userCodeTraps'>;

/** Where a function of the user's stands while it waits: at a call that is on the stack, or at an `await`. */
type Waiting = {script: Script; offset: number};

/** Only so many frames from the top of the stack are looked at. */
const mostCallers = 100;
/** A caller is trapped at so many places on each side of its call. A module's top level may have thousands. */
const placesPerSide = 100;

/** Finds clean-up code in a function that has not been parsed. */
const cleanUpCode = /\bfinally\b|\bfor\s*(?:await\s*)?\([^;]*?\bof\b/v;

function waitingIn(pause: Pause, frame: CallFrame): Waiting {
	const script = pause.scriptOf(frame);
	return {script, offset: script.offsetOf(frame.location)};
}

/** Where an error that is thrown at that place may be handled. */
function handlersOf({script, offset}: Waiting): Point[] {
	return script.outline.handlersAt(offset).map(({at}) => script.pointAt(at));
}

/**
Whether a caller is sure to pause at a trap once its call is over. It may not from a blind spot. Nor may a generator:
one that delegates has no place to pause between a `yield` of the inner generator and its own caller.
*/
function isSureToPause({script: {outline}, offset}: Waiting): boolean {
	return outline.blindSpotsAt(offset).length === 0 && !outline.functionAt(offset)?.generator;
}

/**
Keeps the program from running away where V8 would lose a step. Before each move (see motion.ts), this sets traps
wherever the user's code could go on without V8 pausing there by itself. Most are in the callers of the top frame.

V8 loses a step:
- at a throw that passes a step out, or that leaves an async function;
- at a `yield`;
- at a return that runs clean-up code on its way, which is a `finally` block or the closing of a `for...of` loop. A
  place from which that can happen is called a *blind spot*;
- on the way into a generator that one of V8's built-ins runs.
*/
export class CallerTraps {
	readonly #traps: Traps;
	// A motion makes many moves. These four keep it from doing the same work for each.
	readonly #trappedPoints = new Set<string>();
	readonly #trappedFunctions = new Set<string>();
	#hasTrappedGenerators = false;
	#awaiters: Promise<Waiting[]> | undefined;

	constructor(client: InspectorClient, private readonly tools: Tools) {
		this.#traps = new Traps(client);
	}

	/** Whether any of the breakpoints that V8 has hit is one of these traps. */
	caught(hits: string[]): boolean {
		return this.#traps.caught(hits);
	}

	/** Sets the traps that the move needs, which V8 is about to make from this pause. */
	async prepareFor(pause: Pause, move: Move): Promise<void> {
		if (move.method === 'resume' && !move.needsCallerTraps) {
			return;
		}

		const {scripts, steppable, userCodeTraps} = this.tools;
		const {top} = pause;
		const script = pause.scriptOf(top);
		const topFunction = scripts.isOwn(script) ? spanOf(script, top) : undefined;
		const callerFrames = pause.frames.slice(1, mostCallers).filter(frame => steppable.has(frame));
		const awaiters = await this.#awaitersAt(pause);
		const callers = [...callerFrames.map(frame => waitingIn(pause, frame)), ...awaiters];

		const mayLoseThrow = move.method === 'stepOut' || topFunction?.async === true || awaiters.length > 0;
		if (mayLoseThrow && !top.returnValue) {
			await this.#trapPoints(callers.flatMap(caller => handlersOf(caller)));
		}

		const needsTraps = move.needsCallerTraps === true || topFunction?.generator === true;
		const mayLeaveUnseen = needsTraps || await this.#mayReturnUnseen(pause, move);
		if (mayLeaveUnseen) {
			await this.#trapCallers(callers);
		}

		// Across an `await`, traps in generators would catch whichever of them runs meanwhile.
		if (move.method === 'stepInto' && !pause.mayAwait(top)) {
			await this.#trapGenerators(pause);
		}

		if (this.#mayPassAllCallers(pause, callers, mayLeaveUnseen)) {
			// What runs next is then some callback, such as a `catch` on a promise. It can be any of the user's code.
			await userCodeTraps.install();
		}
	}

	async clear(): Promise<void> {
		this.#trappedPoints.clear();
		this.#trappedFunctions.clear();
		this.#hasTrappedGenerators = false;
		this.#awaiters = undefined;
		await this.#traps.clear();
	}

	/** The async functions that await the user's outermost call, nearest first. They are callers, but off the stack. */
	async #awaitersAt(pause: Pause): Promise<Waiting[]> {
		const outermost = pause.frames.findLast(frame => this.tools.steppable.has(frame));
		if (!outermost || !spanOf(pause.scriptOf(outermost), outermost)?.async) {
			return [];
		}

		this.#awaiters ??= this.#askForAwaiters();
		return this.#awaiters;
	}

	async #askForAwaiters(): Promise<Waiting[]> {
		const {scripts, helper} = this.tools;
		const stackEntries = await helper.call('awaiters');
		const awaiters = await Promise.all(stackEntries.map(async ({url, line, column}) => {
			const file = scripts.sources.fileOf(url);
			const script = scripts.all().findLast(candidate => scripts.isOwn(candidate) && candidate.file === file);
			if (!script) {
				return undefined;
			}

			await scripts.load(script);
			return {script, offset: script.offsetOf({lineNumber: line - 1, columnNumber: column - 1})};
		}));
		return awaiters.filter(awaiter => awaiter !== undefined);
	}

	/** Whether the move may take the top frame, or its caller, through a return from a blind spot. */
	async #mayReturnUnseen(pause: Pause, {method, seesEveryReturn}: Move): Promise<boolean> {
		if (seesEveryReturn) {
			return false;
		}

		const {scripts} = this.tools;
		const {top, frames: [, caller]} = pause;
		const isReturning = top.returnValue !== undefined;
		const goesToCaller = method === 'stepOut' || isReturning;
		if (goesToCaller && caller && pause.blindSpotOf(caller)) {
			return true;
		}

		if (isReturning) {
			return false;
		}

		const script = pause.scriptOf(top);
		if (method !== 'stepOut' && scripts.isOwn(script)) {
			return pause.blindSpotOf(top) !== undefined;
		}

		// A step out runs all the rest of the function, and a library is not parsed. So its whole text is searched.
		await scripts.loadText(script);
		const {startLocation, endLocation} = top.scopeChain.find(({type}) => type === 'local') ?? {};
		if (!startLocation || !endLocation) {
			return false;
		}

		const length = script.offsetOf(endLocation) - script.offsetOf(startLocation);
		return cleanUpCode.test(script.textAt(startLocation, length));
	}

	/** Whether the program may leave the top frame, and then pause in none of its callers. */
	#mayPassAllCallers(pause: Pause, callers: Waiting[], mayLeaveUnseen: boolean): boolean {
		const {top} = pause;
		if (pause.isException && this.tools.steppable.has(top)) {
			const onErrorsWay = [waitingIn(pause, top), ...callers];
			return onErrorsWay.every(waiting => handlersOf(waiting).length === 0);
		}

		if (!mayLeaveUnseen || callers.some(caller => isSureToPause(caller))) {
			return false;
		}

		// In these cases the call is likely to go on, and traps would catch unrelated code that runs before it does.
		const isAtLoopHead = pause.blindSpotOf(top)?.kind === 'head';
		const isGenerator = spanOf(pause.scriptOf(top), top)?.generator === true;
		return !isAtLoopHead && !isGenerator && !pause.mayAwait(top);
	}

	/** Traps the callers from the nearest outward, up to the first that is sure to pause. */
	async #trapCallers(callers: Waiting[]): Promise<void> {
		const firstSure = callers.findIndex(caller => isSureToPause(caller));
		const needed = callers.slice(0, firstSure === -1 ? mostCallers : firstSure + 1);
		await Promise.all(needed.map(async caller => this.#trapAroundCall(caller)));
	}

	/** The places before the call are trapped too, since a loop may go back to them. */
	async #trapAroundCall({script, offset}: Waiting): Promise<void> {
		const bodyStart = script.pointAt(script.outline.functionAt(offset)?.body ?? script.beginning ?? offset);
		if (this.#trappedFunctions.has(pointKey(bodyStart))) {
			return;
		}

		this.#trappedFunctions.add(pointKey(bodyStart));
		const places = await this.#traps.placesFrom(bodyStart);
		const callIndex = places.findLastIndex(place => script.offsetOf(place) <= offset);
		await this.#trapPoints(places.slice(Math.max(0, callIndex - placesPerSide), callIndex + placesPerSide));
	}

	async #trapGenerators(pause: Pause): Promise<void> {
		const {scripts, steppable} = this.tools;
		if (!this.#hasTrappedGenerators && steppable.has(pause.top) && mayRunGeneratorUnseen(pause)) {
			this.#hasTrappedGenerators = true;
			await this.#trapPoints(await generatorEntries(scripts));
		}
	}

	async #trapPoints(points: Point[]): Promise<void> {
		const newPoints: Point[] = [];
		for (const point of points) {
			if (!this.#trappedPoints.has(pointKey(point))) {
				this.#trappedPoints.add(pointKey(point));
				newPoints.push(point);
			}
		}

		await this.#traps.set(newPoints);
	}
}
