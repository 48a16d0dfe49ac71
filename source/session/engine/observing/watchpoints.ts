import {bridgeName} from '../../../agent/protocol.js';
import {loggedAs} from '../../../support/log.js';
import type {Breakpoints} from '../../intent/breakpoints.js';
import type {Intent} from '../../intent/intent.js';
import type {StopReason} from '../../model.js';
import {askedLimits} from '../../values/limits.js';
import type {ThreadAccess} from '../../values/thread-access.js';
import type {Activation} from '../activation.js';
import {spanOf} from '../frames.js';
import {functionKey, type CallFrame, type Pause} from '../pause.js';
import {formulaOf} from './formulas.js';
import type {RecordedFrame, Recording} from './recording.js';

/** The call in which a watchpoint was set. V8 gives a frame no lasting id, so it is known by function and depth. */
type Call = {key: string; depth: number; isAsync: boolean};

/** A watchpoint that the debugger reads at each step. It does so in the `call` for as long as that lasts. */
type Sampled = {code: string; call?: Call};

/** The frame whose variables an expression means, and the pause that the thread is in. */
export type WatchedFrame = {activation: Activation; recorded: RecordedFrame | undefined; pause: Pause};

function callOf({activation: {callFrames: [frame]}, pause}: WatchedFrame): Call | undefined {
	return frame && {
		key: functionKey(frame),
		depth: pause.depth - pause.frames.indexOf(frame),
		isAsync: spanOf(pause.scriptOf(frame), frame)?.async ?? false,
	};
}

/** The frame of a watchpoint's call. Once the call is over, the watchpoint forgets it. */
function followCall(sampled: Sampled, pause: Pause): CallFrame | undefined {
	const {call} = sampled;
	if (!call) {
		return undefined;
	}

	// After an `await` the same call goes on at another depth.
	const candidates = call.isAsync ? pause.frames : [pause.frames[pause.depth - call.depth]];
	const frame = candidates.findLast(candidate => candidate && functionKey(candidate) === call.key);
	const isOver = !frame || (frame === pause.top && frame.returnValue);
	if (isOver && !call.isAsync) {
		sampled.call = undefined;
	}

	return frame;
}

/**
One thread's watchpoints, and its conditions that are tested anywhere.

In recorded code the helper tests them by itself, after each write that may matter. Otherwise they are *sampled*: the
thread runs by steps, and the debugger reads them at each. Either way the helper notes each change.
*/
export class Watchpoints {
	/** Those that the helper has been given, by id. One that is not sampled has no value here. */
	readonly #known = new Map<number, Sampled | undefined>();
	/** The ids that the helper was last told are enabled. */
	#enabledIds = '';

	constructor(
		private readonly access: ThreadAccess,
		private readonly breakpoints: Breakpoints,
		private readonly recording: () => Recording | undefined,
	) {}

	get needsSteps(): boolean {
		return this.#sampled().length > 0;
	}

	isSampled(id: number): boolean {
		return this.#known.get(id) !== undefined;
	}

	/** The expression keeps the meaning that it has in the frame, or without one in the global scope. */
	async add(id: number, expression: string, frame: WatchedFrame | undefined): Promise<void> {
		const {helper, evaluator} = this.access;
		const {activation, recorded} = frame ?? {};
		const code = await evaluator.translate(expression, activation);
		await Promise.all([
			helper.bridge(activation?.callFrames[0]),
			helper.call('watch', formulaOf(id, code), recorded),
		]);
		if (recorded) {
			this.#known.set(id, undefined);
		} else {
			this.#known.set(id, {code, call: frame && callOf(frame)});
			await evaluator.run(`${bridgeName}.sample(${id}, () => (${code}\n))`, activation, askedLimits);
		}
	}

	/** Gives the helper the conditions that it lacks, and tells it which of them all are enabled. */
	async sync(): Promise<void> {
		const intents = this.breakpoints.intents.filter(({watch}) => watch);
		const lacking = intents.filter(({id, watch}) => watch!.anywhere && !this.#known.has(id));
		await Promise.all(lacking.map(async ({id, watch}) => this.#addAnywhere(id, watch!.expression)));
		const ids = intents.filter(({enabled}) => enabled).map(({id}) => id);
		if (ids.join(',') !== this.#enabledIds) {
			this.#enabledIds = ids.join(',');
			await this.access.helper.call('enableWatches', ids);
		}
	}

	/** Reads each sampled one where V8 is paused. Gives the reason to stop, if one has changed or never ends. */
	async sample(pause: Pause): Promise<StopReason | undefined> {
		const all = this.#sampled();
		const outcomes = await Promise.all(all.map(async intent => this.#read(intent, pause)));
		const endless = all[outcomes.indexOf('endless')];
		if (endless) {
			const fault = `it was interrupted after ${askedLimits.timeout / 1000} seconds`;
			return {kind: 'breakpoint', id: endless.id, fault};
		}

		return outcomes.includes('changed') ? this.takeChange() : undefined;
	}

	/** The reason to stop for the change that the helper has noted. */
	async takeChange(): Promise<StopReason | undefined> {
		const noted = await this.access.helper.call('takeWatchChange');
		const intent = noted && this.breakpoints.intents.find(({id}) => id === noted.id);
		if (!intent) {
			return undefined;
		}

		this.breakpoints.progress.noteHits(intent, 1);
		const {id, ...change} = noted;
		return intent.watch!.anywhere ? {kind: 'breakpoint', id} : {kind: 'watchpoint', id, change};
	}

	async #addAnywhere(id: number, code: string): Promise<void> {
		const {helper} = this.access;
		this.#known.set(id, this.recording() ? undefined : {code});
		await Promise.all([helper.bridge(), helper.call('watch', formulaOf(id, code, true), undefined)]);
	}

	#sampled(): Intent[] {
		if (this.#known.size === 0) {
			return [];
		}

		return this.breakpoints.intents.filter(({id, enabled}) => enabled && this.isSampled(id));
	}

	async #read({id, watch}: Intent, pause: Pause): Promise<'same' | 'changed' | 'endless'> {
		const sampled = this.#known.get(id)!;
		const frame = watch!.anywhere ? pause.top : followCall(sampled, pause);
		// Once the frame has gone, the helper reads through the function that it was last given from there.
		const reader = frame ? `, () => (${sampled.code}\n)` : '';
		const {timeout} = askedLimits;
		const start = performance.now() - 1;
		const reply = await this.access.client.send('Debugger.evaluateOnCallFrame', {
			callFrameId: (frame ?? pause.top).callFrameId,
			expression: `${bridgeName}.sample(${id}${reader})`,
			silent: true,
			timeout,
		}).catch(loggedAs('sampling a watchpoint'));
		if (!reply && performance.now() - start >= timeout) {
			return 'endless';
		}

		return reply?.result.value === true ? 'changed' : 'same';
	}
}
