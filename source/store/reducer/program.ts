import {selectedFrame} from '../../session/model.js';
import type {ProgramAction, Readings} from '../actions.js';
import {remember, turnOver} from '../changes.js';
import {rowsOf} from '../rows.js';
import type {State} from '../state.js';
import {showText, withCursor} from './cursors.js';

function withReadings(state: State, readings: Readings): State {
	return {...state, ...readings, seen: {...state.seen, now: remember(state.seen.now, state.stop, readings)}};
}

/** A program that is not running has no use for the keyboard. */
function withPanes(state: State): State {
	return state.overlay?.kind === 'program' ? {...state, overlay: undefined} : state;
}

function stopped(state: State, {stop, isNew, text, readings}: Extract<ProgramAction, {type: 'stop'}>): State {
	const frame = selectedFrame(stop);
	const isElsewhere = !state.stop || selectedFrame(state.stop).name !== frame.name;
	// A refusal from while the program ran no longer holds.
	const flash = state.run.kind === 'running' && state.flash?.isError ? undefined : state.flash;
	const next = showText(withReadings({
		...state, stop, flash, run: {kind: 'stopped', stop}, seen: isNew ? turnOver(state.seen, stop) : state.seen, openFrames: isNew ? [] : state.openFrames,
	}, readings), text, frame.location);
	const row = rowsOf(next, 'stack').findIndex(candidate => candidate.kind === 'frame' && candidate.index === stop.selected);
	return withCursor(isElsewhere ? withCursor(next, 'variables', 0) : next, 'stack', row);
}

export function reduceProgram(state: State, action: ProgramAction): State {
	switch (action.type) {
		case 'run': {
			const {run} = action;
			const goesOn = run.kind === 'running' && ['stepping', 'pausing', 'free'].includes(run.activity);
			return goesOn
				? {...state, run}
				: {
					...(run.kind === 'ended' ? withPanes(state) : state),
					run,
					heat: run.kind === 'running' && run.activity === 'starting' ? undefined : state.heat,
					stop: undefined,
					scopes: [],
					displayValues: [],
					seen: {now: new Map(), before: new Map()},
				};
		}

		case 'stop': {
			return stopped(withPanes(state), action);
		}

		case 'input wait': {
			return {...state, waitsForInput: action.isWaiting};
		}

		case 'readings': {
			return withReadings(state, action.readings);
		}

		case 'breakpoints': {
			return {...state, breakpoints: action.breakpoints};
		}

		case 'displays': {
			return {...state, displays: action.displays};
		}

		case 'setup': {
			return {...state, boundKeys: action.boundKeys, isRecording: action.isRecording};
		}

		case 'threads': {
			return {...state, threads: action.threads};
		}
	}
}
