// Motions that change what the program does.
import {bridgeName} from '../../../agent/protocol.js';
import type {InspectorClient} from '../../../inspector/client.js';
import {UserError} from '../../../support/errors.js';
import {spanOf} from '../frames.js';
import {Handle} from '../helper.js';
import type {CallFrame, Pause} from '../pause.js';
import {FinishMotion} from './finish.js';
import {headHome, type Gear, type Motion} from './motion.js';

/** Drops the frames above one, and calls its function again. */
export function restartMotion(gear: Gear, pause: Pause, frame: CallFrame | undefined): Motion {
	if (!frame || pause.isTopLevel(frame)) {
		throw new UserError('The top level of a file cannot be restarted alone. "restart" runs the whole program again.');
	}

	// V8 accepts the request, and then aborts the process at a throw, or runs on without restarting at a rejection.
	if (pause.isException) {
		throw new UserError('V8 cannot restart a frame while an error is being thrown. '
			+ 'Step to where it is handled, and restart a frame from there.');
	}

	if (!frame.canBeRestarted || spanOf(pause.scriptOf(frame), frame)?.lowered) {
		throw new UserError('V8 cannot restart an async function or a generator, nor a frame below one or below native code.');
	}

	return {
		async advance(next, cause) {
			if (cause === 'start') {
				return {method: 'resume', restarts: frame};
			}

			return gear.isHome(next.top) ? {reason: {kind: 'step'}} : headHome(next, gear);
		},
	};
}

function checkAtReturn(pause: Pause, frame: CallFrame): void {
	const script = pause.scriptOf(frame);
	const span = spanOf(script, frame);
	const isArrowBody = span !== undefined && script.text?.text[span.body] !== '{';
	if (span?.async === true || span?.generator) {
		throw new UserError('V8 cannot change what an async function or a generator returns.');
	}

	if (!span || !(frame.returnValue ?? (isArrowBody || /^return\b/v.test(script.textAt(frame.location, 7))))) {
		throw new UserError('The function is not at a return. Run to its "return" first: V8 cannot leave a function early.');
	}

	if (pause.blindSpotOf(frame)) {
		throw new UserError('V8 cannot change a return from inside for...of or try...finally.');
	}
}

/** Finishes the innermost frame with the value that the helper holds in `slot`. */
export function returnMotion(client: InspectorClient, gear: Gear, pause: Pause, {frame, slot}: {frame?: CallFrame; slot: number}): Motion {
	if (pause.isException) {
		throw new UserError('V8 cannot turn an error that is being thrown into a return.');
	}

	if (frame !== pause.top) {
		throw new UserError('Only the innermost frame can return. Select it with "frame 0".');
	}

	checkAtReturn(pause, frame);
	return new FinishMotion(gear, pause, frame, async ({callFrameId}) => {
		const {result} = await client.send('Debugger.evaluateOnCallFrame', {callFrameId, expression: `${bridgeName}.pinned[${slot}]`, objectGroup: 'backtrace'});
		const value = new Handle(result);
		await client.send('Debugger.setReturnValue', {newValue: value.argument});
		return value;
	});
}
