// What the last step changed.
import {
	selectedFrame, type Frame, type Stop, type Variable,
} from '../session/model.js';
import type {Readings} from './actions.js';
import type {Snapshots, State} from './state.js';

const displaysKey = '';

function keyOf({name, location, firstLine}: Frame): string {
	return `${location.file}:${firstLine}:${name}`;
}

function textsOf(variables: Variable[]): Array<[string, string]> {
	return variables.flatMap(({path, text, children = []}): Array<[string, string]> => [[path, text], ...textsOf(children)]);
}

/** Notes the values that are now in view, for the next stop to be compared with. */
export function remember(now: Snapshots, stop: Stop | undefined, {scopes, displayValues}: Readings): Snapshots {
	return stop
		? new Map([...now, [keyOf(selectedFrame(stop)), new Map(textsOf(scopes.flatMap(({variables}) => variables)))], [displaysKey, new Map(textsOf(displayValues))]])
		: now;
}

/** At a new stop. A caller's values are kept while it is on the stack, so that a return shows what the call changed. */
export function turnOver({now, before}: State['seen'], stop: Stop): State['seen'] {
	const living = new Set([displaysKey, ...stop.frames.map(frame => keyOf(frame))]);
	return {now: new Map(), before: new Map([...before, ...now].filter(([key]) => living.has(key)))};
}

export function hasChanged({seen, stop}: State, {path, text, kind}: Variable): boolean {
	const isDisplay = path.startsWith('\0');
	const before = stop && seen.before.get(isDisplay ? displaysKey : keyOf(selectedFrame(stop)));
	if (!before || kind === 'unavailable') {
		return false;
	}

	// A variable may be new to the scope. A member that was not listed before may only have been folded away.
	return before.has(path) ? before.get(path) !== text : !path.includes('\0');
}
