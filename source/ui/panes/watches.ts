// The Watches pane: the value of each display.
import type {Display, Variable} from '../../session/model.js';
import {isDisplayPath} from '../../store/changes.js';
import {clamp} from '../../store/layout.js';
import type {SideRoom, State} from '../../store/state.js';
import {prompt, run, type Effect} from '../effects.js';
import {listPane} from './list.js';
import {
	drawTreeRow, foldTreeRow, treeKeys, treeLabel, treeRows, treeSearchText, type KeyOn, type TreeRow,
} from './value-tree.js';

export function addWatch(): Effect[] {
	return [prompt('Watch', answer => answer ? [`display ${answer}`] : [])];
}

/** The old display goes only if the new one is accepted. An empty answer just deletes it. */
function editWatch({id, expression}: Display): Effect[] {
	const commandsFor = (answer: string): string[] => {
		if (answer === expression) {
			return [];
		}

		return answer ? [`display ${answer}`, `undisplay ${id}`] : [`undisplay ${id}`];
	};

	return [prompt('Watch', commandsFor, expression)];
}

const enableOrDisable = ({id, enabled}: Display): Effect[] => [run(`${enabled ? 'disable' : 'enable'} display ${id}`)];

/** A key that does one thing on the top row of a watch, and on its members what it does on any value. */
function onWatch(effectsOf: (display: Display) => Effect[], onMember?: KeyOn<TreeRow>): KeyOn<TreeRow> {
	return (row, state) => row.kind === 'value' && row.display ? effectsOf(row.display) : onMember?.(row, state);
}

function valueOf({id, expression, enabled}: Display, values: Variable[]): Variable {
	const path = `\0${id}`;
	const value = enabled ? values.find(candidate => candidate.path === path) : undefined;
	return value ?? {
		name: expression, path, kind: 'unavailable', text: enabled ? '' : 'off', expandable: false,
	};
}

function height({displays, expanded}: State, {rows, share}: SideRoom): number {
	const hasOpenWatch = Object.keys(expanded).some(path => isDisplayPath(path));
	return hasOpenWatch ? share : clamp(Math.max(displays.length, Math.floor(rows / 10)), 1, share);
}

export const watchesPane = listPane<TreeRow, Variable[]>({
	name: 'watches',
	title: 'Watches',
	key: '3',
	hints: ['W', 'O', ' ', 'x', '=', 'w', 'y'],
	height,
	async fetch({displays, console}, request) {
		const enabled = displays.list().filter(display => display.enabled);
		return Promise.all(enabled.map(async display => console.readDisplay(display, request)));
	},
	rows: (state, values = []) =>
		state.displays.flatMap(display => treeRows(state, valueOf(display, values), 0, display)),
	values: values => values,
	searchText: treeSearchText,
	emptyText: () => 'w adds one',
	drawRow: drawTreeRow,
	labelOf: treeLabel,
	isFromStop: () => true,
	keys: {
		...treeKeys,
		' ': onWatch(enableOrDisable, treeKeys[' ']),
		'=': onWatch(editWatch, treeKeys['=']),
		x: onWatch(({id}) => [run(`undisplay ${id}`)]),
	},
	fold: foldTreeRow,
});
