// Finds what the last step changed, by comparing the texts of values from one stop to the next.
import {
	selectedFrame, type Frame, type Stop, type Variable,
} from '../session/model.js';
import type {Snapshots, State} from './state.js';

/** A display belongs to no function, so the displays have a snapshot of their own. */
const displaysKey = '';

/** The parts of a value's path are joined by `\0`. The path of a display begins with one. */
export const isDisplayPath = (path: string): boolean => path.startsWith('\0');

function keyOf({name, location, firstLine}: Frame): string {
	return `${location.file}:${firstLine}:${name}`;
}

function textsOf(variables: Variable[]): Array<[path: string, text: string]> {
	return variables.flatMap(({path, text, children = []}) => [[path, text], ...textsOf(children)]);
}

/** Notes the values that are now in view, for the next stop to be compared with. */
export function remember(now: Snapshots, stop: Stop, values: Variable[]): Snapshots {
	const ofFrame = values.filter(({path}) => !isDisplayPath(path));
	const ofDisplays = values.filter(({path}) => isDisplayPath(path));
	return new Map(now)
		.set(keyOf(selectedFrame(stop)), new Map(textsOf(ofFrame)))
		.set(displaysKey, new Map(textsOf(ofDisplays)));
}

/**
At a new stop, what was seen now becomes what was seen before. A caller's values are kept while it is on the stack, so
that a return shows what the call changed.
*/
export function seenAtNewStop({now, before}: State['seen'], stop: Stop): State['seen'] {
	const living = new Set([displaysKey, ...stop.frames.map(frame => keyOf(frame))]);
	return {now: new Map(), before: new Map([...before, ...now].filter(([key]) => living.has(key)))};
}

export function hasChanged({seen, stop}: State, {path, text, kind}: Variable): boolean {
	const before = stop && seen.before.get(isDisplayPath(path) ? displaysKey : keyOf(selectedFrame(stop)));
	if (!before || kind === 'unavailable') {
		return false;
	}

	// A variable may be new to the scope. A member that was not listed before may only have been folded away.
	return before.has(path) ? before.get(path) !== text : !path.includes('\0');
}
