// The kinds of value that settings take.
import {parse, quote} from 'shell-quote';
import {UserError} from '../../support/errors.js';
import {logFailure} from '../../support/log.js';
import {unquoted} from '../grammar.js';

export type Kind<Value> = {
	usage: string;
	/** The values to complete. */
	words: string[];
	/** Nothing if the text is no such value. */
	parse: (text: string) => Value | undefined;
	show: (value: Value) => string;
};

const truths = new Map(Object.entries({
	'': true, on: true, true: true, yes: true, 1: true, off: false, false: false, no: false, 0: false,
}));

export const flag: Kind<boolean> = {
	usage: 'on|off',
	words: ['on', 'off'],
	parse: text => truths.get(text.toLowerCase()),
	show: value => value ? 'on' : 'off',
};

/** Any unique start of a word will do, and so will any form of "on" and "off" if those are among the words. */
export function oneOf<Word extends string>(...words: Word[]): Kind<Word> {
	return {
		usage: words.join('|'),
		words,
		parse(text) {
			const truth = flag.parse(text);
			const wanted = truth === undefined ? text.toLowerCase() : flag.show(truth);
			const matches = words.filter(word => word.startsWith(wanted));
			return matches.length === 1 ? matches[0] : undefined;
		},
		show: String,
	};
}

export function wholeNumber(least: number): Kind<number> {
	return {
		usage: least > 0 ? `N (from ${least})` : 'N',
		words: [],
		parse: text => /^\d{1,9}$/v.test(text) && Number(text) >= least ? Number(text) : undefined,
		show: String,
	};
}

export function either<A, B>(first: Kind<A>, second: Kind<B>): Kind<A | B> {
	return {
		usage: `${first.usage}|${second.usage}`,
		words: [...first.words, ...second.words],
		parse: text => first.parse(text) ?? second.parse(text),
		show: String,
	};
}

/** Any text that `fits`. Quotes keep the spaces at its ends. */
export function text(usage: string, fits: (value: string) => boolean, words: string[] = []): Kind<string> {
	return {
		usage,
		words,
		parse(given) {
			const value = unquoted(given);
			return fits(value) ? value : undefined;
		},
		show: value => value === value.trim() ? value : JSON.stringify(value),
	};
}

function wordsAndOperators(line: string): ReturnType<typeof parse> {
	try {
		// A variable stays as it is written.
		return parse(line, name => `$${name}`);
	} catch (error) {
		// The parser throws only for a faulty `${...}`.
		logFailure('splitting arguments', error);
		throw new UserError('No shell runs these arguments, so put the "$" in single quotes.');
	}
}

/** Splits a line as a shell would, but expands nothing. An operator or a comment is refused. */
export function splitWords(line: string): string[] {
	return wordsAndOperators(line).map(word => {
		if (typeof word === 'string') {
			return word;
		}

		if ('pattern' in word) {
			return word.pattern;
		}

		throw new UserError(`No shell runs these arguments, so quote the "${'op' in word ? word.op : '#'}".`);
	});
}

const quotedIfNeeded = (word: string): string => /^[\w=:,.\/\-]+$/v.test(word) ? word : quote([word]);

export const shellWords: Kind<string[]> = {
	usage: 'ARGS',
	words: [],
	parse: splitWords,
	show: words => words.map(word => quotedIfNeeded(word)).join(' '),
};
