import type {
	BreakpointRequest, Frame, NamedText, Scope, StepStyle, Stop, StopReason, TreeRequest,
} from '../model.js';
import type {
	EvaluateOptions, Evaluation, PeekOptions, Value,
} from '../values/value.js';

export type Step =
	| {style: StepStyle; times: number}
	/** Calls the frame's function again. */
	| {style: 'restart'}
	/** Finishes the frame with another value. */
	| {style: 'return'; value: Value};

/**
A stop of any kind: live, after a crash, or in the past. Panes, commands and editors know only this.

`frame` is an index into `frames`. What a kind of stop cannot do, it refuses with a `UserError` that says why.
*/
export type StopView = {
	readonly kind: Stop['kind'];
	readonly can: Stop['can'];
	readonly isRecorded: boolean;
	readonly reason: StopReason;
	/** Innermost first. Never empty. */
	readonly frames: Frame[];

	scopes: (frame: number, request: TreeRequest) => Promise<Scope[]>;
	/** Each parameter of the frame's function, with the shortest text for its value. */
	argumentsOf: (frame: number) => Promise<NamedText[]>;
	/** Runs what the user has typed. */
	evaluate: (frame: number, code: string, options?: EvaluateOptions) => Promise<Evaluation>;
	/** Evaluates an expression, unless that would change anything. */
	peek: (frame: number, code: string, options?: PeekOptions) => Promise<Value>;

	canRestart: (frame: number) => boolean;
	/** Resolves once the step is on its way. An event tells where it ends. */
	step: (frame: number, step: Step) => Promise<void>;
	/** Goes on until something stops the program, or to the `goal`. */
	resume: (goal?: BreakpointRequest) => Promise<void>;
};
