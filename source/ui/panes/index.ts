// The panes. The layout, the keys that focus them, the help and what is fetched at a stop all follow from this list.
import type {PaneName} from '../../store/state.js';
import {breakpointsPane} from './breakpoints.js';
import {consolePane} from './console.js';
import type {Pane} from './pane.js';
import {sourcePane} from './source.js';
import {stackPane} from './stack.js';
import {variablesPane} from './variables.js';
import {watchesPane} from './watches.js';

/** In the order that Tab takes. The lists stand beside the source in this order too, from the top. */
export const panes: readonly Pane[] = [
	sourcePane,
	variablesPane,
	watchesPane,
	stackPane,
	breakpointsPane,
	consolePane,
];

export function paneNamed(name: PaneName): Pane {
	return panes.find(pane => pane.name === name)!;
}
