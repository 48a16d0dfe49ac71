// Reads keys from a stream. Over SSH many arrive in one read, and one may be split over two.

/** `name` is the character itself, or such as `up`, `ctrl-p`, `shift-f11`, `paste` or `background`. */
export type Key = {
	name: string;
	/** What the key types, what was pasted, or the terminal's report. */
	text?: string;
	raw: string;
	/** Alt and a key arrive as Escape and that key, which may well have been typed apart. These are the two. */
	parts?: Key[];
};

const escape = '\u001B';
const pasteStart = `${escape}[200~`;
const pasteEnd = `${escape}[201~`;

const byLetter = new Map(Object.entries({
	a: 'up', b: 'down', c: 'right', d: 'left', h: 'home', f: 'end', z: 'shift-tab', p: 'f1', q: 'f2', r: 'f3', s: 'f4', m: 'enter',
}));
const functionKeys = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];
const byNumber = new Map(Object.entries({
	1: 'home', 3: 'delete', 4: 'end', 5: 'pageup', 6: 'pagedown', 7: 'home', 8: 'end', ...Object.fromEntries(functionKeys.map((code, index) => [code, `f${index + 1}`])),
}));
const modifiers = new Map(Object.entries({2: 'shift-', 3: 'alt-', 5: 'ctrl-'}));
const byCharacter = new Map([['\r', 'enter'], ['\n', 'enter'], ['\t', 'tab'], ['\u007F', 'backspace'], ['\b', 'backspace'], [escape, 'escape'], ['\u001F', 'ctrl-_']]);
/** The keys that mean something to an editor with Alt. */
const withAlt = new Set(['b', 'f', 'd', '\u007F', '\r']);

/* eslint-disable no-control-regex -- this file reads control sequences */
const sequence = /^\u001B(?:\[\[[A-E]|\[([\d;?<>]*)([$@-Z\\-~])|O([A-Z])|\](\d+;[^\u0007\u001B]*)(?:\u0007|\u001B\\))/v;
const beginning = /^\u001B(?:\[\[?[\d;?<>]*|O|\](?:\d+(?:;[^\u0007\u001B]*\u001B?)?)?)?$/v;
/* eslint-enable no-control-regex */

function sequenceKey([raw, parameters = '', final, letter = final, report]: RegExpExecArray): Key {
	if (report !== undefined) {
		return {name: report.startsWith('11;') ? 'background' : 'unknown', text: report.slice(3), raw};
	}

	const [number = '', modifier = ''] = parameters.split(';');
	// The Linux console and rxvt have forms of their own for F5 and for Shift.
	const name = raw === `${escape}[[E` ? 'f5' : (final === '~' || final === '$' ? byNumber.get(number) : byLetter.get(/^[A-Z]$/v.test(letter ?? '') ? letter!.toLowerCase() : ''));
	return {name: name ? (final === '$' ? 'shift-' : modifiers.get(modifier) ?? '') + name : 'unknown', raw};
}

function characterKey(raw: string): Key {
	const code = raw.codePointAt(0)!;
	const name = byCharacter.get(raw) ?? (code < 0x20 ? `ctrl-${String.fromCodePoint(code + 0x60)}` : undefined);
	return name ? {name, raw} : {name: raw, text: raw, raw};
}

export class KeyDecoder {
	#buffer = '';
	#flushedEscape = false;

	/** What is waiting for more: a lone Escape, which may be a key or the start of one, or a longer beginning. */
	get waiting(): 'escape' | 'sequence' | undefined {
		return this.#buffer === escape ? 'escape' : (this.#buffer && !this.#buffer.startsWith(pasteStart) ? 'sequence' : undefined);
	}

	push(text: string): Key[] {
		// If the rest of a sequence comes after its Escape was given up on, it is still that key, and not text.
		const isLate = this.#flushedEscape && !text.startsWith(']') && sequence.test(escape + text);
		this.#flushedEscape = false;
		this.#buffer += isLate ? escape + text : text;
		return this.#drain(false);
	}

	/** Takes what is waiting as it stands. */
	flush(): Key[] {
		this.#flushedEscape = this.#buffer === escape;
		return this.#drain(true);
	}

	#drain(isFinal: boolean): Key[] {
		const keys: Key[] = [];
		for (let key = this.#next(isFinal); key; key = this.#next(isFinal)) {
			keys.push(key);
			this.#buffer = this.#buffer.slice(key.raw.length);
		}

		return keys;
	}

	#next(isFinal: boolean): Key | undefined {
		const buffer = this.#buffer;
		if (buffer.startsWith(pasteStart)) {
			const end = buffer.indexOf(pasteEnd);
			return end === -1 ? undefined : {name: 'paste', text: buffer.slice(pasteStart.length, end).replaceAll(/\r\n?/gv, '\n'), raw: buffer.slice(0, end + pasteEnd.length)};
		}

		const match = sequence.exec(buffer);
		if (match) {
			return sequenceKey(match);
		}

		if (buffer.startsWith(escape) && withAlt.has(buffer[1] ?? '')) {
			const parts = [characterKey(escape), characterKey(buffer[1]!)];
			return {name: `alt-${parts[1]!.name}`, raw: buffer.slice(0, 2), parts};
		}

		return buffer === '' || (!isFinal && beginning.test(buffer)) ? undefined : characterKey(String.fromCodePoint(buffer.codePointAt(0)!));
	}
}
