// The key table. Dispatch, the hint bar, the help screen and the manual all read it.
import {isAlive, isPast, isPostMortem} from '../session/model.js';
import type {Distance} from '../store/actions.js';
import {
	act, addWatch, askWhy, backToStop, copyRow, deleteRow, editCondition, editRow, openEditor, openRow, run, runToCursor, startSearch, toggleBreakpoint, toggleEnabled, type Intent,
} from '../store/intents.js';
import {panes, type Pane, type State} from '../store/state.js';

export type KeyRecord = {
	/** As the decoder names them. */
	keys: string[];
	group: 'Run' | 'Time' | 'Breakpoints and values' | 'Move' | 'Panes' | 'Other';
	help: string;
	/** Its word in the hint bar, and when it is shown there. A lower `rank` keeps its place in a narrow one. */
	hint?: {word: string; rank: number; when: (state: State) => boolean};
	/** Takes the position of the key among `keys`. */
	intents: (state: State, index: number) => Intent[];
};

const always = (): boolean => true;
const canStep = ({run: state}: State): boolean => state.kind === 'stopped' && state.stop.can.step;
const canContinue = ({run: state}: State): boolean => state.kind === 'stopped' || state.kind === 'ready';
const canGoBack = ({run: state, isRecording}: State): boolean => state.kind === 'stopped' && isRecording;
const isAboutStack = ({run: state, focus}: State): boolean => state.kind === 'stopped' && (focus === 'stack' || isPostMortem(state));
const within = (...list: Pane[]) => ({focus}: State): boolean => list.includes(focus);
const hint = (word: string, rank: number, when: (state: State) => boolean = always): KeyRecord['hint'] => ({word, rank, when});
const command = (text: string) => (): Intent[] => [run(text)];

function moves(by: Distance['by']): KeyRecord['intents'] {
	return (_, index) => [act({type: 'move', distance: {by, direction: index % 2 === 0 ? -1 : 1}})];
}

type Entry = [keys: string[], help: string, intents: KeyRecord['intents'], hint?: KeyRecord['hint']];

