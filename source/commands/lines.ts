// Lines of text, as front ends show them.

/** What a line of output is, for a front end to colour it by. */
export type LineStyle = 'plain' | 'value' | 'error' | 'note' | 'heading' | 'current' | 'code' | 'added' | 'removed';

/** A transcript leaves out a line that `isUnasked`: a remark, or source that only the `autolist` setting brought. */
export type Line = {text: string; style: LineStyle; isUnasked?: boolean};

/** A line for each line of the text. */
export function styled(style: LineStyle, text: string): Line[] {
	return text.split('\n').map(line => ({text: line, style}));
}

export const plain = (text: string): Line[] => styled('plain', text);
export const note = (text: string): Line[] => styled('note', text);
export const heading = (text: string): Line[] => styled('heading', text);

/** The rows of a list, or the text for a list that has `none`. */
export function listed(rows: string[], none: string): Line[] {
	return plain(rows.join('\n') || none);
}

/** What stands before a row of a list, to point out the current one. */
export const pointer = (isCurrent: boolean): string => isCurrent ? '-->' : '   ';

/** Cuts a text that is wider than `width`, and ends it with dots. */
export function cutTo(width: number, text: string): string {
	return text.length > width ? `${text.slice(0, width - 3)}...` : text;
}

export function errorLine(cause: string): Line {
	return {text: `*** ${cause}`, style: 'error'};
}
