// The Variables pane: the scopes of the selected frame.
import {selectedFrame, type Scope} from '../../session/model.js';
import {withCursor} from '../../store/reducer/cursors.js';
import type {Opening, State} from '../../store/state.js';
import {span, type Span} from '../../terminal/spans.js';
import {
	emptyTextOfRun, listPane, withToggled, type RowView,
} from './list.js';
import {
	drawTreeRow, foldTreeRow, treeKeys, treeLabel, treeRows, treeSearchText, wantsOpen, type TreeRow,
} from './value-tree.js';

type Row =
	| TreeRow
	| {kind: 'scope'; scope: Scope['kind']; isOpen: boolean}
	| {kind: 'returned'; text: string};

const name = 'variables';

/** This pane's reading, for the source pane to show beside its lines. */
export const scopesOf = ({readings}: State): Scope[] => readings[name] as Scope[] | undefined ?? [];

const foldedScopes = ({toggled}: State) => toggled[name] ?? [];

/** The local scope has no heading, and so cannot be folded. */
function scopeRows(state: State, {kind, variables, more}: Scope): Row[] {
	const isOpen = !foldedScopes(state).includes(kind);
	const heading: Row[] = kind === 'local' ? [] : [{kind: 'scope', scope: kind, isOpen}];
	if (!isOpen) {
		return heading;
	}

	const rows = [...heading, ...variables.flatMap(variable => treeRows(state, variable))];
	if (more > 0) {
		rows.push({kind: 'more', count: more, depth: 0});
	}

	return rows;
}

/** After `finish`, what the function returned. It belongs to the innermost frame. */
function returnedRows({stop}: State): Row[] {
	const returned = stop?.selected === 0 && 'returned' in stop.reason ? stop.reason.returned : undefined;
	return returned === undefined ? [] : [{kind: 'returned', text: returned}];
}

function emptyText(state: State): string {
	const frame = state.run.kind === 'stopped' ? selectedFrame(state.run.stop) : undefined;
	const isUnknown = frame !== undefined && (frame.async || frame.hasLostVariables === true);
	return isUnknown ? 'Not known for this frame' : emptyTextOfRun(state);
}

function drawRow(row: Row, view: RowView): Span[] {
	if (row.kind === 'scope') {
		const {open, closed} = view.theme.glyphs;
		return [span(`${row.isOpen ? open : closed} ${row.scope === 'module' ? 'Module' : 'Closure'}`, 'faint')];
	}

	return row.kind === 'returned' ? [span('  Returned ', 'good'), span(row.text)] : drawTreeRow(row, view);
}

function fold(state: State, opening: Opening, row: Row, above: Row[]): State {
	if (row.kind === 'scope') {
		const others = foldedScopes(state).filter(kind => kind !== row.scope);
		return withToggled(state, name, wantsOpen(opening, row.isOpen) ? others : [...others, row.scope]);
	}

	return row.kind === 'returned' ? state : foldTreeRow(state, opening, row, above);
}

const functionOf = ({stop}: State): string | undefined => stop && selectedFrame(stop).name;

export const variablesPane = listPane<Row, Scope[]>({
	name,
	title: 'Variables',
	key: '2',
	hints: ['W', 'O', 'enter', '=', 'w', 'y'],
	height: () => 'the rest',
	fetch: async (session, request) => session.view.scopes(session.stop.selected, request),
	rows: (state, scopes = []) => [...returnedRows(state), ...scopes.flatMap(scope => scopeRows(state, scope))],
	values: scopes => scopes.flatMap(({variables}) => variables),
	searchText: treeSearchText,
	emptyText,
	drawRow,
	labelOf: treeLabel,
	isFromStop: () => true,
	keys: treeKeys,
	fold,
	// In another function, the cursor's row means something else.
	atStop: (state, {before}) => functionOf(state) === functionOf(before) ? state : withCursor(state, name, 0),
});
