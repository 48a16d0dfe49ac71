// V8 drops a function that nothing refers to, and slides a breakpoint that was asked for in it to the code after it.
// A stop there would be a false one. These are the two ways to notice that.
import type {Point, Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import type {Pause} from '../pause.js';

/** The offset of the end of the function whose body has the point. Nothing at the top level, or in a library. */
async function endOfFunctionAt(point: Point, script: Script, scripts: Scripts): Promise<number | undefined> {
	if (!scripts.isOwn(script)) {
		return undefined;
	}

	await scripts.loadText(script);
	const offset = script.offsetOf(point);
	const span = script.outline.functionAt(offset);
	return span && span !== script.wrapper && span.body <= offset ? span.end : undefined;
}

/** Whether a breakpoint that was `asked` for in a function has been `put` after it. */
export async function hasSlidOut(asked: Point, put: Point, script: Script, scripts: Scripts): Promise<boolean> {
	const isOnItsLine = put.lineNumber === asked.lineNumber;
	if (isOnItsLine && (asked.columnNumber === 0 || asked.columnNumber === put.columnNumber)) {
		return false;
	}

	const end = await endOfFunctionAt(asked, script, scripts);
	// An arrow without a block returns at its very end, so that position is still inside.
	return end !== undefined && end < script.offsetOf(put);
}

/**
Whether a breakpoint that was `asked` for in a function has paused at the end of its script. That can be the very
position where the function ends, so only a pause shows it.
*/
export async function hasSlidToScriptEnd(asked: Point, pause: Pause, scripts: Scripts): Promise<boolean> {
	const {top} = pause;
	const isAtScriptEnd = top.returnValue !== undefined && pause.isTopLevel(top);
	if (!isAtScriptEnd) {
		return false;
	}

	const end = await endOfFunctionAt(asked, pause.scriptOf(top), scripts);
	return end !== undefined;
}
