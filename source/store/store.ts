import {Emitter} from '../support/emitter.js';
import type {Action} from './actions.js';
import {reduceConsole} from './reducer/console.js';
import {withCursorsInView} from './reducer/cursors.js';
import {reduceProgram} from './reducer/program.js';
import {reduceView} from './reducer/view.js';
import type {State} from './state.js';

/** The one way that the screen's state changes. It is pure. */
export function reduce(state: State, action: Action): State {
	switch (action.type) {
		case 'run':
		case 'stop':
		case 'input wait':
		case 'readings':
		case 'breakpoints':
		case 'displays':
		case 'setup':
		case 'threads': {
			return withCursorsInView(reduceProgram(state, action));
		}

		case 'output':
		case 'print':
		case 'input':
		case 'prompt':
		case 'echo':
		case 'clear': {
			const next = {...state, console: reduceConsole(state, action)};
			// The console grows with what is typed in it, at the cost of the other panes.
			const mayGrow = state.focus === 'console' && action.type !== 'output';
			return mayGrow ? withCursorsInView(next) : next;
		}

		default: {
			return withCursorsInView(reduceView(state, action));
		}
	}
}

/** Keeps the screen's state, and tells of each change. */
export class Store {
	/** Gives the state from before each action. */
	readonly changed = new Emitter<State>();

	constructor(public state: State) {}

	readonly dispatch = (action: Action): void => {
		const before = this.state;
		this.state = reduce(before, action);
		this.changed.emit(before);
	};
}
