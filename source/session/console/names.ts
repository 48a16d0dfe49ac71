import type {Activation} from '../engine/activation.js';
import type {Thread} from '../engine/thread.js';
import type {Surroundings} from './wrapping.js';

type ThreadNames = {
	/** The variables that inputs have declared. */
	variables: Set<string>;
	/** The names that the console provides, such as `_`. */
	given: Set<string>;
};

type FrameNames = {
	/** By this the helper tells the frame from others. */
	number: number;
	/** The variables that were declared here. They hide the frame's own for as long as the stop lasts. */
	shadows: Set<string>;
	/** The names that the functions which were declared here use. */
	captured: Set<string>;
};

/** Remembers which names the console has brought into each thread and each frame. Their values are in the helper. */
export class ConsoleNames {
	readonly #byThread = new WeakMap<Thread, ThreadNames>();
	readonly #byFrame = new WeakMap<Activation, FrameNames>();
	readonly #assigned = new Set<string>();
	#lastFrame = 0;

	inThread(thread: Thread): ThreadNames {
		const names = this.#byThread.get(thread) ?? {variables: new Set(), given: new Set(['_', '__', '_error'])};
		this.#byThread.set(thread, names);
		return names;
	}

	shadowsIn(activation: Activation | undefined): ReadonlySet<string> {
		return (activation && this.#byFrame.get(activation)?.shadows) ?? new Set();
	}

	wasAssigned(name: string): boolean {
		return this.#assigned.has(name);
	}

	/** Before an input runs in a frame: notes what it captures, and gives all that inputs there have captured. */
	capture(activation: Activation, {declared, free}: {declared: string[]; free: string[]}): Surroundings['captured'] {
		const known = this.#byFrame.get(activation)
			?? {number: ++this.#lastFrame, shadows: new Set(), captured: new Set<string>()};
		this.#byFrame.set(activation, known);
		// Only an input that declares something can leave a function behind.
		if (declared.length > 0) {
			known.captured = new Set([...known.captured, ...free.filter(name => name !== 'arguments')]);
		}

		return {frame: known.number, names: [...known.captured]};
	}

	/** After an input has run, or has failed to. */
	note(thread: Thread, activation: Activation | undefined, input: {declared: string[]; assigned: string[]}): void {
		for (const name of input.assigned) {
			this.#assigned.add(name);
		}

		const inFrame = activation && this.#byFrame.get(activation);
		for (const name of input.declared) {
			this.inThread(thread).variables.add(name);
			inFrame?.shadows.add(name);
		}
	}
}
