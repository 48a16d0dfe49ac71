import type {InspectorClient} from '../../../inspector/client.js';
import {UserError} from '../../../support/errors.js';
import type {Activation} from '../activation.js';
import {spanOf} from '../frames.js';
import type {StepStyle, StopReason} from '../../model.js';
import type {CallFrame, Pause} from '../pause.js';
import {EntryMotion} from './entry.js';
import {FinishMotion} from './finish.js';
import {CallerTraps} from './caller-traps.js';
import {RunToUserCode} from './run-to-user-code.js';
import {LineMotion} from './line.js';
import {isMachine} from './machine-call.js';
import {MachineFinishMotion} from './machine-finish.js';
import {
	resume, type Arrival, type Cause, type Gear, type Motion, type Move,
} from './motion.js';
import {UserCodeTraps} from './user-code-traps.js';
import {ObservedMotion, type Observer} from './observed.js';
import {restartMotion, returnMotion} from './redirect.js';
import {Traps} from './traps.js';

/** `slot` is where the helper holds the value to return. */
export type ThreadStep = {style: StepStyle; times: number} | {style: 'restart'} | {style: 'return'; slot: number};

/** Carries out the motions of one thread. */
export class Stepper {
	readonly #gear: Gear;
	readonly #guard: CallerTraps;
	/** Library files that the user has stopped in, and so wants to step in. */
	readonly #guests = new Set<string>();
	#motion: Motion | undefined;
	#entry: Motion | undefined;
	/** Why it is to stop, while it steps on from a compiler's code to the user's. */
	#settling: StopReason | undefined;
	#again: {style: StepStyle; times: number} | undefined;

