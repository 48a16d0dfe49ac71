import type {Startup} from '../commands/startup.js';
import type {Session} from '../session/api.js';
import {within} from '../support/async.js';
import type {Terminal} from './terminal/terminal.js';

/** A stop that comes sooner than this finds the screen still up, so a breakpoint in a loop does not make it flash. */
const handOverDelay = 500;

/** Two readers of one terminal would each get some of the keys, so the program has it while it runs. Resolves when it ends. */
export async function shareTerminal(session: Session, terminal: Terminal, {divertOutput}: NonNullable<Startup['host']>): Promise<void> {
	const isFree = (): boolean => session.state.kind === 'running' && session.state.activity === 'free';
	const hasEnded = (): boolean => session.state.kind === 'ended';
	/* eslint-disable no-await-in-loop -- each turn follows the last */
	while (!hasEnded()) {
		await session.events.until(() => isFree() || hasEnded());
		const stopping = session.events.until(() => !isFree()).then(() => true);
		if (!await within(handOverDelay, stopping)) {
			await terminal.lend(async () => {
				await divertOutput(false);
				await stopping;
				await divertOutput(true);
			});
		}
	}
	/* eslint-enable no-await-in-loop */
}
