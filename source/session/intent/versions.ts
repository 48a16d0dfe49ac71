// Where a breakpoint is in each version of its file.
import {counterpartOf, followLine} from '../../sources/line-tracking.js';
import type {SourceText} from '../../sources/text.js';
import type {Place} from '../model.js';

export type LineAndColumn = Pick<Place, 'line' | 'column'>;

/** A place in one version of a file. */
type PlaceInVersion = LineAndColumn & {text: SourceText};

/** A place that is followed from each version of its file to the next. */
export type FollowedPlace = PlaceInVersion & {
	/** Where it has been in other versions. */
	earlier: WeakMap<SourceText, LineAndColumn>;
	/**
	Where it last was for sure, if its line has gone since. The line may come back, as when a file is read in the middle
	of a save.
	*/
	lastSure?: PlaceInVersion;
};

const indentOf = (line: string): number => line.search(/\S/v);

/** The place on its new line. It keeps its column only if no more than the line's indentation has changed. */
function onNewLine(
	{line, column}: LineAndColumn,
	before: readonly string[],
	after: readonly string[],
	newLine: number,
): LineAndColumn {
	const oldText = before[line - 1] ?? '';
	const newText = after[newLine - 1] ?? '';
	if (column === undefined || oldText.trim() !== newText.trim()) {
		return {line: newLine, column: undefined};
	}

	return {line: newLine, column: Math.max(0, column + indentOf(newText) - indentOf(oldText))};
}

/** Nothing if `text` has no line that is surely the same one. */
function surePlace(from: PlaceInVersion, text: SourceText): LineAndColumn | undefined {
	const newLine = counterpartOf(from.text.lines, text.lines, from.line);
	return newLine === undefined ? undefined : onNewLine(from, from.text.lines, text.lines, newLine);
}

/** The place in any version of its file, if that is sure. */
export function placeInText(followed: FollowedPlace, text: SourceText): LineAndColumn | undefined {
	const {line, column, earlier} = followed;
	return text === followed.text ? {line, column} : earlier.get(text) ?? surePlace(followed, text);
}

/** The likeliest place after an edit, even if the line has gone. */
export function placeAfterEdit(
	place: LineAndColumn,
	before: readonly string[],
	after: readonly string[],
): LineAndColumn {
	return onNewLine(place, before, after, followLine(before, after, place.line));
}

/**
Moves a place to a newer version: to `known` if that is given, or else to the likeliest line. `line` is where the
breakpoint really is in its present version, which may be below where it was asked for. Gives whether the new place is
sure.
*/
export function moveTo(followed: FollowedPlace, text: SourceText, line: number, known?: LineAndColumn): boolean {
	const present = {text: followed.text, line, column: line === followed.line ? followed.column : undefined};
	const lastSure = followed.lastSure ?? present;
	const sure = known ?? surePlace(lastSure, text);
	// A text with nothing in it says nothing about where the line will be.
	const guessFrom = present.text.text.trim() === '' ? lastSure : present;
	const place = sure ?? followed.earlier.get(text) ?? placeAfterEdit(guessFrom, guessFrom.text.lines, text.lines);

	followed.earlier.set(followed.text, {line: followed.line, column: followed.column});
	followed.text = text;
	followed.line = place.line;
	followed.column = place.column;
	followed.lastSure = sure ? undefined : lastSure;
	return sure !== undefined;
}
