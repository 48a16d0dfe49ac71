// The program's values, as data.
import type {Variable} from '../../agent/protocol.js';
import {readExpression} from '../../sources/strip-types.js';
import {UserError} from '../../support/errors.js';
import type {Location} from './places.js';

export type {
	Comparison, NameGroup, Page, PrintOptions, TreeRequest, ValueKind, Variable,
} from '../../agent/protocol.js';

export type NamedText = Pick<Variable, 'name' | 'text'>;

export type Scope = {
	kind: 'local' | 'closure' | 'module';
	variables: Variable[];
	/** How many variables were left out. */
	more: number;
};

/** An expression that is shown at every stop, in the Watches pane. */
export type Display = {id: number; expression: string; enabled: boolean};

/** A function of the running program. The object itself stands for that function, as when a breakpoint is set on it. */
export type LiveFunction = {
	/** Its text as V8 has it. */
	source: string;
	isClass: boolean;
	/** Native code has none. */
	location?: Location;
};

/** Why code gave no value. A name is `undeclared` if nothing in the source has it, either. */
export type EvaluationProblem = 'undeclared' | 'uninitialized' | 'type-error' | 'other';

export class EvaluationError extends UserError {
	constructor(message: string, readonly problem: EvaluationProblem) {
		super(message);
	}
}

/** The user's code threw. `trace` gives the lines of the error's stack that name the program's code. */
export class ThrownError extends EvaluationError {
	constructor(message: string, problem: EvaluationProblem, readonly trace: () => Promise<string[]>) {
		super(message, problem);
	}
}

/** The code that gives a variable a new value. */
export function assignment({expression, setter, name}: Variable, input: string): string {
	const value = readExpression(input);
	if (!expression || expression === 'this') {
		throw new UserError(`${name} cannot be assigned.`);
	}

	return setter ? `${setter}${value})` : `${expression} = ${value}`;
}
