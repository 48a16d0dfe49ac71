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

/** The highlighter returns a string, so tokens are fenced with controls, which drawable text never holds. */
const fences = new Proxy({}, {
	get: (_, token) => (text: string) => token === 'default' ? text : `\u0001${tones.get(token) ?? ''}\u0002${text}\u0003`,
}) as HighlightTheme;

/** Longer lines are bundles, and only the part in view is coloured. */
const longestLine = 1000;
/** Farther down than this, finding what a line starts inside would hold up the frame. */
const farthestScan = 50_000;

const tokens = /\/\/.*|\/\*.*?(?:\*\/|$)|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|(?<=[\(,=:]\s*)\/(?:\\.|[^\/\\])+\/|`(?:\\.|[^`\\])*(?:`|\\?$)/gv;

export function highlightCode(code: string, language = 'javascript'): Span[] {
	const open: Array<Tone | undefined> = [];
	// eslint-disable-next-line no-control-regex -- the fences
	return highlight(code, {language, ignoreIllegals: true, theme: fences}).split(/(\u0001\w*\u0002|\u0003)/v).flatMap((part): Span[] => {
		if (part === '\u0003') {
			open.pop();
		} else if (part.startsWith('\u0001')) {
			open.push(part.slice(1, -1) as Tone || undefined);
		} else if (part) {
			return [{text: part, tone: open.includes('comment') ? 'comment' : open.at(-1)}];
		}

		return [];
	});
}

/** What opens the comment or the template that a line leaves unclosed. */
function leftOpen(line: string): string {
	const last = line.length > longestLine ? '' : line.match(tokens)?.at(-1) ?? '';
	if (last.startsWith('/*') && (last.length < 4 || !last.endsWith('*/'))) {
		return '/* ';
	}

	return last.startsWith('`') && !/^`(?:\\.|[^`\\])*`$/v.test(last) ? '` ' : '';
}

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

		return cut(cached(this.#spans, index, () => {
			const opener = this.#openerOf(index);
			return cut(highlightCode(opener + drawable(code), this.#language), opener.length, Number.POSITIVE_INFINITY);
		}), shift, Number.POSITIVE_INFINITY);
	}

	#openerOf(index: number): string {
		for (let line = this.#openers.length - 1; line < (index < farthestScan ? index : 0); line++) {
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
