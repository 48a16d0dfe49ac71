// What the debugger and the helper agree on about the lines that a recorded program has printed.

/** One pass through a recorded statement. */
export type Statement = {moment: number; site: number};

/** `cut` is how many characters were not kept. A line has no `by` unless a recorded statement printed it. */
export type PrintedLine = {text: string; cut: number; by?: Statement};

/** Lines without their colours, and the number of the `first`. The first that was ever printed has the number 1. */
export type OutputBatch = {list: PrintedLine[]; first: number};
