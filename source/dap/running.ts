import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import {isAlive} from '../session/model.js';
import type {Session} from '../session/session.js';
import {UserError} from '../support/errors.js';
import type {Inspection} from './inspection.js';
import type {Handlers} from './protocol.js';

/** The requests that move the program. Each acts on the thread's own frame, whichever the editor has looked at. */
export function motionHandlers(session: Session, inspection: Inspection): Handlers {
	const moving = (move: () => Promise<void>) => async ({threadId}: {threadId: number}) => {
		await inspection.selectThread(threadId);
		if (session.state.kind === 'stopped') {
			const {frames, reason} = session.stop;
			session.selectFrame('error' in reason || reason.kind === 'pause' ? Math.max(0, frames.findIndex(({library, async}) => !library && !async)) : 0);
		}

		await move();
		return {allThreadsContinued: false};
	};

	return {
		continue: moving(async () => session.resume()),
		next: moving(async () => session.step({style: 'next', times: 1})),
		stepIn: moving(async () => session.step({style: 'step', times: 1})),
		stepOut: moving(async () => session.step({style: 'finish', times: 1})),
		stepBack: moving(async () => session.travel.go({style: 'next', times: 1, direction: -1})),
		reverseContinue: moving(async () => session.travel.go({style: 'continue', times: 1, direction: -1})),
		async restartFrame({frameId}: Dap.RestartFrameArguments) {
			await inspection.select(frameId);
			await session.step({style: 'restart'});
		},
	};
}

/** The requests that must be answered even while an evaluation hangs. */
export function urgentHandlers(session: Session): Handlers {
	return {
		threads() {
			const threads = isAlive(session.state) ? session.run.summaries().map(({id, title, pid}) => ({id, name: `${title} (pid ${pid})`})) : [];
			// An editor needs a thread to pause, before any of the user's code has run.
			return {threads: threads.length > 0 || !isAlive(session.state) ? threads : [{id: 1, name: session.program.title}]};
		},
		async pause({threadId}: Dap.PauseArguments) {
			const {run} = session;
			const thread = run.threads.listed.find(({id}) => id === threadId);
			if (session.console.evaluations.isBusy) {
				await session.interruptEvaluation();
			} else if (!thread?.halt) {
				// A thread inside a native call stops when that returns. The answer does not wait for it.
				(session.state.kind === 'stopped' && thread ? run.stopAside(thread).then(async () => thread.halt && run.switchTo(thread)) : run.interrupt(thread)).catch(() => undefined);
			}
		},
		exceptionInfo({threadId}: Partial<Dap.ExceptionInfoArguments>) {
			const reason = threadId === undefined ? session.stop.reason : session.run.threads.numbered(threadId).halt?.reason;
			if (!reason || !('error' in reason)) {
				throw new UserError('This is no stop at an error.');
			}

			const [, exceptionId = 'Error', description = reason.error] = /^([^\s:]+): (.*)$/sv.exec(reason.error) ?? [];
			return {exceptionId, description, breakMode: reason.kind === 'exception' ? 'always' : 'unhandled'};
		},
		/** The program may clean up, or go on. An editor then forces it, by a disconnect. */
		terminate({restart}: Dap.TerminateArguments) {
			// The editor is about to attach again, and could not bring back a program that it did not start.
			if (restart && session.program.runsOnAlone) {
				if (isAlive(session.state)) {
					session.detach();
				}

				return;
			}

			const threads = isAlive(session.state) ? session.run.threads.all : [];
			const mains = threads.filter(({identity}, index) => threads.findIndex(other => other.identity.pid === identity.pid) === index);
			// A process cannot exit while one of its workers is stopped.
			Promise.all(mains.map(async thread => thread.signal('SIGTERM')))
				.then(async () => Promise.all(threads.map(async thread => thread.halt && session.run.resume(thread)))).catch(() => undefined);
		},
	};
}
