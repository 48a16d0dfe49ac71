import {messageOf} from './errors.js';
import {log} from './log.js';

/** What to tell the user of a fault in tdbg itself. Its stack goes to the log. */
export function reportInternalError(error: unknown): string {
	log('internal', error instanceof Error ? error.stack ?? error.message : String(error));
	return `Internal error: ${messageOf(error)}`;
}
