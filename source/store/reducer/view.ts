// What the user's keys do to the panes: their focus, their sizes, and their cursors.
import type {Distance, ViewAction} from '../actions.js';
import {applyEdit, replaced} from '../editor.js';
import {beside} from '../flame.js';
import {areaOf, clamp} from '../layout.js';
import {
	cursorOf, listOf, type Opening, type PaneName, type State,
} from '../state.js';
import {
	lengthOf, rowsMoved, showText, withCursor,
} from './cursors.js';
import {
	accepted, escaped, movedInOverlay, withField, withFound, withOverlay,
} from './overlay.js';

/** The columns that one key scrolls the source sideways. */
const shiftStep = 8;
const growthStep = {rows: 2, columns: 4};

function focused(state: State, focus: PaneName): State {
	return {
		...state,
		focus,
		lastFocus: focus === 'console' ? state.lastFocus : focus,
		console: {...state.console, replyRows: 0},
	};
}

function nextPane({panes, focus}: State, direction: 1 | -1): PaneName {
	const index = panes.findIndex(({name}) => name === focus);
	return panes.at((index + direction) % panes.length)!.name;
}

function movedInPane(state: State, distance: Distance): State {
	const {focus, console} = state;
	const height = areaOf(state, focus)?.rows ?? 1;
	const rows = rowsMoved(distance, height);
	if (focus === 'console') {
		// The oldest line stays in view, if the input leaves a row for it.
		const farthest = console.lines.length - Math.min(height - 1, 1);
		return {...state, console: {...console, back: clamp(console.back - rows, 0, farthest)}};
	}

	const {index, top} = cursorOf(state, focus);
	const nextIndex = clamp(index + rows, 0, lengthOf(state, focus) - 1);
	return withCursor(state, focus, nextIndex, distance.by === 'page' ? top + rows : top);
}

/** Gives the focused pane more room or less. At the layout's limit nothing is stored, so the way back is as short. */
function grown(state: State, direction: 1 | -1): State {
	const {focus} = state;
	const extra = {...state.extra};
	if (focus === 'console') {
		extra.rows += growthStep.rows * direction;
	} else if (focus === 'source') {
		extra.columns -= growthStep.columns * direction;
	} else {
		extra.columns += growthStep.columns * direction;
	}

	const next = {...state, extra};
	const before = areaOf(state, focus);
	const after = areaOf(next, focus);
	return before?.rows === after?.rows && before?.columns === after?.columns ? state : next;
}

/** A source pane that is scrolled sideways, and has widened, shows more of the left first. */
function scrolledBack(before: State, state: State): State {
	const oldColumns = areaOf(before, 'source')?.columns ?? Number.POSITIVE_INFINITY;
	const newColumns = areaOf(state, 'source')?.columns ?? 0;
	const gain = Math.max(0, newColumns - oldColumns);
	return {...state, shift: Math.max(0, state.shift - gain)};
}

/** The keys that fold a list's rows go sideways in a profile and in the source. */
function folded(state: State, opening: Opening): State {
	const {overlay, focus} = state;
	const direction = opening === false ? -1 : 1;
	if (overlay?.kind === 'profile') {
		return {...state, overlay: {...overlay, path: beside(overlay.profile.tree, overlay.path, direction)}};
	}

	if (focus === 'source') {
		return {...state, shift: Math.max(0, state.shift + (direction * shiftStep))};
	}

	return listOf(state, focus)?.fold(state, opening) ?? state;
}

export function reduceView(state: State, action: ViewAction): State {
	switch (action.type) {
		case 'resize': {
			return scrolledBack(state, {...state, size: action.size});
		}

		case 'open': {
			const isSameFile = state.text?.file === action.text.file;
			const usualLine = isSameFile ? cursorOf(state, 'source').index + 1 : 1;
			return showText(state, action.text, {line: action.line ?? usualLine});
		}

		case 'focus': {
			return focused(state, action.pane);
		}

		case 'focus next': {
			return focused(state, nextPane(state, action.direction));
		}

		case 'zoom': {
			return scrolledBack(state, {...state, zoomed: !state.zoomed});
		}

		case 'grow': {
			return grown(state, action.direction);
		}

		case 'move': {
			return movedInOverlay(state, action.distance) ?? movedInPane(state, action.distance);
		}

		case 'fold': {
			return folded(state, action.opening);
		}

		case 'overlay': {
			return withOverlay(state, action.overlay);
		}

		case 'found': {
			return withFound(state, action.items);
		}

		case 'accept': {
			return accepted(state);
		}

		case 'escape': {
			return escaped(state);
		}

		case 'edit': {
			return withField(state, editor => applyEdit(editor, action.edit));
		}

		case 'typed': {
			return withField(state, editor => replaced(editor, 0, action.beforeCursor));
		}

		case 'flash': {
			return {...state, flash: action.flash};
		}
	}
}
