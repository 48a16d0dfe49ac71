// What can happen to the screen's state.
import type {
	Breakpoint, Display, RunState, Stop, ThreadSummary,
} from '../session/model.js';
import type {Line} from '../commands/lines.js';
import type {PromptFacts} from '../commands/prompt.js';
import type {Size} from '../target/target.js';
import type {Edit} from './editor.js';
import type {FinderItem} from './finder.js';
import type {InputAction} from './input.js';
import type {
	Opening, Overlay, PaneName, Readings, State, Text,
} from './state.js';

/** What the program did. A stop arrives with all that the panes show of it, and so is drawn in one frame. */
export type ProgramAction =
	| {type: 'run'; run: Exclude<RunState, {kind: 'stopped'}>}
	| {type: 'stop'; stop: Stop; isNew: boolean; text: Text; readings: Readings}
	| {type: 'input wait'; isWaiting: boolean}
	| {type: 'readings'; readings: Readings}
	| {type: 'breakpoints'; breakpoints: Breakpoint[]}
	| {type: 'displays'; displays: Display[]}
	| {type: 'setup'; boundKeys: string[]; isRecording: boolean}
	| {type: 'threads'; threads: ThreadSummary[]};

export type ConsoleAction =
	| {type: 'output'; text: string}
	/** `rows` is how many the console should make room for. */
	| {type: 'print'; lines: Line[]; rows?: number}
	| {type: 'input'; action: InputAction}
	| {type: 'prompt'; prompt: PromptFacts}
	/** Shows input that is about to run. */
	| {type: 'echo'; text: string}
	| {type: 'clear'};

export type Distance = {by: 'row' | 'page' | 'all'; direction: 1 | -1};

/** What the user did to the panes and the overlays. */
export type ViewAction =
	| {type: 'resize'; size: Size}
	| {type: 'open'; text: Text; line?: number}
	| {type: 'focus'; pane: PaneName}
	| {type: 'focus next'; direction: 1 | -1}
	| {type: 'zoom'}
	| {type: 'grow'; direction: 1 | -1}
	| {type: 'move'; distance: Distance}
	| {type: 'fold'; opening: Opening}
	| {type: 'overlay'; overlay: Overlay}
	/** More for the finder to choose from. */
	| {type: 'found'; items: FinderItem[]}
	/** Closes the overlay, and keeps what it did. */
	| {type: 'accept'}
	| {type: 'escape'}
	/** These two are for the one-line field. Typing gives it a new text before its cursor. */
	| {type: 'edit'; edit: Edit}
	| {type: 'typed'; beforeCursor: string}
	| {type: 'flash'; flash: State['flash']};

export type Action = ProgramAction | ConsoleAction | ViewAction;
