// What a key does, as data. The key table and the panes' records give effects, and keyboard.ts carries them out.
import type {Place} from '../session/model.js';
import type {Action} from '../store/actions.js';
import {editorWith} from '../store/editor.js';
import type {PaneName} from '../store/state.js';
import type {Key} from '../terminal/decoder.js';
import type {InputStep} from '../terminal/input-keys.js';

/** The effects that need the terminal or the program's files. screen-tools.ts carries these out. */
export type ToolEffect =
	| {kind: 'show'; file: string; line?: number}
	| {kind: 'open editor'; place: Place}
	/** With an `expression`, the whole of its value is copied, and `text` only if that cannot be had. */
	| {kind: 'copy'; text: string; expression?: string}
	| {kind: 'type in field'; text: string}
	| {kind: 'send to program'; key: Key}
	| {kind: 'open finder' | 'open help' | 'open program screen' | 'suspend' | 'repaint'};

export type Effect =
	| {kind: 'action'; action: Action}
	/** Runs a command without a word, unless it fails. */
	| {kind: 'command'; command: string}
	/** Runs commands in view, in the console. */
	| {kind: 'input'; text: string}
	| {kind: 'console step'; step: InputStep}
	| {kind: 'answer'; isYes: boolean}
	| {kind: 'submit prompt'}
	/** Applies the key to the screen that the effects before this one have left. */
	| {kind: 'press again'; key: Key}
	/** Ctrl-C and Ctrl-D in an empty console. */
	| {kind: 'interrupt or leave'}
	| {kind: 'end of input'}
	| ToolEffect;

export const act = (action: Action): Effect => ({kind: 'action', action});

export const run = (command: string): Effect => ({kind: 'command', command});

export const focus = (pane: PaneName): Effect => act({type: 'focus', pane});

export const refuse = (text: string): Effect => act({type: 'flash', flash: {text, isError: true}});

/** Asks for a line of text in the hint bar. `commandsFor` gives the commands that carry out the answer. */
export function prompt(label: string, commandsFor: (answer: string) => string[], text = ''): Effect {
	return act({
		type: 'overlay',
		overlay: {
			kind: 'prompt', label, commandsFor, editor: editorWith(text),
		},
	});
}
