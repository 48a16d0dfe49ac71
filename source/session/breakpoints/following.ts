// Where a breakpoint is in each version of its file.
import {counterpartOf, followLine} from '../../sources/drift.js';
import type {SourceText} from '../../sources/text.js';
import type {Place} from '../model.js';

export type Spot = Pick<Place, 'line' | 'column'>;

/** A place in one text of a file, and where it has been in others. */
export type Followed = Spot & {text: SourceText; earlier: WeakMap<SourceText, Spot>};

/** A column holds only on a line that is still the same. */
function withColumn({line, column}: Spot, before: readonly string[], after: readonly string[], moved: number): Spot {
	const [was, is] = [before[line - 1] ?? '', after[moved - 1] ?? ''];
	const isSame = column !== undefined && was.trim() === is.trim();
	return {line: moved, column: isSame ? Math.max(0, column + is.search(/\S/v) - was.search(/\S/v)) : undefined};
}

/** The place in another text, if that is sure. */
export function placeInText(followed: Followed, text: SourceText): Spot | undefined {
	const {line, column, text: {lines}, earlier} = followed;
	const known = text === followed.text ? {line, column} : earlier.get(text);
	const moved = known ? undefined : counterpartOf(lines, text.lines, line);
	return moved === undefined ? known : withColumn(followed, lines, text.lines, moved);
}

/** The likeliest place after an edit, even if the line has gone. */
export function placeAfterEdit(spot: Spot, before: readonly string[], after: readonly string[]): Spot {
	return withColumn(spot, before, after, followLine(before, after, spot.line));
}
