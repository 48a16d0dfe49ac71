// Reads keys from a stream. Over SSH many arrive in one read, and one may be split over two.
import {
	backgroundIn, escape, extentOf, keyNameOf,
} from './sequences.js';

/**
`name` is the character itself, or such as `up`, `ctrl-p`, `shift-f11`, `paste` or `background`.
Any other control sequence is one key named `unknown`, which has no text and does nothing.
*/
export type Key = {
	name: string;
	/** What the key types, what was pasted, or the terminal's report. */
	text?: string;
	raw: string;
	/** Alt and a key arrive as Escape and that key, which may well have been typed apart. These are the two. */
	parts?: Key[];
};

const pasteStart = `${escape}[200~`;
const pasteEnd = `${escape}[201~`;

const byCharacter = new Map([
	['\r', 'enter'],
	['\n', 'enter'],
	['\t', 'tab'],
	['\u007F', 'backspace'],
	['\b', 'backspace'],
	[escape, 'escape'],
	['\u001F', 'ctrl-_'],
]);

/** The keys that mean something to an editor with Alt. */
const withAlt = new Set(['b', 'f', 'd', '\u007F', '\r']);

function alt(key: Key): Key {
	return {name: `alt-${key.name}`, raw: escape + key.raw, parts: [characterKey(escape), key]};
}

function sequenceKey(raw: string): Key {
	const text = backgroundIn(raw);
	return text === undefined ? {name: keyNameOf(raw) ?? 'unknown', raw} : {name: 'background', text, raw};
}

/** The paste that begins the buffer, if its end has come. */
function pasteKey(buffer: string): Key | undefined {
	const end = buffer.indexOf(pasteEnd);
	if (end === -1) {
		return undefined;
	}

	const text = buffer.slice(pasteStart.length, end).replaceAll(/\r\n?/gv, '\n');
	return {name: 'paste', text, raw: buffer.slice(0, end + pasteEnd.length)};
}

/** The keys that begin with Escape, but are no control sequence. */
function escapedKey(buffer: string): Key | undefined {
	const rest = buffer.slice(1);
	// The Linux console's Shift-Tab.
	if (rest.startsWith('\t')) {
		return {name: 'shift-tab', raw: `${escape}\t`};
	}

	// Alt and an arrow, in rxvt and PuTTY.
	if (rest.startsWith(`${escape}[C`) || rest.startsWith(`${escape}[D`)) {
		return alt(sequenceKey(rest.slice(0, 3)));
	}

	return withAlt.has(rest[0] ?? '') ? alt(characterKey(rest[0]!)) : undefined;
}

/** Whether `text` goes on with a beginning that was given up on, rather than being typed. */
function isRestOf(beginning: string, text: string): boolean {
	const extent = beginning === '' ? undefined : extentOf(beginning + text);
	if (!extent || extent.length <= beginning.length) {
		return false;
	}

	// One character after Escape is more likely typed. So is text after the beginning of a control string, unless it
	// ends that string.
	if (beginning === escape) {
		return text.length > 1 && (extent.state === 'whole' || /^(?:\[|O|\]\d+;)/v.test(text));
	}

	return extent.state === 'whole' || beginning.startsWith(`${escape}[`);
}

function characterKey(raw: string): Key {
	const code = raw.codePointAt(0)!;
	if (code >= 0x80 && code < 0xA0) {
		return {name: 'unknown', raw};
	}

	const name = byCharacter.get(raw) ?? (code < 0x20 ? `ctrl-${String.fromCodePoint(code + 0x60)}` : undefined);
	return name ? {name, raw} : {name: raw, text: raw, raw};
}

/** Turns text from the terminal into keys, and keeps what may be the beginning of one. */
export class KeyDecoder {
	#buffer = '';
	/** The beginning of a sequence that the last flush gave up on. */
	#abandoned = '';

	/** What is waiting for more: a lone Escape, which may be a key or the start of one, or a longer beginning. */
	get waiting(): 'escape' | 'sequence' | undefined {
		if (this.#buffer === escape) {
			return 'escape';
		}

		// A paste waits for its end, however long that takes.
		return this.#buffer && !this.#buffer.startsWith(pasteStart) ? 'sequence' : undefined;
	}

	push(text: string): Key[] {
		if (text === '') {
			return [];
		}

		// If the rest of a sequence comes after its beginning was given up on, it is still that key, and not text.
		this.#buffer += isRestOf(this.#abandoned, text) ? this.#abandoned + text : text;
		this.#abandoned = '';
		return this.#drain(false);
	}

	/** Takes what is waiting as it stands. */
	flush(): Key[] {
		if (this.waiting) {
			this.#abandoned = this.#buffer;
		}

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
			return pasteKey(buffer);
		}

		const extent = extentOf(buffer);
		if (buffer === '' || (!isFinal && (buffer === escape || extent?.state === 'waits'))) {
			return undefined;
		}

		if (extent) {
			const raw = buffer.slice(0, extent.length);
			return extent.state === 'whole' ? sequenceKey(raw) : {name: 'unknown', raw};
		}

		const escaped = buffer.startsWith(escape) ? escapedKey(buffer) : undefined;
		return escaped ?? characterKey(String.fromCodePoint(buffer.codePointAt(0)!));
	}
}
