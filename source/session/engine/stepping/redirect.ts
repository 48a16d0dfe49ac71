// The motions that change what the program does: `restart frame` and `return`.
import {bridgeName} from '../../../agent/protocol.js';
import type {InspectorClient} from '../../../inspector/client.js';
import {UserError} from '../../../support/errors.js';
import {spanOf} from '../frames.js';
import {Handle} from '../helper.js';
import type {CallFrame, Pause} from '../pause.js';
import {FinishMotion, type FinishTools} from './finish.js';
import type {MotionTools} from './motion-tools.js';
import type {Motion} from './motion.js';
import {moveTowardUserCode} from './run-to-user-code.js';

/** Drops the frames above one, calls its function again, and stops at the first of the user's code that runs. */
export function restartMotion(
	tools: Pick<MotionTools, 'steppable' | 'userCodeTraps'>,
	pause: Pause,
	frame: CallFrame | undefined,
): Motion {
	if (!frame || pause.isTopLevel(frame)) {
		throw new UserError('The top level of a file cannot be restarted alone. '
			+ '"restart" runs the whole program again.');
	}

	// V8 accepts the request, and then aborts the process at a throw, or runs on without restarting at a rejection.
	if (pause.isException) {
		throw new UserError('V8 cannot restart a frame while an error is being thrown. '
			+ 'Step to where it is handled, and restart a frame from there.');
	}

	if (!frame.canBeRestarted || spanOf(pause.scriptOf(frame), frame)?.lowered) {
		throw new UserError('V8 cannot restart an async function or a generator, '
			+ 'nor a frame below one or below native code.');
	}

	return {
		async advance(next, cause) {
			if (cause === 'start') {
				return {method: 'resume', restarts: frame};
			}

			return tools.steppable.has(next.top) ? {reason: {kind: 'step'}} : moveTowardUserCode(next, tools);
		},
	};
}

/** Whether the frame is returning, or is at a statement that returns. */
function isAtReturn(pause: Pause, frame: CallFrame, body: number): boolean {
	const script = pause.scriptOf(frame);
	const isExpressionBody = script.text?.text[body] !== '{';
	return frame.returnValue !== undefined || isExpressionBody || /^return\b/v.test(script.textAt(frame.location, 7));
}

/** V8 can change a return value only at the pause that it makes as a plain function returns. */
function checkCanChangeReturn(pause: Pause, frame: CallFrame): void {
	const span = spanOf(pause.scriptOf(frame), frame);
	if (span?.async === true || span?.generator) {
		throw new UserError('V8 cannot change what an async function or a generator returns.');
	}

	if (!span || !isAtReturn(pause, frame, span.body)) {
		throw new UserError('The function is not at a return. '
			+ 'Run to its "return" first: V8 cannot leave a function early.');
	}

	if (pause.blindSpotOf(frame)) {
		throw new UserError('V8 cannot change a return from inside for...of or try...finally.');
	}
}

async function setReturnValue(client: InspectorClient, {callFrameId}: CallFrame, slot: number): Promise<Handle> {
	const {result} = await client.send('Debugger.evaluateOnCallFrame', {
		callFrameId,
		expression: `${bridgeName}.pinned[${slot}]`,
		objectGroup: 'backtrace',
	});
	const value = new Handle(result);
	await client.send('Debugger.setReturnValue', {newValue: value.argument});
	return value;
}

/** Finishes the innermost frame, and has it return the value that the helper has pinned in `slot`. */
export function returnMotion(
	tools: FinishTools & Pick<MotionTools, 'client'>,
	pause: Pause,
	frame: CallFrame | undefined,
	slot: number,
): Motion {
	if (pause.isException) {
		throw new UserError('V8 cannot turn an error that is being thrown into a return.');
	}

	if (frame !== pause.top) {
		throw new UserError('Only the innermost frame can return. Select it with "frame 0".');
	}

	checkCanChangeReturn(pause, frame);
	return new FinishMotion(tools, pause, frame, async returning => setReturnValue(tools.client, returning, slot));
}
