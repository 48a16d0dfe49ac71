// The arguments of `break`, `tbreak` and `log`.
import type {HitTest, Traits} from '../session/model.js';
import {parseExpression} from '../sources/syntax.js';
import {isExpression} from '../sources/types.js';
import type {Grammar} from './command.js';
import {
	conditional, isQuoted, location, unquoted, type LocationText,
} from './grammar.js';

/** Without a location, it is for the current line. */
export type BreakText = {location?: LocationText; traits: Traits};

/** The text with what is inside strings and brackets blanked out, for keywords to be looked for in. */
function outermost(text: string): string {
	let depth = 0;
	return text.replaceAll(/"(?:\\.|[^"\\])*"|(?<!\w)'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|\\.|./gsv, piece => {
		depth = Math.max(0, depth + Number('([{'.includes(piece)) - Number(')]}'.includes(piece)));
		return depth > 0 || piece.length > 1 ? '_'.repeat(piece.length) : piece;
	});
}

function takeCommands(text: string): {rest: string; traits: Pick<Traits, 'pre' | 'do'>} {
	const marks = [...outermost(text).matchAll(/(?:^|\s)(pre|do):/gv)];
	const lists = marks.map(({index, 0: mark, 1: name}, position) => [name!, unquoted(text.slice(index + mark.length, marks[position + 1]?.index).trim())]);
	return {rest: text.slice(0, marks[0]?.index).trim(), traits: Object.fromEntries(lists) as Pick<Traits, 'pre' | 'do'>};
}

/** `N`, `>N`, `>=N` or `%N`. */
export function hitTestOf(text: string): HitTest | undefined {
	const [, test, count] = /^\s*(>=?|%|={0,3})\s*(\d{1,9})\s*$/v.exec(text) ?? [];
	return count === undefined ? undefined : {test: test === '%' ? test : (test!.startsWith('>') ? '>=' : '='), count: Number(count) + Number(test === '>')};
}

/** `hit > 3` is no clause: it may be a condition on a variable. */
function takeHit(text: string): {rest: string; hit?: HitTest} {
	const match = /(?:^|\s+)hit\s*((?:>=|%|={0,2})\s*\d{1,9})(?=\s+if\b|$)/v.exec(outermost(text));
	if (!match) {
		return {rest: text};
	}

	const [whole, test] = match;
	return {rest: (text.slice(0, match.index) + text.slice(match.index + whole.length)).trim(), hit: hitTestOf(test!)};
}

/** A list that is not quoted takes the commands that follow, up to a `continue`: in the list that would say nothing new. */
export function commandListEnd(rest: string): RegExp | undefined {
	const last = [...outermost(rest).matchAll(/(?:^|\s)(?:pre|do):/gv)].at(-1);
	return last && !isQuoted(rest.slice(last.index + last[0].length).trim()) ? /^c(?:o(?:n(?:t(?:i(?:n(?:ue?)?)?)?)?)?)?(?:\s|$)/v : undefined;
}

export const breakText: Grammar<BreakText> = (text, isJavaScript) => {
	const {rest: before, traits} = takeCommands(text);
	const {rest, hit} = takeHit(before);
	const target = /^(?:if\s.+)?$/sv.test(rest) ? {subject: undefined, condition: rest.slice('if'.length).trim() || undefined} : conditional(location)(rest, isJavaScript);
	return !target || Object.values(traits).includes('') ? undefined : {location: target.subject, traits: {...traits, hit, condition: target.condition}};
};

/** The text may have the word "if" too, so it is a clause only before an expression. `ready!` is prose as well as TypeScript, so that counts only after a quoted text. */
export const logText: Grammar<BreakText> = (text, isJavaScript) => {
	const [, place = '', words = ''] = /^("[^"]+"\S*|'[^']+'\S*|\S+)\s+(.+)$/sv.exec(text) ?? [];
	const {rest, hit} = takeHit(words);
	const clause = [...outermost(rest).matchAll(/\s+if\s/gv)].find(({index, 0: keyword}) => {
		const after = rest.slice(index + keyword.length);
		return isQuoted(rest.slice(0, index)) ? isExpression(after) : parseExpression(after);
	});
	const where = location(place, isJavaScript);
	return where && rest ? {location: where, traits: {hit, log: unquoted(rest.slice(0, clause?.index)), condition: clause && rest.slice(clause.index + clause[0].length).trim()}} : undefined;
};
