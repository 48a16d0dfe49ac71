// All that the full screen shows, as one value.
import type {MomentList} from '../commands/command.js';
import type {Line} from '../commands/lines.js';
import {plainPrompt, type PromptFacts} from '../commands/prompt.js';
import type {Listed} from '../commands/records/help.js';
import type {
	Breakpoint, Display, Profile, RunState, Stop, ThreadSummary, Variable,
} from '../session/model.js';
import type {Size} from '../target/target.js';
import type {Editor} from './editor.js';
import type {FinderItem} from './finder.js';
import {emptyInput, type Input} from './input.js';
import {emptyTail, type Piece, type Tail} from './output.js';

/** The store knows two panes by name, `source` and `console`. Every other pane is a list. */
export type PaneName = string;

/** Whether a row is to be opened, folded, or whichever it is not. */
export type Opening = boolean | 'toggle';

/** The rows that the lists have between them, without their titles, and an equal share of those. */
export type SideRoom = {rows: number; share: number};

/** What the store asks of a list pane. Each function is pure. `listPane` in ui/panes/list.ts makes one. */
export type ListModel = {
	height: (state: State, room: SideRoom) => number | 'the rest';
	length: (state: State) => number;
	/** The state after the row at the cursor is opened or folded. */
	fold: (state: State, opening: Opening) => State;
	/** The pane's own part in a stop, or in the choice of another frame, which is not `isNew`. */
	atStop?: (state: State, change: {before: State; isNew: boolean}) => State;
	/** The values that get a mark when a step changes them. */
	values: (state: State) => Variable[];
};

/** The part of a pane's record that the store uses. */
export type PaneModel = {name: PaneName; list?: ListModel};

/** What each pane has fetched at a stop. Only the pane itself knows the type of its reading. */
export type Readings = Record<PaneName, unknown>;

/** A file in the source pane. */
export type Text = {
	file: string;
	lines: readonly string[];
	/** Why the file cannot be shown. */
	fault?: string;
	/** Whether this is what the selected frame was made from, and the file has changed since. */
	isOld?: boolean;
};

/** The row under the cursor and the first one in view, both from 0. */
export type Cursor = {index: number; top: number};

export type ConsoleLine =
	| {kind: 'output'; pieces: Piece[]}
	| {kind: 'input'; prompt: string; text: string}
	| ({kind: 'reply'} & Line);

/** What lies over the panes or the hint bar, and takes the keys. One with an `editor` has a one-line field. */
export type Overlay =
	| {kind: 'help'; top: number; length: number; commands: Listed[]; bindings: Array<[key: string, commands: string]>}
	| {kind: 'pager'; top: number; length: number; title: string; lines: Line[]}
	| {kind: 'finder'; editor: Editor; items: FinderItem[]; index: number}
	/** `from` is the source's cursor, to go back to if the search is given up. */
	| {kind: 'search'; editor: Editor; from: Cursor}
	/** `commandsFor` gives the commands that carry out an answer. Each runs only if those before it worked. */
	| {kind: 'prompt'; editor: Editor; label: string; commandsFor: (answer: string) => string[]}
	| {kind: 'profile'; profile: Profile; path: number[]}
	/** It takes the console's place. `index` is -1 until a row is chosen. It was opened at the moment `from`. */
	| MomentList & {kind: 'moments'; index: number; from: number | 'present'}
	| {kind: 'question'; text: string}
	/** The program's own screen. */
	| {kind: 'program'; rows: Piece[][]};

export type OverlayOf<Kind extends Overlay['kind']> = Extract<Overlay, {kind: Kind}>;

export type FieldOverlay = Extract<Overlay, {editor: Editor}>;

/** The text of each value by its path, for each function on the stack. */
export type Snapshots = ReadonlyMap<string, ReadonlyMap<string, string>>;

export type ConsoleState = {
	lines: ConsoleLine[];
	tail: Tail;
	/** How many lines back from the end the view is. */
	back: number;
	input: Input;
	prompt: PromptFacts;
	/** The rows of the reply to the last input. */
	replyRows: number;
};

export type State = {
	/** In the order that Tab takes. This list never changes. */
	panes: readonly PaneModel[];
	title: string;
	canRestart: boolean;
	size: Size;
	run: RunState;
	/** The last stop. It stays while the program runs, so that the panes do not empty at every step. */
	stop?: Stop;
	readings: Readings;
	waitsForInput: boolean;
	displays: Display[];
	breakpoints: Breakpoint[];
	threads: ThreadSummary[];
	/** For the path of each value that is open, how many of its children are asked for. */
	expanded: Record<string, number>;
	/** The other rows that the user has folded or opened in each list, by keys of the list's own choosing. */
	toggled: Record<PaneName, ReadonlyArray<string | number>>;
	/** The values at this stop and at the one before, which show what a step changed. */
	seen: {now: Snapshots; before: Snapshots};
	text?: Text;
	/** How many columns the source is scrolled sideways. */
	shift: number;
	focus: PaneName;
	/** The pane that Esc returns to from the console. */
	lastFocus: PaneName;
	zoomed: boolean;
	/** Columns and rows that the user has given to the side panes and to the console. */
	extra: Size;
	/** Those of the source and the lists. Read one with `cursorOf`. */
	cursors: Record<PaneName, Cursor>;
	/** What the source is searched for, and what each list is filtered by. */
	queries: Partial<Record<PaneName, string>>;
	console: ConsoleState;
	/** The last profile's share of the time for each line of each file. */
	heat?: Profile['heat'];
	isRecording: boolean;
	/** The keys that the user has given other commands. */
	boundKeys: string[];
	overlay?: Overlay;
	/** A message that is shown in place of the hints until the next key. */
	flash?: {text: string; isError: boolean};
};

export function initialState(panes: readonly PaneModel[], title: string, size: Size, canRestart = true): State {
	const withCursors = panes.filter(({name}) => name !== 'console');
	return {
		panes,
		title,
		canRestart,
		size,
		run: {kind: 'ready'},
		readings: {},
		waitsForInput: false,
		displays: [],
		breakpoints: [],
		threads: [],
		expanded: {},
		toggled: {},
		seen: {now: new Map(), before: new Map()},
		shift: 0,
		focus: 'source',
		lastFocus: 'source',
		zoomed: false,
		extra: {columns: 0, rows: 0},
		cursors: Object.fromEntries(withCursors.map(({name}) => [name, {index: 0, top: 0}])),
		queries: {},
		boundKeys: [],
		isRecording: false,
		console: {
			lines: [], tail: emptyTail, back: 0, input: emptyInput, prompt: plainPrompt, replyRows: 0,
		},
	};
}

/** Nothing for the source and the console. */
export function listOf({panes}: State, pane: PaneName): ListModel | undefined {
	return panes.find(({name}) => name === pane)?.list;
}

export function cursorOf({cursors}: State, pane: PaneName): Cursor {
	return cursors[pane]!;
}

/** The overlay, if it has a one-line field. */
export function fieldOf({overlay}: State): FieldOverlay | undefined {
	return overlay && 'editor' in overlay ? overlay : undefined;
}
