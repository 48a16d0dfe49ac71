// Handlers that swallow one expected kind of failure, and pass any other on.
import {codeOf, UserError} from './errors.js';
import {logFailure} from './log.js';

/** For work that may be refused for a cause that the user hears of elsewhere, or need not hear of. */
export function ignoreUserError(error: unknown): undefined {
	if (!(error instanceof UserError)) {
		throw error;
	}

	logFailure('a refused request', error);
}

/** For a file or a process that may be out of reach. With `codes`, such as `ENOENT`, only those are expected. */
export function ignoreSystemError(error: unknown, ...codes: string[]): undefined {
	const code = codeOf(error);
	if (code === undefined || (codes.length > 0 && !codes.includes(code))) {
		throw error;
	}

	logFailure('a call to the system', error);
}
