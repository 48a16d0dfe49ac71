// The arguments of `break`, `tbreak`, `log` and `hits`.
import type {HitTest, Traits} from '../session/model.js';
import {parseExpression} from '../sources/input-syntax.js';
import {isExpression} from '../sources/strip-types.js';
import {
	conditional, depthChange, isQuoted, location, unquoted, type Grammar, type LocationText,
} from './grammar.js';

/** Without a location, it is for the current line. */
export type BreakText = {location?: LocationText; traits: Traits};

type CommandLists = Pick<Traits, 'pre' | 'do'>;

/** A string, an escape, or any other character. An apostrophe inside a word begins no string. */
const piece = /"(?:\\.|[^"\\])*"|(?<!\w)'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|\\.|./gsv;
const listMark = /(?:^|\s)(pre|do):/gv;
const continueCommand = /^c(?:o(?:n(?:t(?:i(?:n(?:ue?)?)?)?)?)?)?(?:\s|$)/v;
const conditionalLocation = conditional(location);

/** The text with what is inside strings and brackets blanked out, for keywords to be looked for in. */
function outermost(text: string): string {
	let depth = 0;
	return text.replaceAll(piece, found => {
		depth = Math.max(0, depth + depthChange(found));
		return depth > 0 || found.length > 1 ? '_'.repeat(found.length) : found;
	});
}

/** Takes `pre:` and `do:` off the end of the text. */
function takeCommands(text: string): {rest: string; lists: CommandLists} {
	const marks = [...outermost(text).matchAll(listMark)];
	const lists: CommandLists = {};
	for (const [position, {index, 0: mark, 1: name}] of marks.entries()) {
		const list = text.slice(index + mark.length, marks[position + 1]?.index);
		lists[name as keyof CommandLists] = unquoted(list.trim());
	}

	return {rest: text.slice(0, marks[0]?.index).trim(), lists};
}

/** `N`, `>N`, `>=N` or `%N`. */
export function hitTestOf(text: string): HitTest | undefined {
	const [, operator, digits] = /^\s*(>=?|%|={0,3})\s*(\d{1,9})\s*$/v.exec(text) ?? [];
	if (digits === undefined) {
		return undefined;
	}

	const count = Number(digits);
	if (operator === '>') {
		return {test: '>=', count: count + 1};
	}

	return {test: operator === '%' || operator === '>=' ? operator : '=', count};
}

/** Takes the `hit` clause out of the text. `hit > 3` is none: it may be a condition on a variable. */
function takeHit(text: string): {rest: string; hit?: HitTest} {
	const match = /(?:^|\s+)hit\s*((?:>=|%|={0,2})\s*\d{1,9})(?=\s+if\b|$)/v.exec(outermost(text));
	if (!match) {
		return {rest: text};
	}

	const [clause, test] = match;
	const rest = text.slice(0, match.index) + text.slice(match.index + clause.length);
	return {rest: rest.trim(), hit: hitTestOf(test!)};
}

/** A list without quotes takes the commands that follow, up to a `continue`, which would say nothing new in it. */
export function commandListEnd(rest: string): RegExp | undefined {
	const lastMark = [...outermost(rest).matchAll(listMark)].at(-1);
	if (!lastMark) {
		return undefined;
	}

	const list = rest.slice(lastMark.index + lastMark[0].length).trim();
	return isQuoted(list) ? undefined : continueCommand;
}

/** `[LOCATION] [if EXPR]`. */
const breakTarget: Grammar<{subject?: LocationText; condition?: string}> = (rest, isJavaScript) => {
	if (/^(?:if\s.+)?$/sv.test(rest)) {
		return {condition: rest.slice('if'.length).trim() || undefined};
	}

	return conditionalLocation(rest, isJavaScript);
};

export const breakText: Grammar<BreakText> = (text, isJavaScript) => {
	const {rest: beforeLists, lists} = takeCommands(text);
	const {rest, hit} = takeHit(beforeLists);
	const target = breakTarget(rest, isJavaScript);
	if (!target || Object.values(lists).includes('')) {
		return undefined;
	}

	return {location: target.subject, traits: {...lists, hit, condition: target.condition}};
};

/**
A log point's message may have the word "if" too, so that begins a clause only before an expression. `ready!` is prose
as well as TypeScript, so TypeScript counts only after a message in quotes.
*/
function takeCondition(text: string): {message: string; condition?: string} {
	for (const {index, 0: keyword} of outermost(text).matchAll(/\s+if\s/gv)) {
		const message = text.slice(0, index);
		const after = text.slice(index + keyword.length);
		const isCondition = isQuoted(message) ? isExpression(after) : parseExpression(after) !== undefined;
		if (isCondition) {
			return {message, condition: after.trim()};
		}
	}

	return {message: text};
}

/** The first word, which may be in quotes, and the rest. */
function takePlace(text: string): {place: string; words: string} {
	const [, place = '', words = ''] = /^("[^"]+"\S*|'[^']+'\S*|\S+)(?:\s+(.+))?$/sv.exec(text) ?? [];
	return {place, words};
}

/** `LOCATION [TEXT] [if EXPR]`. */
export const passText: Grammar<Required<BreakText>> = (text, isJavaScript) => {
	const {place, words} = takePlace(text);
	const where = location(place, isJavaScript);
	const [, onlyCondition] = /^if\s+(.+)$/sv.exec(words) ?? [];
	const {message, condition} = onlyCondition ? {message: '', condition: onlyCondition} : takeCondition(words);
	return where && {location: where, traits: {log: unquoted(message), condition}};
};

export const logText: Grammar<BreakText> = (text, isJavaScript) => {
	const {place, words} = takePlace(text);
	const {rest, hit} = takeHit(words);
	const where = location(place, isJavaScript);
	if (!where || !rest) {
		return undefined;
	}

	const {message, condition} = takeCondition(rest);
	return {location: where, traits: {hit, log: unquoted(message), condition}};
};
