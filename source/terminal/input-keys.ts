// The keys of the console's input. The console, the fields, the help screen and the manual all read this table.
import type {Edit, Reach} from '../store/editor.js';
import type {InputAction} from '../store/input.js';
import type {Key} from './decoder.js';

export type InputStep = InputAction | {kind: 'enter'} | {kind: 'tab'; direction: 1 | -1};

/** Each key has the step at its own position. Where there are more keys than steps, the steps repeat. */
export type InputKeyRecord = {keys: string[]; help: string; steps: InputStep[]};

const edits = (kind: 'move' | 'delete', ...reaches: Reach[]): Edit[] => reaches.map(to => ({kind, to}));

function bothWays(kind: 'vertical' | 'search' | 'tab', first: 1 | -1): InputStep[] {
	return [{kind, direction: first}, {kind, direction: first > 0 ? -1 : 1}];
}

const table: Array<[keys: string[], help: string, steps: InputStep[]]> = [
	[['enter'], 'Run the input, or begin another line if it is not complete', [{kind: 'enter'}]],
	[['alt-enter'], 'Begin another line', [{kind: 'insert', text: '\n'}]],
	[['tab', 'shift-tab'], 'Complete; again, go through the menu', bothWays('tab', 1)],
	[['up', 'down', 'ctrl-p', 'ctrl-n'], 'Another line of the input, or of the history', bothWays('vertical', -1)],
	[['ctrl-r', 'ctrl-s'], 'Search the history backwards, or forwards', bothWays('search', -1)],
	[['left', 'right', 'ctrl-b', 'ctrl-f'], 'Move by a character', edits('move', 'left', 'right')],
	[
		['alt-b', 'alt-f', 'ctrl-left', 'ctrl-right', 'alt-left', 'alt-right'],
		'Move by a word',
		edits('move', 'word left', 'word right'),
	],
	[['ctrl-a', 'ctrl-e', 'home', 'end'], 'Go to the start or the end of the line', edits('move', 'start', 'end')],
	[['backspace', 'delete', 'ctrl-d'], 'Delete a character', edits('delete', 'left', 'right', 'right')],
	[['ctrl-w', 'alt-d', 'alt-backspace'], 'Cut the word before or after', edits('delete', 'word left', 'word right')],
	[['ctrl-u', 'ctrl-k'], 'Cut to the start or the end of the line', edits('delete', 'start', 'end')],
	[['ctrl-y'], 'Paste what was cut', [{kind: 'yank'}]],
	[['ctrl-t'], 'Swap two characters', [{kind: 'transpose'}]],
	[['ctrl-_'], 'Undo', [{kind: 'undo'}]],
];

export const inputKeyRecords: InputKeyRecord[] = table.map(([keys, help, steps]) => ({keys, help, steps}));

export function inputStepOf({name, text}: Key): InputStep | undefined {
	const record = inputKeyRecords.find(({keys}) => keys.includes(name));
	if (record) {
		return record.steps[record.keys.indexOf(name) % record.steps.length];
	}

	if (text === undefined || name === 'background') {
		return undefined;
	}

	return {kind: 'insert', text: name === 'paste' ? text.replace(/\n$/v, '') : text};
}

const spellings = new Map([
	[' ', 'Space'],
	['escape', 'Esc'],
	['pageup', 'PgUp'],
	['pagedown', 'PgDn'],
	['delete', 'Del'],
]);

/** A key's name as it is printed. */
export function keyLabel(name: string): string {
	const capitalised = name.length === 1 ? name : name.replaceAll(/\b[a-z]/gv, letter => letter.toUpperCase());
	return spellings.get(name) ?? capitalised;
}
