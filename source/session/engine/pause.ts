import type {Protocol} from 'devtools-protocol';
import type {BlindSpot} from '../../sources/outline.js';
import type {Script} from '../../sources/script.js';
import type {Scripts} from '../../sources/scripts.js';
import type {Ownership} from '../../sources/ownership.js';
import {alignAround} from './compiled-stops.js';

export type CallFrame = Protocol.Debugger.CallFrame;
export type Point = Protocol.Debugger.Location;

/** Only this many frames have their compiled code aligned. A deeper stack is mostly the same few functions again. */
const alignedFrames = 100;

export function pointKey({scriptId, lineNumber, columnNumber}: Point): string {
	return `${scriptId}:${lineNumber}:${columnNumber}`;
}

/** The same for every call of one function. On Node 20 a class's fields and its default constructor share a point. */
export function functionKey(frame: CallFrame): string {
	return `${pointKey(frame.functionLocation ?? frame.location)} ${frame.functionName}`;
}

/** Whether the frame runs a whole script or module. */
export function isTopLevel(
	script: Script,
	{functionName, location, functionLocation = {lineNumber: 0, scriptId: script.id}}: CallFrame,
): boolean {
	// A bundler may put each module in a function.
	const origin = script.originAt(location);
	const isWrittenAtTop = origin?.kind === 'written' && origin.routine.isTopLevel && !origin.source.isInClass;
	if (origin?.kind === 'top' || isWrittenAtTop) {
		return script.outline.functionAt(script.offsetOf(location))?.lowered === undefined;
	}

	const {wrapper} = script;
	const offset = script.offsetOf(functionLocation);
	const isAtStart = functionLocation.lineNumber <= 0 && (functionLocation.columnNumber ?? 0) <= 0;
	const isWrapper = wrapper !== undefined && wrapper.start <= offset && offset <= wrapper.body;
	return (functionName === '' && isAtStart) || isWrapper;
}

/** V8 has paused a thread. Most pauses are the debugger's own business, and never become a stop. */
export class Pause {
	readonly frames: CallFrame[];
	/** The ids of V8's breakpoints that were hit: the user's, and tdbg's own traps. */
	readonly hits: string[];

	constructor(readonly event: Protocol.Debugger.PausedEvent, private readonly scripts: Scripts) {
		this.frames = event.callFrames;
		this.hits = event.hitBreakpoints ?? [];
	}

	/** Absent only when a promise is rejected by native code. */
	get top(): CallFrame {
		return this.frames[0]!;
	}

	get depth(): number {
		return this.frames.length;
	}

	get isException(): boolean {
		return this.event.reason === 'exception' || this.event.reason === 'promiseRejection';
	}

	scriptOf(frame: CallFrame): Script {
		return this.scripts.get(frame.location.scriptId);
	}

	ownershipOf(frame: CallFrame): Ownership {
		return this.scripts.ownershipAt(frame.location);
	}

	isTopLevel(frame: CallFrame): boolean {
		return isTopLevel(this.scriptOf(frame), frame);
	}

	/** Whether the frame's line has an `await`, or what a compiler made of one. */
	mayAwait(frame: CallFrame): boolean {
		const script = this.scriptOf(frame);
		const line = script.lineAt(frame.location);
		if (/\bawait\b/v.test(line)) {
			return true;
		}

		const isLowered = (): boolean => Boolean(script.outline.functionAt(script.offsetOf(frame.location))?.lowered);
		return /\byield\b/v.test(line) && isLowered();
	}

	/** The construct around the frame's place in which V8 loses a step, such as a `return` that passes a `finally`. */
	blindSpotOf(frame: CallFrame): BlindSpot | undefined {
		const script = this.scriptOf(frame);
		const isParsed = this.scripts.isOwn(script);
		return isParsed ? script.outline.blindSpotsAt(script.offsetOf(frame.location))[0] : undefined;
	}

	/** Whether the frame is at code that a compiler added. */
	isAdded(frame: CallFrame): boolean {
		return this.scriptOf(frame).isAdded(frame.location);
	}

	/** Reads the texts and the maps of the user's scripts on the stack, and aligns the originals of their frames. */
	async readSources(): Promise<void> {
		const {scripts} = this;
		const onStack = [...new Set(this.frames.map(frame => this.scriptOf(frame)))];
		await Promise.all(onStack.filter(script => scripts.isOwn(script)).map(async script => scripts.load(script)));
		const compiled = this.frames.slice(0, alignedFrames).filter(frame => this.scriptOf(frame).map);
		// The end of one statement may be the start of the next, and only a return value tells which is meant.
		for (const {location, returnValue} of compiled) {
			Object.assign(location, {type: returnValue ? 'return' : 'statement'});
		}

		await Promise.all(compiled.map(async frame => alignAround(scripts, this.scriptOf(frame), frame.location)));
	}

	/** V8 gives no reason of its own for a `debugger` statement. */
	async isAtDebuggerStatement(): Promise<boolean> {
		const script = this.scriptOf(this.top);
		if (this.ownershipOf(this.top) === 'internal' && !script.file.endsWith('api.cjs')) {
			return false;
		}

		await this.scripts.loadText(script);
		return /^debugger(?![\w$])/v.test(script.textAt(this.top.location, 9));
	}
}
