// The helper's side of a recording.
/* eslint-disable no-bitwise -- the recorder's mode is a set of flags */
import process from 'node:process';
import {types} from 'node:util';
import {runInThisContext} from 'node:vm';
import {
	field, mode, probePrefix, recorderUrl, type RecordingHelper, type FrameReference, type Subject, type Whereabouts,
} from '../protocol-recording.js';
import type {createRecorder, Hooks} from '../recorder/index.js';
import {mutating, operations} from './mutators.js';
import {changes, why, type Cell} from './origins.js';
import {flush} from './outbox.js';
import {
	deepThen, globalsThen, originalOf, slotThen, undoLast,
} from './past.js';
import {
	chainOf, current, scopes, sites, valueFrom, variableNamed,
} from './recording-state.js';
import {isReference, programGlobal} from './reflect.js';
import {dying} from './remains.js';
import {Timeline} from './timeline.js';
import {Tracer} from './tracer.js';
import {travel} from './travel.js';
import {
	addWatch, checkWatches, isAlwaysDue, keepWatches, takeAlarm,
} from './watches.js';

const still = mode.hushed | mode.off;

export const past = {copies: [] as unknown[], open: openFrame};

let timeline: Timeline | undefined;
let tracer: Tracer | undefined;
let isOver = false;

function setMode(flags: number, isOn: boolean): void {
	current.recorder?.setMode((current.recorder.detour.mode & ~flags) | (isOn ? flags : 0) | (isOver ? still : 0));
}

/** Console input at a stop is no moment of the program's, but what it writes must be undone like the rest. */
export function withWrites<Value>(task: () => Value): Value {
	const wasOff = Boolean((current.recorder?.detour.mode ?? 0) & mode.off);
	setMode(mode.off, false);
	timeline = undefined;
	try {
		return task();
	} finally {
		setMode(mode.off, wasOff);
	}
}

/** Keeps a record in step with a variable that the console has assigned. */
export function assigned(scope: number, record: FrameReference, name: string, value: unknown): void {
	const variable = variableNamed(name, scope, record);
	withWrites(() => variable && current.recorder?.probes.set(variable.record, variable.binding.slot, value));
}

function soundAlarm(): void {
	// eslint-disable-next-line no-debugger -- the debugger steps out to the statement, and stops there
	debugger;
}

