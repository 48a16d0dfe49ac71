// Select Graphic Rendition: the escape sequences that colour text.

type Attribute = 'bold' | 'dim' | 'italic' | 'underline' | 'inverse' | 'strike' | 'colour' | 'background';

/** A style of text. Each attribute has the parameters that turn it on, or an empty string. */
export type Sgr = Readonly<Record<Attribute, string>>;

// eslint-disable-next-line no-control-regex -- it starts with Escape
export const sgrSequence = /\u001B\[([\d;]*)m/gv;

export const plainSgr: Sgr = {
	bold: '', dim: '', italic: '', underline: '', inverse: '', strike: '', colour: '', background: '',
};

/** What each code changes, other than those that choose a colour. */
const switches: Record<string, Partial<Sgr>> = {
	0: plainSgr,
	1: {bold: '1'},
	2: {dim: '2'},
	3: {italic: '3'},
	4: {underline: '4'},
	7: {inverse: '7'},
	9: {strike: '9'},
	22: {bold: '', dim: ''},
	23: {italic: ''},
	24: {underline: ''},
	27: {inverse: ''},
	29: {strike: ''},
	39: {colour: ''},
	49: {background: ''},
};

/** The style after a sequence with these parameters. Those that it does not know, such as blinking, are dropped. */
export function applySgr(before: Sgr, parameters: string): Sgr {
	if (parameters === '') {
		return plainSgr;
	}

	const style = {...before};
	// A code is one number, but for a colour from the palette (`38;5;N`) or by its parts (`38;2;R;G;B`).
	const codes = parameters.replaceAll(/:+/gv, ';').matchAll(/[345]8;(?:5;\d+|2;\d+;\d+;\d+)|\d+/gv);
	for (const [code] of codes) {
		const name = code.replace(/^0+(?=\d)/v, '');
		if (/^(?:[39][0-7]$|38;)/v.test(name)) {
			style.colour = name;
		} else if (/^(?:(?:4|10)[0-7]$|48;)/v.test(name)) {
			style.background = name;
		} else {
			Object.assign(style, switches[name]);
		}
	}

	return style;
}

/** The parameters that turn a style on. */
export function sgrText(style: Sgr): string {
	return Object.values(style).filter(Boolean).join(';');
}

export function withoutColour(parameters: string): string {
	return sgrText({...applySgr(plainSgr, parameters), colour: '', background: ''});
}
