// Finds the end of a block of JavaScript without parsing it, many times faster than a parser can.
/** The characters that can open or close something. */
const significant = /["'`\/\{\}\(\)]/gv;
/** What can end the plain text of a template, and of a string. */
const inTemplate = /[`\\]|\$\{/gv;
const inString = {'"': /["\\]/gv, '\'': /['\\]/gv};
const comment = /\/\/[^\n\r\u2028\u2029]*|\/\*.*?\*\//svy;
const regExpLiteral = /\/(?:[^\/\\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//vy;
const keywords = 'return|typeof|instanceof|in|of|new|delete|void|throw|case|do|else|yield|await|default';
/** A `}` counts as a sign that a value follows: nobody divides an object or a function. */
const signs = String.raw`[\(\[\{\},;:?=!~*%^&\|<>]|(?<!\+)\+|(?<!-)-|\.\.\.`;
/** After these a slash begins a regular expression. */
const beforeValue = new RegExp(String.raw`(?:(?<![\w$#]|[^.]\.)(?:${keywords})|${signs})$`, 'v');
/** After these a bracket begins the head of a statement, so a slash after its closer begins a regular expression. */
const beforeHead = /(?<![\w$#.])(?:if|while|for|with|for await)$/v;

/** Pairs the brackets of valid code. On any other code it may throw a `SyntaxError`, or give a wrong answer. */
export class Skimmer {
	/** Where each open bracket is. That of a `${` is negative. */
	readonly #open: number[] = [];
	/** Where the bracket that closed last had opened. */
	#paired = 0;
	/** By its end, where each comment of the block starts. */
	readonly #comments = new Map<number, number>();
	/** The offset just past the last slash, if that was a division. */
	#lastDivision = -1;

	constructor(private readonly code: string) {}

	/** The offset of the bracket that closes the `{` or `(` at `opener`. */
	closerOf(opener: number): number {
		let at = opener;
		do {
			at = this.#pass(this.#past(significant, at) - 1);
		} while (this.#open.length > 0);

		if (this.#comments.size > 0) {
			this.#comments.clear();
		}

		return at - 1;
	}

	/** The offset past the next match. */
	#past(token: RegExp, from: number): number {
		token.lastIndex = from;
		if (!token.test(this.code)) {
			throw new SyntaxError(`Something is left open at offset ${from}`);
		}

		return token.lastIndex;
	}

	/** Returns the offset past whatever begins at `at`. */
	#pass(at: number): number {
		const character = this.code[at];
		if (character === '{' || character === '(') {
			this.#open.push(at);
			return at + 1;
		}

		if (character === '}' || character === ')') {
			this.#paired = this.#open.pop()!;
			return this.#paired < 0 ? this.#passText(inTemplate, at + 1) : at + 1;
		}

		if (character === '/') {
			return this.#passSlash(at);
		}

		const stops = character === '"' || character === '\'' ? inString[character] : inTemplate;
		return this.#passText(stops, at + 1);
	}

	/** The text of a string or a template, up to its end or its next `${`. */
	#passText(stops: RegExp, from: number): number {
		let end = this.#past(stops, from);
		while (this.code[end - 1] === '\\') {
			end = this.#past(stops, end + 1);
		}

		if (this.code[end - 1] === '{') {
			this.#open.push(-end);
		}

		return end;
	}

	#passSlash(at: number): number {
		const {code} = this;
		if (code[at + 1] === '/' || code[at + 1] === '*') {
			const end = this.#past(comment, at);
			this.#comments.set(end, at);
			return end;
		}

		const isRegExp = this.#expectsValue(at);
		this.#lastDivision = isRegExp ? -1 : at + 1;
		return isRegExp ? this.#past(regExpLiteral, at) : at + 1;
	}

	/** Whether a value begins at `at`, and not an operator. */
	#expectsValue(at: number): boolean {
		const before = this.#codeEnd(at);
		if (this.code[before - 1] === ')') {
			return this.#ends(beforeHead, this.#codeEnd(this.#paired));
		}

		return before === this.#lastDivision || this.#ends(beforeValue, before);
	}

	/** Where the code before `at` ends, less spaces and comments. */
	#codeEnd(at: number): number {
		let end = at;
		while (this.#comments.has(end) || /\s/v.test(this.code[end - 1] ?? '')) {
			end = this.#comments.get(end) ?? end - 1;
		}

		return end;
	}

	#ends(ending: RegExp, end: number): boolean {
		return ending.test(this.code.slice(Math.max(0, end - 12), end));
	}
}
