// The bounds on code that tdbg runs in the program, and the errors for passing them.
import {UserError} from '../../support/errors.js';

export type Limits = {
	/** Milliseconds. A thread reads no message during an evaluation, so code without this must stop by other means. */
	timeout?: number;
	/** Refuses code that would change anything. */
	pure: boolean;
	/** Whether the code is known to have no loop and no call of the user's. */
	isBrief?: boolean;
};

/** For code that the user has asked to run. */
export const askedLimits = {timeout: 3000, pure: false} satisfies Limits;

/** For code that runs without being asked for each time, such as a display. */
export const unaskedLimits: Limits = {timeout: 250, pure: true};

/** Code that must change nothing was refused. */
export class SideEffectError extends UserError {
	constructor() {
		super('Not run: it may have side effects');
	}
}

/** Code that must be an expression was a statement. */
export class NoExpressionError extends UserError {
	constructor() {
		super('Not run: it is no expression');
	}
}

export function overtime(milliseconds: number): UserError {
	return new UserError(`Interrupted: it was still running after ${milliseconds / 1000} s.`);
}
