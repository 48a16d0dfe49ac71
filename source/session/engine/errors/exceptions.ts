import type {Protocol} from 'devtools-protocol';
import {helperUrl, type Comparison, type Fatal} from '../../../agent/protocol.js';
import {ignoreDisconnect, ignoreRefusal, type InspectorClient} from '../../../inspector/client.js';
import type {Scripts} from '../../../sources/scripts.js';
import {messageOf} from '../../../support/errors.js';
import {activationsOf, type Activation, type Halt} from '../frames.js';
import {Handle, type HelperClient} from '../helper.js';
import {notifyOnce} from '../notify-once.js';
import type {CallFrame, Pause} from '../pause.js';
import {typed, type Evaluator} from '../../values/evaluator.js';
import type {Catches} from '../../intent/catches.js';
import {pack, unpack} from './remains.js';
import {ThrowThrottle} from './throw-throttle.js';

type Thrown = Protocol.Runtime.RemoteObject & {uncaught?: boolean};

export type ExceptionsGear = {
	client: InspectorClient;
	scripts: Scripts;
	helper: HelperClient;
	evaluator: Evaluator;
	policy: Catches;
	notify: (text: string) => void;
	tracesThrows: () => boolean;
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

/**
Decides which of a thread's exceptions are stops.

V8's guess at "uncaught" is sound only for a plain throw outside any ES module's top level. For the rest, the throw's
scopes are kept, and the stop comes when Node gives up on the error.
*/
export class Exceptions {
	readonly #throttle: ThrowThrottle;
	/** Unknown until the first of the user's scripts has compiled. */
	#hasModules: boolean | undefined;
	#mode = 'none';
	#exposed = false;
	#isStepping = false;
	#loaderThrows = 0;

	/** A thread that starts in the user's code may throw before the debugger hears what kind of module that is. */
	constructor(private readonly gear: ExceptionsGear, private readonly starts: {inOwnCode: boolean; inModule: boolean}) {
		this.#throttle = new ThrowThrottle({
			client: gear.client,
			helper: gear.helper,
			isInHelper: (event, name) => this.#isInHelper(event, name),
			apply: async () => this.#apply(),
			backedOff: () => {
				// A wrapper such as npm has nothing to lose.
				if (this.#hasOwnCode) {
					notifyOnce(gear.notify, gear.policy.uncaught ? backOffNotice : stepBackOffNotice);
				}
			},
		});
		gear.scripts.added.subscribe(script => {
			if (!this.#hasModules && this.#hasModules !== script.info.isModule && gear.scripts.isOwn(script)) {
				this.#hasModules = starts.inModule || script.info.isModule;
				this.#apply().catch(ignoreDisconnect);
			}
		});
	}

	/** Whether the user has asked to hear of handled throws too. */
	get #wantsEvery(): boolean {
		return this.gear.policy.catches.length > 0 || this.gear.tracesThrows();
	}

	get #hasOwnCode(): boolean {
		return this.#hasModules !== undefined;
	}

	/** A step has to hear of every throw, which may take it where V8 does not follow. */
	async arm(isStepping = this.#isStepping): Promise<void> {
		this.#isStepping = isStepping;
		await this.#throttle.reset(isStepping);
	}

	async judge(pause: Pause): Promise<Halt | undefined> {
		const halt = await this.#haltAt(pause);
		if (!halt && !this.#wantsEvery && !this.#isPartOfLoading(pause)) {
			await this.#throttle.count(pause, (pause.event.data as Thrown).uncaught === true);
		}

		return halt;
	}

	/** The helper pauses when an error is about to end the thread. */
	async fatalAt(pause: Pause): Promise<Fatal | undefined> {
		if (!this.#isInHelper(pause.event, 'onUncaught')) {
			return undefined;
		}

		const {changes, isBackingOff} = this.#throttle;
		return this.gear.helper.call('fatal', {changes, isBackingOff}, await this.#rejectedAt(pause));
	}

	async postMortem(fatal: Fatal): Promise<Halt | undefined> {
		const {client, scripts, policy, notify} = this.gear;
		if (fatal.seen || !policy.uncaught) {
			return undefined;
		}

		if (!fatal.note && this.#throttle.changes > 0 && this.#hasOwnCode) {
			notify(unseenNotice);
		}

		const {activations, error} = await unpack(fatal, client, scripts);
		return activations.some(({frame}) => !frame.library) && await this.#isMet(policy.uncaught.condition, error, activations)
			? {reason: {kind: 'uncaught exception', error: fatal.message, asserted: await this.#asserted(error)}, activations, error}
			: undefined;
	}

	/** Makes the error `$error`, until the stop is left. */
	async expose(error: Thrown | undefined, activations: Activation[]): Promise<void> {
		const {client, evaluator} = this.gear;
		if (error) {
			const {remote} = await evaluator.run('globalThis', activations.find(({callFrame}) => callFrame), typed);
			this.#exposed = true;
			await client.send('Runtime.callFunctionOn', {
				objectId: remote.objectId,
				functionDeclaration: 'function (value) { "$error" in this[0] || Object.defineProperty(this[0], "$error", {get: function tdbgError() { return value; }, configurable: true}); }',
				arguments: [new Handle(error).argument],
			}).catch(() => undefined);
		}
	}

	/** Called as the thread leaves a stop. */
	async conceal(activations: Activation[]): Promise<void> {
		await Promise.all([this.#hideError(activations), this.#throttle.cancelPauseAfterBurst()]);
	}

	async #apply(): Promise<void> {
		const state = this.#wantedMode();
		if (state !== this.#mode) {
			this.#mode = state;
			await this.gear.client.send('Debugger.setPauseOnExceptions', {state});
		}
	}

	#wantedMode(): 'all' | 'uncaught' | 'none' {
		const {uncaught} = this.gear.policy;
		if (this.#wantsEvery) {
			return 'all';
		}

		if (this.#throttle.rest) {
			return uncaught ? this.#throttle.rest : 'none';
		}

		if (this.#isStepping || (uncaught && (this.#hasModules ?? this.starts.inOwnCode))) {
			return 'all';
		}

		return uncaught ? 'uncaught' : 'none';
	}

	/**
	A loader throws for each name that it tries in vain. That is in proportion to the loading, and backing off for it
	would lose the variables of a crash at start-up.
	*/
	#isPartOfLoading(pause: Pause): boolean {
		const isLoader = (frame: CallFrame): boolean => pause.scriptOf(frame).file.startsWith('node:internal/modules/');
		const isLoaded = (frame: CallFrame): boolean => pause.ownershipOf(frame) === 'own' || pause.isTopLevel(frame);
		const nearest = pause.frames.find(frame => isLoader(frame) || isLoaded(frame));
		if (!nearest || !isLoader(nearest)) {
			return false;
		}

		const {atFirst, perScript} = freeLoaderThrows;
		return ++this.#loaderThrows <= atFirst + (perScript * this.gear.scripts.all().length);
	}

	#isInHelper({callFrames: [top]}: Pause['event'], name: string): boolean {
		return top?.functionName === name && this.gear.scripts.get(top.location.scriptId).file === helperUrl;
	}

	/** If a rejection is ending the thread, its reason in an array of one. Only Node's own frame still has it. */
	async #rejectedAt(pause: Pause): Promise<Handle | undefined> {
		const frame = pause.frames.find(candidate => pause.scriptOf(candidate).file === 'node:internal/process/promises');
		if (!frame) {
			return undefined;
		}

		const reply = await this.gear.client.send('Debugger.evaluateOnCallFrame', {
			callFrameId: frame.callFrameId, expression: '[reason]', objectGroup: 'backtrace', silent: true,
		}).catch(ignoreRefusal);
		return reply && !reply.exceptionDetails ? new Handle(reply.result) : undefined;
	}

	async #haltAt(pause: Pause): Promise<Halt | undefined> {
		const {scripts, helper, policy} = this.gear;
		const error = pause.event.data as Thrown;
		const firstOwn = pause.frames.findIndex(frame => pause.ownershipOf(frame) === 'own');
		const isCertain = pause.event.reason === 'exception' && error.uncaught === true;
		if (firstOwn === -1 && !(isCertain && scripts.all().some(script => scripts.isOwn(script)))) {
			return undefined;
		}

		const kept = activationsOf(pause, scripts, keptFrames);
		const keep = async (seen: boolean): Promise<void> => {
			const {text, objects} = pack(kept);
			const note = {
				text, seen, isRejection: pause.event.reason === 'promiseRejection', changes: this.#throttle.changes,
			};
			await helper.call('keepRemains', note, new Handle(error), ...objects).catch(() => undefined);
		};

		const halt = async (kind: 'exception' | 'uncaught exception'): Promise<Halt> => ({
			reason: {kind, error: await helper.call('headline', new Handle(error)), asserted: await this.#asserted(error)}, activations: activationsOf(pause, scripts), error,
		});

		if (policy.uncaught && isCertain && kept.length > 0 && !await helper.call('handlesUncaught') && await this.#isMet(policy.uncaught.condition, error, kept)) {
			await keep(true);
			return halt('uncaught exception');
		}

		if (policy.uncaught && kept.length > 0) {
			await keep(false);
		}

		// Node's loader, and libraries as they load, try things and catch the failures.
		const isLoading = pause.frames.slice(0, firstOwn).some(frame => pause.scriptOf(frame).file.startsWith('node:internal/modules/'));
		if (firstOwn === -1 || isLoading || !await this.#isCaught(error, kept)) {
			return undefined;
		}

		// Libraries pass an error up by throwing it again and again.
		return await helper.call('isRepeat', new Handle(error)) && firstOwn > 0 ? undefined : halt('exception');
	}

	async #hideError(activations: Activation[]): Promise<void> {
		if (this.#exposed) {
			this.#exposed = false;
			const code = 'Object.getOwnPropertyDescriptor(globalThis, "$error")?.get?.name === "tdbgError" && delete globalThis.$error';
			await this.gear.evaluator.run(code, activations.find(({callFrame}) => callFrame), typed);
		}
	}

	async #asserted(error: Thrown | undefined): Promise<Comparison | undefined> {
		return error?.objectId ? this.gear.helper.call('compareAsserted', new Handle(error)).catch(() => undefined) : undefined;
	}

	async #isCaught(error: Thrown, activations: Activation[]): Promise<boolean> {
		const {policy, helper} = this.gear;
		const classes = policy.catches.length > 0 ? ['all', ...await helper.call('classes', new Handle(error))] : [];
		for (const {what, condition} of policy.catches) {
			// eslint-disable-next-line no-await-in-loop -- the first that holds is enough
			if (classes.includes(what) && await this.#isMet(condition, error, activations)) {
				return true;
			}
		}

		return false;
	}

	/** A condition that throws stops the program, and is reported. */
	async #isMet(condition: string | undefined, error: Thrown | undefined, activations: Activation[]): Promise<boolean> {
		if (condition === undefined) {
			return true;
		}

		const {evaluator, helper, notify} = this.gear;
		await this.expose(error, activations);
		try {
			const handle = await evaluator.evaluate(`!!(${condition}\n)`, activations.find(({frame}) => !frame.library) ?? activations[0], typed);
			return await helper.call('headline', handle) === 'true';
		} catch (error_) {
			notify(`The condition of the catch failed: ${messageOf(error_)}`);
			return true;
		} finally {
			await this.#hideError(activations);
		}
	}
}
