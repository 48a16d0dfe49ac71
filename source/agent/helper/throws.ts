// What a recording learns of the errors that pass through the user's code.
import {mendError} from './mend-error.js';
import {current} from './recording-state.js';

/**
Is called while the thread is paused at a throw or a rejection with a frame of the user's on the stack, before anything
else reads the error. A burst of throws may pass unseen: see `ThrowThrottle`.
*/
export function noteThrow(error: unknown, isRejection: boolean): void {
	mendError(error);
	// V8 also calls it a rejection when an error ends an async function.
	current.recorder?.events.thrown(error, isRejection);
}
