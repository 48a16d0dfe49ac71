import {UserError} from './errors.js';

/** For work that may be refused for a cause that the user hears of elsewhere. Any other failure is passed on. */
export function ignoreUserError(error: unknown): undefined {
	if (!(error instanceof UserError)) {
		throw error;
	}
}
