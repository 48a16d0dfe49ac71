// The control sequences that a terminal sends: where each ends, and which of them are keys.
/* eslint-disable no-control-regex -- this file reads control sequences */

export const escape = '\u001B';

/**
A sequence that is not whole either `waits` for more input, or was `broken` off by something that cannot be part
of it.
*/
export type Extent = {length: number; state: 'whole' | 'waits' | 'broken'};

/**
Each form as a pattern for all of it, and one for its longest beginning. The first form that begins the text
decides.
*/
const forms: Array<{whole: RegExp; beginning: RegExp}> = [
	// The Linux console's F1 to F5.
	{whole: /^\u001B\[\[[@-~]/v, beginning: /^\u001B\[\[/v},
	// The oldest mouse report has three characters after its final one, which look like typed text.
	{whole: /^\u001B\[M[^\u001B]{3}/v, beginning: /^\u001B\[M[^\u001B]*/v},
	// CSI. In rxvt a `$` after one number is final, where the standard would have more follow.
	{whole: /^\u001B\[(?:\d+\$|[ -?]*[@-~])/v, beginning: /^\u001B\[[ -?]*/v},
	// SS3, with the modifiers that some terminals put in it.
	{whole: /^\u001BO[\d;]*[ -\/:<-~]/v, beginning: /^\u001BO[\d;]*/v},
	// OSC. Ctrl-C breaks off a string, so that a stray beginning cannot keep it from the user.
	{
		whole: /^\u001B\][^\u0003\u0007\u001B\u009C]*(?:[\u0007\u009C]|\u001B\\)/v,
		beginning: /^\u001B\][^\u0003\u001B]*(?:\u001B$)?/v,
	},
	// DCS, SOS, PM and APC.
	{
		whole: /^\u001B[PX^_][^\u0003\u001B\u009C]*(?:\u009C|\u001B\\)/v,
		beginning: /^\u001B[PX^_][^\u0003\u001B]*(?:\u001B$)?/v,
	},
	// The end of a string whose beginning was lost.
	{whole: /^\u001B\\/v, beginning: /^\u001B\\/v},
];

/** Writes a first character from U+0080 to U+009F as the Escape and the letter that it stands for. */
function inSevenBits(text: string): string {
	const code = text.codePointAt(0) ?? 0;
	return code >= 0x80 && code < 0xA0 ? escape + String.fromCodePoint(code - 0x40) + text.slice(1) : text;
}

/** How far the sequence that begins the text reaches, if one does. */
export function extentOf(given: string): Extent | undefined {
	const text = inSevenBits(given);
	const added = text.length - given.length;
	const form = text.startsWith(escape) ? forms.find(({beginning}) => beginning.test(text)) : undefined;
	if (!form) {
		return undefined;
	}

	const whole = form.whole.exec(text)?.[0];
	if (whole) {
		return {length: whole.length - added, state: 'whole'};
	}

	const {length} = form.beginning.exec(text)![0];
	return {length: length - added, state: length === text.length ? 'waits' : 'broken'};
}

const arrows = ['up', 'down', 'right', 'left'];
/** Pairs each of `letters`, after the prefix, with the name at its position. */
const named = (prefix: string, letters: string, names: string[]): Array<[string, string]> =>
	[...letters].map((letter, index) => [prefix + letter, names[index]!]);

const byLetter = new Map(named('', 'ABCDHFPQRS', [...arrows, 'home', 'end', 'f1', 'f2', 'f3', 'f4']));
const functionKeys = [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24];
const byNumber = new Map([
	...named('', '1345678', ['home', 'delete', 'end', 'pageup', 'pagedown', 'home', 'end']),
	...functionKeys.map((code, index): [string, string] => [String(code), `f${index + 1}`]),
]);

/** Keys that follow no pattern: those of the Linux console, and rxvt's arrows with Shift and with Ctrl. */
const irregular = new Map([
	['[Z', 'shift-tab'],
	['OM', 'enter'],
	...named('[[', 'ABCDE', ['f1', 'f2', 'f3', 'f4', 'f5']),
	...named('[', 'abcd', arrows.map(arrow => `shift-${arrow}`)),
	...named('O', 'abcd', arrows.map(arrow => `ctrl-${arrow}`)),
]);

/** By xterm's number for them, or by the final character that rxvt puts in place of `~`. */
const modifiers = new Map([
	...named('', '1234', ['', 'shift-', 'alt-', 'alt-shift-']),
	...named('', '5678', ['ctrl-', 'ctrl-shift-', 'ctrl-alt-', 'ctrl-alt-shift-']),
	...named('', '$^@', ['shift-', 'ctrl-', 'ctrl-shift-']),
]);

function withModifier(name: string | undefined, code = '1'): string | undefined {
	const prefix = modifiers.get(code);
	return name === undefined || prefix === undefined ? undefined : prefix + name;
}

/**
The key that a whole sequence stands for. Only an exact form counts, as many reports end in the same letters as
keys do.
*/
export function keyNameOf(sequence: string): string | undefined {
	const body = inSevenBits(sequence).slice(1);
	const [, number, xtermCode, rxvtCode] = /^\[(\d+)(?:(?:;(\d+))?~|([$^@]))$/v.exec(body) ?? [];
	if (number) {
		return withModifier(byNumber.get(number), xtermCode ?? rxvtCode);
	}

	// With a modifier of 1, it would be a report that the cursor is at the top left.
	const [, csiCode, ss3Code, letter = ''] = /^(?:\[(?:1;([2-8]))?|O(?:(?:1;)?([2-8]))?)([A-Z])$/v.exec(body) ?? [];
	return irregular.get(body) ?? withModifier(byLetter.get(letter), csiCode ?? ss3Code);
}

/** The colour in a whole sequence, if that is the terminal's report of its background. */
export function backgroundIn(sequence: string): string | undefined {
	return /^\u001B\]11;([^\u0007\u001B\u009C]*)/v.exec(inSevenBits(sequence))?.[1];
}