const attend: Hooks['attend'] = (kind, site, record, value) => {
	const isDue = kind !== 'call' && Boolean(current.recorder!.detour.mode & mode.due);
	// The user's functions that an expression calls are not the program's doing.
	setMode(still, true);
	try {
		tracer?.tell(kind, site, record, value);
		const hasChanged = isDue && checkWatches(site, record);
		setMode(mode.due, isAlwaysDue() || (kind === 'call' && Boolean(current.recorder!.detour.mode & mode.due)));
		setMode(still, false);
		if (hasChanged) {
			soundAlarm();
		}
	} finally {
		setMode(still, false);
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

function placeOf(where: Whereabouts, record: unknown): {scope: number; record: FrameReference} {
	const frame = 'frame' in where ? openTimeline().stack()[where.frame]! : undefined;
	return frame ? {scope: sites[frame.site]!.scope, record: frame.record} : {scope: (where as {scope: number}).scope, record: record as FrameReference};
}

function cellOf(subject: Subject, where: Whereabouts, record: unknown, holderAndKey: unknown): Cell | undefined {
	if (subject.kind === 'variable') {
		const place = placeOf(where, record);
		const variable = variableNamed(subject.name, place.scope, place.record);
		return variable
			? {
				kind: 'variable', target: variable.record, key: variable.binding.slot, isParameter: variable.binding.isParameter,
			}
			: {kind: 'property', target: programGlobal(), key: subject.name};
	}

	const [holder, key] = (holderAndKey as unknown[]).map(part => originalOf(part));
	return isReference(holder) ? {kind: subject.kind, target: holder, key} : undefined;
}

/** A past frame's receiver, and its local, closure and module scopes. With `names`, only those variables, as deep copies. */
function openFrame(index: number, names?: string[]): unknown[] {
	const {site, record: innermost} = openTimeline().stack()[index]!;
	const {at, scope: start} = sites[site]!;
	const groups: Array<Array<[string, unknown]>> = [[], [], []];
	let isLocal = true;
	for (const {scope, record} of chainOf(start, innermost)) {
		const reached = isLocal ? at : Infinity;
		const isUnset = (readyAt = 0): boolean => reached < readyAt;
		const entries = scope.bindings.map((binding): [string, unknown] => [binding.name, isUnset(binding.readyAt) ? undefined : valueFrom(binding, slotThen(record, binding.slot))]);
		groups[isLocal ? 0 : (scope.kind === 'top' ? 2 : 1)]!.unshift(...entries.filter(([name]) => !names || names.includes(name)));
		isLocal &&= scope.kind === 'block' || scope.kind === 'turn';
	}

	groups[2]!.unshift(...globalsThen(names?.filter(name => !variableNamed(name, start, innermost)) ?? []));
	const self = variableNamed('this', start, innermost);
	const receiver = self && (!names || names.includes('this')) ? slotThen(self.record, field.receiver) : undefined;
	const values = [receiver, ...groups.flat().map(([, value]) => value)];
	const [shown, ...rest] = names ? deepThen(values, names.includes('#')) : values;
	return [shown, ...groups.map(group => Object.assign(Object.create(null) as Record<string, unknown>, Object.fromEntries(group.map(([name]) => [name, rest.shift()]))))];
}

export const recordingHelper: RecordingHelper = {
	startRecorder(code, statements) {
		// A statement takes a moment, and its return from a call another.
		const size = 2 ** Math.ceil(Math.log2(2 * Math.max(statements, 4096)));
		const load = runInThisContext(`(function (module) {${code}\nreturn module.exports;})`, {filename: recorderUrl}) as (module: unknown) => {createRecorder: typeof createRecorder};
		current.recorder = load({}).createRecorder(size, {
			isProxy: types.isProxy, isAssert, mutating, operations, attend,
		});
		Reflect.set(programGlobal(), recorderUrl, current.recorder.probes);
		const names = Object.keys(current.recorder.probes).map(name => `${name}: ${probePrefix}${name}`);
		runInThisContext(`const {${names.join(', ')}} = globalThis[${JSON.stringify(recorderUrl)}]`, {filename: recorderUrl});
		Reflect.deleteProperty(programGlobal(), recorderUrl);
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
		setMode(still, isStopped);
		recordingHelper.toPresent();
		flush();
	},
	stopRecorder() {
		isOver = true;
		setMode(still, true);
	},
	reportWith(stack) {
		dying.stack = stack;
	},
	travel(journey) {
		past.copies = [];
		return travel(openTimeline(), journey);
	},
	toPresent() {
		timeline = undefined;
		past.copies = [];
		if (current.recorder) {
			undoLast(0);
		}
	},
	copyFrame: (frame, names) => past.copies.push(openFrame(frame, names)) - 1,
	why(subject, where, record, holderAndKey) {
		const cell = cellOf(subject, where, record, holderAndKey);
		return cell && why(openTimeline(), cell);
	},
	changes(subject, where, record, holderAndKey) {
		const cell = cellOf(subject, where, record, holderAndKey);
		return cell ? changes(openTimeline(), cell) : {list: [], more: 0};
	},
	watch(request, where, record) {
		const place = where && placeOf(where, record);
		const cursor = timeline?.cursor;
		// The program goes on from the present, so that is the value to start from.
		if (cursor !== undefined) {
			undoLast(0);
		}

		addWatch(request, place);
		timeline?.seek(cursor!);
	},
	keepWatches,
	takeAlarm,
	setTrace(request) {
		tracer = request && new Tracer(request);
		setMode(mode.tracing, request !== undefined);
	},
};
