// Which part of the screen a key goes to: an overlay, the console's input, a binding of the user's, or the key table.
import {isPast} from '../session/model.js';
import type {Distance} from '../store/actions.js';
import type {Edit} from '../store/editor.js';
import {nodesOn} from '../store/flame.js';
import {movedInOverlay} from '../store/reducer/overlay.js';
import {
	fieldOf, type FieldOverlay, type Overlay, type OverlayOf, type State,
} from '../store/state.js';
import type {Key} from '../terminal/decoder.js';
import {inputStepOf} from '../terminal/input-keys.js';
import {
	act, focus, refuse, run, type Effect,
} from './effects.js';
import {chooseFound} from './finder.js';
import {commonEffects, paneEffects} from './keys.js';

const leavingKeys = new Set(['escape', 'ctrl-g', 'ctrl-c']);
const keysOverOverlays = new Set(['ctrl-z', 'ctrl-l']);
const verticalKeys = new Set(['up', 'down', 'k', 'j', 'pageup', 'pagedown', 'g', 'G', 'home', 'end']);
const sidewaysKeys = new Set(['left', 'right', 'h', 'l']);

/** The keys that go through the matches of the search and the finder, and the keys that they stand for. */
const matchKeys = new Map([
	['up', 'up'],
	['ctrl-p', 'up'],
	['down', 'down'],
	['ctrl-n', 'down'],
	['tab', 'down'],
	['pageup', 'pageup'],
	['pagedown', 'pagedown'],
]);

const listMoves = new Map<string, Distance>([
	['up', {by: 'row', direction: -1}],
	['down', {by: 'row', direction: 1}],
	['pageup', {by: 'page', direction: -1}],
	['pagedown', {by: 'page', direction: 1}],
	['home', {by: 'all', direction: -1}],
	['end', {by: 'all', direction: 1}],
]);

const escape = act({type: 'escape'});
const accept = act({type: 'accept'});

/** Whether a key types its text, as against pasting it. */
const isTyped = ({name, text}: Key): boolean => text !== undefined && name !== 'paste';

/** The fields have those keys of the console that move the cursor and delete. A field's text is all one row. */
function fieldEditOf(key: Key): Edit | undefined {
	const step = inputStepOf(key);
	if (step?.kind !== 'move' && step?.kind !== 'delete') {
		return undefined;
	}

	const {kind, to} = step;
	return {kind, to: to === 'start' || to === 'end' ? `text ${to}` : to};
}

/** Code keeps its lines, since a comment may end at one. A query is one line, and matches no control character. */
function pastedInto({kind}: FieldOverlay, text: string): string {
	return kind === 'prompt' ? text.replace(/\n$/v, '') : text.split(/\p{Cc}+/v).filter(Boolean).join(' ');
}

function submitField(state: State, field: FieldOverlay): Effect[] {
	if (field.kind === 'finder') {
		return chooseFound(state, field);
	}

	return field.kind === 'prompt' ? [{kind: 'submit prompt'}] : [accept];
}

function inField(state: State, field: FieldOverlay, key: Key): Effect[] {
	const {name, text} = key;
	if (name === 'enter') {
		return submitField(state, field);
	}

	if (name === 'paste') {
		return [act({type: 'edit', edit: {kind: 'insert', text: pastedInto(field, text!)}})];
	}

	if (text !== undefined) {
		return [{kind: 'type in field', text}];
	}

	const move = matchKeys.get(name);
	if (move && field.kind !== 'prompt') {
		return commonEffects(state, move);
	}

	const edit = fieldEditOf(key);
	return edit ? [act({type: 'edit', edit})] : [];
}

function inPages(state: State, {kind}: OverlayOf<'help' | 'pager'>, key: Key): Effect[] {
	const name = key.name === ' ' ? 'pagedown' : key.name;
	if (verticalKeys.has(name)) {
		return commonEffects(state, name);
	}

	if (['q', '?', 'enter'].includes(name)) {
		return [escape];
	}

	// Somebody who has read enough of a reply just types on.
	return kind === 'pager' ? [escape, {kind: 'press again', key}] : [];
}

function inProfile(state: State, {profile, path}: OverlayOf<'profile'>, {name}: Key): Effect[] {
	if (name === 'enter') {
		const {place} = nodesOn(profile.tree, path).at(-1)!;
		return place ? [accept, {...place, kind: 'show'}, focus('source')] : [refuse('It has no source.')];
	}

	if (name === 'q') {
		return [escape];
	}

	return verticalKeys.has(name) || sidewaysKeys.has(name) ? commonEffects(state, name) : [];
}

