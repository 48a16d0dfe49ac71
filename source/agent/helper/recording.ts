// The helper's side of a recording.
/* eslint-disable no-bitwise -- the recorder's mode is a set of flags */
import process from 'node:process';
import {types} from 'node:util';
import {runInThisContext} from 'node:vm';
import {
	mode, recorderUrl, type RecordingHelper, type FrameReference, type Subject, type FrameOrScope,
} from '../protocol-recording.js';
import type {Hooks} from '../recorder/hooks.js';
import type {createRecorder} from '../recorder/index.js';
import {declareProbes} from './contexts.js';
import {logPartText} from './hits.js';
import {mutating, operations} from './mutators.js';
import {changes, why, type Storage} from './origins.js';
import {flush} from './outbox.js';
import {findPasses} from './passes.js';
import {pastScopesOf} from './past-scopes.js';
import {originalOf, undoLast} from './past.js';
import {globalAt, latestGlobal} from './recorded-texts.js';
import {
	current, scopes, sites, variableNamed,
} from './recording-state.js';
import {isReference} from './reflect.js';
import {Timeline} from './timeline.js';
import {Tracer} from './tracer.js';
import {goTo, travel} from './travel.js';
import {
	addWatch, checkWatches, isAlwaysDue, keepWatches, takeChange,
} from './watches.js';

/** The mode in which nothing is recorded. */
const idle = mode.noMoments | mode.noWrites;

/** What the debugger reads of past frames, as `tdbg$.past`. */
export const past = {copies: [] as unknown[], open: openFrame};

let timeline: Timeline | undefined;
let tracer: Tracer | undefined;
let isOver = false;

const isInMode = (flag: number): boolean => ((current.recorder?.slowPath.mode ?? 0) & flag) !== 0;

/** Sets or clears flags of the recorder's mode. Once the recording is over, it stays idle. */
function setMode(flags: number, isOn: boolean): void {
	const {recorder} = current;
	if (recorder) {
		const changed = isOn ? recorder.slowPath.mode | flags : recorder.slowPath.mode & ~flags;
		recorder.setMode(isOver ? changed | idle : changed);
	}
}

/** Console input at a stop is no moment of the program's, but what it writes must be undone like the rest. */
export function withWrites<Value>(task: () => Value): Value {
	const wasOff = isInMode(mode.noWrites);
	setMode(mode.noWrites, false);
	timeline = undefined;
	try {
		return task();
	} finally {
		setMode(mode.noWrites, wasOff);
	}
}

/** Keeps a record in step with a variable that the console has assigned. */
export function assigned(scope: number, record: FrameReference, name: string, value: unknown): void {
	const variable = variableNamed(name, scope, record);
	withWrites(() => variable && current.recorder?.probes.set(variable.record, variable.binding.slot, value));
}

/** The recorded statement that is running now. Nothing if no recorded frame is on the stack. */
export function momentNow(): {moment: number; site: number} | undefined {
	const {recorder} = current;
	if (!recorder || isInMode(mode.noMoments)) {
		return undefined;
	}

	const site = recorder.siteAt(recorder.state.moments - 1);
	return site === 0 ? undefined : {moment: recorder.state.moments >>> 0, site};
}

function pauseForWatch(): void {
	// eslint-disable-next-line no-debugger -- the debugger steps out to the statement, and stops there
	debugger;
}

const onMoment: Hooks['onMoment'] = (kind, site, record, value) => {
	// Watchpoints are not tested at a call itself. They stay due until its first statement.
	const isCall = kind === 'call';
	const isDue = !isCall && isInMode(mode.due);
	// The user's functions that a watched expression calls are no part of the program's history.
	setMode(idle, true);
	try {
		tracer?.tell(kind, site, record, value);
		const hasChanged = isDue && checkWatches(site, record);
		setMode(mode.due, isAlwaysDue() || (isCall && isInMode(mode.due)));
		setMode(idle, false);
		if (hasChanged) {
			pauseForWatch();
		}
	} finally {
		setMode(idle, false);
	}
};

function isAssert(value: unknown): boolean {
	const assert = process.getBuiltinModule('node:assert');
	return value === assert.ok || value === assert.strict;
}

