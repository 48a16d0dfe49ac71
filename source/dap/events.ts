import {StringDecoder} from 'node:string_decoder';
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import {crashText, reasonText, stopDetails} from '../commands/report.js';
import type {Session} from '../session/api.js';
import {
	isPassing, type Activity, type RunState, type SessionEvent, type StopReason, type ThreadSummary,
} from '../session/model.js';
import {statusOf} from '../target/target.js';
import {forEditor} from './advice.js';
import type {Inspection} from './inspection.js';
import {sendLine, type Send} from './protocol.js';

/** The reasons that the protocol has another word for. Any other goes by its own name, which the protocol allows. */
const protocolReasons: Partial<Record<StopReason['kind'], string>> = {
	finish: 'step',
	past: 'step',
	'debugger statement': 'breakpoint',
	watchpoint: 'data breakpoint',
	'uncaught exception': 'exception',
};

/** The exit code for a program that could not start. It is tdbg's own in that case. */
const failedToStart = 2;

/** Turns the session's events into the protocol's. It keeps what the editor has been told, to tell only changes. */
export class EventForwarder {
	/** A character's bytes can come in two chunks. */
	readonly #decoders = {stdout: new StringDecoder(), stderr: new StringDecoder()};
	/** For each thread that the editor knows to be stopped, the reason. Each stop has a reason object of its own. */
	readonly #stopped = new Map<number, StopReason>();
	/** The threads that the editor knows. */
	#threads = new Set<number>();
	#hasStarted = false;
	#hasEnded = false;

	constructor(
		private readonly session: Session,
		private readonly inspection: Inspection,
		private readonly send: Send,
	) {}

	forward(event: SessionEvent): void {
		switch (event.type) {
			case 'state': {
				this.#onState(event.state);
				break;
			}

			case 'output': {
				this.send('output', {category: event.stream, output: this.#decoders[event.stream].write(event.data)});
				break;
			}

			case 'threads': {
				this.#onThreads(event.threads);
				break;
			}

			case 'log': {
				sendLine(this.send, event.lines.join('\n'));
				break;
			}

			case 'notice': {
				sendLine(this.send, forEditor(event.text));
				break;
			}

			case 'crash': {
				sendLine(this.send, crashText(event.error));
				break;
			}

			default:
		}
	}

	/** Tells the editor that this run's stops and threads are gone, because another run is taking its place. */
	forgetRun(): void {
		for (const threadId of this.#stopped.keys()) {
			this.#tellContinued(threadId);
		}

		this.inspection.forget();
		this.#tellThreads(new Set());
	}

	#onState(state: RunState): void {
		switch (state.kind) {
			case 'stopped': {
				this.#tellStopped(state.stop.thread, state.stop.reason, {takesFocus: true});
				break;
			}

			case 'running': {
				this.#onRunning(state.activity);
				break;
			}

			case 'ended': {
				this.#tellEnded(statusOf(state.exit));
				break;
			}

			case 'failed': {
				this.#tellEnded(failedToStart, state.cause);
				break;
			}

			default:
		}
	}

	#onRunning(activity: Activity): void {
		const isRestart = activity === 'starting' && this.#hasStarted;
		this.#hasStarted = true;
		this.#hasEnded = false;
		if (isRestart) {
			this.forgetRun();
		}

		// In these two no thread has left a stop. In `unbidden`, the user may only have turned to one that runs.
		if (activity === 'starting' || activity === 'unbidden') {
			return;
		}

		const threadId = this.session.threads.current?.id;
		if (threadId !== undefined) {
			this.#tellContinued(threadId);
		}
	}

	/** The session's state is that of its current thread alone, but an editor lists the stops of all. */
	#onThreads(threads: ThreadSummary[]): void {
		this.#tellThreads(new Set(threads.map(({id}) => id)));
		for (const {id, frame, current} of threads) {
			if (!frame) {
				this.#tellContinued(id);
			} else if (!current) {
				this.#tellOfOtherThread(id);
			}
		}
	}

	#tellOfOtherThread(threadId: number): void {
		const view = this.session.threads.viewOf(threadId);
		if (view) {
			this.#tellStopped(threadId, view.reason, {takesFocus: false});
		}
	}

	#tellThreads(threads: Set<number>): void {
		for (const threadId of threads) {
			if (!this.#threads.has(threadId)) {
				this.send('thread', {reason: 'started', threadId});
			}
		}

		for (const threadId of this.#threads) {
			if (!threads.has(threadId)) {
				this.send('thread', {reason: 'exited', threadId});
			}
		}

		this.#threads = threads;
	}

	#tellContinued(threadId: number): void {
		const wasStopped = this.#stopped.delete(threadId);
		if (wasStopped) {
			this.inspection.forget(threadId);
			this.send('continued', {threadId, allThreadsContinued: false});
		}
	}

	/** A program that tdbg has detached from has no exit code. */
	#tellEnded(exitCode: number | undefined, failure?: string): void {
		if (this.#hasEnded) {
			return;
		}

		this.#hasEnded = true;
		if (failure !== undefined) {
			sendLine(this.send, forEditor(failure), 'stderr');
		}

		if (exitCode !== undefined) {
			this.send('exited', {exitCode});
		}

		this.inspection.forget();
		this.send('terminated');
	}

	#tellStopped(threadId: number, reason: StopReason, {takesFocus}: {takesFocus: boolean}): void {
		const isKnown = this.#stopped.get(threadId) === reason;
		if (isKnown || isPassing(reason)) {
			return;
		}

		this.#stopped.set(threadId, reason);
		this.inspection.forget(threadId);
		this.#tellThreads(new Set([...this.#threads, threadId]));
		const details = stopDetails({reason}, true).map(({text}) => text).join('\n');
		if (details) {
			sendLine(this.send, details);
		}

		this.send('stopped', {
			reason: this.#protocolReasonOf(reason),
			description: reason.kind === 'past' ? 'In the past' : `Paused on ${reasonText(reason)}`,
			text: 'error' in reason ? reason.error : undefined,
			hitBreakpointIds: 'id' in reason ? [reason.id] : undefined,
			threadId,
			preserveFocusHint: !takesFocus,
			allThreadsStopped: false,
		} satisfies Dap.StoppedEvent['body']);
	}

	#protocolReasonOf(reason: StopReason): string {
		if (reason.kind === 'breakpoint') {
			const breakpoint = this.session.breakpoints.list().find(({id}) => id === reason.id);
			return breakpoint?.symbol ? 'function breakpoint' : 'breakpoint';
		}

		return protocolReasons[reason.kind] ?? reason.kind;
	}
}
