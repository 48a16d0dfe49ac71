import type {Location} from '../../sources/script.js';
import {pointKey, type Pause} from '../pause.js';
import {
	headHome, resume, type Cause, type Gear, type Motion, type Move,
} from './motion.js';

/** Runs on like `continue`, but by steps, and tells each line of the user's code. */
export class TraceMotion implements Motion {
	readonly #visited = new Set<string>();
	#line = '';

	constructor(private readonly gear: Gear, private readonly tell: (location: Location) => Promise<void>) {}

	async advance(pause: Pause, cause: Cause): Promise<Move> {
		const {net, isHome, preferences} = this.gear;
		if (!preferences.lineTrace) {
			await net.lift();
			return resume;
		}

		// It stays up, to catch whatever runs while the traced call awaits.
		await net.raise([]);
		const {top} = pause;
		if (!isHome(top)) {
			return cause === 'held' ? resume : headHome(pause, this.gear);
		}

		const location = pause.scriptOf(top).locate(top.location);
		const line = `${pause.depth} ${location.file}:${location.line}`;
		if (!top.returnValue && (line !== this.#line || this.#visited.has(pointKey(top.location)))) {
			this.#line = line;
			this.#visited.clear();
			await (cause === 'start' || pause.isException ? undefined : this.tell(location));
		}

		this.#visited.add(pointKey(top.location));
		return {method: 'stepInto'};
	}
}
