// What the debugger and the helper agree on about the lines that a recorded program has printed.

/** One pass through a recorded statement. */
export type Statement = {moment: number; site: number};

/** A line without its colours. `cut` characters were not kept. It has no `by` if no statement is known. */
export type PrintedLine = {text: string; cut: number; by?: Statement};

/** Asks for at `most` so many lines, `from` a line's number on. The first that was printed has the number 1. */
export type OutputRequest = {from: number; most: number; pattern?: {source: string; flags: string}};

/** If the list is not whole, it goes on at the line `next`. */
export type OutputPage = {list: PrintedLine[]; next?: number; hasLostEarlier: boolean};

export type OutputSearch = OutputPage | 'interrupted' | 'too slow';
