// An evaluation on a frame ends with V8 writing the frame's variables back. In a constructor that has yet to call
// `super()`, and whose `this` an arrow captures, it writes `undefined` to `this`. The call then fails with "Super
// constructor may only be called once".
import type {Point, Script} from '../script.js';
import {Skimmer} from '../skim.js';

/** Whether an evaluation on a frame at this point could do that harm. The script has its text. */
export function isBeforeSuper(script: Script, point: Point): boolean {
	const offset = script.offsetOf(point);
	const span = script.outline.functionAt(offset);
	if (span?.name?.text !== 'constructor') {
		return false;
	}

	const code = script.text!.text.slice(span.start, span.end);
	const call = [...code.matchAll(/\bsuper\s*\(/gv)].at(-1);
	if (!call || !code.includes('=>')) {
		return false;
	}

	try {
		return offset - span.start <= new Skimmer(code).closerOf(call.index + call[0].length - 1);
	} catch (error) {
		// The words were in a comment or a string, so where the call ends is not known.
		if (error instanceof SyntaxError) {
			return true;
		}

		throw error;
	}
}
