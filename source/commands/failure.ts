import {ThrownError} from '../session/model.js';
import {UserError} from '../support/errors.js';
import {reportInternalError} from '../support/internal-errors.js';
import {loggedAs} from '../support/log.js';
import {innermostFile, type Caller} from './origin.js';
import type {Failure} from './outcome.js';
import type {Settings} from './settings/settings.js';

async function stackOf(error: unknown, settings: Settings): Promise<string[]> {
	if (!(error instanceof ThrownError) || !settings.get('stack-on-error')) {
		return [];
	}

	const stack = await error.trace().catch(loggedAs('reading the stack of a thrown error'));
	return stack?.slice(0, settings.get('backtrace-limit')) ?? [];
}

/** The outcome of a command that threw. */
export async function failureOf(error: unknown, settings: Settings, callers: readonly Caller[]): Promise<Failure> {
	return {
		kind: 'failed',
		message: error instanceof UserError ? error.message : reportInternalError(error),
		stack: await stackOf(error, settings),
		place: innermostFile(callers),
	};
}
