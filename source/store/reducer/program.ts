// What the program's runs and stops do to the screen.
import {isDoing, selectedFrame, type RunState} from '../../session/model.js';
import type {ProgramAction} from '../actions.js';
import {remember, seenAtNewStop} from '../changes.js';
import type {Readings, State} from '../state.js';
import {showText} from './cursors.js';

function withReadings(state: State, readings: Readings): State {
	const next = {...state, readings};
	if (!state.stop) {
		return next;
	}

	const values = state.panes.flatMap(({list}) => list?.values(next) ?? []);
	return {...next, seen: {...state.seen, now: remember(state.seen.now, state.stop, values)}};
}

/** A program that has stopped or ended has no use for the keyboard, so its own screen makes way for the panes. */
function withoutProgramScreen(state: State): State {
	return state.overlay?.kind === 'program' ? {...state, overlay: undefined} : state;
}

function stopped(before: State, {stop, isNew, text, readings}: Extract<ProgramAction, {type: 'stop'}>): State {
	// A refusal from while the program ran is no longer true.
	const isFlashOutdated = before.run.kind === 'running' && before.flash?.isError;
	let state: State = {
		...withoutProgramScreen(before),
		stop,
		run: {kind: 'stopped', stop},
		flash: isFlashOutdated ? undefined : before.flash,
		seen: isNew ? seenAtNewStop(before.seen, stop) : before.seen,
	};
	state = withReadings(state, readings);
	state = showText(state, text, selectedFrame(stop).location);
	for (const {list} of state.panes) {
		state = list?.atStop?.(state, {before, isNew}) ?? state;
	}

	return state;
}

/** The last stop stays in the panes while the program runs on from it. Any other change of state empties them. */
function withRun(before: State, run: RunState): State {
	// Moments can be visited only while the program is stopped.
	const state = before.overlay?.kind === 'moments' ? {...before, overlay: undefined} : before;
	if (isDoing(run, 'stepping', 'pausing', 'free')) {
		return {...state, run};
	}

	const shown = run.kind === 'ended' ? withoutProgramScreen(state) : state;
	return {
		...shown,
		run,
		heat: isDoing(run, 'starting') ? undefined : state.heat,
		stop: undefined,
		readings: {},
		seen: {now: new Map(), before: new Map()},
	};
}

export function reduceProgram(state: State, action: ProgramAction): State {
	switch (action.type) {
		case 'run': {
			return withRun(state, action.run);
		}

		case 'stop': {
			return stopped(state, action);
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
