// Select Graphic Rendition: the escape sequences that colour text.

/** Each field holds the parameters that turn it on, or nothing. */
export type Sgr = Readonly<Record<'bold' | 'dim' | 'italic' | 'underline' | 'inverse' | 'strike' | 'colour' | 'background', string>>;

// eslint-disable-next-line no-control-regex -- it starts with Escape
export const sgrSequence = /\u001B\[([\d;]*)m/gv;

export const plainSgr: Sgr = {
	bold: '', dim: '', italic: '', underline: '', inverse: '', strike: '', colour: '', background: '',
};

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
	for (const [code] of parameters.replaceAll(/:+/gv, ';').matchAll(/[345]8;(?:5;\d+|2;\d+;\d+;\d+)|\d+/gv)) {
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

export function sgrText(style: Sgr): string {
	return Object.values(style).filter(Boolean).join(';');
}

export function withoutColour(parameters: string): string {
	return sgrText({...applySgr(plainSgr, parameters), colour: '', background: ''});
}
