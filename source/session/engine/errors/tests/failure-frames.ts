// Chooses the frames that the stop at a failed test shows. By the runner's verdict, the assertion's are mostly gone.
import type {TestFailure} from '../../../../agent/protocol-tests.js';
import {bridgeName} from '../../../../agent/protocol.js';
import {nearestOwnFrame, type Location} from '../../../model.js';
import type {ThreadAccess} from '../../../values/thread-access.js';
import type {Activation} from '../../activation.js';
import {activationsOf} from '../../frames.js';
import type {Pause} from '../../pause.js';
import {framesOfStack, keptActivations} from '../kept-frames.js';
import type {VerdictHook} from './runners.js';

/** The frames at the start of a recorded statement. They can be read while the helper stands at that moment. */
export type RecordedPass = {moment: number; activations: Activation[]; isOnlyPass: boolean};

/** What the thread's recording can say, if it has one. */
export type FailurePast = {
	hasRunSince: (moment: number) => Promise<boolean>;
	/** The last pass through the statement around a place, or the last up to a moment. */
	lastPass: (location: Location, notAfter?: number) => Promise<RecordedPass | undefined>;
};

/** `caveat` says how the values may differ from those at the assertion. With a `moment`, they are the recording's. */
export type FailureFrames = {activations: Activation[]; caveat?: string; moment?: number};

const failureCode = `${bridgeName}.failure`;
export const failureObjectsCode = `${failureCode}.objects`;

const mostNames = 5;
const ranOnCaveat = 'Your code has run on since. Values are shown as they were when this statement began.';

const hasOwnFrame = (activations: Activation[]): boolean => activations.some(({frame}) => !frame.library);

function ownLocationIn(activations: Activation[]): Location {
	const frames = activations.map(({frame}) => frame);
	return frames[nearestOwnFrame(frames)]!.location;
}

/** Code for a frame that is off the stack runs in any context. This gives it the test's globals, and `$error`. */
function withTestsGlobals(activation: Activation): Activation {
	return {
		...activation,
		async enclose(code) {
			const heads = `with (${failureCode}.names) with (${failureCode}.global)`;
			const enclosed = await activation.enclose(code);
			return `(function () { ${heads} return (${enclosed}\n); })()`;
		},
	};
}

function caveatOf({changed, isPartlyChecked}: NonNullable<TestFailure['thrown']>): string | undefined {
	if (changed.length > 0) {
		const names = [...changed.slice(0, mostNames), ...changed.length > mostNames ? ['others'] : []].join(', ');
		return `The contents of ${names} have changed since the throw, and are shown as they are now.`;
	}

	return isPartlyChecked ? 'Objects are shown as they are now, and are too many to check for changes.' : undefined;
}

async function framesAtThrow(
	thrown: NonNullable<TestFailure['thrown']>,
	access: ThreadAccess,
	past: FailurePast,
): Promise<FailureFrames> {
	const {activations} = await keptActivations(thrown.note, failureObjectsCode, access);
	const hasRunOn = thrown.moment !== undefined && await past.hasRunSince(thrown.moment);
	const pass = hasRunOn ? await past.lastPass(ownLocationIn(activations), thrown.moment) : undefined;
	if (pass) {
		return {...pass, caveat: ranOnCaveat};
	}

	return {activations, caveat: caveatOf(thrown)};
}

/** For an error that a library raised in a promise's callback, or that was thrown while the throttle was resting. */
async function framesByStack(
	{stack, stackIsOriginal}: TestFailure,
	{scripts}: ThreadAccess,
	past: FailurePast,
): Promise<FailureFrames | undefined> {
	const traced = await framesOfStack(stack, stackIsOriginal, scripts);
	// The frame that awaited the error is the one to show, so here it counts as on the stack.
	const own = traced.findIndex(({frame}) => !frame.library);
	if (own === -1) {
		return undefined;
	}

	const activations = traced.with(own, {
		...traced[own]!, frame: {...traced[own]!.frame, async: false, hasLostVariables: true},
	});
	const pass = await past.lastPass(ownLocationIn(activations));
	const source = 'This place is from the error\'s stack.';
	if (pass) {
		// Tests that run at once may share a line, and the stack does not say which pass was this test's.
		const when = pass.isOnlyPass ? 'began' : 'last began, which may have been for another test';
		return {...pass, caveat: `${source} Values are shown as they were when this statement ${when}.`};
	}

	return {activations, caveat: `${source} Its variables are gone.`};
}

/** Nothing if none of the user's code has a part in the failure, as in a timeout. */
export async function failureFrames(
	failure: TestFailure,
	{pause, callers}: {pause: Pause; callers: VerdictHook['callers']},
	access: ThreadAccess,
	past: FailurePast,
): Promise<FailureFrames | undefined> {
	const onStack = activationsOf(pause, access.scripts);
	const isLive = callers === 'assertion' || (callers === 'report' && !failure.thrown);
	if (isLive && hasOwnFrame(onStack)) {
		return {activations: onStack};
	}

	const frames = failure.thrown
		? await framesAtThrow(failure.thrown, access, past)
		: await framesByStack(failure, access, past);
	return frames && {...frames, activations: frames.activations.map(activation => withTestsGlobals(activation))};
}
