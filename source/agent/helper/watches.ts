// Watchpoints, and conditions that may be met anywhere. Under a recording they are tested here, after the writes that
// may bear on them. Without one, the debugger steps, and has a sample taken at each step.
/* eslint-disable no-bitwise -- the recorder's mode is a set of flags */
import {
	mode, type Change, type FrameReference, type WatchRequest,
} from '../protocol-recording.js';
import {Formula, valueOfVariable} from './formula.js';
import {readProperty} from './members.js';
import {fieldsOf} from './past.js';
import {current, sites, type Variable} from './recording-state.js';
import {isReference, programGlobal, type Reference} from './reflect.js';
import {summarize} from './summary.js';
import type {Timeline} from './timeline.js';

type WatchChange = Change & {id: number};
type Sample = {value: unknown; text: string};

type Watch = WatchRequest & {
	formula?: Formula;
	variables?: Array<Variable | undefined>;
	/** For one that the debugger samples: the last function that it gave to read it by. */
	reader?: () => unknown;
	last?: Sample;
	isOn: boolean;
};

const mostHolders = 32;
const watches = new Map<number, Watch>();
/** The first change that the debugger has not been told of. */
let pendingChange: WatchChange | undefined;

/** A value and its text, by which a change inside an object shows. Gives `last` itself for the same primitive. */
function sampleOf({anywhere}: Watch, read: () => unknown, last?: Sample): Sample | undefined {
	try {
		const value = anywhere ? Boolean(read()) : read();
		if (last && !isReference(value) && Object.is(value, last.value)) {
			return last;
		}

		return {value, text: summarize(value, 'inspect')};
	} catch {
		// The user's expression has thrown. It then has no value, and so no change.
		return undefined;
	}
}

/** Copies from the past are never the same object, so they are compared `isByText` alone. */
function isChange(watch: Watch, before: Sample | undefined, after: Sample | undefined, isByText = false): boolean {
	if (watch.anywhere) {
		return after?.value === true && before?.value !== true;
	}

	return after !== undefined && (before?.text !== after.text || (!isByText && !Object.is(before.value, after.value)));
}

function changeOf({id}: Watch, before: Sample | undefined, after: Sample): WatchChange {
	return {id, before: before?.text ?? '<no value>', after: after.text};
}

/** Takes a new sample, and says whether it is a change. */
function resample(watch: Watch, read: () => unknown): boolean {
	const before = watch.last;
	const after = sampleOf(watch, read, before);
	watch.last = after ?? before;
	const hasChanged = after !== before && isChange(watch, before, after);
	if (hasChanged) {
		pendingChange ??= changeOf(watch, before, after!);
	}

	return hasChanged;
}

/** The watchpoints that are on, and that the recorder serves. */
const recorded = (): Watch[] => [...watches.values()].filter(({isOn, formula}) => isOn && formula);

/** The objects that an expression's keys lead through. */
function holdersOf({variables = [], names, keys}: Watch): unknown[] {
	// The first variable is `this`, which has no entry in `names`.
	const roots = variables.map((variable, index) =>
		variable ? valueOfVariable(variable) : programGlobal()[names[index - 1] ?? 'undefined']);
	const found = new Set(keys.length > 0 ? roots.filter(root => isReference(root)) : []);
	const read = (holder: Reference, key: string): unknown =>
		key.startsWith('#') ? fieldsOf(holder)?.get(key) : readProperty(holder, key);
	for (const holder of found) {
		if (found.size >= mostHolders) {
			break;
		}

		for (const key of keys) {
			const value = read(holder, key);
			if (isReference(value)) {
				found.add(value);
			}
		}
	}

	return [...found];
}

/** The keys that an expression reads: its globals and its properties, with each index also as a number. */
function keysOf({keys, names, variables = []}: Watch): unknown[] {
	const globals = names.filter((_, index) => !variables[index + 1]);
	const indexes = keys.filter(key => /^\d+$/v.test(key)).map(Number);
	return [...globals, ...keys, ...indexes];
}

/** The frames of an expression's variables, and its value if that is an object. */
function targetsOf({variables = [], last}: Watch): unknown[] {
	const frames = variables.flatMap(variable => variable && variable.binding.name !== 'this' ? [variable.record] : []);
	return isReference(last?.value) ? [...frames, last.value] : frames;
}

/** Replaces the contents of a list, and gives the old ones. */
function refill(list: unknown[], items: unknown[]): unknown[] {
	return list.splice(0, Number.POSITIVE_INFINITY, ...items);
}

