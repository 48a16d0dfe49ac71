// The rows of the four list panes.
import {
	foldFrames, type Breakpoint, type Display, type Frame, type Scope, type ThreadSummary, type Variable,
} from '../session/model.js';
import type {ListPane, State} from './state.js';

export type Row =
	| {kind: 'variable'; variable: Variable; depth: number; display?: Display}
	/** Stands for the children that are not listed yet. It has no `path` if no more can be. */
	| {kind: 'more'; path?: string; count: number; depth: number}
	| {kind: 'scope'; scope: Scope['kind']; isOpen: boolean}
	| {kind: 'returned'; text: string}
	| {kind: 'frame'; frame: Frame; index: number}
	| {kind: 'library frames'; frame: Frame; index: number; count: number}
	| {kind: 'thread'; thread: ThreadSummary}
	| {kind: 'breakpoint'; breakpoint: Breakpoint};

function treeRows(variable: Variable, depth: number, state: State, display?: Display): Row[] {
	const {path, more = 0} = variable;
	const children = Object.hasOwn(state.expanded, path) ? variable.children : undefined;
	return [
		{
			kind: 'variable', variable, depth, display,
		},
		...(children ?? []).flatMap(child => treeRows(child, depth + 1, state)),
		...(children && more > 0
			? [{
				kind: 'more', path, count: more, depth: depth + 1,
			} as const]
			: []),
	];
}

function variableRows(state: State): Row[] {
	const reason = state.stop?.selected === 0 ? state.stop.reason : undefined;
	const returned: Row[] = reason?.kind === 'finish' && reason.returned !== undefined ? [{kind: 'returned', text: reason.returned}] : [];
	return [...returned, ...state.scopes.flatMap(({kind, variables, more}): Row[] => {
		const isOpen = !state.foldedScopes.includes(kind);
		return [
			...(kind === 'local' ? [] : [{kind: 'scope', scope: kind, isOpen} as const]),
			...(isOpen ? variables.flatMap(variable => treeRows(variable, 0, state)) : []),
			...(isOpen && more > 0 ? [{kind: 'more', count: more, depth: 0} as const] : []),
		];
	})];
}

function watchRows(state: State): Row[] {
	return state.displays.flatMap(display => {
		const path = `\0${display.id}`;
		const value = display.enabled ? state.displayValues.find(candidate => candidate.path === path) : undefined;
		return treeRows(value ?? {
			name: display.expression, path, kind: 'unavailable', text: display.enabled ? '' : 'off', expandable: false,
		}, 0, state, display);
	});
}

function stackRows({stop, threads, openFrames}: State): Row[] {
	const frames = (stop ? foldFrames(stop, index => openFrames.includes(index)) : []).map(({first: index, length}): Row => length === 1
		? {kind: 'frame', frame: stop!.frames[index]!, index}
		: {
			kind: 'library frames', frame: stop!.frames[index]!, index, count: length,
		});
	const threadRows = (isCurrent: boolean): Row[] => threads.filter(({current}) => threads.length > 1 && current === isCurrent).map(thread => ({kind: 'thread', thread}));
	return [...threadRows(true), ...frames, ...threadRows(false)];
}

function searchText(row: Row): string {
	if (row.kind === 'variable') {
		return `${row.variable.path} ${row.variable.name} ${row.variable.text}`;
	}

	if (row.kind === 'more') {
		return row.path ?? '';
	}

	if (row.kind === 'breakpoint') {
		return `${row.breakpoint.file}:${row.breakpoint.line} ${row.breakpoint.condition ?? row.breakpoint.watch?.expression ?? ''}`;
	}

	return 'frame' in row ? `${row.frame.name} ${row.frame.location.file}:${row.frame.location.line}` : (row.kind === 'thread' ? row.thread.title : '');
}

/** Case counts only if the query has a capital. */
export function indexOfQuery(text: string, query: string, from = 0): number {
	return (query === query.toLowerCase() ? text.toLowerCase() : text).indexOf(query, from);
}

const builders: Record<ListPane, (state: State) => Row[]> = {
	variables: variableRows,
	watches: watchRows,
	stack: stackRows,
	breakpoints: state => state.breakpoints.map(breakpoint => ({kind: 'breakpoint', breakpoint})),
};

export function rowsOf(state: State, pane: ListPane): Row[] {
	const query = state.queries[pane];
	const rows = builders[pane](state);
	return query ? rows.filter(row => indexOfQuery(searchText(row), query) !== -1) : rows;
}

/** The row under the cursor, if a list has the focus. */
export function focusedRow(state: State): Row | undefined {
	const {focus} = state;
	return focus === 'source' || focus === 'console' ? undefined : rowsOf(state, focus)[state.cursors[focus].index];
}
