// The helper's side of a recording as it is made. past/questions.ts answers what is asked of it afterwards.
/* eslint-disable no-bitwise -- the recorder's mode is a set of flags */
import {
	mode, type MomentPlace, type RecorderHelper,
} from '../protocol-recording.js';
import {field, kind} from '../protocol-sites.js';
import type {Hooks} from '../recorder/hooks.js';
import {flush} from './outbox.js';
import {
	closeTimeline, keptTimeline, standingAt,
} from './past/questions.js';
import {startRecorder} from './recorder-setup.js';
import {current} from './recording-state.js';
import {Tracer} from './tracer.js';
import {presentSlots, variableNamed} from './variables.js';
import {
	addWatch, checkWatches, isAlwaysDue, keepWatches, takeChange, updateTriggers,
} from './watches.js';

let tracer: Tracer | undefined;
let isOver = false;

const isInMode = (flag: number): boolean => ((current.recorder?.events.mode ?? 0) & flag) !== 0;

/** Sets or clears flags of the recorder's mode. Once the recording is over, it stays idle. */
function setMode(flags: number, isOn: boolean): void {
	current.recorder?.events.setMode(isOver && !isOn ? flags & ~mode.idle : flags, isOn);
}

/**
The values of the variables that input at a stop is most likely to name: the innermost call's, and those around it.
*/
function valuesInView(): unknown[] {
	const {log, table} = current.recorder!;
	const call = log.openCalls();
	const {record} = call ? table.routineOf(call.entry) : {record: undefined};
	const values = call?.slots.filter((_, slot) => slot >= field.receiver && slot !== record) ?? [];
	for (let scope = call?.slots[record ?? field.parent]; Array.isArray(scope); scope = scope[field.parent]) {
		values.push(...Array.prototype.slice.call(scope, field.receiver) as unknown[]);
	}

	return values;
}

/**
Console input at a stop is no moment of the program's. But it is unrecorded code, and what it writes must be known.
*/
export function withWrites<Value>(task: () => Value): Value {
	const {recorder} = current;
	if (!recorder || isOver || !isInMode(mode.idle)) {
		return task();
	}

	const {events, boundary, writes} = recorder;
	const {outing} = boundary;
	closeTimeline();
	setMode(mode.idle, false);
	setMode(mode.typed, true);
	events.note(kind.typed, true);
	writes.handOver(0, valuesInView());
	try {
		return task();
	} finally {
		boundary.settle();
		boundary.outing = outing;
		boundary.isArriving = false;
		events.note(kind.typed, false);
		setMode(mode.typed, false);
		setMode(mode.idle, true);
	}
}

/** Keeps the recording in step with a variable that the console has assigned. */
export function assigned(scope: number, token: number, name: string, value: unknown): void {
	const {log, events} = current.recorder!;
	const start = presentSlots.homeOf(token);
	const variable = start === undefined ? undefined : variableNamed(name, {scope, home: start}, presentSlots);
	const {home, binding} = variable ?? {};
	closeTimeline();
	if (typeof home === 'number') {
		log.assign(home, binding!.slot, value);
	} else if (home) {
		events.note(kind.typed, true);
		events.note(kind.element, home, binding!.slot, home[binding!.slot], value);
		events.note(kind.typed, false);
		home[binding!.slot] = value;
	}
}

/** The recorded statement that is running now. Nothing if no recorded frame is known to be on the stack. */
export function momentNow(): MomentPlace | undefined {
	const {log} = current.recorder ?? {};
	const call = log && !log.isOff && !isInMode(mode.idle | mode.typed) ? log.openCalls() : undefined;
	return call?.site && !call.mayHaveEnded ? {moment: call.position, site: call.site} : undefined;
}

function pauseForWatch(): void {
	// eslint-disable-next-line no-debugger -- the debugger steps out to the statement, and stops there
	debugger;
}

const onMoment: Hooks['onMoment'] = (what, site, value) => {
	// Watchpoints are not tested at a call itself. They stay due until its first statement.
	const isCall = what === 'call';
	const isDue = !isCall && isInMode(mode.due);
	// The user's functions that a watched expression calls are no part of the program's history.
	setMode(mode.idle, true);
	try {
		tracer?.tell(what, site, value);
		const hasChanged = isDue && checkWatches(site);
		setMode(mode.due, isAlwaysDue() || (isCall && isInMode(mode.due)));
		setMode(mode.idle, false);
		if (hasChanged) {
			pauseForWatch();
		}
	} finally {
		setMode(mode.idle, false);
	}
};

export const recorderHelper: RecorderHelper = {
	startRecorder(code, statements, megabytes) {
		current.recorder = startRecorder(code, {statements, megabytes}, onMoment);
	},
	addTables(tables) {
		current.recorder!.learn(tables);
		updateTriggers();
	},
	setStopped(isStopped) {
		const {boundary, log} = current.recorder!;
		if (isStopped && !isInMode(mode.idle)) {
			boundary.catchUp();
		}

		setMode(mode.idle, isStopped);
		closeTimeline();
		// What the debugger has made at the stop is none of the recording's.
		log.forgetGrowth();
		flush();
	},
	setOff(isOff) {
		const {boundary, log, events} = current.recorder!;
		boundary.catchUp();
		log.setOff(isOff);
		events.setLimit();
		closeTimeline();
	},
	stopRecorder() {
		isOver = true;
		setMode(mode.idle, true);
	},
	watch(request, where) {
		const timeline = keptTimeline();
		const cursor = timeline?.cursor;
		const start = where && standingAt(where);
		// The program goes on from the present, so that is the value to start from.
		timeline?.seek(timeline.length);
		addWatch(request, start);
		timeline?.seek(cursor!);
	},
	enableWatches: keepWatches,
	takeWatchChange: takeChange,
	setTrace(request) {
		tracer = request && new Tracer(request);
		setMode(mode.tracing, request !== undefined);
	},
};
