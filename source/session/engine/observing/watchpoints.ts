import type {WatchRequest} from '../../../agent/protocol-recording.js';
import {bridgeName} from '../../../agent/protocol.js';
import {readsOf, withFieldCalls} from '../../../sources/syntax.js';
import type {Breakpoints} from '../../intent/breakpoints.js';
import type {Intent} from '../../intent/intent.js';
import {spanOf, type Activation} from '../frames.js';
import type {StopReason} from '../../model.js';
import {functionKey, type CallFrame, type Pause} from '../pause.js';
import {typed} from '../../values/evaluator.js';
import type {Recording, RecordingGear} from './recording.js';

/** One that the debugger samples at each step, in the frame where it was set for as long as that lives. */
type Sampled = {code: string; origin?: {key: string; depth: number; isAsync: boolean}};

export function formulaOf(id: number, code: string, anywhere = false): WatchRequest {
	return {
		id, anywhere, ...readsOf(code), code: withFieldCalls(code, `${bridgeName}.field`),
	};
}

/** One thread's watchpoints, and its conditions that hold anywhere. */
export class Watchpoints {
	readonly #known = new Map<number, Sampled | undefined>();
	#enabled = '';

	constructor(private readonly gear: RecordingGear, private readonly breakpoints: Breakpoints, private readonly recording: () => Recording | undefined) {}

	/** Whether running must go by steps. */
	get needsSteps(): boolean {
		return this.#sampled().length > 0;
	}

	isSampled(id: number): boolean {
		return this.#known.get(id) !== undefined;
	}

	/** The expression keeps the meaning that it has in the frame. */
	async add(id: number, expression: string, activation: Activation | undefined, pause: Pause | undefined): Promise<void> {
		const {helper, evaluator} = this.gear;
		const code = await evaluator.translate(expression, activation);
		const found = await this.recording()?.whereaboutsOf(activation);
		await Promise.all([helper.bridge(activation?.callFrame && activation), helper.call('watch', formulaOf(id, code), found?.where, found?.record)]);
		const frame = activation?.callFrame;
		const origin = frame && pause && {key: functionKey(frame), depth: pause.depth - pause.frames.indexOf(frame), isAsync: spanOf(pause.scriptOf(frame), frame)?.async ?? false};
		this.#known.set(id, found ? undefined : {code, origin});
		await (found ?? evaluator.run(`${bridgeName}.sample(${id}, () => (${code}\n))`, activation, typed));
	}

	async sync(): Promise<void> {
		const {helper} = this.gear;
		const intents = this.breakpoints.intents.filter(({watch}) => watch);
		await Promise.all(intents.filter(({id, watch}) => watch!.anywhere && !this.#known.has(id)).map(async ({id, watch}) => {
			this.#known.set(id, this.recording() ? undefined : {code: watch!.expression});
			await Promise.all([helper.bridge(undefined), helper.call('watch', formulaOf(id, watch!.expression, true), undefined, undefined)]);
		}));
		const ids = intents.filter(({enabled}) => enabled).map(({id}) => id);
		if (ids.join(',') !== this.#enabled) {
			this.#enabled = ids.join(',');
			await helper.call('keepWatches', ids);
		}
	}

	/** Reads each sampled one where V8 is paused. */
	async sample(pause: Pause): Promise<StopReason | undefined> {
		const changes = await Promise.all(this.#sampled().map(async ([intent, sampled]) => {
			const frame = intent.watch!.anywhere ? pause.top : this.#originIn(pause, sampled);
			const start = performance.now() - 1;
			const reply = await this.gear.client.send('Debugger.evaluateOnCallFrame', {
				callFrameId: (frame ?? pause.top).callFrameId, expression: `${bridgeName}.sample(${intent.id}${frame ? `, () => (${sampled.code}\n)` : ''})`, silent: true, timeout: typed.timeout,
			}).catch(() => undefined);
			return {intent, isChanged: reply?.result.value === true, isEndless: !reply && performance.now() - start >= typed.timeout};
		}));
		const endless = changes.find(({isEndless}) => isEndless);
		if (endless) {
			return {kind: 'breakpoint', id: endless.intent.id, fault: `it was interrupted after ${typed.timeout / 1000} seconds`};
		}

		return changes.some(({isChanged}) => isChanged) ? this.takeAlarm() : undefined;
	}

	async takeAlarm(): Promise<StopReason | undefined> {
		const {id, ...change} = await this.gear.helper.call('takeAlarm') ?? {id: undefined, before: '', after: ''};
		const intent = this.breakpoints.intents.find(candidate => candidate.id === id);
		if (!intent) {
			return undefined;
		}

		this.breakpoints.noteHits(intent, 1);
		return intent.watch!.anywhere ? {kind: 'breakpoint', id: intent.id} : {kind: 'watchpoint', id: intent.id, change};
	}

	#sampled(): Array<[Intent, Sampled]> {
		return this.#known.size === 0 ? [] : this.breakpoints.intents.filter(({id, enabled}) => enabled && this.#known.get(id)).map(intent => [intent, this.#known.get(intent.id)!]);
	}

	/** Once the frame has gone, the helper reads by the closure that it last got from it. */
	#originIn(pause: Pause, sampled: Sampled): CallFrame | undefined {
		const {origin} = sampled;
		const frame = origin && (origin.isAsync ? pause.frames : [pause.frames[pause.depth - origin.depth]]).findLast(candidate => candidate && functionKey(candidate) === origin.key);
		if (origin && !origin.isAsync && (!frame || (frame === pause.top && frame.returnValue))) {
			sampled.origin = undefined;
		}

		return frame;
	}
}
