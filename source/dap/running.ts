// The editor's requests that move, pause and end the program.
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import type {Session, Step} from '../session/api.js';
import {isAlive, nearestOwnFrame, type Stop} from '../session/model.js';
import {UserError} from '../support/errors.js';
import {loggedAs} from '../support/log.js';
import type {Inspection} from './inspection.js';
import type {Handlers} from './protocol.js';

/** The frame that a step starts from. An error or a pause can stop in a library, which the user did not step into. */
function frameToStepFrom({frames, reason}: Stop): number {
	return 'error' in reason || reason.kind === 'pause' ? nearestOwnFrame(frames) : 0;
}

/** The requests that move the program. A stop that does not allow one refuses it by itself. */
export function motionHandlers(session: Session, inspection: Inspection): Handlers {
	/** The editor's buttons act on a thread, whichever of its frames the editor has looked at since it stopped. */
	const onThread = (move: () => Promise<void>) => async ({threadId}: {threadId: number}) => {
		await inspection.selectThread(threadId);
		if (session.state.kind === 'stopped') {
			session.selectFrame(frameToStepFrom(session.stop));
		}

		await move();
		return {allThreadsContinued: false};
	};

	const stepFromSelected = async (step: Step): Promise<void> => session.view.step(session.stop.selected, step);

	return {
		continue: onThread(async () => session.resume()),
		next: onThread(async () => stepFromSelected({style: 'next', times: 1})),
		stepIn: onThread(async () => stepFromSelected({style: 'step', times: 1})),
		stepOut: onThread(async () => stepFromSelected({style: 'finish', times: 1})),
		stepBack: onThread(async () => session.timeline.go({style: 'next', times: 1, direction: -1})),
		reverseContinue: onThread(async () => session.timeline.go({style: 'continue', times: 1, direction: -1})),
		async restartFrame({frameId}: Dap.RestartFrameArguments) {
			await inspection.selectFrame(frameId);
			await stepFromSelected({style: 'restart'});
		},
	};
}

function threadsOf(session: Session): Dap.Thread[] {
	if (!isAlive(session.state)) {
		return [];
	}

	const threads = session.threads.list().map(({id, title, pid}) => ({id, name: `${title} (pid ${pid})`}));
	// Until some of the user's code runs no thread is listed, but an editor needs one to pause.
	return threads.length > 0 ? threads : [{id: 1, name: session.program.title}];
}

/** Throws the reason if there is no program, as every member of `session.threads` does. */
function checkIsAlive(session: Session): void {
	session.threads.list();
}

async function pause(session: Session, threadId: number): Promise<void> {
	// With no program `interrupt` does nothing, and the editor would wait for a stop.
	checkIsAlive(session);
	if (session.interruptible === 'evaluation') {
		await session.interrupt(threadId);
		return;
	}

	// A thread inside a native call stops only when that returns, so the response does not wait for the stop.
	session.interrupt(threadId).catch(loggedAs('pausing for the editor'));
}

function exceptionInfo(session: Session, threadId: number | undefined): Dap.ExceptionInfoResponse['body'] {
	const view = threadId === undefined ? session.view : session.threads.viewOf(threadId);
	const reason = view?.reason;
	if (!reason || !('error' in reason)) {
		throw new UserError('This is no stop at an error.');
	}

	// A thrown value that is no error has no "Name: " before its text.
	const parts = /^(?<name>[^\s:]+): (?<message>.*)$/sv.exec(reason.error)?.groups;
	const {name = 'Error', message = reason.error} = parts ?? {};
	return {exceptionId: name, description: message, breakMode: reason.kind === 'exception' ? 'always' : 'unhandled'};
}

/** Asks the program to end. It may clean up first, or go on: the editor then forces it, by a `disconnect`. */
function terminate(session: Session, {restart}: Dap.TerminateArguments): void {
	if (!isAlive(session.state)) {
		return;
	}

	if (restart && session.program.runsOnAlone) {
		// The editor is about to attach again, and could not bring back a program that it did not start.
		session.detach();
	} else {
		session.threads.terminate().catch(loggedAs('ending the program for the editor'));
	}
}

/** The requests that must be answered even while an evaluation hangs. */
export function urgentHandlers(session: Session): Handlers {
	return {
		threads: () => ({threads: threadsOf(session)}),
		pause: async ({threadId}: Dap.PauseArguments) => pause(session, threadId),
		exceptionInfo: ({threadId}: Partial<Dap.ExceptionInfoArguments>) => exceptionInfo(session, threadId),
		terminate(arguments_: Dap.TerminateArguments) {
			terminate(session, arguments_);
		},
	};
}
