// A value and its open members as rows, and the keys on those rows. The Variables and Watches panes share them.
import {
	assignment, type Display, type ValueKind, type Variable,
} from '../../session/model.js';
import {hasChanged} from '../../store/changes.js';
import {withCursor} from '../../store/reducer/cursors.js';
import type {Opening, State} from '../../store/state.js';
import {widthOf} from '../../terminal/cells.js';
import {
	fit, shorten, span, spansWidth, type Span,
} from '../../terminal/spans.js';
import type {Tone} from '../../terminal/theme.js';
import {
	act, prompt, refuse, type Effect,
} from '../effects.js';
import type {RowView} from './list.js';

/** The top row of a watch has its `display`. */
type ValueRow = {kind: 'value'; variable: Variable; depth: number; display?: Display};

/** Stands for the members that are not listed yet. It has no `path` if no more can be. */
type MoreRow = {kind: 'more'; path?: string; count: number; depth: number};

export type TreeRow = ValueRow | MoreRow;

/** Any row of a list that has trees among its rows. */
type AnyRow = TreeRow | {kind: 'scope' | 'returned'};

/** How many members an object shows at first, and how many more each time. */
const pageSize = 100;

const valueTones: Partial<Record<ValueKind, Tone>> = {
	string: 'string',
	symbol: 'string',
	number: 'number',
	boolean: 'number',
	nothing: 'faint',
	function: 'type',
	error: 'error',
	getter: 'faint',
	unavailable: 'faint',
};

const isExpanded = ({expanded}: State, {path}: Variable): boolean => Object.hasOwn(expanded, path);

export function treeRows(state: State, variable: Variable, depth = 0, display?: Display): TreeRow[] {
	const {path, children, more = 0} = variable;
	const own: TreeRow = {
		kind: 'value', variable, depth, display,
	};
	if (!children || !isExpanded(state, variable)) {
		return [own];
	}

	const rows = [own, ...children.flatMap(child => treeRows(state, child, depth + 1))];
	if (more > 0) {
		rows.push({
			kind: 'more', path, count: more, depth: depth + 1,
		});
	}

	return rows;
}

export function treeSearchText(row: AnyRow): string {
	if (row.kind === 'value') {
		return `${row.variable.path} ${row.variable.name} ${row.variable.text}`;
	}

	return row.kind === 'more' ? row.path ?? '' : '';
}

const indentOf = ({depth}: TreeRow): string => '  '.repeat(depth);

/** What stands before a value's name: its indent, the mark that says whether it is open, and a watch's number. */
function beforeName(row: ValueRow, mark: string): string {
	const number = row.display ? `${row.display.id} ` : '';
	return `${indentOf(row)}${mark} ${number}`;
}

export function treeLabel(row: AnyRow): string {
	return row.kind === 'value' ? beforeName(row, ' ') + row.variable.name : '';
}

export function drawTreeRow(row: TreeRow, {state, theme, columns, labelColumns}: RowView): Span[] {
	const {glyphs} = theme;
	if (row.kind === 'more') {
		return [span(`${indentOf(row)}${glyphs.ellipsis} ${row.count.toLocaleString('en')} more`, 'faint')];
	}

	const {variable, display} = row;
	const foldMark = isExpanded(state, variable) ? glyphs.open : glyphs.closed;
	const wholeLabel = [
		span(beforeName(row, variable.expandable ? foldMark : ' '), 'faint'),
		span(variable.name, display?.enabled === false ? 'faint' : 'name'),
	];
	const roomBesideValue = columns - widthOf(variable.text.slice(0, columns)) - 2;
	const label = shorten(wholeLabel, Math.max(columns * 0.6, roomBesideValue), theme);
	const isChanged = hasChanged(state, variable);
	return [
		...fit(label, Math.max(labelColumns, spansWidth(label)), theme),
		span(isChanged ? ' *' : '  ', 'changed'),
		span(variable.text, isChanged ? 'changed' : valueTones[variable.kind]),
	];
}

export const wantsOpen = (opening: Opening, isOpen: boolean): boolean => opening === 'toggle' ? !isOpen : opening;

function toParent(state: State, {depth}: TreeRow, above: AnyRow[]): State {
	const index = above.findLastIndex(row => row.kind === 'value' && row.depth < depth);
	return index === -1 ? state : withCursor(state, state.focus, index);
}

/** Asks for `count` members of a value. With none, the value is folded. */
function withMembers(state: State, path: string, count: number): State {
	const others = Object.entries(state.expanded).filter(([other]) => other !== path);
	return {...state, expanded: Object.fromEntries(count > 0 ? [...others, [path, count]] : others)};
}

/** Left on a row that has nothing to fold goes to its parent. */
export function foldTreeRow(state: State, opening: Opening, row: TreeRow, above: AnyRow[]): State {
	if (row.kind === 'more') {
		if (opening === false || row.path === undefined) {
			return toParent(state, row, above);
		}

		return withMembers(state, row.path, (state.expanded[row.path] ?? 0) + pageSize);
	}

	const {variable} = row;
	const isOpen = isExpanded(state, variable);
	if (variable.expandable && wantsOpen(opening, isOpen) !== isOpen) {
		return withMembers(state, variable.path, isOpen ? 0 : pageSize);
	}

	return opening === false ? toParent(state, row, above) : state;
}

function open(row: AnyRow): Effect[] {
	// A getter is the program's code, so it runs only when the user asks.
	if (row.kind === 'value' && row.variable.kind === 'getter' && row.variable.expression) {
		return [{kind: 'input', text: `p ${row.variable.expression}`}];
	}

	return [act({type: 'fold', opening: 'toggle'})];
}

function assign({variable}: ValueRow, {stop}: State): Effect[] {
	const {expression, name} = variable;
	if (stop && !stop.can.assign) {
		return [refuse(`A ${stop.kind} stop cannot be changed.`)];
	}

	if (!expression || expression === 'this') {
		return [refuse(`${name} cannot be assigned.`)];
	}

	return [prompt(`${expression} =`, answer => answer ? [`p ${assignment(variable, answer)}`] : [])];
}

function copy({variable: {text, expression, kind}}: ValueRow): Effect[] {
	const canBeRead = kind !== 'getter' && kind !== 'unavailable';
	return [{kind: 'copy', text, expression: canBeRead ? expression : undefined}];
}

function ask(command: 'why' | 'origin', {display, variable}: ValueRow): Effect[] | undefined {
	const expression = display?.expression ?? variable.expression;
	return expression ? [{kind: 'input', text: `${command} ${expression}`}] : undefined;
}

/** What a key does on a row. Nothing leaves it to the key's usual meaning. */
export type KeyOn<Row> = (row: Row, state: State) => Effect[] | undefined;

function onValue(effectsOf: KeyOn<ValueRow>): KeyOn<AnyRow> {
	return (row, state) => row.kind === 'value' ? effectsOf(row, state) : undefined;
}

export const treeKeys = {
	enter: open,
	' ': open,
	'=': onValue(assign),
	y: onValue(copy),
	W: onValue(row => ask('why', row)),
	O: onValue(row => ask('origin', row)),
};
