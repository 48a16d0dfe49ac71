// Tells the editor what the session does.
import {StringDecoder} from 'node:string_decoder';
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import {crashText, reasonText, stopDetails} from '../commands/report.js';
import type {Session} from '../session/api.js';
import {
	isPassing, type RunState, type SessionEvent, type Stop, type StopReason,
} from '../session/model.js';
import {statusOf} from '../target/target.js';
import {forEditor} from './advice.js';
import type {Inspection} from './inspection.js';
import type {Send} from './protocol.js';

const reasons: Record<StopReason['kind'], string> = {
	entry: 'entry',
	step: 'step',
	finish: 'step',
	past: 'step',
	pause: 'pause',
	breakpoint: 'breakpoint',
	'debugger statement': 'breakpoint',
	watchpoint: 'data breakpoint',
	exception: 'exception',
	'uncaught exception': 'exception',
};

export class Announcer {
	readonly #decoders = {stdout: new StringDecoder(), stderr: new StringDecoder()};
	/** For each thread that the editor holds to be stopped, why. */
	readonly #stopped = new Map<number, StopReason>();
	#threads = new Set<number>();
	#hasStarted = false;
	#hasEnded = false;

	constructor(private readonly session: Session, private readonly inspection: Inspection, private readonly send: Send) {}

	hear(event: SessionEvent): void {
		switch (event.type) {
			case 'state': {
				this.#enter(event.state);
				break;
			}

			case 'output': {
				this.send('output', {category: event.stream, output: this.#decoders[event.stream].write(event.data)});
				break;
			}

			case 'threads': {
				this.#follow(new Set(event.threads.map(({id}) => id)));
				for (const {id, frame, current} of event.threads) {
					// The session shows one stop at a time, but an editor lists them all.
					const view = frame && !current ? this.session.threads.viewOf(id) : undefined;
					if (view) {
						this.#stop({thread: id, reason: view.reason}, true);
					} else if (!frame) {
						this.#running(id);
					}
				}

				break;
			}

			case 'log': {
				this.#say(event.lines.join('\n'));
				break;
			}

			case 'notice': {
				this.#say(forEditor(event.text));
				break;
			}

			case 'crash': {
				this.#say(crashText(event.error));
				break;
			}

			default:
		}
	}

	/** Another run is taking the place of this one, whose threads are gone. */
	retire(): void {
		for (const threadId of this.#stopped.keys()) {
			this.#running(threadId);
		}

		this.inspection.forget();
		this.#follow(new Set());
	}

	#say(text: string, category = 'console'): void {
		this.send('output', {category, output: `${text}\n`});
	}

	#follow(threads: Set<number>): void {
		for (const threadId of new Set([...threads, ...this.#threads])) {
			if (threads.has(threadId) !== this.#threads.has(threadId)) {
				this.send('thread', {reason: threads.has(threadId) ? 'started' : 'exited', threadId});
			}
		}

		this.#threads = threads;
	}

	#running(threadId: number | undefined): void {
		if (threadId !== undefined && this.#stopped.delete(threadId)) {
			this.inspection.forget(threadId);
			this.send('continued', {threadId, allThreadsContinued: false});
		}
	}

	#enter(state: RunState): void {
		if (state.kind === 'stopped') {
			this.#stop(state.stop);
		} else if (state.kind === 'running') {
			this.#hasEnded = false;
			if (state.activity === 'starting' && this.#hasStarted) {
				this.retire();
			}

			this.#hasStarted = true;
			// The user may only have turned to another thread.
			this.#running(state.activity === 'starting' || state.activity === 'unbidden' ? undefined : this.session.threads.current?.id);
		} else if (state.kind !== 'ready' && !this.#hasEnded) {
			this.#hasEnded = true;
			const exitCode = state.kind === 'ended' ? statusOf(state.exit) : 2;
			if (state.kind === 'failed') {
				this.#say(forEditor(state.cause), 'stderr');
			}

			if (exitCode !== undefined) {
				this.send('exited', {exitCode});
			}

			this.inspection.forget();
			this.send('terminated');
		}
	}

	#stop(stop: Pick<Stop, 'thread' | 'reason'>, preserveFocusHint = false): void {
		const {reason, thread: threadId} = stop;
		if (this.#stopped.get(threadId) !== reason && !isPassing(reason)) {
			const isOfFunction = reason.kind === 'breakpoint' && this.session.breakpoints.list().some(({id, symbol}) => id === reason.id && symbol);
			const details = stopDetails(stop, true).map(({text}) => text).join('\n');
			this.#stopped.set(threadId, reason);
			this.inspection.forget(threadId);
			this.#follow(new Set([...this.#threads, threadId]));
			if (details) {
				this.#say(details);
			}

			this.send('stopped', {
				reason: isOfFunction ? 'function breakpoint' : reasons[reason.kind],
				description: reason.kind === 'past' ? 'In the past' : `Paused on ${reasonText(reason)}`,
				text: 'error' in reason ? reason.error : undefined,
				hitBreakpointIds: 'id' in reason ? [reason.id] : undefined,
				threadId,
				preserveFocusHint,
				allThreadsStopped: false,
			} satisfies Dap.StoppedEvent['body']);
		}
	}
}
