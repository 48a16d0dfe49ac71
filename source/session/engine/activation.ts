import type {Protocol} from 'devtools-protocol';
import type {LastMoment} from '../../agent/protocol.js';
import type {Script} from '../../sources/script.js';
import type {Frame, StopReason} from '../model.js';
import type {CallFrame, Point} from './pause.js';

/** V8's objects for a frame's scopes, innermost first, and for its `this`. */
export type FrameObjects = {
	scopes: Protocol.Debugger.Scope[];
	receiver: Protocol.Runtime.RemoteObject | undefined;
};

/**
One call of a function: the frame that the user sees, and the way to its variables.

This file makes those that are on V8's stack, and those of which only a place is known. errors/kept-frames.ts makes
those that were kept at a throw, and timeline/past-frames.ts those of the past. Code that reads them treats all alike.
*/
export type Activation = {
	readonly frame: Frame;
	/** The script that it is in, if that is known. */
	readonly script: Script | undefined;
	/** Its exact place, if its variables are to be looked for by that. */
	readonly point: Point | undefined;
	/**
	V8's frames for the call, innermost first, while it is on the stack. There are several if a compiler has split the
	function, as when a loop's body becomes `_loop`.
	*/
	readonly callFrames: readonly CallFrame[];
	/** Whether a getter that is run now gives the value that belongs with the frame's other values. */
	readonly mayRunGetters: boolean;
	objects: () => Promise<FrameObjects>;
	/** Wraps code so that it sees the frame's variables. On the stack V8 sees to that, and the code stays as it is. */
	enclose: (code: string) => Promise<string>;
	/** Is given enclosed code that has run with no side effect, and throws if its value cannot be trusted. */
	audit?: (enclosed: string) => Promise<void>;
};

/** A stop, as its thread knows it. */
export type ThreadStop = {
	reason: StopReason;
	activations: Activation[];
	/** What was thrown, at a stop for an error. */
	error?: Protocol.Runtime.RemoteObject;
	/** Present if the process has run all its code. Such a stop has no frames, and is not shown. */
	end?: LastMoment;
};

export const asItIs = async (code: string): Promise<string> => code;

/** A call of which only the place is known, such as an async caller. Code runs there in the global scope. */
export function placeOnly(frame: Frame, script?: Script): Activation {
	return {
		frame,
		script,
		point: undefined,
		callFrames: [],
		mayRunGetters: true,
		objects: async () => ({scopes: [], receiver: undefined}),
		enclose: asItIs,
	};
}

/** A call that is on the stack of a paused thread. */
export function onStack(frame: Frame, script: Script, callFrames: CallFrame[]): Activation {
	const innermost = callFrames[0]!;
	return {
		frame,
		script,
		point: innermost.location,
		callFrames,
		mayRunGetters: true,
		objects: async () => ({scopes: innermost.scopeChain, receiver: innermost.this}),
		enclose: asItIs,
	};
}
