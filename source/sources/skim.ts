// Finds the end of a block of JavaScript without parsing it, many times faster than a parser can.
const significant = /["'`\/\{\}\(\)]/gv;
const inTemplate = /[`\\]|\$\{/gv;
const inString = {'"': /["\\]/gv, '\'': /['\\]/gv};
const comment = /\/\/[^\n\r\u2028\u2029]*|\/\*.*?\*\//svy;
const pattern = /\/(?:[^\/\\\[\n]|\\.|\[(?:[^\]\\\n]|\\.)*\])+\//vy;
const keywords = 'return|typeof|instanceof|in|of|new|delete|void|throw|case|do|else|yield|await|default';
/** After these a slash begins a regular expression. It is taken to after a `}` too: nobody divides an object or a function. */
const beforeValue = new RegExp(String.raw`(?:(?<![\w$#]|[^.]\.)(?:${keywords})|[\(\[\{\},;:?=!~*%^&\|<>]|(?<!\+)\+|(?<!-)-|\.\.\.)$`, 'v');
const beforeHead = /(?<![\w$#.])(?:if|while|for|with|for await)$/v;

/** It reads valid code. On any other it may throw, or give a wrong answer. */
export class Skimmer {
	/** Where each open bracket is. That of a `${` is negative. */
	readonly #open: number[] = [];
	/** Where the bracket that closed last had opened. */
	#paired = 0;
	/** By its end, where each comment of the block starts. */
	readonly #comments = new Map<number, number>();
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

		return character === '/' ? this.#passSlash(at) : this.#passText(character === '"' || character === '\'' ? inString[character] : inTemplate, at + 1);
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

		const before = this.#codeEnd(at);
		const isPattern = code[before - 1] === ')' ? this.#ends(beforeHead, this.#codeEnd(this.#paired)) : before === this.#lastDivision || this.#ends(beforeValue, before);
		this.#lastDivision = isPattern ? -1 : at + 1;
		return isPattern ? this.#past(pattern, at) : at + 1;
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