function openTimeline(): Timeline {
	timeline ??= new Timeline(current.recorder!);
	return timeline;
}

function scopeAt(where: FrameOrScope, liveRecord: unknown): {scope: number; record: FrameReference} {
	const frame = 'frame' in where ? openTimeline().stack()[where.frame] : undefined;
	if (frame) {
		return {scope: sites[frame.site]!.scope, record: frame.record};
	}

	return {scope: (where as {scope: number}).scope, record: liveRecord as FrameReference};
}

function storageOf(subject: Subject, where: FrameOrScope, record: unknown, holderAndKey: unknown): Storage | undefined {
	if (subject.kind !== 'variable') {
		const [holder, key] = (holderAndKey as unknown[]).map(part => originalOf(part));
		return isReference(holder) ? {kind: subject.kind, target: holder, key} : undefined;
	}

	const start = scopeAt(where, record);
	const variable = variableNamed(subject.name, start.scope, start.record);
	if (!variable) {
		return {kind: 'property', target: latestGlobal(), key: subject.name};
	}

	const {slot, isParameter} = variable.binding;
	return {
		kind: 'variable', target: variable.record, key: slot, isParameter,
	};
}

function openFrame(index: number, names?: string[]): unknown[] {
	const open = openTimeline();
	const frame = open.stack()[index]!;
	return pastScopesOf(frame, globalAt(frame.site, open.numberOf(open.cursor)), names);
}

/** Runs the recorder's bundle in the program's own context. */
function loadRecorder(code: string): typeof createRecorder {
	type Bundle = (module: unknown) => {createRecorder: typeof createRecorder};
	const wrapped = `(function (module) {${code}\nreturn module.exports;})`;
	const load = runInThisContext(wrapped, {filename: recorderUrl}) as Bundle;
	return load({}).createRecorder;
}

export const recordingHelper: RecordingHelper = {
	startRecorder(code, statements) {
		// A statement takes a moment, and its return from a call another.
		const size = 2 ** Math.ceil(Math.log2(2 * Math.max(statements, 4096)));
		current.recorder = loadRecorder(code)(size, {
			isProxy: types.isProxy, isAssert, mutating, operations, onMoment,
		});
		declareProbes(current.recorder.probes, () => current.recorder!.state.moments);
	},
	addTables(tables) {
		current.recorder!.learn(tables);
		for (const site of tables.sites) {
			sites.push(site);
		}

		for (const scope of tables.scopes) {
			scopes.push(scope);
		}
	},
	setStopped(isStopped) {
		setMode(idle, isStopped);
		recordingHelper.toPresent();
		flush();
	},
	stopRecorder() {
		isOver = true;
		setMode(idle, true);
	},
	travel(journey) {
		past.copies = [];
		return travel(openTimeline(), journey);
	},
	goTo(moment, line) {
		past.copies = [];
		return goTo(openTimeline(), moment, line);
	},
	extent() {
		const open = openTimeline();
		return {first: open.numberOf(0), last: open.numberOf(open.length - 1), hasLost: open.hasLost};
	},
	findPasses: request => findPasses(openTimeline(), request),
	standAt(number) {
		const open = openTimeline();
		past.copies = [];
		open.seek(number === undefined ? open.length : open.momentNumbered(number)!);
		return open.arrived();
	},
	standAtEnd: () => ({...recordingHelper.standAt(undefined), frames: openTimeline().frames()}),
	logPartText,
	toPresent() {
		timeline = undefined;
		past.copies = [];
		if (current.recorder) {
			undoLast(0);
		}
	},
	copyFrame: (frame, names) => past.copies.push(openFrame(frame, names)) - 1,
	why(subject, where, record, holderAndKey) {
		const storage = storageOf(subject, where, record, holderAndKey);
		return storage && why(openTimeline(), storage);
	},
	changes(subject, where, record, holderAndKey) {
		const storage = storageOf(subject, where, record, holderAndKey);
		return storage ? changes(openTimeline(), storage) : {list: [], more: 0};
	},
	watch(request, where, record) {
		const start = where && scopeAt(where, record);
		const cursor = timeline?.cursor;
		// The program goes on from the present, so that is the value to start from.
		if (cursor !== undefined) {
			undoLast(0);
		}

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
