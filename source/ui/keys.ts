// The key table. The keyboard, the hint bar, the help screen and the manual all read it.
// A pane's record may give one of these keys another effect in that pane.
import {
	isAlive, isPast, selectedFrame, type Stop,
} from '../session/model.js';
import type {Distance} from '../store/actions.js';
import {editorWith} from '../store/editor.js';
import {cursorOf, type State} from '../store/state.js';
import {keyLabel} from '../terminal/input-keys.js';
import {
	act, focus, refuse, run, type Effect,
} from './effects.js';
import {
	editCondition, enableOrDisable, lineAtSourceCursor, noFileText, setOrClearBreakpoint, type ChosenLine,
} from './panes/chosen-line.js';
import {paneNamed, panes} from './panes/index.js';
import {addWatch} from './panes/watches.js';

/** A key in the hint bar. A lower `rank` keeps its place in a narrow one. */
export type Hint = {key: string; word: string; rank: number};

/** Says whether a hint is shown. `isOffered` is whether the focused pane lists the key among its `hints`. */
type HintTest = (state: State, isOffered: boolean) => boolean;

type Entry = {
	/** As the decoder names them. Panes and the hint bar know the record by the first. */
	keys: string[];
	help: string;
	/** Takes the position of the key among `keys`. */
	effects: (state: State, index: number) => Effect[];
	hint?: {word: string; rank: number; when: HintTest};
};

export type KeyRecord = Entry & {group: string};

const stopOf = (state: State): Stop | undefined => state.run.kind === 'stopped' ? state.run.stop : undefined;
const canStep = (state: State): boolean => stopOf(state)?.can.step === true;
/** At a stop that no step can leave, as after a crash, what remains is to look up the stack and to restart. */
const isFinalStop = (state: State): boolean => stopOf(state)?.can.step === false;
const canContinue = (state: State): boolean => state.run.kind === 'stopped' || state.run.kind === 'ready';
const hasKeptPast = (state: State): boolean => state.run.kind === 'ended' && state.run.hasPast === true;
const canGoBack = (state: State): boolean => (state.run.kind === 'stopped' || hasKeptPast(state)) && state.isRecording;
const isRunning = (state: State): boolean => state.run.kind === 'running';
const isInPast = (state: State): boolean => isPast(state.run);
const isOver = (state: State): boolean => isFinalStop(state) || (!isAlive(state.run) && state.run.kind !== 'ready');
const whereOffered: HintTest = (_, isOffered) => isOffered;

const hint = (word: string, rank: number, when: HintTest = () => true): Entry['hint'] => ({word, rank, when});

function entry(keys: string[], help: string, effects: Entry['effects'] | Effect, keyHint?: Entry['hint']): Entry {
	return {
		keys, help, effects: typeof effects === 'function' ? effects : () => [effects], hint: keyHint,
	};
}

/** For keys that come in pairs: the first of each pair goes back, and the second forward. */
function inPairs(effectOf: (direction: 1 | -1) => Effect): Entry['effects'] {
	return (_, index) => [effectOf(index % 2 === 0 ? -1 : 1)];
}

function moves(by: Distance['by']): Entry['effects'] {
	return inPairs(direction => act({type: 'move', distance: {by, direction}}));
}

/** For a key that acts on a line of code: the one that the focused row stands for, or else the source's cursor. */
function onLine(effectsOf: (line: ChosenLine) => Effect[]): Entry['effects'] {
	return state => {
		const line = paneNamed(state.focus).lineAtCursor?.(state) ?? lineAtSourceCursor(state);
		return line ? effectsOf(line) : [refuse(noFileText)];
	};
}

const onlyInPanes = (): Effect[] => [];
const runToLine = ({location}: ChosenLine): Effect[] => [run(`until ${location}`)];
const copyPlace = ({place}: ChosenLine): Effect[] => [{kind: 'copy', text: `${place.file}:${place.line}`}];
const openEditor = ({place}: ChosenLine): Effect[] => [{kind: 'open editor', place}];

function backToStop({stop}: State): Effect[] {
	return stop ? [{...selectedFrame(stop).location, kind: 'show'}] : [refuse('The program is not stopped.')];
}

