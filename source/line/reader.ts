import type {Line} from '../commands/lines.js';
import type {Submission} from '../commands/interpreter.js';

export type ReaderHost = {
	/** Takes a whole input. */
	submit: (text: string, options?: Pick<Submission, 'begins' | 'origin'>) => void;
	/** Ctrl-C, with nothing typed. */
	interrupt: () => void;
	/** The end of the input, or Ctrl-D. */
	end: () => void;
	/** Gives the prompt's text. For any line of an input but the first, it takes the lines before. */
	prompt: (before?: string) => string;
};

/** Where line mode gets its input. */
export type Reader = {
	readonly isInteractive: boolean;
	prompt: () => void;
	/** Takes the prompt away, for something else to be written. */
	clear: () => void;
	confirm: (question: string) => Promise<boolean>;
	/** Leaves the keyboard to another program on the same terminal, until the next prompt. */
	standAside: () => void;
	/** Shows lines a screenful at a time. */
	page?: (lines: Line[]) => Promise<void>;
};
