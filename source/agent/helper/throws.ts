// What a recording learns of the errors that pass through the user's code.

/**
Is called while the thread is paused at a throw or a rejection with a frame of the user's on the stack, before anything
else reads the error. A burst of throws may pass unseen: see `ThrowThrottle`.
*/
export function noteThrow(_error: unknown, _isRejection: boolean): void {
	// The recorder keeps nothing of a throw.
}
