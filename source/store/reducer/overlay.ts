import type {Distance} from '../actions.js';
import {find, type FinderItem} from '../finder.js';
import {climbed} from '../flame.js';
import {clamp} from '../layout.js';
import {indexOfQuery} from '../rows.js';
import {isListPane, type Overlay, type State} from '../state.js';
import {showText, withCursor} from './cursors.js';

export function stride({by, direction}: Distance, page: number): number {
	return direction * {row: 1, page: Math.max(1, page - 1), all: Number.MAX_SAFE_INTEGER}[by];
}

/** Moves to the nearest line with the query, starting at `from` and going round the file. */
function seek(state: State, from: number, direction: 1 | -1): State {
	const {text, queries: {source: query}} = state;
	const count = text && query ? text.lines.length : 0;
	for (let step = 0; step < count; step++) {
		const index = (((from + (step * direction)) % count) + count) % count;
		const column = indexOfQuery(text!.lines[index]!, query!);
		if (column !== -1) {
			return showText(state, text!, {line: index + 1, column});
		}
	}

	return query ? {...state, flash: {text: `No line has "${query}".`, isError: true}} : state;
}

export function withQuery(state: State, query: string): State {
	const {overlay, focus} = state;
	if (overlay?.kind !== 'search') {
		return overlay?.kind === 'finder' ? {...state, overlay: {...overlay, query, index: 0}} : state;
	}

	const next = {...state, overlay: {...overlay, query}, queries: {...state.queries, [focus]: query}};
	return isListPane(focus) ? withCursor(next, focus, 0) : seek(withCursor(next, 'source', overlay.from.index, overlay.from.top), overlay.from.index, 1);
}

/** A profile's heat stays in the source after its sheet is closed. */
export function withOverlay(state: State, overlay: Overlay): State {
	return {...state, overlay, heat: overlay.kind === 'profile' ? overlay.profile.heat : state.heat};
}

export function withFound(state: State, items: FinderItem[]): State {
	return state.overlay?.kind === 'finder' ? {...state, overlay: {...state.overlay, items: [...state.overlay.items, ...items]}} : state;
}

/** Nothing if the overlay leaves the move to the pane below it. */
export function moveInOverlay(state: State, overlay: Overlay, distance: Distance): State | undefined {
	const page = state.size.rows - 3;
	if ('top' in overlay) {
		return {...state, overlay: {...overlay, top: clamp(overlay.top + stride(distance, page), 0, overlay.length - page)}};
	}

	if (overlay.kind === 'profile') {
		return {...state, overlay: {...overlay, path: climbed(overlay.profile.tree, overlay.path, distance)}};
	}

	if (overlay.kind === 'finder') {
		return {...state, overlay: {...overlay, index: clamp(overlay.index + stride(distance, 10), 0, find(overlay).found.length - 1)}};
	}

	return overlay.kind === 'search' && state.focus === 'source' ? seek(state, state.cursors.source.index + distance.direction, distance.direction) : undefined;
}

/** An empty search finds the last one's next match. */
export function accept(state: State): State {
	const {overlay, focus, cursors, queries} = state;
	const closed = {...state, overlay: undefined};
	if (overlay?.kind !== 'search' || focus !== 'source') {
		return closed;
	}

	return queries.source ? seek(closed, cursors.source.index + (overlay.query ? 0 : 1), 1) : closed;
}

/** Leaves the innermost thing that can be left. */
export function escape(state: State): State {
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
