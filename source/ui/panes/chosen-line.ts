// The line of code that a cursor stands for, and what the breakpoint keys do to it.
import type {Breakpoint, Place} from '../../session/model.js';
import {cursorOf, type State} from '../../store/state.js';
import {span, type Span} from '../../terminal/spans.js';
import type {Theme} from '../../terminal/theme.js';
import {prompt, run, type Effect} from '../effects.js';

export type ChosenLine = {
	place: Place;
	/** The place as a command takes it. */
	location: string;
	/** Those that keys act on. */
	breakpoints: Breakpoint[];
};

export const noFileText = 'No file is open. Ctrl-P finds one.';

export function breakpointsIn({breakpoints}: State, file: string): Breakpoint[] {
	return breakpoints.filter(breakpoint => breakpoint.file === file && !breakpoint.isElsewhere);
}

export function lineAt(state: State, place: Place): ChosenLine {
	const {file, line} = place;
	// To a command, FILE:LINE is a line of the newest text, and a bare line is one of the selected frame's.
	const isInOldText = state.text?.file === file && state.text.isOld;
	return {
		place,
		location: isInOldText ? String(line) : `${file}:${line}`,
		breakpoints: breakpointsIn(state, file).filter(breakpoint => breakpoint.line === line),
	};
}

/** Nothing if no file is open. */
export function lineAtSourceCursor(state: State): ChosenLine | undefined {
	return state.text && lineAt(state, {file: state.text.file, line: cursorOf(state, 'source').index + 1});
}

const idsOf = (breakpoints: Breakpoint[]): string => breakpoints.map(({id}) => id).join(' ');

export function deleteBreakpoints(breakpoints: Breakpoint[]): Effect[] {
	return breakpoints.length > 0 ? [run(`delete ${idsOf(breakpoints)}`)] : [];
}

export function setOrClearBreakpoint({location, breakpoints}: ChosenLine): Effect[] {
	return breakpoints.length > 0 ? deleteBreakpoints(breakpoints) : [run(`break ${location}`)];
}

export function enableOrDisable({breakpoints}: ChosenLine): Effect[] {
	const [first] = breakpoints;
	return first ? [run(`${first.enabled ? 'disable' : 'enable'} ${idsOf(breakpoints)}`)] : [];
}

/** Where there is no breakpoint yet, the answer sets one. */
export function editCondition({place, location, breakpoints: [breakpoint]}: ChosenLine): Effect[] {
	const label = `Stop at line ${place.line} if`;
	if (breakpoint) {
		return [prompt(label, answer => [`condition ${breakpoint.id} ${answer}`], breakpoint.condition)];
	}

	return [prompt(label, answer => [answer ? `break ${location} if ${answer}` : `break ${location}`])];
}

/** A breakpoint's mark, in the margin of the source and in the list of breakpoints. */
export function breakpointMark(breakpoint: Breakpoint, {glyphs}: Theme): Span {
	if (!breakpoint.enabled) {
		return span(glyphs.disabled, 'faint');
	}

	if (breakpoint.log !== undefined) {
		return span(glyphs.log, 'breakpoint');
	}

	const isConditional = Boolean(breakpoint.condition ?? breakpoint.hit);
	return span(isConditional ? glyphs.conditional : glyphs.breakpoint, 'breakpoint');
}
