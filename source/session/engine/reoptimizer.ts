import {ignoreDisconnect, ignoreRefusal, type InspectorClient} from '../../inspector/client.js';
import type {Scripts} from '../../sources/scripts.js';
import {TaskQueue} from '../../support/async.js';
import {pointKey, type Pause, type Point} from './pause.js';
import type {Move} from './stepping/motion.js';
import {Traps} from './stepping/traps.js';

/**
In characters. An outer function that is longer is not reset: a breakpoint in it takes V8 long, and it is a bundle's
wrapper, which runs only once.
*/
const longestOuterFunction = 500_000;

/**
Lets V8 optimise again the functions that the debugger has touched.

V8 readies a function for debugging when a step passes through it, or when a breakpoint goes into it or into a function
inside it. From then on it only interprets the function, some fifteen times slower, and its profiler does not see it.
That ends only when the function loses its last breakpoint. So each is *reset*: it is given a trap, and loses it.
*/
export class Reoptimizer {
	/** Whether a reset is known to be safe. Before Node 22 it can crash a process whose flags tdbg has not set. */
	isSafe = false;
	readonly #resets = new TaskQueue();
	/** The places whose functions are waiting for a reset, by `pointKey`. */
	readonly #touched = new Map<string, Point>();
	#wasLastMoveStep = false;

	/** No reset is made while `mayBeStepping`, since V8 loses a step in a function that loses a breakpoint. */
	constructor(
		private readonly client: InspectorClient,
		private readonly scripts: Scripts,
		private readonly mayBeStepping: () => boolean,
	) {}

	/** A breakpoint has gone in there. If the thread is not to be disturbed, the reset waits for its next pause. */
	noteBound(point: Point, mayDisturb: boolean): void {
		this.#touch(point);
		if (mayDisturb) {
			this.#resets.run(async () => this.#resetTouched()).catch(ignoreRefusal).catch(ignoreDisconnect);
		}
	}

	/** The thread is about to make a move. A step touches the functions in which it begins and ends. */
	async leavePause(pause: Pause, {method, restarts}: Move): Promise<void> {
		const isStep = method !== 'resume' || restarts !== undefined;
		const isAtEitherEnd = isStep || this.#wasLastMoveStep;
		if (isAtEitherEnd && pause.depth > 0 && pause.ownershipOf(pause.top) !== 'internal') {
			this.#touch(pause.top.location);
		}

		this.#wasLastMoveStep = isStep;
		await this.#resets.run(async () => this.#resetTouched()).catch(ignoreRefusal);
	}

	#touch(point: Point): void {
		this.#touched.set(pointKey(point), point);
	}

	async #resetTouched(): Promise<void> {
		if (!this.isSafe || this.#touched.size === 0 || this.#wasLastMoveStep || this.mayBeStepping()) {
			return;
		}

		const touched = [...this.#touched.values()];
		this.#touched.clear();
		const places = await Promise.all(touched.map(async point => this.#trapPlacesAround(point)));
		const distinct = new Map(places.flat().map(point => [pointKey(point), point]));
		const traps = new Traps(this.client);
		// The traps have no condition: a false one would mute a `debugger` statement or a throw at its place.
		await traps.set([...distinct.values()]);
		await traps.clear();
	}

	/**
	One place in each function around the point, and one at the top level. Each is at its function's end, where V8
	finds no inner function to put the trap in instead.
	*/
	async #trapPlacesAround(point: Point): Promise<Point[]> {
		const script = this.scripts.get(point.scriptId);
		if (this.scripts.isOwn(script)) {
			await this.scripts.loadText(script);
		}

		if (!script.text) {
			return [point];
		}

		const {outline} = script;
		const {length} = script.text.text;
		const functions = outline.functionsAround(script.offsetOf(point))
			.map(({start, end}) => ({size: end - start, offset: end - 1}));
		const endsInFunction = outline.functionAt(length - 1) !== undefined;
		const topLevel = {size: length, offset: endsInFunction ? outline.firstStatement ?? 0 : length - 1};
		return [...functions, topLevel]
			.filter(({size}, index) => index === 0 || size < longestOuterFunction)
			.map(({offset}) => script.pointAt(offset));
	}
}
