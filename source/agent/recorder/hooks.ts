import type {FrameReference, Operation, Traced} from '../protocol-recording.js';

/** What the recorder asks of the helper. */
export type Hooks = {
	isProxy: (value: unknown) => boolean;
	/** Whether it is `ok` of node:assert, by any of its names. */
	isAssert: (value: unknown) => boolean;
	/** Logs what it takes to undo a call of a built-in mutator. */
	mutating: (target: unknown, method: string, first: unknown, second: unknown) => void;
	/** The keys for the two commonest mutators, which the recorder logs itself. */
	operations: {push: Operation; pop: Operation};
	/** Called at each moment, while a watchpoint is due or a trace is on. */
	onMoment: (kind: Traced[0], site: number, frame: FrameReference, value?: unknown) => void;
};
