// Which part of the screen a key goes to.
import {
	act, chooseFile, run, type Intent,
} from '../store/intents.js';
import type {Overlay, State} from '../store/state.js';
import {editingKeys, intentsOf} from './keys.js';
import type {Key} from './terminal/decoder.js';

export type Route =
	| Intent
	| {kind: 'answer'; yes: boolean}
	| {kind: 'submit prompt'}
	| {kind: 'forward'; key: Key}
	/** For the field of the search or the finder: a key that it knows, or a whole new text. */
	| {kind: 'type'; sequence: string}
	| {kind: 'query'; query: string};

const leaves = new Set(['escape', 'ctrl-g', 'ctrl-c']);
const everywhere = new Set(['ctrl-z', 'ctrl-l']);
const fieldSequences = new Map([['backspace', '\u007F'], ['left', '\u001B[D'], ['right', '\u001B[C']]);

function editing({name, text}: Key): Intent[] | undefined {
	const [kind, to] = editingKeys.get(name) ?? [];
	if (kind && to) {
		return [act({type: 'edit', edit: {kind, to}})];
	}

	return text === undefined ? undefined : [act({type: 'edit', edit: {kind: 'insert', text: name === 'paste' ? text.replace(/\n$/v, '') : text}})];
}

function inQuery(state: State, overlay: Extract<Overlay, {query: string}>, {name, text}: Key): Route[] {
	const {query} = overlay;
	const movement = new Map([['ctrl-p', 'up'], ['ctrl-n', 'down'], ['tab', 'down']]).get(name) ?? name;
	if (['up', 'down', 'pageup', 'pagedown'].includes(movement)) {
		return intentsOf(state, movement);
	}

	if (name === 'enter') {
		return overlay.kind === 'finder' ? chooseFile(state, overlay) : [act({type: 'accept'})];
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

	if (leaves.has(name) || (overlay.kind === 'help' && ['q', '?', 'enter'].includes(name))) {
		return [act({type: 'escape'})];
	}

	if (overlay.kind === 'help') {
		return intentsOf(state, name === ' ' ? 'pagedown' : name).filter(intent => intent.kind === 'action' && intent.action.type === 'move');
	}

	if (overlay.kind === 'prompt') {
		return name === 'enter' ? [{kind: 'submit prompt'}] : editing(key) ?? [];
	}

	return inQuery(state, overlay, key);
}

function inConsole(state: State, key: Key): Route[] {
	const {text} = state.console.editor;
	switch (key.name) {
		case 'enter': {
			return [act({type: 'submit'}), {kind: 'input', text}];
		}

		case 'up':
		case 'down': {
			return [act({type: 'recall', direction: key.name === 'up' ? -1 : 1})];
		}

		case 'ctrl-c': {
			return text || state.run.kind !== 'running'
				? [act({type: 'edit', edit: {kind: 'move', to: 'end'}}), act({type: 'edit', edit: {kind: 'delete', to: 'start'}})]
				: [run('pause')];
		}

		case 'ctrl-l': {
			return [act({type: 'clear'}), {kind: 'repaint'}];
		}

		default: {
			return editing(key) ?? intentsOf(state, key.name);
		}
	}
}

export function route(state: State, key: Key): Route[] {
	if (state.overlay?.kind === 'program') {
		return [key.name === 'ctrl-g' ? act({type: 'escape'}) : {kind: 'forward', key}];
	}

	if (state.overlay) {
		return everywhere.has(key.name) ? intentsOf(state, key.name) : inOverlay(state, state.overlay, key);
	}

	if (state.focus === 'console') {
		return inConsole(state, key);
	}

	// A paste is text, never shortcuts.
	return key.name === 'paste' ? [act({type: 'focus', pane: 'console'}), ...editing(key)!] : intentsOf(state, key.name);
}