const table: Record<KeyRecord['group'], Entry[]> = {
	Run: [
		[['n', 'f10'], 'Next line, over calls', command('next'), hint('next', 1, canStep)],
		[['s', 'f11'], 'Step into calls', command('step'), hint('step', 2, canStep)],
		[['f', 'shift-f11'], 'Finish this function', command('finish'), hint('finish', 4, canStep)],
		[['c', 'f5'], 'Continue', command('continue'), hint('continue', 1, canContinue)],
		[['t'], 'Run to the cursor', runToCursor, hint('to cursor', 6, state => canStep(state) && state.focus === 'source')],
		[['p', 'ctrl-c'], 'Pause', command('pause'), hint('pause', 1, state => state.run.kind === 'running')],
		[['r'], 'Restart', command('restart'), hint('restart', 1, state => state.canRestart && (isPostMortem(state.run) || (!isAlive(state.run) && state.run.kind !== 'ready')))],
	],
	Time: [
		[['N'], 'Back a line, over calls', command('next back'), hint('back', 2, canGoBack)],
		[['S'], 'Back a line, into calls', command('step back'), hint('step back', 5, state => isPast(state.run))],
		[['F'], 'Back to the call of this function', command('finish back')],
		[['C'], 'Back to a breakpoint or a watchpoint', command('continue back')],
		[['P'], 'Return to the present', command('present'), hint('present', 2, state => isPast(state.run))],
		[['W'], 'Why: go to the statement that wrote the value at the cursor', askWhy, hint('why', 1, state => canGoBack(state) && within('variables', 'watches')(state))],
	],
	'Breakpoints and values': [
		[['b', 'f9'], 'Set or clear a breakpoint at the cursor', toggleBreakpoint, hint('break', 2, within('source'))],
		[['B'], 'Edit its condition', editCondition, hint('condition', 7, within('source', 'breakpoints'))],
		[['enter'], 'Open a value, a frame or a breakpoint; run a getter', openRow, hint('open', 3, within('variables', 'stack', 'breakpoints'))],
		[[' '], 'Enable or disable a breakpoint or a watch', toggleEnabled, hint('on/off', 3, within('breakpoints', 'watches'))],
		[['x', 'delete'], 'Delete a breakpoint or a watch', deleteRow, hint('delete', 3, within('breakpoints', 'watches'))],
		[['='], 'Edit a value or a watch', editRow, hint('edit', 3, within('variables', 'watches'))],
		[['w'], 'Add a watch', addWatch, hint('watch', 5, within('source', 'variables', 'watches'))],
		[['y'], 'Copy a value, a line or a place', copyRow, hint('copy', 7, within('variables', 'watches'))],
	],
	Move: [
		[['u', 'd'], 'Up and down the stack', (_, index) => [run(index === 0 ? 'up' : 'down')], hint('up', 5, isAboutStack)],
		[['.'], 'Back to the current line', backToStop],
		[['up', 'down', 'k', 'j'], 'Move the cursor', moves('row')],
		[['left', 'right', 'h', 'l'], 'Fold and unfold; scroll the source sideways', (_, index) => [act({type: 'fold', open: index % 2 === 1})]],
		[['pageup', 'pagedown'], 'Move a page', moves('page')],
		[['g', 'G', 'home', 'end'], 'Go to the top or the bottom', moves('all')],
		[['/'], 'Search the source (again, if left empty), or filter a list', startSearch, hint('search', 8)],
		[['ctrl-p'], 'Find a file (:LINE goes to a line), a symbol (@) or a command (>)', () => [{kind: 'finder'}], hint('find', 6, within('source'))],
	],
	Panes: [
		[[':'], 'Type commands and JavaScript in the console', () => [act({type: 'focus', pane: 'console'})], hint('console', 3)],
		[['tab', 'shift-tab'], 'Next or previous pane', (_, index) => [act({type: 'focus', pane: index === 0 ? 'next' : 'previous'})], hint('pane', 8)],
		[panes.map((_, index) => String(index + 1)), 'Go to a pane', (_, index) => [act({type: 'focus', pane: panes[index]!})]],
		[['z'], 'Zoom: show only the focused pane', () => [act({type: 'zoom'})], hint('unzoom', 2, state => state.zoomed)],
		[['<', '>', 'ctrl-down', 'ctrl-up'], 'Make the focused pane smaller or larger', (_, index) => [act({type: 'grow', direction: index % 2 === 0 ? -1 : 1})]],
		[['escape', 'ctrl-g'], 'Leave a field, an overlay, a filter or the zoom', () => [act({type: 'escape'})]],
	],
	Other: [
		[['e'], 'Open $VISUAL or $EDITOR at the cursor', openEditor],
		[['o'], 'Show the program\'s own screen, and give it the keyboard', () => [{kind: 'program'}], hint('type to it', 1, state => state.run.kind === 'running' && state.waitsForInput)],
		[['ctrl-l'], 'Draw the screen again', () => [{kind: 'repaint'}]],
		[['ctrl-z'], 'Suspend tdbg', () => [{kind: 'suspend'}]],
		[['?', 'f1'], 'Show this help', () => [{kind: 'help'}], hint('help', 0)],
		[['q'], 'Quit; y confirms while the program lives', command('quit'), hint('quit', 0)],
	],
};

export const keyRecords: KeyRecord[] = Object.entries(table).flatMap(([group, entries]) => entries.map(([keys, help, intents, keyHint]) => ({
	keys, group: group as KeyRecord['group'], help, intents, hint: keyHint,
})));

export function intentsOf(state: State, name: string): Intent[] {
	const record = keyRecords.find(({keys}) => keys.includes(name));
	return record?.intents(state, record.keys.indexOf(name)) ?? [];
}
