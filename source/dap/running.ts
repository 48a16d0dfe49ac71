import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import type {Session} from '../session/api.js';
import {isAlive} from '../session/model.js';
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
		next: moving(async () => session.view.step(session.stop.selected, {style: 'next', times: 1})),
		stepIn: moving(async () => session.view.step(session.stop.selected, {style: 'step', times: 1})),
		stepOut: moving(async () => session.view.step(session.stop.selected, {style: 'finish', times: 1})),
		stepBack: moving(async () => session.timeline.go({style: 'next', times: 1, direction: -1})),
		reverseContinue: moving(async () => session.timeline.go({style: 'continue', times: 1, direction: -1})),
		async restartFrame({frameId}: Dap.RestartFrameArguments) {
			await inspection.select(frameId);
			await session.view.step(session.stop.selected, {style: 'restart'});
		},
	};
}

/** The requests that must be answered even while an evaluation hangs. */
export function urgentHandlers(session: Session): Handlers {
	return {
		threads() {
			const threads = isAlive(session.state) ? session.threads.list().map(({id, title, pid}) => ({id, name: `${title} (pid ${pid})`})) : [];
			// An editor needs a thread to pause, before any of the user's code has run.
			return {threads: threads.length > 0 || !isAlive(session.state) ? threads : [{id: 1, name: session.program.title}]};
		},
		async pause({threadId}: Dap.PauseArguments) {
			// This throws if there is no program to pause.
			session.threads.list();
			const isEvaluating = session.interruptible === 'evaluation';
			const interrupting = session.interrupt(threadId);
			if (isEvaluating) {
				await interrupting;
			} else {
				// A thread inside a native call stops when that returns. The answer does not wait for it.
				interrupting.catch(() => undefined);
			}
		},
		exceptionInfo({threadId}: Partial<Dap.ExceptionInfoArguments>) {
			const reason = threadId === undefined ? session.stop.reason : session.threads.viewOf(threadId)?.reason;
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

			if (isAlive(session.state)) {
				session.threads.terminate().catch(() => undefined);
			}
		},
	};
}
