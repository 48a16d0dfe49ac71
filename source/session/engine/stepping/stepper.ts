import type {InspectorClient} from '../../../inspector/client.js';
import {UserError} from '../../../support/errors.js';
import type {StepStyle, StopReason} from '../../model.js';
import type {Activation} from '../activation.js';
import {spanOf} from '../frames.js';
import type {CallFrame, Pause} from '../pause.js';
import {CallerTraps} from './caller-traps.js';
import {EntryMotion} from './entry.js';
import {FinishMotion} from './finish.js';
import {LineMotion} from './line.js';
import type {MotionTools} from './motion-tools.js';
import {
	isMove, resume, type Arrival, type Cause, type Motion, type Move,
} from './motion.js';
import {ObservedMotion, type Observer} from './observed.js';
import {restartMotion, returnMotion} from './redirect.js';
import {InterruptMotion, RunToUserCode} from './run-to-user-code.js';
import {StateMachineFinishMotion} from './state-machine-finish.js';
import {isStateMachine} from './state-machine.js';
import {SteppableCode} from './steppable-code.js';
import {Traps} from './traps.js';
import {UserCodeTraps} from './user-code-traps.js';

/** A step that the user asks for. For `return`, the value to return is pinned in the helper, in `slot`. */
export type ThreadStep = {style: StepStyle; times: number} | {style: 'restart'} | {style: 'return'; slot: number};

/** What the thread is moving for. One purpose may take several motions in turn: `next 3` takes three. */
type Purpose =
	| {kind: 'step'; style: StepStyle; repeatsLeft: number}
	| {kind: 'entry' | 'interrupt' | 'observe' | 'restart' | 'return'};

type StepperParts = Omit<MotionTools, 'client' | 'steppable' | 'userCodeTraps' | 'traps'>;

/**
Carries out the steps of one thread. motion.ts says what a motion, a move, an arrival and a trap are.

`plan` picks the motion for the user's command. At each pause that is no stop for another reason, `advance` asks that
motion what to do, and adds what all motions need. At the stop that ends it, `endMotion` cleans up.
*/
export class Stepper {
	readonly #tools: MotionTools;
	readonly #callerTraps: CallerTraps;
	#motion: Motion | undefined;
	#purpose: Purpose | undefined;
	/** The reason of a motion that ended in code which a compiler added. It is kept until the user's is reached. */
	#deferredReason: StopReason | undefined;