/** Tells the recorder which writes may change a watched value. `hasNewWatches` is false if only values have changed. */
function updateTriggers(hasNewWatches = true): void {
	const {recorder} = current;
	if (!recorder) {
		return;
	}

	const list = recorded();
	const {triggers} = recorder;
	triggers.all = list.some(({anywhere, hasCalls}) => anywhere || hasCalls);
	refill(triggers.keys, list.flatMap(watch => keysOf(watch)));
	refill(triggers.holders, list.flatMap(watch => holdersOf(watch)));
	const oldTargets = new Set(refill(triggers.targets, list.flatMap(watch => targetsOf(watch))));
	// A write to an object that the recorder already knows is not checked against the triggers.
	if (hasNewWatches || triggers.targets.some(target => !oldTargets.has(target))) {
		recorder.forgetKnown();
	}

	const watching = list.length > 0 ? mode.watching : 0;
	const due = list.some(({anywhere}) => anywhere) ? mode.due : 0;
	recorder.setMode((recorder.slowPath.mode & ~mode.watching) | watching | due);
}

/** `start` is the scope in which the expression's names are looked up, if it is in recorded code. */
export function addWatch(request: WatchRequest, start?: {scope: number; record: FrameReference}): void {
	const isRecorded = start !== undefined || (request.anywhere && current.recorder !== undefined);
	const formula = isRecorded ? new Formula(request) : undefined;
	const variables = start && formula!.variablesAt(start.scope, start.record);
	const watch: Watch = {
		...request, formula, variables: request.anywhere ? undefined : variables, isOn: true,
	};
	for (const variable of watch.variables ?? []) {
		if (typeof variable?.record === 'number') {
			current.recorder!.watchedFrames.add(variable.record);
		}
	}

	watch.last = variables && sampleOf(watch, () => formula!.valueWith(variables));
	watches.set(request.id, watch);
	updateTriggers();
}

/** Turns these watchpoints on, and all others off. One that comes on again starts from its present value. */
export function keepWatches(ids: number[]): void {
	for (const watch of watches.values()) {
		const {id, isOn: wasOn, formula, variables} = watch;
		watch.isOn = ids.includes(id);
		if (watch.isOn && !wasOn && variables) {
			watch.last = sampleOf(watch, () => formula!.valueWith(variables));
		}
	}

	updateTriggers();
}

/** Tests the watchpoints at a moment, and says whether the program is to stop. */
export function checkWatches(site: number, record: FrameReference): boolean {
	const valueOf = ({formula, variables}: Watch): unknown =>
		variables ? formula!.valueWith(variables) : formula!.valueAt(sites[site]!.scope, record);
	// A return has no site, and so no scope in which to test a condition.
	const list = recorded().filter(({anywhere}) => !anywhere || site > 0);
	const changed = list.filter(watch => resample(watch, () => valueOf(watch)));
	// A value can stay the same while an object on the way to it is replaced.
	if (changed.length > 0 || !current.recorder!.triggers.all) {
		updateTriggers(false);
	}

	return changed.length > 0;
}

/** A condition that may be met anywhere can become true as a call begins, with no write. So it is always due. */
export const isAlwaysDue = (): boolean => recorded().some(({anywhere}) => anywhere);

/** Takes a sample for the debugger as it steps, and says whether it is a change. The first sample is none. */
export function sample(id: number, reader?: () => unknown): boolean {
	const watch = watches.get(id)!;
	const isFirst = !watch.reader && !watch.anywhere;
	watch.reader = reader ?? watch.reader;
	if (isFirst) {
		watch.last = sampleOf(watch, watch.reader!);
	}

	return !isFirst && resample(watch, watch.reader!);
}

export function takeChange(): WatchChange | undefined {
	const change = pendingChange;
	pendingChange = undefined;
	return change;
}

/** The first of the watched values that the writes of a moment changed. */
function changeAt(timeline: Timeline, list: Watch[], moment: number): WatchChange | undefined {
	const samplesAt = (at: number): Array<Sample | undefined> => {
		timeline.seek(at);
		return list.map(watch => sampleOf(watch, () => watch.formula!.valueWith(watch.variables!, true)));
	};

	const before = samplesAt(moment);
	const after = samplesAt(moment + 1);
	const index = list.findIndex((watch, position) => isChange(watch, before[position], after[position], true));
	return index === -1 ? undefined : changeOf(list[index]!, before[index], after[index]!);
}

type PastChange = {moment: number; change: WatchChange};

/** The nearest moment, from one towards another, whose writes changed a watched value. */
export function nextChange(timeline: Timeline, from: number, to: number): PastChange | undefined {
	const {targetAt, keyAt, isTrigger} = timeline.recorder;
	const list = recorded().filter(({variables}) => variables);
	if (list.length === 0) {
		return undefined;
	}

	// Ages grow as the moments go back.
	const isBack = to < from;
	const start = isBack ? timeline.ageAt(from) : timeline.ageAt(from) - 1;
	const end = timeline.ageAt(Math.max(0, to));
	const step = isBack ? 1 : -1;
	let checked: number | undefined;
	for (let age = start; isBack ? age < end : age >= end; age += step) {
		const index = timeline.writeAt(age);
		if (isTrigger(targetAt(index), keyAt(index)) && timeline.momentOf(age) !== checked) {
			checked = timeline.momentOf(age);
			const change = changeAt(timeline, list, checked);
			if (change) {
				return {moment: checked, change};
			}
		}
	}

	return undefined;
}
