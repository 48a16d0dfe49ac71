import {ignoreDisconnect, ignoreRefusal, type InspectorClient} from '../../inspector/client.js';
import type {Scripts} from '../../sources/scripts.js';
import {Serial} from '../../support/async.js';
import {pointKey, type Pause, type Point} from './pause.js';
import type {Move} from './stepping/motion.js';
import {Traps} from './stepping/traps.js';

/** A breakpoint in a function of more characters takes V8 long, and such a one is a bundle's, which runs once. */
const longestOuter = 500_000;

/**
Lets V8 optimise again the functions that the debugger has touched.

V8 readies a function for debugging when a step passes through it, or when a breakpoint goes into it or into a function inside it.
From then on it only interprets the function, some fifteen times slower, and its profiler does not see it. That ends only when the
function loses its last breakpoint. So each is given one, and loses it.
*/
export class Reoptimizer {
	/** Until this is known to hold, functions stay as they are. */
	isSafe = false;
	readonly #serial = new Serial();
	readonly #touched = new Map<string, Point>();
	#wasStep = false;

	/** `mayBeStepping` says whether a step may be under way. V8 loses a step in a function that loses a breakpoint. */
	constructor(private readonly client: InspectorClient, private readonly scripts: Scripts, private readonly mayBeStepping: () => boolean) {}

	/** A breakpoint has gone in there. If the thread is not to be disturbed, the thaw waits for its next pause. */
	bound(point: Point, mayDisturb: boolean): void {
		this.#touched.set(pointKey(point), point);
		if (mayDisturb) {
			this.#serial.run(async () => this.#thaw()).catch(ignoreRefusal).catch(ignoreDisconnect);
		}
	}

	/** Before each move. */
	async leave(pause: Pause, {method, restarts}: Move): Promise<void> {
		const isStep = method !== 'resume' || restarts !== undefined;
		if ((isStep || this.#wasStep) && pause.depth > 0 && pause.ownershipOf(pause.top) !== 'internal') {
			this.#touched.set(pointKey(pause.top.location), pause.top.location);
		}

		this.#wasStep = isStep;
		await this.#serial.run(async () => this.#thaw()).catch(ignoreRefusal);
	}

	async #thaw(): Promise<void> {
		if (!this.isSafe || this.#touched.size === 0 || this.#wasStep || this.mayBeStepping()) {
			return;
		}

		const touched = [...this.#touched.values()];
		this.#touched.clear();
		const places = await Promise.all(touched.map(async point => this.#placesAround(point)));
		const traps = new Traps(this.client);
		// With no condition: a false one would mute a `debugger` statement or a throw at its place.
		await traps.set([...new Map(places.flat().map(point => [pointKey(point), point])).values()]);
		await traps.clear();
	}

	/** One in each function around the point, the top level too. At a function's end, V8 finds no inner one to prefer. */
	async #placesAround(point: Point): Promise<Point[]> {
		const script = this.scripts.get(point.scriptId);
		await (this.scripts.isOwn(script) && this.scripts.loadText(script));
		if (!script.text) {
			return [point];
		}

		const {outline, text: {text: {length}}} = script;
		const functions = outline.functionsAround(script.offsetOf(point)).map(({start, end}) => ({size: end - start, offset: end - 1}));
		const top = {size: length, offset: outline.functionAt(length - 1) ? outline.firstStatement ?? 0 : length - 1};
		return [...functions, top].filter(({size}, index) => index === 0 || size < longestOuter).map(({offset}) => script.pointAt(offset));
	}
}
