// When a program has summoned tdbg, the two have one terminal between them.
import type {Startup} from '../commands/startup.js';
import type {Session} from '../session/api.js';
import {isDoing} from '../session/model.js';
import {within} from '../support/async.js';
import type {Terminal} from './terminal/terminal.js';

/** A stop that comes sooner than this finds the screen still up, so a breakpoint in a loop does not make it flash. */
const handOverDelay = 500;

/**
Lends the terminal to the program whenever that runs, since two readers would each get some of the keys. Resolves when
the program ends.
*/
export async function shareTerminal(
	session: Session,
	terminal: Terminal,
	{divertOutput}: NonNullable<Startup['host']>,
): Promise<void> {
	const runsFreely = (): boolean => isDoing(session.state, 'free');
	const hasEnded = (): boolean => session.state.kind === 'ended';
	/* eslint-disable no-await-in-loop -- each turn follows the last */
	while (!hasEnded()) {
		await session.events.until(() => runsFreely() || hasEnded());
		const stopping = session.events.until(() => !runsFreely()).then(() => true);
		const hasStoppedSoon = await within(handOverDelay, stopping);
		if (!hasStoppedSoon) {
			await terminal.lend(async () => {
				await divertOutput(false);
				await stopping;
				await divertOutput(true);
			});
		}
	}
	/* eslint-enable no-await-in-loop */
}
