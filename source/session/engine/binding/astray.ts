// V8 drops a function that nothing refers to, and slides its breakpoints to the code after it.
import type {Point, Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import type {Pause} from '../pause.js';

/** Where the function ends whose body has the point, if that is in one. */
async function endOfFunction(asked: Point, script: Script, scripts: Scripts): Promise<number | undefined> {
	if (!scripts.isOwn(script)) {
		return undefined;
	}

	await scripts.loadText(script);
	const offset = script.offsetOf(asked);
	const span = script.outline.functionAt(offset);
	return span && span !== script.wrapper && span.body <= offset ? span.end : undefined;
}

/** Whether a breakpoint that was `asked` for in a function has been `put` after it. */
export async function hasLeftFunction(asked: Point, put: Point, script: Script, scripts: Scripts): Promise<boolean> {
	const isOnItsLine = put.lineNumber === asked.lineNumber;
	if (isOnItsLine && (asked.columnNumber === 0 || asked.columnNumber === put.columnNumber)) {
		return false;
	}

	const end = await endOfFunction(asked, script, scripts);
	// An arrow without a block returns at its very end.
	return end !== undefined && end < script.offsetOf(put);
}

/** Whether a breakpoint that was `asked` for in a function has paused the end of its script, which can be the very place where the function ends. */
export async function isAtScriptEnd(asked: Point, pause: Pause, scripts: Scripts): Promise<boolean> {
	const {top} = pause;
	return top.returnValue !== undefined && pause.isTopLevel(top) && await endOfFunction(asked, pause.scriptOf(top), scripts) !== undefined;
}
