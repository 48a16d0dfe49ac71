import type {Protocol} from 'devtools-protocol';
import {helperUrl, type FatalError} from '../../../agent/protocol.js';
import {ignoreDisconnect, ignoreRefusal} from '../../../inspector/client.js';
import {messageOf} from '../../../support/errors.js';
import {loggedAs} from '../../../support/log.js';
import type {Catches} from '../../intent/catches.js';
import type {Comparison} from '../../model.js';
import {askedLimits} from '../../values/limits.js';
import type {ThreadAccess} from '../../values/thread-access.js';
import type {Activation, ThreadStop} from '../activation.js';
import {activationsOf} from '../frames.js';
import {Handle} from '../helper.js';
import {notifyOnce} from '../notify-once.js';
import type {CallFrame, Pause} from '../pause.js';
import {ErrorVariable} from './error-variable.js';
import {packFrames, unpackFrames} from './kept-frames.js';
import {FailedTests} from './tests/failed-tests.js';
import type {FailurePast} from './tests/failure-frames.js';
import {ThrowThrottle} from './throw-throttle.js';

/** `uncaught` is V8's guess. */
type Thrown = Protocol.Runtime.RemoteObject & {uncaught?: boolean};

export type ExceptionsOptions = {
	notify: (text: string) => void;
	tracesThrows: () => boolean;
	isRecorded: () => boolean;
	past: FailurePast;
	/** Such a thread may throw before the debugger has heard of any of its scripts. */
	startsInOwnCode: boolean;
	/** Whether Node runs even CommonJS from inside an ES module there. */
	startsInModule: boolean;
};

const keptFrames = 50;

/** How many throws of the module loader the throttle does not count: at first, and more for each script. */
const freeLoaderThrows = {atFirst: 1000, perScript: 10};

const backOffNotice = 'The program handles errors too fast for tdbg to look at each. '
	+ 'If one that it passes over is fatal, the stop will have no variables.';
const stepBackOffNotice = 'The program handles errors too fast for tdbg to look at each. '
	+ 'A step may run on if one that it passes over leaves the function.';
const unseenNotice = 'tdbg did not see this error thrown, and was passing over errors to keep the program fast. '
	+ 'It knows only the error\'s own stack, which shows where the error was made.';

export function isModuleLoader(pause: Pause, frame: CallFrame): boolean {
	return pause.scriptOf(frame).file.startsWith('node:internal/modules/');
}

/**
Decides which of a thread's exceptions are stops.

V8 guesses whether a throw is uncaught, and is right only for a plain throw outside the top level of any ES module.
For every other throw the helper keeps the scopes, and the stop comes later, if Node gives up on the error.
*/
export class Exceptions {
	readonly failedTests: FailedTests;
	readonly #throttle: ThrowThrottle;
	readonly #errorVariable: ErrorVariable;
	/** Whether any of the user's code is an ES module. Unknown until the first of their scripts has compiled. */
	#hasModules: boolean | undefined;
	/** Which throws V8 has been told to pause at. */
	#mode = 'none';
	#isStepping = false;
	#loaderThrows = 0;

