import type {Action, ConsoleAction, ProgramAction} from '../actions.js';
import type {State} from '../state.js';
import {reduceConsole} from './console.js';
import {settle} from './cursors.js';
import {reduceProgram} from './program.js';
import {reduceView} from './view.js';

const programTypes = new Set<string>(['run', 'stop', 'input wait', 'readings', 'breakpoints', 'displays', 'setup', 'threads'] satisfies Array<ProgramAction['type']>);
const consoleTypes = new Set<string>(['output', 'print', 'input', 'prompt', 'echo', 'clear'] satisfies Array<ConsoleAction['type']>);

const isProgramAction = (action: Action): action is ProgramAction => programTypes.has(action.type);
const isConsoleAction = (action: Action): action is ConsoleAction => consoleTypes.has(action.type);

/** The one way that the screen's state changes. It is pure. */
export function reduce(state: State, action: Action): State {
	if (isConsoleAction(action)) {
		const next = {...state, console: reduceConsole(state, action)};
		// The console grows with what is typed in it, at the cost of the other panes.
		return state.focus === 'console' && action.type !== 'output' ? settle(next) : next;
	}

	return settle(isProgramAction(action) ? reduceProgram(state, action) : reduceView(state, action));
}
