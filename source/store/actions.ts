import type {
	Breakpoint, Display, RunState, Scope, Stop, ThreadSummary, Variable,
} from '../session/model.js';
import type {Line} from '../commands/command.js';
import type {PromptFacts} from '../commands/prompt.js';
import type {Size} from '../target/target.js';
import type {Edit} from './editor.js';
import type {FinderItem} from './finder.js';
import type {InputAction} from './input.js';
import type {
	Overlay, Pane, State, Text,
} from './state.js';

export type Readings = {scopes: Scope[]; displayValues: Variable[]};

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
	| {type: 'print'; lines: Line[]; rows?: number}
	| {type: 'input'; action: InputAction}
	| {type: 'prompt'; prompt: PromptFacts}
	/** Shows input that is about to run. */
	| {type: 'echo'; text: string}
	| {type: 'clear'};

export type Distance = {by: 'row' | 'page' | 'all'; direction: 1 | -1};

export type ViewAction =
	| {type: 'resize'; size: Size}
	| {type: 'open'; text: Text; line?: number}
	| {type: 'focus'; pane: Pane | 'next' | 'previous'}
	| {type: 'zoom'}
	| {type: 'grow'; direction: 1 | -1}
	| {type: 'move'; distance: Distance}
	| {type: 'fold'; open: boolean | 'toggle'}
	| {type: 'overlay'; overlay: Overlay}
	| {type: 'query'; query: string}
	| {type: 'found'; items: FinderItem[]}
	| {type: 'accept'}
	| {type: 'escape'}
	| {type: 'edit'; edit: Edit}
	| {type: 'flash'; flash: State['flash']};

export type Action = ProgramAction | ConsoleAction | ViewAction;