	constructor(
		private readonly access: ThreadAccess,
		private readonly catches: Catches,
		private readonly options: ExceptionsOptions,
	) {
		const {client, helper, scripts} = access;
		this.#errorVariable = new ErrorVariable(access);
		this.#throttle = new ThrowThrottle({
			client,
			helper,
			isInHelper: (event, name) => this.#isInHelper(event, name),
			apply: async () => this.applyMode(),
			mayMute: () => !this.#pausesOnlyForRecording || this.failedTests.isActive,
			backedOff: () => {
				// A wrapper such as npm runs none of the user's code, so its errors matter to nobody.
				if (this.#hasOwnCode && this.#isRestALoss) {
					notifyOnce(options.notify, catches.uncaught ? backOffNotice : stepBackOffNotice);
				}
			},
		});
		this.failedTests = new FailedTests(access, catches, {
			...options,
			foundRunner: async () => this.applyMode(),
			throttle: () => this.#throttle,
			endBackOff: async () => this.#throttle.reset(this.#isStepping),
		});
		scripts.added.subscribe(script => {
			if (!this.#hasModules && this.#hasModules !== script.info.isModule && scripts.isOwn(script)) {
				this.#hasModules = options.startsInModule || script.info.isModule;
				this.applyMode().catch(ignoreDisconnect);
			}
		});
	}

	/** Whether the user has asked to hear of handled throws too. */
	get #wantsEvery(): boolean {
		return this.catches.list().length > 0 || this.options.tracesThrows();
	}

	get #hasOwnCode(): boolean {
		return this.#hasModules !== undefined;
	}

	/** Whether a step or a post-mortem needs V8 to pause at the throws that it takes to be handled. */
	get #needsHandled(): boolean {
		const mayGuessWrong = this.#hasModules ?? this.options.startsInOwnCode;
		return this.#isStepping || (this.catches.uncaught !== undefined && mayGuessWrong);
	}

	/** Outside tests no place is muted then, since that would hide an uncaught throw there, which a rest does not. */
	get #pausesOnlyForRecording(): boolean {
		return (this.options.isRecorded() || this.failedTests.isActive) && !this.#needsHandled;
	}

	/** Whether the throttle is passing over throws that a step or a post-mortem needs. */
	get #isRestALoss(): boolean {
		// A test runner takes the errors that nothing else handles.
		if (this.failedTests.isActive && !this.#isStepping) {
			return false;
		}

		const hidesUncaught = this.#throttle.pausesDuringRest === 'none' && this.catches.uncaught !== undefined;
		return !this.#pausesOnlyForRecording || hidesUncaught;
	}

	/** Tells V8 which throws to pause at. During a step that is all of them. */
	async arm(isStepping = this.#isStepping): Promise<void> {
		this.#isStepping = isStepping;
		await Promise.all([this.#throttle.reset(isStepping), this.failedTests.sync()]);
	}

	/** For a pause at a throw or a rejection. `trace` is called once the recording has been told of it. */
	async stopAt(pause: Pause, trace: () => Promise<void>): Promise<ThreadStop | undefined> {
		// Requests are served in order, so nothing has to wait for this one.
		const noting = this.#noteThrow(pause);
		await Promise.all([trace(), this.failedTests.keepThrow(pause)]);
		const [stop] = await Promise.all([this.#stopIfWanted(pause), noting]);
		if (!stop && !this.#wantsEvery && !this.#isPartOfLoading(pause)) {
			await this.#throttle.count(pause, (pause.event.data as Thrown).uncaught === true);
		}

		return stop;
	}

	/** The helper makes a pause when an error is about to end the thread. This gives that error, if this is one. */
	async fatalAt(pause: Pause): Promise<FatalError | undefined> {
		if (!this.#isInHelper(pause.event, 'onUncaught')) {
			return undefined;
		}

		const {changes, isBackingOff} = this.#throttle;
		return this.access.helper.call('describeFatalError', {changes, isBackingOff}, await this.#rejectionAt(pause));
	}

	/** The stop for a fatal error, with the frames that were kept when it was thrown. */
	async postMortem(fatal: FatalError): Promise<ThreadStop | undefined> {
		const {uncaught} = this.catches;
		if (fatal.seen || !uncaught) {
			return undefined;
		}

		if (!fatal.note && this.#throttle.changes > 0 && this.#hasOwnCode) {
			this.options.notify(unseenNotice);
		}

		const {activations, error} = await unpackFrames(fatal, this.access);
		const hasOwnFrame = activations.some(({frame}) => !frame.library);
		if (!hasOwnFrame || !await this.#isMet(uncaught.condition, error, activations)) {
			return undefined;
		}

		const asserted = await this.#asserted(error);
		return {reason: {kind: 'uncaught exception', error: fatal.message, asserted}, activations, error};
	}

	async enterStop({reason, error, activations}: ThreadStop): Promise<void> {
		// The frames that a failed test has left behind bring a `$error` of their own.
		if (!('test' in reason) || activations[0]!.callFrames.length > 0) {
			await this.#errorVariable.define(error, activations);
		}
	}

	async leaveStop(stop: ThreadStop | undefined): Promise<void> {
		await Promise.all([
			this.#errorVariable.delete(stop?.activations ?? []),
			this.#throttle.cancelPauseAfterBurst(),
			this.failedTests.leaveStop(),
		]);
	}

	/** Tells V8 which throws to pause at, if that has changed. */
	async applyMode(): Promise<void> {
		const state = this.#wantedMode();
		if (state !== this.#mode) {
			this.#mode = state;
			await this.access.client.send('Debugger.setPauseOnExceptions', {state});
		}
	}

	#wantedMode(): 'all' | 'uncaught' | 'none' {
		const {uncaught} = this.catches;
		if (this.#wantsEvery) {
			return 'all';
		}

		if (this.#throttle.pausesDuringRest) {
			return uncaught ? this.#throttle.pausesDuringRest : 'none';
		}

		const recordsOwnCode = this.options.isRecorded() && (this.#hasOwnCode || this.options.startsInOwnCode);
		if (this.#needsHandled || recordsOwnCode || this.failedTests.isActive) {
			return 'all';
		}

		return uncaught ? 'uncaught' : 'none';
	}

	/**
	A loader throws for each name that it tries in vain. That is in proportion to the loading, and backing off for it
	would lose the variables of a crash at start-up.
	*/
	#isPartOfLoading(pause: Pause): boolean {
		const isLoaded = (frame: CallFrame): boolean => pause.ownershipOf(frame) === 'own' || pause.isTopLevel(frame);
		const nearest = pause.frames.find(frame => isModuleLoader(pause, frame) || isLoaded(frame));
		if (!nearest || !isModuleLoader(pause, nearest)) {
			return false;
		}

		const {atFirst, perScript} = freeLoaderThrows;
		this.#loaderThrows++;
		return this.#loaderThrows <= atFirst + (perScript * this.access.scripts.all().length);
	}

	#isInHelper({callFrames: [top]}: Pause['event'], name: string): boolean {
		return top?.functionName === name && this.access.scripts.get(top.location.scriptId).file === helperUrl;
	}

	/** If a rejection is ending the thread, its reason in an array of one. Only Node's own frame still has it. */
	async #rejectionAt(pause: Pause): Promise<Handle | undefined> {
		const frame = pause.frames.find(other => pause.scriptOf(other).file === 'node:internal/process/promises');
		if (!frame) {
			return undefined;
		}

		const reply = await this.access.client.send('Debugger.evaluateOnCallFrame', {
			callFrameId: frame.callFrameId, expression: '[reason]', objectGroup: 'backtrace', silent: true,
		}).catch(ignoreRefusal);
		return reply && !reply.exceptionDetails ? new Handle(reply.result) : undefined;
	}

	async #noteThrow(pause: Pause): Promise<void> {
		if (this.options.isRecorded() && pause.frames.some(frame => pause.ownershipOf(frame) === 'own')) {
			const isRejection = pause.event.reason === 'promiseRejection';
			await this.access.helper.call('noteThrow', new Handle(pause.event.data as Thrown), isRejection)
				.catch(loggedAs('telling the recording of a throw'));
		}
	}

	async #stopIfWanted(pause: Pause): Promise<ThreadStop | undefined> {
		const {scripts, helper} = this.access;
		const error = pause.event.data as Thrown;
		const firstOwn = pause.frames.findIndex(frame => pause.ownershipOf(frame) === 'own');
		const isSurelyUncaught = pause.event.reason === 'exception' && error.uncaught === true;
		if (firstOwn === -1 && !(isSurelyUncaught && scripts.all().some(script => scripts.isOwn(script)))) {
			return undefined;
		}

		const activations = activationsOf(pause, scripts, keptFrames);
		const {uncaught} = this.catches;
		if (uncaught && activations.length > 0) {
			const stopsNow = isSurelyUncaught
				&& !await helper.call('handlesUncaught')
				&& await this.#isMet(uncaught.condition, error, activations);
			await this.#keepFrames(pause, activations, stopsNow);
			if (stopsNow) {
				return this.#stopFor(pause, 'uncaught exception');
			}
		}

		// Node's loader, and libraries as they load, try things and catch the failures.
		const isLoading = pause.frames.slice(0, firstOwn).some(frame => isModuleLoader(pause, frame));
		if (firstOwn === -1 || isLoading || !await this.#matchesCatch(error, activations)) {
			return undefined;
		}

		// Libraries pass an error up by throwing it again and again.
		const isRepeat = await helper.call('isRepeat', new Handle(error));
		return isRepeat && firstOwn > 0 ? undefined : this.#stopFor(pause, 'exception');
	}

	/** Has the helper keep the frames, in case the error is fatal. `seen` says that it gets its stop now. */
	async #keepFrames(pause: Pause, activations: Activation[], seen: boolean): Promise<void> {
		const {text, objects} = packFrames(activations);
		const note = {
			text, seen, isRejection: pause.event.reason === 'promiseRejection', changes: this.#throttle.changes,
		};
		await this.access.helper.call('saveThrow', note, new Handle(pause.event.data as Thrown), ...objects)
			.catch(loggedAs('keeping the frames of a throw'));
	}

	async #stopFor(pause: Pause, kind: 'exception' | 'uncaught exception'): Promise<ThreadStop> {
		const error = pause.event.data as Thrown;
		const headline = await this.access.helper.call('headline', new Handle(error));
		await this.failedTests.noteShown(new Handle(error));
		const reason = {kind, error: headline, asserted: await this.#asserted(error)};
		return {reason, activations: activationsOf(pause, this.access.scripts), error};
	}

	/** What was expected and what was got, if the error is a failed assertion's. */
	async #asserted(error: Thrown | undefined): Promise<Comparison | undefined> {
		if (!error?.objectId) {
			return undefined;
		}

		return this.access.helper.call('compareAsserted', new Handle(error)).catch(loggedAs('reading an assertion'));
	}

	async #matchesCatch(error: Thrown, activations: Activation[]): Promise<boolean> {
		const catches = this.catches.list().filter(({isStandIn}) => !(isStandIn && this.failedTests.isActive));
		if (catches.length === 0) {
			return false;
		}

		const classes = new Set(['all', ...await this.access.helper.call('classes', new Handle(error))]);
		for (const {what, condition} of catches) {
			// eslint-disable-next-line no-await-in-loop -- the first that is met is enough
			if (classes.has(what) && await this.#isMet(condition, error, activations)) {
				return true;
			}
		}

		return false;
	}

	/** A condition that throws counts as met, and is reported. */
	async #isMet(condition: string | undefined, error: Thrown | undefined, frames: Activation[]): Promise<boolean> {
		if (condition === undefined) {
			return true;
		}

		await this.#errorVariable.define(error, frames);
		try {
			const nearestOwn = frames.find(({frame}) => !frame.library) ?? frames[0];
			return await this.access.evaluator.isMet(condition, nearestOwn, askedLimits);
		} catch (error_) {
			this.options.notify(`The condition of the catch failed: ${messageOf(error_)}`);
			return true;
		} finally {
			await this.#errorVariable.delete(frames);
		}
	}
}
