// Watchpoints, and conditions that may be met anywhere. Under a recording they are tested here, after the writes that
// may bear on them. Without one, the debugger steps, and has a sample taken at each step.
import {mode, type Change, type WatchRequest} from '../protocol-recording.js';
import {kind} from '../protocol-sites.js';
import {notRecorded} from './absent.js';
import {Formula, type Meanings} from './formula.js';
import {readProperty} from './members.js';
import {privateFieldsInView} from './past/views.js';
import {latestGlobal} from './recorded-texts.js';
import {current} from './recording-state.js';
import {isReference, type Reference} from './reflect.js';
import {summarize} from './summary.js';
import {
	presentSlots, presentStanding, valueOf, type Slots, type Standing, type Variable,
} from './variables.js';

export type WatchChange = Change & {id: number};
export type Sample = {value: unknown; text: string};

export type Watch = WatchRequest & {
	formula?: Formula;
	variables?: Meanings;
	/** For one that the debugger samples: the last function that it gave to read it by. */
	reader?: () => unknown;
	last?: Sample;
	isOn: boolean;
};

const mostHolders = 32;
const watches = new Map<number, Watch>();
/** The first change that the debugger has not been told of. */
let pendingChange: WatchChange | undefined;
/** The last value of each watched variable, which it keeps once its call has ended. */
const lastValues = new WeakMap<Variable, unknown>();

function presentValueOf(variable: Variable): unknown {
	const value = valueOf(variable, presentSlots);
	if (value !== notRecorded) {
		lastValues.set(variable, value);
	}

	return lastValues.has(variable) ? lastValues.get(variable) : value;
}

const valueOfWatch = ({formula, variables}: Watch): unknown => formula!.valueWith(variables!, presentValueOf);

/** A value and its text, by which a change inside an object shows. Gives `last` itself for the same primitive. */
export function sampleOf({anywhere}: Watch, read: () => unknown, last?: Sample): Sample | undefined {
	try {
		const value = anywhere ? Boolean(read()) : read();
		if (last && !isReference(value) && Object.is(value, last.value)) {
			return last;
		}

		return {value, text: summarize(value, 'inspect')};
	} catch (error) {
		// The user's expression has thrown. It then has no value, and so no change.
		return error === notRecorded && !anywhere ? {value: error, text: notRecorded.text} : undefined;
	}
}

/** Copies from the past are never the same object, so they are compared `isByText` alone. */
export function isChange(watch: Watch, before?: Sample, after?: Sample, isByText = false): boolean {
	if (watch.anywhere) {
		return after?.value === true && before?.value !== true;
	}

	return after !== undefined && (before?.text !== after.text || (!isByText && !Object.is(before.value, after.value)));
}

export function changeOf({id}: Watch, before: Sample | undefined, after: Sample): WatchChange {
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
export const recorded = (): Watch[] => [...watches.values()].filter(({isOn, formula}) => isOn && formula);

/** The objects that an expression's keys lead through. */
function holdersOf({variables = [], names, keys}: Watch): unknown[] {
	// The first variable is `this`, which has no entry in `names`.
	const roots = variables.map((variable, index) =>
		variable ? presentValueOf(variable) : latestGlobal()[names[index - 1] ?? 'undefined']);
	const found = new Set(keys.length > 0 ? roots.filter(root => isReference(root)) : []);
	const read = (holder: Reference, key: string): unknown =>
		key.startsWith('#') ? privateFieldsInView(holder)?.get(key) : readProperty(holder, key);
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

/** Marks the sites that write a variable of one of the watched names. */
function markSites(list: Watch[]): void {
	const {table: {sites}, triggers} = current.recorder!;
	const names = new Set<unknown>(['this', ...list.flatMap(watch => watch.names)]);
	for (const [site, {kind: siteKind, name}] of sites.entries()) {
		const isVariable = siteKind === kind.local || siteKind === kind.shared;
		triggers.sites[site] = list.length > 0 && isVariable && (triggers.all || names.has(name)) ? 1 : 0;
	}
}

/** Tells the recorder which writes may change a watched value. `hasNewWatches` is false if only values have changed. */
export function updateTriggers(hasNewWatches = true): void {
	const list = recorded();
	if (!current.recorder || (list.length === 0 && !current.recorder.triggers.isOn)) {
		return;
	}

	const {triggers, known, events} = current.recorder;
	const oldTargets = new Set(triggers.targets);
	triggers.isOn = list.length > 0;
	triggers.all = list.some(({anywhere, hasCalls}) => anywhere || hasCalls);
	triggers.keys = list.flatMap(watch => keysOf(watch));
	triggers.holders = list.flatMap(watch => holdersOf(watch));
	triggers.targets = list.flatMap(({last}) => isReference(last?.value) ? [last.value] : []);
	triggers.readsObjects = triggers.all || triggers.keys.length > 0 || triggers.targets.length > 0;
	if (hasNewWatches) {
		markSites(list);
	}

	// A write to an object that the recorder already knows is not checked against the triggers.
	if (hasNewWatches || triggers.targets.some(target => !oldTargets.has(target))) {
		known.forgetWrites();
	}

	if (list.some(({anywhere}) => anywhere)) {
		events.setMode(mode.due, true);
	}
}

/** `start` is where the expression's names are looked up, if that is in recorded code. */
export function addWatch(request: WatchRequest, start?: [Standing, Slots]): void {
	const isRecorded = start !== undefined || (request.anywhere && current.recorder !== undefined);
	const formula = isRecorded ? new Formula(request) : undefined;
	const variables = start && formula!.meaningsAt(...start);
	const watch: Watch = {
		...request, formula, variables: request.anywhere ? undefined : variables, isOn: true,
	};
	for (const variable of variables?.filter(meaning => meaning !== undefined) ?? []) {
		lastValues.set(variable, valueOf(variable, start![1]));
	}

	watch.last = variables && sampleOf(watch, () => formula!.valueWith(variables, presentValueOf));
	watches.set(request.id, watch);
	updateTriggers();
}

/** Turns these watchpoints on, and all others off. One that comes on again starts from its present value. */
export function keepWatches(ids: number[]): void {
	for (const watch of watches.values()) {
		const {id, isOn: wasOn, variables} = watch;
		watch.isOn = ids.includes(id);
		if (watch.isOn && !wasOn && variables) {
			watch.last = sampleOf(watch, () => valueOfWatch(watch));
		}
	}

	updateTriggers();
}

/** Tests the watchpoints at a moment, and says whether the program is to stop. */
export function checkWatches(site: number): boolean {
	const read = (watch: Watch): unknown =>
		watch.variables ? valueOfWatch(watch) : watch.formula!.valueAt(presentStanding(site));
	// A return has no site, and so no scope in which to test a condition.
	const list = recorded().filter(({anywhere}) => !anywhere || site > 0);
	const changed = list.filter(watch => resample(watch, () => read(watch)));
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