/** A list's filter is there to be edited. A search of the source starts empty, so that Enter can repeat the last. */
function startSearch(state: State): Effect[] {
	const filter = state.focus === 'source' ? undefined : state.queries[state.focus];
	const editor = editorWith(filter ?? '');
	return [act({type: 'overlay', overlay: {kind: 'search', editor, from: cursorOf(state, 'source')}})];
}

const panesByKey = panes.toSorted((a, b) => Number(a.key) - Number(b.key));

const table: Record<string, Entry[]> = {
	Run: [
		entry(['n', 'f10'], 'Next line, over calls', run('next'), hint('next', 1, canStep)),
		entry(['s', 'f11'], 'Step into calls', run('step'), hint('step', 2, canStep)),
		entry(['f', 'shift-f11'], 'Finish this function', run('finish'), hint('finish', 4, canStep)),
		entry(['c', 'f5'], 'Continue', run('continue'), hint('continue', 1, canContinue)),
		{
			keys: ['t'],
			help: 'Run to the cursor',
			effects: onLine(runToLine),
			hint: hint('to cursor', 6, (state, isOffered) => isOffered && canStep(state)),
		},
		entry(['p', 'ctrl-c'], 'Pause', run('pause'), hint('pause', 1, isRunning)),
		entry(['r'], 'Restart', run('restart'), hint('restart', 1, state => state.canRestart && isOver(state))),
	],
	Time: [
		entry(['N'], 'Back a line, over calls', run('next back'), hint('back', 2, canGoBack)),
		entry(['S'], 'Back a line, into calls', run('step back'), hint('step back', 5, isInPast)),
		entry(['F'], 'Back to the call of this function', run('finish back')),
		entry(['C'], 'Back to a breakpoint or a watchpoint', run('continue back')),
		{
			keys: ['L'],
			help: 'List the output, to go to the statement that printed a line',
			effects: () => [{kind: 'input', text: 'info output'}],
			hint: hint('output', 7, canGoBack),
		},
		entry(['P'], 'Return to the present', run('present'), hint('present', 2, isInPast)),
		{
			keys: ['W'],
			help: 'Why: go to the statement that wrote the value at the cursor',
			effects: () => [refuse('Move to a variable or a watch, to ask why it has its value.')],
			hint: hint('why', 1, (state, isOffered) => isOffered && canGoBack(state)),
		},
		{
			keys: ['O'],
			help: 'Origin: follow that value back to where it was computed',
			effects: () => [refuse('Move to a variable or a watch, to ask where its value came from.')],
			hint: hint('origin', 6, (state, isOffered) => isOffered && canGoBack(state)),
		},
	],
	'Breakpoints and values': [
		{
			keys: ['b', 'f9'],
			help: 'Set or clear a breakpoint at the cursor',
			effects: onLine(setOrClearBreakpoint),
			hint: hint('break', 2, whereOffered),
		},
		entry(['B'], 'Edit its condition', onLine(editCondition), hint('condition', 7, whereOffered)),
		{
			keys: ['enter'],
			help: 'Open a value, a frame or a breakpoint; run a getter',
			effects: onlyInPanes,
			hint: hint('open', 3, whereOffered),
		},
		{
			keys: [' '],
			help: 'Enable or disable a breakpoint or a watch',
			effects: onLine(enableOrDisable),
			hint: hint('on/off', 3, whereOffered),
		},
		entry(['x', 'delete'], 'Delete a breakpoint or a watch', onlyInPanes, hint('delete', 3, whereOffered)),
		{
			keys: ['='],
			help: 'Edit a value or a watch',
			effects: () => [refuse('Move to a variable or a watch to edit it.')],
			hint: hint('edit', 3, whereOffered),
		},
		entry(['w'], 'Add a watch', addWatch, hint('watch', 5, whereOffered)),
		entry(['y'], 'Copy a value, a line or a place', onLine(copyPlace), hint('copy', 7, whereOffered)),
	],
	Move: [
		{
			keys: ['u', 'd'],
			help: 'Up and down the stack',
			effects: inPairs(direction => run(direction < 0 ? 'up' : 'down')),
			hint: hint('up', 5, (state, isOffered) => isFinalStop(state) || (isOffered && canStep(state))),
		},
		entry(['.'], 'Back to the current line', backToStop),
		entry(['up', 'down', 'k', 'j'], 'Move the cursor', moves('row')),
		{
			keys: ['left', 'right', 'h', 'l'],
			help: 'Fold and unfold; scroll the source sideways',
			effects: inPairs(direction => act({type: 'fold', opening: direction > 0})),
		},
		entry(['pageup', 'pagedown'], 'Move a page', moves('page')),
		entry(['g', 'G', 'home', 'end'], 'Go to the top or the bottom', moves('all')),
		entry(['/'], 'Search the source (again, if left empty), or filter a list', startSearch, hint('search', 8)),
		{
			keys: ['ctrl-p'],
			help: 'Find a file (:LINE goes to a line), a symbol (@) or a command (>)',
			effects: () => [{kind: 'open finder'}],
			hint: hint('find', 6, whereOffered),
		},
	],
	Panes: [
		entry([':'], 'Type commands and JavaScript in the console', focus('console'), hint('console', 3)),
		{
			keys: ['tab', 'shift-tab'],
			help: 'Next or previous pane',
			effects: (_, index) => [act({type: 'focus next', direction: index === 0 ? 1 : -1})],
			hint: hint('pane', 8),
		},
		entry(panesByKey.map(({key}) => key), 'Go to a pane', (_, index) => [focus(panesByKey[index]!.name)]),
		entry(['z'], 'Zoom: show only the focused pane', act({type: 'zoom'}), hint('unzoom', 2, ({zoomed}) => zoomed)),
		{
			keys: ['<', '>', 'ctrl-down', 'ctrl-up'],
			help: 'Make the focused pane smaller or larger',
			effects: inPairs(direction => act({type: 'grow', direction})),
		},
		entry(['escape', 'ctrl-g'], 'Leave a field, an overlay, a filter or the zoom', act({type: 'escape'})),
	],
	Other: [
		entry(['e'], 'Open $VISUAL or $EDITOR at the cursor', onLine(openEditor)),
		{
			keys: ['o'],
			help: 'Show the program\'s own screen, and give it the keyboard',
			effects: () => [{kind: 'open program screen'}],
			hint: hint('type to it', 1, state => isRunning(state) && state.waitsForInput),
		},
		entry(['ctrl-l'], 'Draw the screen again', {kind: 'repaint'}),
		entry(['ctrl-z'], 'Suspend tdbg', {kind: 'suspend'}),
		entry(['?', 'f1'], 'Show this help', {kind: 'open help'}, hint('help', 0)),
		entry(['q'], 'Quit; y confirms while the program lives', run('quit'), hint('quit', 0)),
	],
};

export const keyRecords: KeyRecord[] = Object.entries(table)
	.flatMap(([group, entries]) => entries.map(record => ({...record, group})));

/** What a key does everywhere, whichever pane has the focus. */
export function commonEffects(state: State, name: string): Effect[] {
	const record = keyRecords.find(({keys}) => keys.includes(name));
	return record?.effects(state, record.keys.indexOf(name)) ?? [];
}

/** What a key does in the focused pane. */
export function paneEffects(state: State, name: string): Effect[] {
	const record = keyRecords.find(({keys}) => keys.includes(name));
	const inPane = record && paneNamed(state.focus).keys?.[record.keys[0]!];
	return inPane?.(state) ?? commonEffects(state, name);
}

/** The hints that suit the focused pane and the program's state. A key that the user has bound has none. */
export function paneHints(state: State): Hint[] {
	const offered = paneNamed(state.focus).hints;
	return keyRecords.flatMap(record => {
		const key = record.keys[0]!;
		if (!record.hint?.when(state, offered.includes(key)) || state.boundKeys.includes(key)) {
			return [];
		}

		return [{key: keyLabel(key), word: record.hint.word, rank: record.hint.rank}];
	});
}
