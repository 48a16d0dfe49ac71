// For the tools that run a program with no commands, and nobody at a prompt.
import process from 'node:process';
import {onSignal} from '../platform/signals.js';
import type {Session} from '../session/api.js';
import {isAlive, isPostMortem} from '../session/model.js';
import {defer} from '../support/async.js';
import {UserError} from '../support/errors.js';

/** The exit status for a program that Ctrl-C has cut short, as a shell would give it. */
export const interruptedStatus = 130;

/** Runs a program to its end, to a crash that it stops at, or to Ctrl-C. Notices go to standard error. */
export async function runThrough(session: Session): Promise<void> {
	const interrupted = defer();
	onSignal('SIGINT', () => {
		interrupted.resolve();
	});
	session.events.subscribe(event => {
		if (event.type === 'notice') {
			process.stderr.write(`tdbg: ${event.text}\n`);
		}
	});
	await session.start();
	const over = session.events.until(() => !isAlive(session.state) || isPostMortem(session.state));
	await Promise.race([over, interrupted.promise]);
	if (session.state.kind === 'failed') {
		throw new UserError(session.state.cause);
	}
}
