// Where a breakpoint is in each version of its file.
import {counterpartOf, followLine} from '../../sources/drift.js';
import type {SourceText} from '../../sources/text.js';
import type {Place} from '../model.js';

export type Spot = Pick<Place, 'line' | 'column'>;

/** A place in one text of a file. */
export type Followed = Spot & {
	text: SourceText;
	/** Where it has been in other texts. */
	earlier: WeakMap<SourceText, Spot>;
	/** Where it last was for sure, if its line has gone since. The line may come back, as when a file is read in the middle of a save. */
	lastSure?: Spot & {text: SourceText};
};

/** A column holds only on a line that is still the same. */
function withColumn({line, column}: Spot, before: readonly string[], after: readonly string[], moved: number): Spot {
	const [was, is] = [before[line - 1] ?? '', after[moved - 1] ?? ''];
	const isSame = column !== undefined && was.trim() === is.trim();
	return {line: moved, column: isSame ? Math.max(0, column + is.search(/\S/v) - was.search(/\S/v)) : undefined};
}

function surePlace(from: Spot & {text: SourceText}, text: SourceText): Spot | undefined {
	const moved = counterpartOf(from.text.lines, text.lines, from.line);
	return moved === undefined ? undefined : withColumn(from, from.text.lines, text.lines, moved);
}

/** The place in another text, if that is sure. */
export function placeInText(followed: Followed, text: SourceText): Spot | undefined {
	const {line, column, earlier} = followed;
	return text === followed.text ? {line, column} : earlier.get(text) ?? surePlace(followed, text);
}

/** The likeliest place after an edit, even if the line has gone. */
export function placeAfterEdit(spot: Spot, before: readonly string[], after: readonly string[]): Spot {
	return withColumn(spot, before, after, followLine(before, after, spot.line));
}

/**
Moves to a newer text: to `given` if the place there is known, or else to the likeliest. `line` is where it really is in its own text.
Gives whether the line itself was found.
*/
export function moveTo(followed: Followed, text: SourceText, line: number, given?: Spot): boolean {
	const here = {text: followed.text, line, column: line === followed.line ? followed.column : undefined};
	const from = followed.lastSure ?? here;
	const sure = given ?? surePlace(from, text);
	// A text with nothing in it says nothing about where the line will be.
	const guide = here.text.text.trim() === '' ? from : here;
	const place = sure ?? followed.earlier.get(text) ?? placeAfterEdit(guide, guide.text.lines, text.lines);
	followed.earlier.set(followed.text, {line: followed.line, column: followed.column});
	Object.assign(followed, {
		line: place.line, column: place.column, text, lastSure: sure ? undefined : from,
	});
	return sure !== undefined;
}