	constructor(client: InspectorClient, parts: StepperParts) {
		this.#tools = {
			...parts,
			client,
			steppable: new SteppableCode(parts.scripts),
			userCodeTraps: new UserCodeTraps(client, parts.scripts, parts.loadPauses),
			traps: new Traps(client),
		};
		this.#callerTraps = new CallerTraps(client, this.#tools);
	}

	/** Whether the thread is on its way to the stop at the program's first statement. */
	get awaitsEntry(): boolean {
		return this.#purpose?.kind === 'entry';
	}

	/** Whether any motion is under way, even one that only has the thread run by steps. */
	get hasMotion(): boolean {
		return this.#motion !== undefined;
	}

	/** Whether the thread is on its way to a stop. One that runs by steps only to be observed is not. */
	get isHeadingForStop(): boolean {
		return this.hasMotion && !(this.#motion instanceof ObservedMotion);
	}

	/** Whether the user's code has too many functions to trap, so that a step may miss the next one to run. */
	get areTrapsPartial(): boolean {
		return this.#tools.userCodeTraps.isPartial;
	}

	/** Without a file, the entry is wherever the user's code first runs. */
	runToEntry(file: string | undefined): void {
		const reason: StopReason = {kind: 'entry'};
		const motion = file ? new EntryMotion(this.#tools, file, reason) : new RunToUserCode(this.#tools, reason);
		this.#begin(motion, {kind: 'entry'});
	}

	/** Has the thread run by steps, so that a trace or a watchpoint sees each line. */
	async runObserved(observer: Observer): Promise<void> {
		this.#begin(new ObservedMotion(this.#tools, observer), {kind: 'observe'});
		await this.#tools.userCodeTraps.install();
	}

	/** For Ctrl-C: the next pause becomes a stop if it has anything to show. If not, `onIdle` is called. */
	beginInterrupt(onIdle: () => void): void {
		this.#begin(new InterruptMotion(this.#tools, onIdle), {kind: 'interrupt'});
	}

	/** Picks the motion for a step from the selected frame. Throws, and changes nothing, if there can be none. */
	plan(step: ThreadStep, pause: Pause, selected: Activation): void {
		const {frame, callFrames: [callFrame]} = selected;
		if (frame.async) {
			throw new UserError('This async caller is not on the stack, so it cannot be stepped. '
				+ 'Select another with "down".');
		}

		if (step.style === 'restart') {
			this.#begin(restartMotion(this.#tools, pause, callFrame), {kind: 'restart'});
			return;
		}

		if (step.style === 'return') {
			this.#begin(returnMotion(this.#tools, pause, callFrame, step.slot), {kind: 'return'});
			return;
		}

		const {style, times} = step;
		if (style === 'finish' && (!callFrame || this.#isOutermost(pause, callFrame))) {
			throw new UserError('"finish" has no caller to return to from the outermost frame. Use "continue".');
		}

		if (frame.library) {
			this.#tools.steppable.addLibraryFile(frame.location.file);
		}

		this.#begin(this.#firstMotion(style, pause, selected), {kind: 'step', style, repeatsLeft: times - 1});
	}

	/** Gives V8's next move, or the arrival that ends the step. With no motion under way, the move is to resume. */
	async advance(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		if (cause === 'loaded') {
			await this.#tools.userCodeTraps.coverNewScripts();
			// V8 keeps its step through the pause before an ES module. Only the search for the entry has work there.
			const seeksEntry = this.awaitsEntry && !this.#deferredReason;
			if (pause.event.reason === 'instrumentation' && !seeksEntry) {
				return resume;
			}
		}

		const answer = await this.#askMotion(pause, cause);
		if (isMove(answer)) {
			await this.#callerTraps.prepareFor(pause, answer);
			return answer;
		}

		return this.#purpose?.kind === 'step' ? this.#repeatOrArrive(pause, answer, this.#purpose) : answer;
	}

	/** Ends the motion at a stop. The traps in the user's code stay, because the next step is likely to need them. */
	async endMotion(): Promise<void> {
		const {traps, userCodeTraps, loadPauses} = this.#tools;
		const wasEntry = this.awaitsEntry;
		this.#motion = undefined;
		this.#purpose = undefined;
		this.#deferredReason = undefined;
		const cleanUps = [traps.clear(), this.#callerTraps.clear()];
		if (wasEntry) {
			// To find the entry, the thread paused before every script.
			cleanUps.push(userCodeTraps.remove(), loadPauses.setScope('breakpoints'));
		}

		await Promise.all(cleanUps);
	}

	/** Ends any motion, and leaves nothing that would slow or stop a running program. */
	async release(): Promise<void> {
		this.#tools.steppable.forgetLibraryFiles();
		await Promise.all([this.endMotion(), this.#tools.userCodeTraps.remove()]);
	}

	#begin(motion: Motion, purpose: Purpose): void {
		this.#motion = motion;
		this.#purpose = purpose;
		this.#deferredReason = undefined;
	}

	/** Whether the frame is a file's top level, with none of the user's code below it. */
	#isOutermost(pause: Pause, frame: CallFrame): boolean {
		const callers = pause.frames.slice(pause.frames.indexOf(frame) + 1);
		return pause.isTopLevel(frame) && !this.#tools.steppable.hasAny(callers);
	}

	#firstMotion(style: StepStyle, pause: Pause, {frame, callFrames: [callFrame]}: Activation): Motion {
		const tools = this.#tools;
		// The stop at the entry has no frame of V8's when it stands before an ES module's imports.
		if (!callFrame) {
			const reason: StopReason = {kind: 'step'};
			return style === 'step'
				? new RunToUserCode(tools, reason)
				: new EntryMotion(tools, frame.location.file, reason);
		}

		// `step` goes to the very next line that runs, whichever frame is selected.
		const innermost = style === 'step' ? pause.frames.find(candidate => tools.steppable.has(candidate)) : undefined;
		return this.#motionFrom(innermost ?? callFrame, style, pause);
	}

	#motionFrom(frame: CallFrame, style: StepStyle, pause: Pause): Motion {
		if (style !== 'finish') {
			return new LineMotion(this.#tools, style, pause, frame);
		}

		// A compiler may make a function of a loop's body. The user means to finish the function around the loop.
		const frameAndCallers = pause.frames.slice(pause.frames.indexOf(frame));
		const call = frameAndCallers.find(outer => spanOf(pause.scriptOf(outer), outer)?.lowered !== 'loop') ?? frame;
		return isStateMachine(pause, call)
			? new StateMachineFinishMotion(this.#tools, call)
			: new FinishMotion(this.#tools, pause, call);
	}

	async #askMotion(pause: Pause, cause: Cause): Promise<Move | Arrival> {
		// Any breakpoint that makes no stop is reported as `diverted`. One of stepping's own traps is a landing.
		const trapSets = [this.#tools.traps, this.#tools.userCodeTraps, this.#callerTraps];
		const isAtTrap = cause === 'diverted' && trapSets.some(traps => traps.caught(pause.hits));
		const answer = await this.#motion?.advance(pause, isAtTrap ? 'landed' : cause) ?? resume;
		return isMove(answer) ? answer : this.#passAddedCode(pause, answer);
	}

	/** No step ends in code that a compiler added. A further motion goes on to the user's, and the reason is kept. */
	async #passAddedCode(pause: Pause, arrival: Arrival): Promise<Move | Arrival> {
		const reason = this.#deferredReason ?? arrival.reason;
		const mayGoOn = !arrival.activations && ['step', 'finish', 'entry'].includes(reason.kind);
		if (!mayGoOn || !pause.isAdded(pause.top)) {
			this.#deferredReason = undefined;
			return {...arrival, reason};
		}

		this.#deferredReason = reason;
		this.#motion = new LineMotion(this.#tools, reason.kind === 'finish' ? 'next' : 'step', pause, pause.top);
		return this.#motion.advance(pause, 'start');
	}

	/** One of the user's steps is over. Starts the next if a count asks for more, as in `next 3`. */
	async #repeatOrArrive(pause: Pause, arrival: Arrival, step: Purpose & {kind: 'step'}): Promise<Move | Arrival> {
		const canRepeat = step.repeatsLeft > 0 && !(step.style === 'finish' && pause.isTopLevel(pause.top));
		if (canRepeat) {
			step.repeatsLeft--;
			await Promise.all([this.#tools.traps.clear(), this.#callerTraps.clear()]);
			// Ctrl-C may have brought a motion of its own meanwhile.
			if (this.#purpose === step) {
				this.#motion = this.#motionFrom(pause.top, step.style, pause);
			}

			return this.advance(pause, 'start');
		}

		const {reason} = arrival;
		if ((reason.kind === 'step' || reason.kind === 'finish') && this.#beginsCallback(pause)) {
			// The user is told that the code which they were stepping has ended.
			return {...arrival, reason: {...reason, isAfresh: true}};
		}

		return arrival;
	}

	/** Whether the pause is at the start of a new call, with none of the user's code below it. */
	#beginsCallback(pause: Pause): boolean {
		const {userCodeTraps, steppable} = this.#tools;
		if (!userCodeTraps.caught(pause.hits) || steppable.hasAny(pause.frames.slice(1))) {
			return false;
		}

		// Those traps also catch a call that goes on after an `await` or a `yield`.
		const script = pause.scriptOf(pause.top);
		const span = spanOf(script, pause.top);
		const offset = script.offsetOf(pause.top.location);
		return span !== undefined && !span.lowered && !script.outline.mayResume(span, offset);
	}
}
