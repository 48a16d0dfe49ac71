// Colours source a line at a time, as lines come into view.
import {highlight, type Theme as HighlightTheme} from 'cli-highlight';
import type {Text} from '../store/state.js';
import {cached} from '../support/async.js';
import {cut, drawable, type Span} from './spans.js';
import type {Tone} from './theme.js';

const tones = new Map<string | symbol, Tone>([
	['keyword', 'keyword'],
	['literal', 'number'],
	['number', 'number'],
	['string', 'string'],
	['regexp', 'string'],
	['comment', 'comment'],
	['doctag', 'comment'],
	['meta', 'comment'],
	['title', 'function'],
	['built_in', 'type'],
]);

/**
The library returns one string, so each token is fenced in it as `\u0001tone\u0002text\u0003`. Drawable text never has
those controls.
*/
const fences = new Proxy({}, {
	get: (_, token) => (text: string) =>
		token === 'default' ? text : `\u0001${tones.get(token) ?? ''}\u0002${text}\u0003`,
}) as HighlightTheme;

/** Longer lines are bundles, and only the part in view is coloured. */
const longestLine = 1000;
/** Farther down than this, finding what a line starts inside would hold up the frame. */
const farthestScan = 50_000;

/** The tokens inside which a quote or a slash opens nothing. The line may end inside a comment or a template. */
const tokens = new RegExp([
	/\/\/.*/v,
	/\/\*.*?(?:\*\/|$)/v,
	/"(?:\\.|[^"\\])*"/v,
	/'(?:\\.|[^'\\])*'/v,
	// A regular expression, where an operand is due.
	/(?<=[\(,=:]\s*)\/(?:\\.|[^\/\\])+\//v,
	/`(?:\\.|[^`\\])*(?:`|\\?$)/v,
].map(({source}) => source).join('|'), 'gv');

export function highlightCode(code: string, language = 'javascript'): Span[] {
	const fenced = highlight(code, {language, ignoreIllegals: true, theme: fences});
	const open: Array<Tone | undefined> = [];
	const spans: Span[] = [];
	// eslint-disable-next-line no-control-regex -- the fences
	for (const part of fenced.split(/(\u0001\w*\u0002|\u0003)/v)) {
		if (part === '\u0003') {
			open.pop();
		} else if (part.startsWith('\u0001')) {
			open.push(part.slice(1, -1) as Tone || undefined);
		} else if (part) {
			spans.push({text: part, tone: open.includes('comment') ? 'comment' : open.at(-1)});
		}
	}

	return spans;
}

/** What opens the comment or the template that a line leaves unclosed. */
function leftOpen(line: string): string {
	const last = line.length > longestLine ? '' : line.match(tokens)?.at(-1) ?? '';
	if (last.startsWith('/*') && (last.length < 4 || !last.endsWith('*/'))) {
		return '/* ';
	}

	return last.startsWith('`') && !/^`(?:\\.|[^`\\])*`$/v.test(last) ? '` ' : '';
}

/** Colours the lines of one text. A line inside a comment or a template is coloured with that *opener* before it. */
class Highlighter {
	/** For each line so far, what it starts inside. */
	readonly #openers = [''];
	readonly #spans = new Map<number, Span[]>();
	readonly #language: string;

	constructor(private readonly text: Text) {
		this.#language = /\.[cm]?tsx?$/v.test(text.file) ? 'typescript' : 'javascript';
	}

	/** A line, from a column on. */
	line(index: number, shift: number, columns: number): Span[] {
		const code = this.text.lines[index] ?? '';
		if (code.length > longestLine) {
			return highlightCode(drawable(code.slice(shift, shift + columns + 1)), this.#language);
		}

		const whole = cached(this.#spans, index, () => {
			const opener = this.#openerOf(index);
			return cut(highlightCode(opener + drawable(code), this.#language), opener.length, Number.POSITIVE_INFINITY);
		});
		return cut(whole, shift, Number.POSITIVE_INFINITY);
	}

	#openerOf(index: number): string {
		if (index >= farthestScan) {
			return '';
		}

		for (let line = this.#openers.length - 1; line < index; line++) {
			this.#openers.push(leftOpen(this.#openers[line]! + this.text.lines[line]!));
		}

		return this.#openers[index] ?? '';
	}
}

const highlighters = new WeakMap<Text['lines'], Highlighter>();

export function highlighterOf(text: Text): Highlighter {
	const highlighter = highlighters.get(text.lines) ?? new Highlighter(text);
	highlighters.set(text.lines, highlighter);
	return highlighter;
}
