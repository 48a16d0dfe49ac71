import type {Protocol} from 'devtools-protocol';
import {helperUrl, type Comparison, type Fatal} from '../../agent/protocol.js';
import {ignoreDisconnect, type InspectorClient} from '../../inspector/client.js';
import type {Scripts} from '../../sources/scripts.js';
import {messageOf} from '../../support/errors.js';
import {activationsOf, type Activation, type Halt} from '../frames.js';
import {Handle, type HelperClient} from '../helper.js';
import type {Pause} from '../pause.js';
import {typed, type Evaluator} from '../values/evaluator.js';
import {Muffler} from './muffler.js';
import type {ErrorPolicy} from './policy.js';
import {pack, unpack} from './remains.js';

type Thrown = Protocol.Runtime.RemoteObject & {uncaught?: boolean};

export type ExceptionsGear = {
	client: InspectorClient;
	scripts: Scripts;
	helper: HelperClient;
	evaluator: Evaluator;
	policy: ErrorPolicy;
	notify: (text: string) => void;
	tracesThrows: () => boolean;
};

const keptFrames = 50;

/**
Decides which of a thread's exceptions are stops.

V8's guess at "uncaught" is sound only for a plain throw outside any ES module's top level. For the rest, the throw's
scopes are kept, and the stop comes when Node gives up on the error.
*/
export class Exceptions {
	readonly #muffler: Muffler;
	/** Unknown until the first of the user's scripts has compiled. */
	#hasModules: boolean | undefined;
	#mode = 'none';
	#exposed = false;
	#isStepping = false;

	/** A thread that starts in the user's code may throw before the debugger hears what kind of module that is. */
	constructor(private readonly gear: ExceptionsGear, private readonly starts: {inOwnCode: boolean; inModule: boolean}) {
		this.#muffler = new Muffler(gear.client, async () => this.arm());
		gear.scripts.added.subscribe(script => {
			if (!this.#hasModules && this.#hasModules !== script.info.isModule && gear.scripts.isOwn(script)) {
				this.#hasModules = starts.inModule || script.info.isModule;
				this.arm().catch(ignoreDisconnect);
			}
		});
	}

	/** Whether the user has asked to hear of handled throws too. */
	get #wantsEvery(): boolean {
		return this.gear.policy.catches.length > 0 || this.gear.tracesThrows();
	}

	/** A step has to hear of every throw, which may take it where V8 does not follow. */
	async arm(isStepping = this.#isStepping): Promise<void> {
		this.#isStepping = isStepping;
		const {policy: {uncaught}, client} = this.gear;
		const wantsAll = isStepping || (uncaught && (this.#hasModules ?? this.starts.inOwnCode));
		const state = this.#wantsEvery || (wantsAll && !this.#muffler.isResting) ? 'all' : (uncaught ? 'uncaught' : 'none');
		const changed = state !== this.#mode;
		this.#mode = state;
		await Promise.all([this.#muffler.clear(), changed && client.send('Debugger.setPauseOnExceptions', {state})]);
	}

	async judge(pause: Pause): Promise<Halt | undefined> {
		const {scripts, helper, policy} = this.gear;
		const error = pause.event.data as Thrown;
		const firstOwn = pause.frames.findIndex(frame => pause.ownershipOf(frame) === 'own');
		const isCertain = pause.event.reason === 'exception' && error.uncaught === true;
		if (!this.#wantsEvery && pause.depth > 0 && !error.uncaught) {
			await this.#muffler.note(pause.top.location);
		}

		if (firstOwn === -1 && !(isCertain && scripts.all().some(script => scripts.isOwn(script)))) {
			return undefined;
		}

		const kept = activationsOf(pause, scripts, keptFrames);
		const keep = async (seen: boolean): Promise<void> => {
			const {text, objects} = pack(kept);
			await helper.call('keepRemains', {text, seen}, new Handle(error), ...objects).catch(() => undefined);
		};

		const halt = async (kind: 'exception' | 'uncaught exception'): Promise<Halt> => ({
			reason: {kind, error: await helper.call('headline', new Handle(error)), asserted: await this.#asserted(error)}, activations: activationsOf(pause, scripts), error,
		});

		if (policy.uncaught && isCertain && kept.length > 0 && !await helper.call('handlesUncaught') && await this.#holds(policy.uncaught.condition, error, kept)) {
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

	/** The helper pauses when an error is about to end the thread. */
	async fatalAt(pause: Pause): Promise<Fatal | undefined> {
		const isFatal = pause.scriptOf(pause.top).file === helperUrl && pause.top.functionName === 'onUncaught';
		return isFatal ? this.gear.helper.call('fatal') : undefined;
	}

	async postMortem(fatal: Fatal): Promise<Halt | undefined> {
		const {client, scripts, policy} = this.gear;
		if (fatal.seen || !policy.uncaught) {
			return undefined;
		}

		const {activations, error} = await unpack(fatal, client, scripts);
		return activations.some(({frame}) => !frame.library) && await this.#holds(policy.uncaught.condition, error, activations)
			? {reason: {kind: 'uncaught exception', error: fatal.message, asserted: await this.#asserted(error)}, activations, error}
			: undefined;
	}

	/** Makes the error `$error`, until `conceal`. */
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

	async conceal(activations: Activation[]): Promise<void> {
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
			if (classes.includes(what) && await this.#holds(condition, error, activations)) {
				return true;
			}
		}

		return false;
	}

	/** A condition that throws stops the program, and is reported. */
	async #holds(condition: string | undefined, error: Thrown | undefined, activations: Activation[]): Promise<boolean> {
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
			await this.conceal(activations);
		}
	}
}
