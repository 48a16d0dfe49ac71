import type {StopReason} from '../../model.js';
import {pointKey, type Pause} from '../pause.js';
import type {MotionTools} from './motion-tools.js';
import {
	resume, stepInto, type Arrival, type Cause, type Motion, type Move,
} from './motion.js';
import {moveTowardUserCode} from './run-to-user-code.js';

type Tools = Pick<MotionTools, 'steppable' | 'userCodeTraps'>;

export type Observer = {
	readonly needsSteps: boolean;
	/** Is called at each of V8's steps in the user's code. If it gives a reason, the thread stops there. */
	observe: (pause: Pause, isNewLine: boolean) => Promise<StopReason | undefined>;
};

/**
Runs on like `continue`, but by steps, for a trace or a watchpoint that has no recording to go by. It steps into all of
the user's code, and lets other code run free until traps catch the user's again.
*/
export class ObservedMotion implements Motion {
	/** The line of the last step, with the depth of the stack there. */
	#lineKey = '';
	/** The places that have run on that line. To meet one again is to have gone round a loop. */
	readonly #visited = new Set<string>();

	constructor(private readonly tools: Tools, private readonly observer: Observer) {}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const {userCodeTraps, steppable} = this.tools;
		if (!this.observer.needsSteps) {
			await userCodeTraps.remove();
			return resume;
		}

		// The traps stay even in the user's code, to catch whatever runs while the observed call awaits.
		await userCodeTraps.install();
		if (!steppable.has(pause.top)) {
			return cause === 'loaded' ? resume : moveTowardUserCode(pause, this.tools);
		}

		const isNewLine = this.#visit(pause);
		if (cause === 'start' || pause.isException) {
			return stepInto;
		}

		const reason = await this.observer.observe(pause, isNewLine);
		return reason ? {reason} : stepInto;
	}

	/** Notes the place of the pause, and gives whether a line begins there. */
	#visit(pause: Pause): boolean {
		const {top} = pause;
		const {file, line} = pause.scriptOf(top).locate(top.location);
		const lineKey = `${pause.depth} ${file}:${line}`;
		const place = pointKey(top.location);
		const isEndOfFile = top.returnValue !== undefined && pause.isTopLevel(top);
		const isNewLine = !isEndOfFile && (lineKey !== this.#lineKey || this.#visited.has(place));
		if (isNewLine) {
			this.#lineKey = lineKey;
			this.#visited.clear();
		}

		this.#visited.add(place);
		return isNewLine;
	}
}
