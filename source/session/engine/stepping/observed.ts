import type {StopReason} from '../../model.js';
import {pointKey, type Pause} from '../pause.js';
import {
	headHome, resume, type Arrival, type Cause, type Gear, type Motion, type Move,
} from './motion.js';

export type Observer = {
	readonly needsSteps: boolean;
	/** At each of V8's steps in the user's code. A reason makes it a stop. */
	observe: (pause: Pause, isNewLine: boolean) => Promise<StopReason | undefined>;
};

/** Runs on like `continue`, but by steps, for a trace or a watchpoint that has no recording to go by. */
export class ObservedMotion implements Motion {
	readonly #visited = new Set<string>();
	#line = '';

	constructor(private readonly gear: Gear, private readonly observer: Observer) {}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const {net, isHome} = this.gear;
		if (!this.observer.needsSteps) {
			await net.lift();
			return resume;
		}

		// It stays up, to catch whatever runs while the observed call awaits.
		await net.raise([]);
		const {top} = pause;
		if (!isHome(top)) {
			return cause === 'loaded' ? resume : headHome(pause, this.gear);
		}

		const location = pause.scriptOf(top).locate(top.location);
		const line = `${pause.depth} ${location.file}:${location.line}`;
		const isNewLine = !(top.returnValue && pause.isTopLevel(top)) && (line !== this.#line || this.#visited.has(pointKey(top.location)));
		if (isNewLine) {
			this.#line = line;
			this.#visited.clear();
		}

		this.#visited.add(pointKey(top.location));
		const reason = cause === 'start' || pause.isException ? undefined : await this.observer.observe(pause, isNewLine);
		return reason ? {reason} : {method: 'stepInto'};
	}
}
