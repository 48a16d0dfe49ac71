import type {LineStyle} from '../commands/command.js';

export type Tone =
	| 'keyword' | 'string' | 'number' | 'comment' | 'function' | 'type'
	| 'name' | 'faint' | 'strong' | 'accent' | 'changed' | 'error' | 'good' | 'warning'
	| 'breakpoint' | 'border' | 'title' | 'focus' | 'brand' | 'key' | 'cursor' | 'match' | 'inline' | 'menu';

/** What a whole row may be set off by. */
export type Band = 'current' | 'cursor' | 'bar';

export type Background = 'dark' | 'light';

export type ThemeName = Background | 'auto' | 'basic' | 'none';

export const lineTones: Record<LineStyle, Tone | undefined> = {
	plain: undefined, value: 'string', error: 'error', note: 'faint', heading: 'strong', current: 'strong', code: undefined, added: 'good', removed: 'error',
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

const all = (tones: Tone[], style: string): Theme['tones'] => Object.fromEntries(tones.map(tone => [tone, style]));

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

/** The terminal's own colours suit its background, whatever that is. Yellow and blue each fail on one kind, so neither is used. */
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

function extended(colours: Record<'purple' | 'green' | 'orange' | 'grey' | 'line' | 'blue' | 'teal' | 'red' | 'gold' | Band, number>): Palette {
	const ink = (name: keyof typeof colours): string => `38;5;${colours[name]}`;
	const bold = (name: keyof typeof colours): string => `1;${ink(name)}`;
	return {
		tones: {
			keyword: ink('purple'),
			string: ink('green'),
			number: ink('orange'),
			comment: ink('grey'),
			function: ink('blue'),
			type: ink('teal'),
			name: ink('blue'),
			faint: ink('grey'),
			inline: `3;${ink('grey')}`,
			border: ink('line'),
			strong: '1',
			accent: bold('gold'),
			changed: bold('gold'),
			warning: bold('gold'),
			error: bold('red'),
			good: bold('green'),
			breakpoint: ink('red'),
			key: bold('blue'),
			focus: `7;${bold('blue')}`,
			brand: `7;${bold('blue')}`,
			cursor: '7',
			menu: `48;5;${colours.current}`,
			match: `7;${ink('gold')}`,
		},
		bands: {current: `48;5;${colours.current}`, cursor: `48;5;${colours.cursor}`, bar: `48;5;${colours.bar}`},
	};
}

const palettes: Record<Background, Palette> = {
	dark: extended({
		purple: 176, green: 114, orange: 215, grey: 246, line: 240, blue: 75, teal: 80, red: 203, gold: 221, current: 238, cursor: 236, bar: 236,
	}),
	light: extended({
		purple: 90, green: 28, orange: 130, grey: 242, line: 249, blue: 25, teal: 30, red: 160, gold: 166, current: 230, cursor: 254, bar: 254,
	}),
};

/** From a terminal's answer, such as `rgb:1e1e/1e1e/2e2e`. */
export function backgroundOf(report: string): Background | undefined {
	const channels = /^rgba?:([\da-f]+)\/([\da-f]+)\/([\da-f]+)/iv.exec(report)?.slice(1).map(hex => Number.parseInt(hex, 16) / ((16 ** hex.length) - 1));
	return channels && ((0.3 * channels[0]!) + (0.59 * channels[1]!) + (0.11 * channels[2]!) > 0.5 ? 'light' : 'dark');
}

/** A theme that the user has chosen by `name` wins over all that the terminal tells. */
export function themeFor(environment: NodeJS.ProcessEnv, name: ThemeName = 'auto', reported?: Background): Theme {
	const {NO_COLOR: noColour, TERM: terminal = '', COLORTERM: colourTerminal, COLORFGBG: colours} = environment;
	const locale = [environment.LC_ALL, environment.LC_CTYPE, environment.LANG].find(Boolean);
	const isAscii = locale ? !/utf-?8/iv.test(locale) : terminal.startsWith('vt');
	const hasColour = name === 'auto' ? !noColour && !terminal.startsWith('vt') : name !== 'none';
	const background = reported ?? (colours ? (/;(?:7|15)$/v.test(colours) ? 'light' : 'dark') : undefined);
	const detected = background && (colourTerminal ?? /256|kitty|alacritty|ghostty|foot/v.test(terminal)) ? palettes[background] : basic;
	const rich = name === 'dark' || name === 'light' ? palettes[name] : (name === 'auto' ? detected : basic);
	return {
		...(hasColour ? rich : colourless), glyphs: isAscii ? ascii : unicode, hasColour, isAscii,
	};
}