/** Goes to the row that a key moves the cursor to. Going down from the last row lists the next ones. */
function moveInMoments(state: State, {rows, index, commandForMore}: OverlayOf<'moments'>, name: string): Effect[] {
	if (commandForMore && index === rows.length - 1 && (name === 'down' || name === 'pagedown')) {
		return [{kind: 'input', text: commandForMore}];
	}

	const distance = listMoves.get(name)!;
	const {index: chosen} = movedInOverlay(state, distance)!.overlay as OverlayOf<'moments'>;
	if (chosen === index) {
		return [];
	}

	const {moment} = rows[chosen]!;
	const going = moment === undefined ? refuse('This row has no moment, so the panes stay.') : run(`goto @${moment}`);
	return [act({type: 'move', distance}), going];
}

/** Letters are no keys of the list, so that the next command can be typed at once. */
function inMoments(state: State, list: OverlayOf<'moments'>, key: Key): Effect[] {
	if (listMoves.has(key.name)) {
		return moveInMoments(state, list, key.name);
	}

	if (leavingKeys.has(key.name)) {
		const wayBack = list.from === 'present' ? 'present' : `goto @${list.from}`;
		const hasMoved = list.from === 'present' ? isPast(state.run) : list.index >= 0;
		return hasMoved ? [escape, run(wayBack)] : [escape];
	}

	return key.name === 'enter' ? [accept] : [accept, {kind: 'press again', key}];
}

function inOverlay(state: State, overlay: Overlay, key: Key): Effect[] {
	const {name} = key;
	if (overlay.kind === 'program') {
		return name === 'ctrl-g' ? [escape] : [{kind: 'send to program', key}];
	}

	if (keysOverOverlays.has(name)) {
		return commonEffects(state, name);
	}

	if (overlay.kind === 'question') {
		return [{kind: 'answer', isYes: name === 'y' || name === 'Y'}];
	}

	if (overlay.kind === 'moments') {
		return inMoments(state, overlay, key);
	}

	if (leavingKeys.has(name)) {
		return [escape];
	}

	if (overlay.kind === 'profile') {
		return inProfile(state, overlay, key);
	}

	return 'editor' in overlay ? inField(state, overlay, key) : inPages(state, overlay, key);
}

function inConsole(state: State, key: Key): Effect[] {
	const {name} = key;
	const {editor: {text}, search, menu} = state.console.input;
	const isEmpty = text === '' && !search;
	if (name === 'ctrl-c') {
		return isEmpty ? [{kind: 'interrupt or leave'}] : [{kind: 'console step', step: {kind: 'set', text: ''}}];
	}

	if (name === 'ctrl-d' && isEmpty) {
		return [{kind: 'end of input'}];
	}

	if (name === 'ctrl-l') {
		return [act({type: 'clear'}), {kind: 'repaint'}];
	}

	const isChoosing = search !== undefined || menu?.index !== undefined;
	if (leavingKeys.has(name) && isChoosing) {
		return [{kind: 'console step', step: {kind: 'cancel'}}];
	}

	const step = inputStepOf(key);
	// With nothing to complete, Tab goes on to the next pane.
	const leavesConsole = step?.kind === 'tab' && isEmpty;
	return step && !leavesConsole ? [{kind: 'console step', step}] : paneEffects(state, name);
}

/** What a key does on this screen. `bindings` are the commands that the user has given to keys. */
export function effectsOf(state: State, key: Key, bindings: ReadonlyMap<string, string>): Effect[] {
	if (state.overlay) {
		return inOverlay(state, state.overlay, key);
	}

	const bound = bindings.get(key.name);
	const isConsoleText = state.focus === 'console' && key.text !== undefined;
	if (bound && !isConsoleText) {
		return [{kind: 'input', text: bound}];
	}

	if (state.focus === 'console') {
		return inConsole(state, key);
	}

	// A paste is text, never shortcuts.
	return key.name === 'paste' ? [focus('console'), {kind: 'press again', key}] : paneEffects(state, key.name);
}

/** Alt and a key are one key only where that means something. Elsewhere they are Escape, and then the other key. */
function takesAlt(state: State, key: Key): boolean {
	const field = fieldOf(state);
	if (field) {
		return field.editor.text !== '' && fieldEditOf(key) !== undefined;
	}

	if (state.overlay) {
		return state.overlay.kind === 'program';
	}

	return state.focus === 'console' && state.console.input.editor.text !== '';
}

/** Takes the next key for this screen from those that came in one read, of which there must be one. */
export function takeKey(state: State, pending: Key[]): Key {
	const key = pending.shift()!;
	if (key.parts && !takesAlt(state, key)) {
		pending.unshift(...key.parts);
		return pending.shift()!;
	}

	if (!fieldOf(state) || !isTyped(key)) {
		return key;
	}

	// Ink lays out the screen each time that its field takes text, so text that came together goes in together.
	const end = pending.findIndex(next => !isTyped(next));
	const others = pending.splice(0, end === -1 ? pending.length : end);
	const text = [key, ...others].map(typed => typed.text).join('');
	return {name: 'text', text, raw: text};
}
