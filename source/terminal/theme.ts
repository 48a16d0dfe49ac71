// The colours and the marks that suit the user's terminal.
import type {LineStyle} from '../commands/lines.js';

/** What a piece of text is, which a theme turns into a style. */
export type Tone =
	| 'keyword' | 'string' | 'number' | 'comment' | 'function' | 'type'
	| 'name' | 'faint' | 'strong' | 'accent' | 'changed' | 'error' | 'good' | 'warning'
	| 'breakpoint' | 'border' | 'title' | 'focus' | 'brand' | 'key' | 'cursor' | 'match' | 'inline' | 'menu';

/** What a whole row may be set off by. */
export type Band = 'current' | 'cursor' | 'bar';

export type Background = 'dark' | 'light';

export type ThemeName = Background | 'auto' | 'basic' | 'none';

export const lineTones: Record<LineStyle, Tone | undefined> = {
	plain: undefined,
	value: 'string',
	error: 'error',
	note: 'faint',
	heading: 'strong',
	current: 'strong',
	code: undefined,
	added: 'good',
	removed: 'error',
};

const unicode = {
	breakpoint: '●',
	conditional: '◆',
	log: '◇',
	disabled: '○',
	current: '▶',
	closed: '▸',
	open: '▾',
	ellipsis: '…',
	newline: '↓',
	rule: '─',
	focusRule: '━',
	wall: '│',
	top: '┬',
	branch: '├',
	bottom: '┴',
	running: '▷',
	past: '◀',
	heat: '▁▃▅▇█',
	ended: '■',
	arrows: '↑↓',
};

const ascii: typeof unicode = {
	breakpoint: '*',
	conditional: '?',
	log: '"',
	disabled: 'o',
	current: '>',
	closed: '+',
	open: '-',
	ellipsis: '~',
	newline: '$',
	rule: '-',
	focusRule: '=',
	wall: '|',
	top: '+',
	branch: '+',
	bottom: '+',
	running: '>',
	past: '<<',
	heat: '.:+*#',
	ended: '#',
	arrows: 'Up/Down',
};

/** Styles are the parameters of SGR sequences. */
export type Theme = {
	tones: Partial<Record<Tone, string>>;
	bands: Partial<Record<Band, string>>;
	glyphs: typeof unicode;
	hasColour: boolean;
	isAscii: boolean;
};

type Palette = Pick<Theme, 'tones' | 'bands'>;

function all(tones: Tone[], style: string): Theme['tones'] {
	return Object.fromEntries(tones.map(tone => [tone, style]));
}

const colourless: Palette = {
	tones: {
		...all(['comment', 'faint', 'border', 'inline'], '2'),
		...all(['strong', 'accent', 'changed', 'error', 'breakpoint', 'key'], '1'),
		...all(['focus', 'brand'], '1;7'),
		cursor: '7',
		match: '1;4',
		menu: '2;7',
	},
	bands: {current: '1'},
};

/**
The terminal's own colours suit its background, whatever that is. Yellow cannot be read on a light one, nor blue on a
dark one, so neither is used.
*/
const basic: Palette = {
	tones: {
		...colourless.tones,
		keyword: '35',
		string: '32',
		number: '36',
		type: '36',
		accent: '1;36',
		changed: '1;35',
		error: '1;31',
		good: '1;32',
		warning: '1;35',
		breakpoint: '31',
		key: '1;36',
		focus: '1;7;36',
		brand: '1;7;36',
	},
	bands: colourless.bands,
};

type ColourName = 'purple' | 'green' | 'orange' | 'grey' | 'line' | 'blue' | 'teal' | 'red' | 'gold' | Band;

/** A palette from numbers of the 256 colours. */
function extended(colours: Record<ColourName, number>): Palette {
	const plain = (name: ColourName): string => `38;5;${colours[name]}`;
	const bold = (name: ColourName): string => `1;${plain(name)}`;
	return {
		tones: {
			keyword: plain('purple'),
			string: plain('green'),
			number: plain('orange'),
			comment: plain('grey'),
			function: plain('blue'),
			type: plain('teal'),
			name: plain('blue'),
			faint: plain('grey'),
			inline: `3;${plain('grey')}`,
			border: plain('line'),
			strong: '1',
			accent: bold('gold'),
			changed: bold('gold'),
			warning: bold('gold'),
			error: bold('red'),
			good: bold('green'),
			breakpoint: plain('red'),
			key: bold('blue'),
			focus: `7;${bold('blue')}`,
			brand: `7;${bold('blue')}`,
			cursor: '7',
			menu: `48;5;${colours.current}`,
			match: `7;${plain('gold')}`,
		},
		bands: {current: `48;5;${colours.current}`, cursor: `48;5;${colours.cursor}`, bar: `48;5;${colours.bar}`},
	};
}

const palettes: Record<Background, Palette> = {
	dark: extended({
		purple: 176,
		green: 114,
		orange: 215,
		grey: 246,
		line: 240,
		blue: 75,
		teal: 80,
		red: 203,
		gold: 221,
		current: 238,
		cursor: 236,
		bar: 236,
	}),
	light: extended({
		purple: 90,
		green: 28,
		orange: 130,
		grey: 242,
		line: 249,
		blue: 25,
		teal: 30,
		red: 160,
		gold: 166,
		current: 230,
		cursor: 254,
		bar: 254,
	}),
};

/** From a terminal's answer, such as `rgb:1e1e/1e1e/2e2e`. */
export function backgroundOf(report: string): Background | undefined {
	const channels = /^rgba?:([\da-f]+)\/([\da-f]+)\/([\da-f]+)/iv.exec(report)?.slice(1);
	if (!channels) {
		return undefined;
	}

	const [red, green, blue] = channels.map(hex => Number.parseInt(hex, 16) / ((16 ** hex.length) - 1));
	const brightness = (0.3 * red!) + (0.59 * green!) + (0.11 * blue!);
	return brightness > 0.5 ? 'light' : 'dark';
}

/** COLORFGBG ends with the number of the background's colour. 7 and 15 are the two whites. */
function declaredBackground({COLORFGBG: colours}: NodeJS.ProcessEnv): Background | undefined {
	if (!colours) {
		return undefined;
	}

	return /;(?:7|15)$/v.test(colours) ? 'light' : 'dark';
}

function detectedPalette(environment: NodeJS.ProcessEnv, reported: Background | undefined): Palette {
	const {NO_COLOR: noColour, TERM: terminal = '', COLORTERM: colourTerminal} = environment;
	if (Boolean(noColour) || terminal.startsWith('vt')) {
		return colourless;
	}

	const background = reported ?? declaredBackground(environment);
	const has256Colours = colourTerminal ?? /256|kitty|alacritty|ghostty|foot/v.test(terminal);
	return background && has256Colours ? palettes[background] : basic;
}

/** A theme that the user has chosen by `name` wins over all that the terminal tells. */
export function themeFor(environment: NodeJS.ProcessEnv, name: ThemeName = 'auto', reported?: Background): Theme {
	const {LC_ALL: allLocale, LC_CTYPE: characterLocale, LANG: language, TERM: terminal = ''} = environment;
	const locale = [allLocale, characterLocale, language].find(Boolean);
	const isAscii = locale ? !/utf-?8/iv.test(locale) : terminal.startsWith('vt');
	const named = {...palettes, basic, none: colourless};
	const palette = name === 'auto' ? detectedPalette(environment, reported) : named[name];
	return {
		...palette, glyphs: isAscii ? ascii : unicode, hasColour: palette !== colourless, isAscii,
	};
}
