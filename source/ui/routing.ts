// Which part of the screen a key goes to.
import {
	act, chooseFound, openCallee, run, type Intent,
} from '../store/intents.js';
import type {Overlay, State} from '../store/state.js';
import type {Key} from '../terminal/decoder.js';
import {inputStepOf, type InputStep} from '../terminal/input-keys.js';
import {intentsOf} from './keys.js';

export type Route =
	| Intent
	| {kind: 'answer'; yes: boolean}
	| {kind: 'submit prompt'}
	| {kind: 'forward'; key: Key}
	/** The key is for the screen that the steps before it have left. */
	| {kind: 'again'; key: Key}
	| {kind: 'console'; step: InputStep}
	| {kind: 'leave'; unless: 'ignore-eof' | 'ignore-sigint'}
	/** For the field of the search or the finder: a key that it knows, or a whole new text. */
	| {kind: 'type'; sequence: string}
	| {kind: 'query'; query: string};

const leaves = new Set(['escape', 'ctrl-g', 'ctrl-c']);
const everywhere = new Set(['ctrl-z', 'ctrl-l']);
const fieldSequences = new Map([['backspace', '\u007F'], ['left', '\u001B[D'], ['right', '\u001B[C']]);

const pagerKeys = new Set(['up', 'down', 'pageup', 'pagedown', 'home', 'end', ' ', 'j', 'k', 'g', 'G']);

function inPrompt(key: Key): Route[] {
	const step = inputStepOf(key);
	if (step?.kind === 'insert' || step?.kind === 'move' || step?.kind === 'delete') {
		return [act({type: 'edit', edit: step})];
	}

	return step?.kind === 'enter' ? [{kind: 'submit prompt'}] : [];
}

function inQuery(state: State, overlay: Extract<Overlay, {query: string}>, {name, text}: Key): Route[] {
	const {query} = overlay;
	const movement = new Map([['ctrl-p', 'up'], ['ctrl-n', 'down'], ['tab', 'down']]).get(name) ?? name;
	if (['up', 'down', 'pageup', 'pagedown'].includes(movement)) {
		return intentsOf(state, movement);
	}

	if (name === 'enter') {
		return overlay.kind === 'finder' ? chooseFound(state, overlay) : [act({type: 'accept'})];
	}

	if (name === 'ctrl-u' || name === 'ctrl-w') {
		return [{kind: 'query', query: name === 'ctrl-u' ? '' : query.replace(/\w*\W*$/v, '')}];
	}

	// Ink's field takes one plain character at a time.
	if (text !== undefined && text.length !== 1) {
		return [{kind: 'query', query: query + text.replaceAll(/\p{Cc}+/gv, ' ').trim()}];
	}

	const sequence = text ?? fieldSequences.get(name);
	return sequence ? [{kind: 'type', sequence}] : [];
}

function inOverlay(state: State, overlay: Exclude<Overlay, {kind: 'program'}>, key: Key): Route[] {
	const {name} = key;
	if (overlay.kind === 'question') {
		return [{kind: 'answer', yes: name === 'y' || name === 'Y'}];
	}

	if (leaves.has(name) || ('top' in overlay && ['q', '?', 'enter'].includes(name))) {
		return [act({type: 'escape'})];
	}

	// Somebody who has read enough just types on.
	if (overlay.kind === 'pager' && !pagerKeys.has(name)) {
		return [act({type: 'escape'}), {kind: 'again', key}];
	}

	if ('top' in overlay) {
		return intentsOf(state, name === ' ' ? 'pagedown' : name).filter(intent => intent.kind === 'action' && intent.action.type === 'move');
	}

	if (overlay.kind === 'profile') {
		const moves = intentsOf(state, name).filter(intent => intent.kind === 'action' && ['move', 'fold'].includes(intent.action.type) && name !== ' ');
		return name === 'enter' ? openCallee(overlay) : (name === 'q' ? [act({type: 'escape'})] : moves);
	}

	if (overlay.kind === 'prompt') {
		return inPrompt(key);
	}

	return inQuery(state, overlay, key);
}

function inConsole(state: State, key: Key): Route[] {
	const {name} = key;
	const {editor: {text}, search, menu} = state.console.input;
	const isEmpty = text === '' && !search;
	if (name === 'ctrl-c') {
		return isEmpty ? [state.run.kind === 'running' ? run('pause') : {kind: 'leave', unless: 'ignore-sigint'}] : [{kind: 'console', step: {kind: 'set', text: ''}}];
	}

	if (name === 'ctrl-d' && isEmpty) {
		return [{kind: 'leave', unless: 'ignore-eof'}];
	}

	if (name === 'ctrl-l') {
		return [act({type: 'clear'}), {kind: 'repaint'}];
	}

	if (leaves.has(name) && (search ?? menu?.index !== undefined)) {
		return [{kind: 'console', step: {kind: 'cancel'}}];
	}

	// With nothing to complete, Tab goes on to the next pane.
	const step = inputStepOf(key);
	return step && !(step.kind === 'tab' && isEmpty) ? [{kind: 'console', step}] : intentsOf(state, name);
}

/** Alt and a letter is one key only where there is text to edit. Elsewhere it is Escape, and then the letter. */
export function keysOf({overlay, focus, console}: State, key: Key): Key[] {
	const isEditing = overlay ? overlay.kind === 'program' : focus === 'console' && console.input.editor.text !== '';
	return isEditing ? [key] : key.parts ?? [key];
}

/** `bindings` are the commands that the user has given to keys. */
export function route(state: State, key: Key, bindings: ReadonlyMap<string, string>): Route[] {
	if (state.overlay?.kind === 'program') {
		return [key.name === 'ctrl-g' ? act({type: 'escape'}) : {kind: 'forward', key}];
	}

	if (state.overlay) {
		return everywhere.has(key.name) ? intentsOf(state, key.name) : inOverlay(state, state.overlay, key);
	}

	const bound = state.focus === 'console' && key.text !== undefined ? undefined : bindings.get(key.name);
	if (bound) {
		return [{kind: 'input', text: bound}];
	}

	if (state.focus === 'console') {
		return inConsole(state, key);
	}

	// A paste is text, never shortcuts.
	return key.name === 'paste' ? [act({type: 'focus', pane: 'console'}), {kind: 'again', key}] : intentsOf(state, key.name);
}
