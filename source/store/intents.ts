// What a key means where the cursor is.
import {
	assignment, selectedFrame, type Breakpoint, type Place,
} from '../session/model.js';
import type {Action} from './actions.js';
import {editorWith} from './editor.js';
import {find} from './finder.js';
import {nodesOn} from './flame.js';
import {focusedRow} from './rows.js';
import type {Overlay, Purpose, State} from './state.js';

/** Something for the screen to do. */
export type Intent =
	| {kind: 'action'; action: Action}
	/** Runs a command without a word, unless it fails. */
	| {kind: 'command'; command: string}
	/** Runs commands in view, in the console. */
	| {kind: 'input'; text: string}
	| {kind: 'show'; file: string; line?: number}
	| {kind: 'edit'; place: Place}
	| {kind: 'copy'; text: string; expression?: string}
	| {kind: 'finder' | 'help' | 'program' | 'suspend' | 'repaint'};

export const act = (action: Action): Intent => ({kind: 'action', action});
export const run = (command: string): Intent => ({kind: 'command', command});
const refuse = (text: string): Intent[] => [act({type: 'flash', flash: {text, isError: true}})];

function prompt(label: string, purpose: Purpose, text = ''): Intent[] {
	return [act({
		type: 'overlay', overlay: {
			kind: 'prompt', label, purpose, editor: editorWith(text),
		},
	})];
}

/** The place that the focused row names, or else the source's cursor. */
function placeAtCursor(state: State): Place | undefined {
	const row = focusedRow(state);
	if (row?.kind === 'breakpoint' || row?.kind === 'frame') {
		return row.kind === 'frame' ? row.frame.location : row.breakpoint;
	}

	return state.text && {file: state.text.file, line: state.cursors.source.index + 1};
}

function atPlace(state: State, intents: (place: Place, breakpoints: Breakpoint[]) => Intent[]): Intent[] {
	const place = placeAtCursor(state);
	const row = focusedRow(state);
	return place
		? intents(place, row?.kind === 'breakpoint' ? [row.breakpoint] : state.breakpoints.filter(({file, line, isElsewhere}) => file === place.file && line === place.line && !isElsewhere))
		: refuse('No file is open. Ctrl-P finds one.');
}

/** To a command, FILE:LINE is a line of the newest text, and a bare line is one of the selected frame's. */
const locationOf = ({text}: State, {file, line}: Place): string => text?.isOld && text.file === file ? String(line) : `${file}:${line}`;

const idsOf = (breakpoints: Breakpoint[]): string => breakpoints.map(({id}) => id).join(' ');

export function toggleBreakpoint(state: State): Intent[] {
	return atPlace(state, (place, breakpoints) => [run(breakpoints.length > 0 ? `delete ${idsOf(breakpoints)}` : `break ${locationOf(state, place)}`)]);
}

export function editCondition(state: State): Intent[] {
	return atPlace(state, (place, [breakpoint]) => {
		const purpose: Purpose = breakpoint ? {kind: 'condition', breakpoint: breakpoint.id} : {kind: 'new condition', location: locationOf(state, place)};
		return prompt(`Stop at line ${place.line} if`, purpose, breakpoint?.condition);
	});
}

export function runToCursor(state: State): Intent[] {
	return atPlace(state, place => [run(`until ${locationOf(state, place)}`)]);
}

export function openEditor(state: State): Intent[] {
	return atPlace(state, place => [{kind: 'edit', place}]);
}

export function backToStop({stop}: State): Intent[] {
	return stop ? [{...selectedFrame(stop).location, kind: 'show'}] : refuse('The program is not stopped.');
}

export function addWatch(): Intent[] {
	return prompt('Watch', {kind: 'watch'});
}

export function openRow(state: State): Intent[] {
	const row = focusedRow(state);
	if (row?.kind === 'frame' || row?.kind === 'thread') {
		return [run(row.kind === 'frame' ? `frame ${row.index}` : `thread ${row.thread.id}`)];
	}

	if (row?.kind === 'breakpoint') {
		return row.breakpoint.watch ? [] : [{...row.breakpoint, kind: 'show'}, act({type: 'focus', pane: 'source'})];
	}

	// Panes run a getter only when asked.
	if (row?.kind === 'variable' && row.variable.kind === 'getter' && row.variable.expression) {
		return [{kind: 'input', text: `p ${row.variable.expression}`}];
	}

	return row ? [act({type: 'fold', open: 'toggle'})] : [];
}