	constructor(private readonly client: InspectorClient, parts: Pick<Gear, 'scripts' | 'helper' | 'evaluator' | 'loadPauses' | 'hasBreakpoint' | 'preferences'>) {
		const {scripts, loadPauses} = parts;
		this.#gear = {
			...parts,
			client,
			net: new UserCodeTraps(client, scripts, loadPauses),
			traps: new Traps(client),
			isHome: ({location}) => scripts.ownershipAt(location) === 'own' || this.#guests.has(scripts.get(location.scriptId).locate(location).file),
		};
		this.#guard = new CallerTraps(client, this.#gear);
	}

	get awaitsEntry(): boolean {
		return this.#motion !== undefined && this.#motion === this.#entry;
	}

	get hasMotion(): boolean {
		return this.#motion !== undefined;
	}

	get isMoving(): boolean {
		return this.#motion !== undefined && !(this.#motion instanceof ObservedMotion);
	}

	get areTrapsPartial(): boolean {
		return this.#gear.net.partial;
	}

	/** Without a file, the entry is wherever the user's code first runs. */
	runToEntry(file: string | undefined): void {
		this.#entry = file ? new EntryMotion(this.#gear, file) : new RunToUserCode(this.#gear, {kind: 'entry'});
		this.#motion = this.#entry;
	}

	async runObserved(observer: Observer): Promise<void> {
		this.#motion = new ObservedMotion(this.#gear, observer);
		await this.#gear.net.raise([]);
	}

	/** The next pause becomes a stop, if it has anything to show. */
	expectPause(onIdle: () => void): void {
		this.#settling = undefined;
		this.#again = undefined;
		this.#motion = new RunToUserCode(this.#gear, {kind: 'pause'}, onIdle);
	}

	/** Throws if the step makes no sense from there. Nothing has changed by then. */
	plan(step: ThreadStep, pause: Pause, {callFrames: [callFrame], frame}: Activation): void {
		if (frame.async) {
			throw new UserError('This async caller is not on the stack, so it cannot be stepped. Select another with "down".');
		}

		this.#settling = undefined;
		if (step.style === 'restart' || step.style === 'return') {
			this.#again = undefined;
			this.#motion = step.style === 'restart' ? restartMotion(this.#gear, pause, callFrame) : returnMotion(this.client, this.#gear, pause, {frame: callFrame, slot: step.slot});
			return;
		}

		const {style, times} = step;
		const callers = callFrame ? pause.frames.slice(pause.frames.indexOf(callFrame) + 1) : [];
		if (style === 'finish' && (!callFrame || (pause.isTopLevel(callFrame) && !callers.some(caller => this.#gear.isHome(caller))))) {
			throw new UserError('"finish" has no caller to return to from the outermost frame. Use "continue".');
		}

		if (frame.library) {
			this.#guests.add(frame.location.file);
		}

		this.#again = {style, times: times - 1};
		if (callFrame) {
			this.#motion = this.#motionFor(style, pause, style === 'step' ? pause.frames.find(candidate => this.#gear.isHome(candidate)) ?? callFrame : callFrame);
		} else {
			this.#motion = style === 'step' ? new RunToUserCode(this.#gear, {kind: 'step'}) : new EntryMotion(this.#gear, frame.location.file, {kind: 'step'});
		}
	}

	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		const {net, traps} = this.#gear;
		if (cause === 'loaded') {
			await net.extend();
		}

		// V8 keeps its step through the pause before an ES module.
		if (cause === 'loaded' && pause.event.reason === 'instrumentation' && !(this.awaitsEntry && !this.#settling)) {
			return resume;
		}

		const isTrapped = cause === 'interrupted' && [traps, net, this.#guard].some(set => set.caught(pause.hits));
		const verdict = await this.#settled(
			pause,
			(await this.#motion?.advance(pause, isTrapped ? 'landed' : cause)) ?? resume,
		);
		if ('reason' in verdict && this.#again?.times && !(this.#again.style === 'finish' && pause.isTopLevel(pause.top))) {
			this.#again.times--;
			await Promise.all([traps.clear(), this.#guard.clear()]);
			this.#motion = this.#motionFor(this.#again.style, pause, pause.top);
			return this.advance(pause, 'start');
		}

		if ('method' in verdict) {
			await this.#guard.cover(pause, verdict);
			return verdict;
		}

		const {reason} = verdict;
		return this.#again && (reason.kind === 'step' || reason.kind === 'finish') && this.#beginsCallback(pause) ? {...verdict, reason: {...reason, isAfresh: true}} : verdict;
	}

	/** Ends the motion at a stop. The net stays, because the next step is likely to need it. */
	async arrive(): Promise<void> {
		const wasEntry = this.awaitsEntry;
		this.#motion = undefined;
		this.#settling = undefined;
		this.#again = undefined;
		await Promise.all([this.#gear.traps.clear(), this.#guard.clear(), wasEntry && this.#gear.net.lift(), wasEntry && this.#gear.loadPauses.setScope('mapped')]);
	}

	/** Leaves nothing that would slow or stop a running program. */
	async release(): Promise<void> {
		this.#guests.clear();
		await Promise.all([this.arrive(), this.#gear.net.lift()]);
	}

	/** No step ends in code that a compiler added. It goes on to the user's, and keeps its reason. */
	async #settled(pause: Pause, verdict: Move | Arrival): Promise<Move | Arrival> {
		if ('method' in verdict) {
			return verdict;
		}

		const reason = this.#settling ?? verdict.reason;
		if (verdict.activations ?? (!['step', 'finish', 'entry'].includes(reason.kind) || !pause.isAdded(pause.top))) {
			this.#settling = undefined;
			return {...verdict, reason};
		}

		const wasEntry = this.awaitsEntry;
		this.#settling = reason;
		this.#motion = new LineMotion(this.#gear, reason.kind === 'finish' ? 'next' : 'step', pause, pause.top);
		this.#entry = wasEntry ? this.#motion : this.#entry;
		return this.#motion.advance(pause, 'start');
	}

	/** Whether the pause is at the start of a function, with none of the user's code below it. */
	#beginsCallback(pause: Pause): boolean {
		const {net, isHome} = this.#gear;
		if (!net.caught(pause.hits) || pause.frames.slice(1).some(frame => isHome(frame))) {
			return false;
		}

		const script = pause.scriptOf(pause.top);
		const [span, offset] = [spanOf(script, pause.top), script.offsetOf(pause.top.location)];
		return span !== undefined && !span.lowered && !script.outline.mayResume(span, offset);
	}

	#motionFor(style: StepStyle, pause: Pause, frame: CallFrame): Motion {
		if (style !== 'finish') {
			return new LineMotion(this.#gear, style, pause, frame);
		}

		// The body of a loop is no call of the user's, so the function around it is the one to finish.
		const outers = pause.frames.slice(pause.frames.indexOf(frame));
		const call = outers.find(outer => spanOf(pause.scriptOf(outer), outer)?.lowered !== 'loop') ?? frame;
		return isMachine(pause, call)
			? new MachineFinishMotion(this.#gear, call)
			: new FinishMotion(this.#gear, pause, call);
	}
}
