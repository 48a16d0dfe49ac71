// The overlays: their fields, their cursors, and the two ways to leave them.
import type {Distance} from '../actions.js';
import type {Editor} from '../editor.js';
import {find, type FinderItem} from '../finder.js';
import {climbed} from '../flame.js';
import {areaOf, clamp} from '../layout.js';
import {indexOfQuery} from '../query.js';
import {
	cursorOf, fieldOf, listOf, type Overlay, type OverlayOf, type State,
} from '../state.js';
import {rowsMoved, showText, withCursor} from './cursors.js';

const finderPage = 10;

/** Moves to the nearest line with the source's query, starting at `from` and going round the file. */
function seek(state: State, from: number, direction: 1 | -1): State {
	const {text, queries: {source: query}} = state;
	if (!query) {
		return state;
	}

	const lines = text?.lines ?? [];
	for (let step = 0; step < lines.length; step++) {
		const wrapped = (from + (step * direction)) % lines.length;
		const index = wrapped < 0 ? wrapped + lines.length : wrapped;
		const column = indexOfQuery(lines[index]!, query);
		if (column !== -1) {
			return showText(state, text!, {line: index + 1, column});
		}
	}

	return {...state, flash: {text: `No line has "${query}".`, isError: true}};
}

/** A new query filters the focused list, or searches the source from where the search began. */
function searched(state: State, {editor, from}: OverlayOf<'search'>): State {
	const {focus} = state;
	const next = {...state, queries: {...state.queries, [focus]: editor.text}};
	if (listOf(state, focus)) {
		return withCursor(next, focus, 0);
	}

	return seek(withCursor(next, 'source', from.index, from.top), from.index, 1);
}

/** Changes the text or the cursor of the one-line field, if one is open. */
export function withField(state: State, change: (editor: Editor) => Editor): State {
	const field = fieldOf(state);
	if (!field) {
		return state;
	}

	const overlay = {...field, editor: change(field.editor)};
	if (overlay.kind === 'prompt' || overlay.editor.text === field.editor.text) {
		return {...state, overlay};
	}

	if (overlay.kind === 'finder') {
		return {...state, overlay: {...overlay, index: 0}};
	}

	return searched({...state, overlay}, overlay);
}

/** Opens an overlay. A profile's heat is kept apart, since it stays in the source after the profile is closed. */
export function withOverlay(state: State, overlay: Overlay): State {
	return {...state, overlay, heat: overlay.kind === 'profile' ? overlay.profile.heat : state.heat};
}

export function withFound(state: State, items: FinderItem[]): State {
	const {overlay} = state;
	return overlay?.kind === 'finder' ? {...state, overlay: {...overlay, items: [...overlay.items, ...items]}} : state;
}

/** Nothing if there is no overlay, or if it leaves the move to the pane below it. */
export function movedInOverlay(state: State, distance: Distance): State | undefined {
	const {overlay} = state;
	if (overlay?.kind === 'help' || overlay?.kind === 'pager') {
		const page = state.size.rows - 3;
		const top = clamp(overlay.top + rowsMoved(distance, page), 0, overlay.length - page);
		return {...state, overlay: {...overlay, top}};
	}

	if (overlay?.kind === 'profile') {
		return {...state, overlay: {...overlay, path: climbed(overlay.profile.tree, overlay.path, distance)}};
	}

	if (overlay?.kind === 'moments') {
		const page = areaOf(state, 'console')?.rows ?? 1;
		const index = clamp(overlay.index + rowsMoved(distance, page), 0, overlay.rows.length - 1);
		return {...state, overlay: {...overlay, index}};
	}

	if (overlay?.kind === 'finder') {
		const {found} = find(overlay.editor.text, overlay.items);
		const index = clamp(overlay.index + rowsMoved(distance, finderPage), 0, found.length - 1);
		return {...state, overlay: {...overlay, index}};
	}

	if (overlay?.kind === 'search' && state.focus === 'source') {
		return seek(state, cursorOf(state, 'source').index + distance.direction, distance.direction);
	}

	return undefined;
}

/** Closes the overlay. A search of the source that was left empty finds the next match of the last one. */
export function accepted(state: State): State {
	const {overlay, focus} = state;
	const closed = {...state, overlay: undefined};
	if (overlay?.kind !== 'search' || focus !== 'source') {
		return closed;
	}

	const {index} = cursorOf(state, 'source');
	return seek(closed, overlay.editor.text ? index : index + 1, 1);
}

/** Leaves the innermost thing that can be left: an overlay, the console, a filter, or the zoom. */
export function escaped(state: State): State {
	const {overlay, focus, queries} = state;
	const unfiltered = {...state, overlay: undefined, queries: {...queries, [focus]: undefined}};
	if (overlay?.kind === 'search') {
		return focus === 'source' ? withCursor(unfiltered, focus, overlay.from.index, overlay.from.top) : unfiltered;
	}

	if (overlay) {
		return {...state, overlay: undefined};
	}

	if (focus === 'console') {
		return {...state, focus: state.lastFocus};
	}

	return queries[focus] ? unfiltered : {...state, zoomed: false};
}
