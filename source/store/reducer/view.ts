import type {Distance, ViewAction} from '../actions.js';
import {applyEdit, type Edit} from '../editor.js';
import {beside} from '../flame.js';
import {areaOf, clamp} from '../layout.js';
import {focusedRow, rowsOf, type Row} from '../rows.js';
import {
	isListPane, panes, type Pane, type State,
} from '../state.js';
import {lengthOf, showText, withCursor} from './cursors.js';
import {
	accept, escape, moveInOverlay, stride, withFound, withOverlay, withQuery,
} from './overlay.js';

/** How many children an object shows at first, and how many more each time. */
const pageSize = 100;
const shiftStep = 8;

function focused(state: State, target: Pane | 'next' | 'previous'): State {
	const turn = target === 'next' ? 1 : -1;
	const focus = target === 'next' || target === 'previous' ? panes.at((panes.indexOf(state.focus) + turn) % panes.length)! : target;
	return {
		...state, focus, lastFocus: focus === 'console' ? state.lastFocus : focus, console: {...state.console, replyRows: 0},
	};
}

function moved(state: State, distance: Distance): State {
	const {focus, console} = state;
	const rows = stride(distance, areaOf(state, focus)?.rows ?? 1);
	if (focus === 'console') {
		const shown = (areaOf(state, focus)?.rows ?? 1) - 1;
		return {...state, console: {...console, back: clamp(console.back - rows, 0, console.lines.length - Math.min(shown, 1))}};
	}

	const {index, top} = state.cursors[focus];
	return withCursor(state, focus, clamp(index + rows, 0, lengthOf(state, focus) - 1), distance.by === 'page' ? top + rows : top);
}

/** `>` gives the focused pane more room. */
function grown(state: State, direction: 1 | -1): State {
	const {extra, focus} = state;
	const next = {
		...state,
		extra: focus === 'console' ? {...extra, rows: extra.rows + (2 * direction)} : {...extra, columns: extra.columns + (4 * direction * (focus === 'source' ? -1 : 1))},
	};
	const [before, after] = [areaOf(state, focus), areaOf(next, focus)];
	return before?.rows === after?.rows && before?.columns === after?.columns ? state : next;
}

/** A source pane that has widened shows more of the left first. */
function unshifted(before: State, state: State): State {
	const gain = (areaOf(state, 'source')?.columns ?? 0) - (areaOf(before, 'source')?.columns ?? Number.POSITIVE_INFINITY);
	return {...state, shift: Math.max(0, state.shift - Math.max(0, gain))};
}

function toParent(state: State, depth: number): State {
	const {focus} = state;
	if (!isListPane(focus) || depth === 0) {
		return state;
	}

	const index = rowsOf(state, focus).slice(0, state.cursors[focus].index).findLastIndex(row => row.kind === 'variable' && row.depth < depth);
	return index === -1 ? state : withCursor(state, focus, index);
}

function foldedPath(state: State, path: string, size: number | undefined): State {
	const others = Object.entries(state.expanded).filter(([other]) => other !== path);
	return {...state, expanded: Object.fromEntries(size ? [...others, [path, size]] : others)};
}

type Opening = boolean | 'toggle';

const wantsOpen = (open: Opening, isOpen: boolean): boolean => open === 'toggle' ? !isOpen : open;

function foldedVariable(state: State, {variable: {path, expandable}, depth}: Extract<Row, {kind: 'variable'}>, open: Opening): State {
	const isOpen = expandable && Object.hasOwn(state.expanded, path);
	if (wantsOpen(open, isOpen) === isOpen || !expandable) {
		return open === false ? toParent(state, depth) : state;
	}

	return foldedPath(state, path, isOpen ? undefined : pageSize);
}

function folded(state: State, open: Opening): State {
	const {overlay} = state;
	if (overlay?.kind === 'profile') {
		return {...state, overlay: {...overlay, path: beside(overlay.profile.tree, overlay.path, open ? 1 : -1)}};
	}

	const row = focusedRow(state);
	if (row?.kind === 'variable') {
		return foldedVariable(state, row, open);
	}

	if (row?.kind === 'more') {
		return open && row.path !== undefined ? foldedPath(state, row.path, (state.expanded[row.path] ?? 0) + pageSize) : toParent(state, row.depth);
	}

	if (row?.kind === 'scope') {
		return {...state, foldedScopes: [...state.foldedScopes.filter(kind => kind !== row.scope), ...(wantsOpen(open, row.isOpen) ? [] : [row.scope])]};
	}

	if (state.focus === 'stack') {
		const opened = row?.kind === 'library frames' ? Array.from({length: row.count}, (_, offset) => row.index + offset) : [];
		return {...state, openFrames: open ? [...state.openFrames, ...opened] : []};
	}

	return state.focus === 'source' ? {...state, shift: Math.max(0, state.shift + (open ? shiftStep : -shiftStep))} : state;
}

function edited(state: State, edit: Edit): State {
	const {overlay} = state;
	return overlay?.kind === 'prompt' ? {...state, overlay: {...overlay, editor: applyEdit(overlay.editor, edit)}} : state;
}

export function reduceView(state: State, action: ViewAction): State {
	switch (action.type) {
		case 'resize': {
			return unshifted(state, {...state, size: action.size});
		}

		case 'open': {
			return showText(state, action.text, {line: action.line ?? (state.text?.file === action.text.file ? state.cursors.source.index + 1 : 1)});
		}

		case 'focus': {
			return focused(state, action.pane);
		}

		case 'zoom': {
			return unshifted(state, {...state, zoomed: !state.zoomed});
		}

		case 'grow': {
			return grown(state, action.direction);
		}

		case 'move': {
			return (state.overlay && moveInOverlay(state, state.overlay, action.distance)) ?? moved(state, action.distance);
		}

		case 'fold': {
			return folded(state, action.open);
		}

		case 'overlay': {
			return withOverlay(state, action.overlay);
		}

		case 'query': {
			return withQuery(state, action.query);
		}

		case 'found': {
			return withFound(state, action.items);
		}

		case 'accept': {
			return accept(state);
		}

		case 'escape': {
			return escape(state);
		}

		case 'edit': {
			return edited(state, action.edit);
		}

		case 'flash': {
			return {...state, flash: action.flash};
		}
	}
}
