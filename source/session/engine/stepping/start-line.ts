import type {Location} from '../../../sources/script.js';
import type {Preferences} from '../../model.js';
import {pointKey, type CallFrame, type Pause} from '../pause.js';

/** `step` enters calls and `next` does not. `until` is a `next` that does not go back up a loop. */
export type LineStyle = 'step' | 'next' | 'until';

/** The line that a `step`, `next` or `until` started on. It tells when the step has left that line. */
export class StartLine {
	/** There is none if the step started in code that a compiler added. Any line of the user's is then another. */
	readonly #location: Location | undefined;
	/** The places that the step has passed. To meet one again is to have gone round a loop. */
	readonly #visited = new Set<string>();
	/** Whether the step has passed a `return` that has to close a `for...of` loop, or run a `finally` block. */
	#hasPassedReturn = false;

	constructor(
		private readonly style: LineStyle,
		private readonly preferences: Readonly<Preferences>,
		pause: Pause,
		frame: CallFrame,
	) {
		const isInAddedCode = frame === pause.top && pause.isAdded(frame) && !pause.isException;
		this.#location = isInAddedCode ? undefined : pause.scriptOf(frame).locate(frame.location);
	}

	/** Notes that the step goes on from this pause. */
	noteVisited(pause: Pause): void {
		const {top} = pause;
		const place = pointKey(top.location);
		// In a statement that begins with `new`, a step into pauses twice at one point: the second time for the call.
		const firstOfTwo = `new ${place}`;
		const willPauseAgain = this.style === 'step'
			&& !this.#visited.has(firstOfTwo)
			&& /^new\b/v.test(pause.scriptOf(top).textAt(top.location, 4));
		this.#visited.add(willPauseAgain ? firstOfTwo : place);
		this.#hasPassedReturn ||= pause.blindSpotOf(top)?.kind === 'return';
	}

	/** Whether a pause in the stepped function is too soon to stop at, since the step has not yet left the line. */
	isStillAt(pause: Pause): boolean {
		const {top} = pause;
		const start = this.#location;
		if (!start) {
			return false;
		}

		const {file, line} = pause.scriptOf(top).locate(top.location);
		if (file !== start.file) {
			return false;
		}

		// On its way out of a loop, a `return` passes through the loop's head.
		if (this.#hasPassedReturn && pause.blindSpotOf(top)?.kind === 'head') {
			return true;
		}

		if (this.style === 'until') {
			return line <= start.line;
		}

		// A loop on one line stops once a round, unless the user prefers that a step always reach another line.
		const isNewRound = !this.preferences.forceStep && this.#visited.has(pointKey(top.location));
		return line === start.line && !isNewRound;
	}
}
