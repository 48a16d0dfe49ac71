import {messageOf} from './errors.js';
import {log} from './log.js';
import {innermostOwnPlace, sourceStackOf} from './stacks.js';

/** What to tell the user of a fault in tdbg itself: its message, and where it arose. Its stack goes to the log. */
export function reportInternalError(error: unknown): string {
	const stack = sourceStackOf(error);
	log('internal', stack);
	const place = innermostOwnPlace(stack);
	const suffix = place ? ` (at ${place})` : '';
	return `Internal error: ${messageOf(error)}${suffix}`;
}