export function toggleEnabled(state: State): Intent[] {
	const row = focusedRow(state);
	if (row?.kind === 'variable' && row.display) {
		return [run(`${row.display.enabled ? 'disable' : 'enable'} display ${row.display.id}`)];
	}

	return row && row.kind !== 'breakpoint'
		? openRow(state)
		: atPlace(state, (_, breakpoints) => breakpoints[0] ? [run(`${breakpoints[0].enabled ? 'disable' : 'enable'} ${idsOf(breakpoints)}`)] : []);
}

export function deleteRow(state: State): Intent[] {
	const row = focusedRow(state);
	if (row?.kind === 'variable' && row.display) {
		return [run(`undisplay ${row.display.id}`)];
	}

	return row?.kind === 'breakpoint' || state.focus === 'source' ? atPlace(state, (_, breakpoints) => breakpoints.length > 0 ? [run(`delete ${idsOf(breakpoints)}`)] : []) : [];
}

export function editRow(state: State): Intent[] {
	const row = focusedRow(state);
	if (row?.kind !== 'variable') {
		return row?.kind === 'breakpoint' ? editCondition(state) : refuse('Move to a variable or a watch to edit it.');
	}

	const {variable, display} = row;
	if (display) {
		return prompt('Watch', {kind: 'watch', replaces: display.id}, display.expression);
	}

	return variable.expression && variable.expression !== 'this' ? prompt(`${variable.expression} =`, {kind: 'value', variable}) : refuse(`${variable.name} cannot be assigned.`);
}

export function copyRow(state: State): Intent[] {
	const row = focusedRow(state);
	if (row?.kind === 'variable') {
		const {text, expression, kind} = row.variable;
		return [{kind: 'copy', text, expression: kind === 'getter' || kind === 'unavailable' ? undefined : expression}];
	}

	return atPlace(state, ({file, line}) => [{kind: 'copy', text: state.focus === 'source' ? state.text!.lines[line - 1] ?? '' : `${file}:${line}`}]);
}

export function askWhy(state: State): Intent[] {
	const row = focusedRow(state);
	const expression = row?.kind === 'variable' ? row.display?.expression ?? row.variable.expression : undefined;
	return expression ? [{kind: 'input', text: `why ${expression}`}] : refuse('Move to a variable or a watch, to ask why it has its value.');
}

export function openCallee({profile, path}: Extract<Overlay, {kind: 'profile'}>): Intent[] {
	const {place} = nodesOn(profile.tree, path).at(-1)!;
	return place ? [act({type: 'accept'}), {...place, kind: 'show'}, act({type: 'focus', pane: 'source'})] : refuse('It has no source.');
}

export function startSearch({cursors, focus, queries}: State): Intent[] {
	return [act({type: 'overlay', overlay: {kind: 'search', query: focus === 'source' ? '' : queries[focus] ?? '', from: cursors.source}})];
}

/** The commands that carry out a prompt. Each runs only if those before it worked. */
export function commandsFor(purpose: Purpose, text: string): string[] {
	switch (purpose.kind) {
		case 'watch': {
			return [...(text ? [`display ${text}`] : []), ...(purpose.replaces ? [`undisplay ${purpose.replaces}`] : [])];
		}

		case 'condition': {
			return [`condition ${purpose.breakpoint} ${text}`];
		}

		case 'new condition': {
			return [`break ${purpose.location}${text ? ` if ${text}` : ''}`];
		}

		case 'value': {
			return text ? [`p ${assignment(purpose.variable, text)}`] : [];
		}
	}
}

export function chooseFound({text}: State, overlay: Extract<Overlay, {kind: 'finder'}>): Intent[] {
	const {found, line} = find(overlay);
	const item = found[overlay.index];
	const accept = act({type: 'accept'});
	if (item?.kind === 'command') {
		// Those that do more without arguments than with, such as `delete`, ask first.
		return item.isWhole ? [accept, {kind: 'input', text: item.label}] : [accept, act({type: 'focus', pane: 'console'}), act({type: 'input', action: {kind: 'set', text: `${item.label} `}})];
	}

	const file = overlay.query.startsWith(':') ? text?.file : item?.file;
	return file ? [accept, {kind: 'show', file, line: line ?? item?.line}, act({type: 'focus', pane: 'source'})] : [];
}
