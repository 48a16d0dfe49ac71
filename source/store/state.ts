import type {
	Breakpoint, Display, Profile, RunState, Scope, Stop, ThreadSummary, Variable,
} from '../session/model.js';
import type {Line} from '../commands/command.js';
import {plainPrompt, type PromptFacts} from '../commands/prompt.js';
import type {Listed} from '../commands/records/help.js';
import type {Size} from '../target/target.js';
import type {Editor} from './editor.js';
import type {FinderItem} from './finder.js';
import {emptyInput, type Input} from './input.js';
import {emptyTail, type Piece, type Tail} from './output.js';

export const panes = ['source', 'variables', 'watches', 'stack', 'breakpoints', 'console'] as const;
export type Pane = typeof panes[number];

export const listPanes = ['variables', 'watches', 'stack', 'breakpoints'] as const;
export type ListPane = typeof listPanes[number];

/** A file, or why it cannot be shown. It `isOld` if it is what the selected frame was made from, and the file has changed since. */
export type Text = {file: string; lines: readonly string[]; fault?: string; isOld?: boolean};

/** The row under the cursor and the first one in view, both from 0. */
export type Cursor = {index: number; top: number};

export type ConsoleLine =
	| {kind: 'output'; pieces: Piece[]}
	| {kind: 'input'; prompt: string; text: string}
	| ({kind: 'reply'} & Line);

/** What a prompt's text is for. */
export type Purpose =
	| {kind: 'watch'; replaces?: number}
	| {kind: 'condition'; breakpoint: number}
	| {kind: 'new condition'; location: string}
	| {kind: 'value'; variable: Variable};

export type Overlay =
	| {kind: 'help'; top: number; length: number; commands: Listed[]; bindings: Array<[key: string, commands: string]>}
	| {kind: 'pager'; top: number; length: number; title: string; lines: Line[]}
	| {kind: 'finder'; query: string; items: FinderItem[]; index: number}
	/** `from` is the cursor to go back to if the search is given up. */
	| {kind: 'search'; query: string; from: Cursor}
	| {kind: 'prompt'; label: string; purpose: Purpose; editor: Editor}
	| {kind: 'profile'; profile: Profile; path: number[]}
	| {kind: 'question'; text: string}
	/** The program's own screen. */
	| {kind: 'program'; rows: Piece[][]};

/** The text of each value by its path, for each function on the stack. */
export type Snapshots = ReadonlyMap<string, ReadonlyMap<string, string>>;

export type State = {
	title: string;
	canRestart: boolean;
	size: Size;
	run: RunState;
	/** The last stop. It stays while the program runs, so that the panes do not empty at every step. */
	stop?: Stop;
	waitsForInput: boolean;
	scopes: Scope[];
	displays: Display[];
	displayValues: Variable[];
	breakpoints: Breakpoint[];
	threads: ThreadSummary[];
	/** How many children are asked for under each open path. */
	expanded: Record<string, number>;
	foldedScopes: Array<Scope['kind']>;
	/** The first index of each run of library frames that is open. */
	openFrames: number[];
	seen: {now: Snapshots; before: Snapshots};
	text?: Text;
	/** How many columns the source is scrolled sideways. */
	shift: number;
	focus: Pane;
	/** The pane that Esc returns to from the console. */
	lastFocus: Pane;
	zoomed: boolean;
	/** Columns and rows that the user has given to the side panes and to the console. */
	extra: Size;
	cursors: Record<Exclude<Pane, 'console'>, Cursor>;
	/** What the source is searched for, and what each list is filtered by. */
	queries: Partial<Record<Pane, string>>;
	console: {
		lines: ConsoleLine[];
		tail: Tail;
		/** How many lines back from the end the view is. */
		back: number;
		input: Input;
		prompt: PromptFacts;
		/** The rows of the reply to the last input. */
		replyRows: number;
	};
	/** The last profile's share of the time for each line of each file. */
	heat?: Profile['heat'];
	isRecording: boolean;
	/** The keys that the user has given other commands. */
	boundKeys: string[];
	overlay?: Overlay;
	/** Shown in place of the hints until the next key. */
	flash?: {text: string; isError: boolean};
};

export function initialState(title: string, size: Size, canRestart = true): State {
	const start = {index: 0, top: 0};
	return {
		title,
		canRestart,
		size,
		run: {kind: 'ready'},
		waitsForInput: false,
		scopes: [],
		displays: [],
		displayValues: [],
		breakpoints: [],
		threads: [],
		expanded: {},
		foldedScopes: [],
		openFrames: [],
		seen: {now: new Map(), before: new Map()},
		shift: 0,
		focus: 'source',
		lastFocus: 'source',
		zoomed: false,
		extra: {columns: 0, rows: 0},
		cursors: {
			source: start, variables: start, watches: start, stack: start, breakpoints: start,
		},
		queries: {},
		boundKeys: [],
		isRecording: false,
		console: {
			lines: [], tail: emptyTail, back: 0, input: emptyInput, prompt: plainPrompt, replyRows: 0,
		},
	};
}

export function isListPane(pane: Pane): pane is ListPane {
	return pane !== 'source' && pane !== 'console';
}
