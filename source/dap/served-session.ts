// Joins one session to the editor: its events go out, and the requests about it get their handlers.
import type {Session} from '../session/api.js';
import {isAlive} from '../session/model.js';
import {BreakpointGroups} from './breakpoint-groups.js';
import {
	dataBreakpointHandlers,
	exceptionBreakpointHandlers,
	functionBreakpointHandlers,
	ignoredBreakpointHandlers,
	lineBreakpointHandlers,
} from './breakpoints.js';
import {consoleHandlers, interpreterFor} from './console.js';
import {EventForwarder} from './events.js';
import {Inspection} from './inspection.js';
import type {Places} from './places.js';
import type {Handlers, Send} from './protocol.js';
import {motionHandlers, urgentHandlers} from './running.js';

export type ServedSession = {
	session: Session;
	/** For the requests that are answered at once, even while an earlier one hangs. */
	urgent: Handlers;
	/** For the requests that move the program. */
	motions: Handlers;
	others: Handlers;
	/** Tells the editor that the threads are gone, and then nothing more: not even that the program has ended. */
	stopForwarding: () => void;
};

export function serveSession(session: Session, places: Places, send: Send): ServedSession {
	const inspection = new Inspection(session, places);
	const interpreter = interpreterFor(session, send);
	const forwarder = new EventForwarder(session, inspection, send);
	const groups = new BreakpointGroups(session.breakpoints, places, send);
	const unsubscribe = session.events.subscribe(event => {
		if (event.type === 'breakpoints') {
			groups.tellChanges(event.breakpoints);
		} else {
			forwarder.forward(event);
		}
	});
	const forConsole = consoleHandlers({
		session, interpreter, inspection, places,
	});
	const forBreakpoints = {
		...lineBreakpointHandlers(session, groups, places),
		...functionBreakpointHandlers(session, groups, interpreter.listing),
		...dataBreakpointHandlers(session, groups, inspection),
		...exceptionBreakpointHandlers(session.catches),
	};
	const isDebugged = !session.preferences.ignoresStatements;
	return {
		session,
		urgent: urgentHandlers(session),
		motions: motionHandlers(session, inspection),
		others: {
			...inspection.handlers,
			...forConsole,
			...(isDebugged ? forBreakpoints : ignoredBreakpointHandlers),
			async configurationDone() {
				if (session.state.kind === 'ready') {
					await session.start();
				}
			},
		},
		stopForwarding() {
			unsubscribe();
			forwarder.forgetRun();
		},
	};
}

/** Makes way for another session. A program that tdbg attached to runs on. */
export async function closeSession({session, stopForwarding}: ServedSession): Promise<void> {
	stopForwarding();
	if (!isAlive(session.state)) {
		session.end();
	} else if (session.program.runsOnAlone) {
		session.detach();
	} else {
		// Unlike `end`, this waits for the processes to exit, so that the next program finds their ports free.
		await session.kill();
	}
}
