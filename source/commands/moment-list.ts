// What the commands that list moments share: the form of a row, and the way to the next page.
import {placeText, type Place} from '../session/model.js';
import {printable} from '../support/text.js';
import type {Context, MomentList} from './command.js';
import {note, plain, type Line} from './lines.js';

export type MomentRow = MomentList['rows'][number];

/** One page of a list. `remark` goes above the rows, and `ifEmpty` takes their place if there are none. */
export type MomentPage = MomentList & {ifEmpty: string; remark?: string; isInterrupted?: boolean};

/** The remark for a list whose start may be missing. */
export const olderMomentsLost = (setting = 'record-limit'): string =>
	`Older moments are no longer kept. "set ${setting}" keeps more.`;

const oneLine = (text: string): string => printable(text.replaceAll('\n', String.raw`\n`));

/** A row is one line, whatever its text has in it. */
export function momentRow(moment: number, place: Place | undefined, text: string): MomentRow {
	return {moment, text: `@${moment} ${place ? `${placeText(place)} ` : ''}${oneLine(text)}`.trimEnd()};
}

/** Takes `@N` off the start of a command's arguments. It names the moment at which a page starts. */
export function splitPageStart(rest: string): {from?: number; query: string} {
	const [, from, query = ''] = /^(?:@(\d{1,15})\s+)?(.*)$/sv.exec(rest)!;
	return {from: from === undefined ? undefined : Number(from), query};
}

/** On the screen, opens the page as a list whose cursor moves the panes. */
export function showPage({showMoments}: Context, {title, rows, commandForMore}: MomentPage): void {
	if (rows.length > 0) {
		showMoments?.({title, rows, commandForMore});
	}
}

export function pageLines({rows, commandForMore, ifEmpty, remark, isInterrupted}: MomentPage): Line[] {
	const lines = rows.flatMap(({text}) => plain(text));
	if (remark) {
		lines.unshift(...note(remark));
	}

	if (commandForMore) {
		lines.push(...note(`${isInterrupted ? 'Interrupted' : 'There are more'}. To go on: ${commandForMore}`));
	} else if (rows.length === 0) {
		lines.push(...note(ifEmpty));
	}

	return lines;
}
