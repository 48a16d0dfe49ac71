// Watchpoints, and conditions that hold anywhere. Under a recording they are tested here, after the writes that may bear on them.
/* eslint-disable no-bitwise -- the recorder's mode is a set of flags */
import {compileFunction} from 'node:vm';
import {
	mode, type Change, type FrameReference, type WatchRequest,
} from '../protocol-recording.js';
import {helperUrl} from '../protocol.js';
import {readProperty} from './members.js';
import {
	deepThen, fieldsOf, globalsThen, slotThen,
} from './past.js';
import {
	current, sites, slotNow, valueFrom, variableNamed, type Variable,
} from './recording-state.js';
import {isReference, programGlobal} from './reflect.js';
import {summarize} from './summary.js';
import type {Timeline} from './timeline.js';

type Reader = (...values: unknown[]) => unknown;

const globalNamed = (name: string, isPast: boolean): unknown => ((isPast ? globalsThen([name])[0] : undefined) ?? [name, programGlobal()[name]])[1];

/** An expression whose variables are read from records. */
export class Formula {
	readonly #read: Reader;
	readonly #names: string[];
	readonly #hasReceiver: boolean;

	constructor({code, names}: Pick<WatchRequest, 'code' | 'names'>) {
		this.#names = ['this', ...names];
		this.#hasReceiver = code.includes('this');
		this.#read = compileFunction(`return (${code}\n);`, names, {filename: helperUrl}) as Reader;
	}

	variablesAt(scope: number, record: FrameReference): Array<Variable | undefined> {
		return this.#names.map(name => name === 'this' && !this.#hasReceiver ? undefined : variableNamed(name, scope, record));
	}

	/** It throws if a name is neither a variable nor a global. */
	valueWith(variables: Array<Variable | undefined>, isPast = false): unknown {
		const values = variables.map((variable, index) => {
			if (!variable && index > 0 && !(this.#names[index]! in programGlobal())) {
				throw new ReferenceError(`${this.#names[index]} is not defined`);
			}

			const held = variable && (isPast ? slotThen(variable.record, variable.binding.slot) : slotNow(variable.record, variable.binding.slot));
			return variable ? valueFrom(variable.binding, held) : (index > 0 ? globalNamed(this.#names[index]!, isPast) : undefined);
		});
		const [receiver, ...rest] = isPast ? deepThen(values, true) : values;
		return Reflect.apply(this.#read, receiver, rest);
	}
}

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
let alarm: (Change & {id: number}) | undefined;

/** An object has changed if it reads otherwise. What cannot be evaluated has no value, and so no change. */
function sampleOf({anywhere}: Watch, read: () => unknown, last?: Sample): Sample | undefined {
	try {
		const value = anywhere ? Boolean(read()) : read();
		return last && !isReference(value) && Object.is(value, last.value) ? last : {value, text: summarize(value, 'inspect')};
	} catch {
		return undefined;
	}
}

function isChange({anywhere}: Watch, before: Sample | undefined, after: Sample | undefined, isByText = false): boolean {
	if (anywhere) {
		return after?.value === true && before?.value !== true;
	}

	return after !== undefined && (before?.text !== after.text || (!isByText && !Object.is(before.value, after.value)));
}

function take(watch: Watch, read: () => unknown): boolean {
	const {last: before, id} = watch;
	const after = sampleOf(watch, read, before);
	watch.last = after ?? before;
	const hasChanged = after !== before && isChange(watch, before, after);
	alarm ??= hasChanged ? {id, before: before?.text ?? '<no value>', after: after!.text} : undefined;
	return hasChanged;
}

const recorded = (): Watch[] => [...watches.values()].filter(({isOn, formula}) => isOn && formula);

/** The objects that an expression's keys lead through. */
function holdersOf({variables = [], names, keys}: Watch): unknown[] {
	const roots = variables.map((variable, index) => variable ? valueFrom(variable.binding, slotNow(variable.record, variable.binding.slot)) : programGlobal()[names[index - 1] ?? 'undefined']);
	const found = new Set(keys.length > 0 ? roots.filter(root => isReference(root)) : []);
	for (const holder of found) {
		for (const value of found.size < mostHolders ? keys.map(key => key.startsWith('#') ? fieldsOf(holder)?.get(key) : readProperty(holder, key)) : []) {
			if (isReference(value)) {
				found.add(value);
			}
		}
	}

	return [...found];
}

/** Tells the recorder which writes are worth a look. */
function aim(isNew = true): void {
	const {recorder} = current;
	const list = recorded();
	if (recorder) {
		recorder.triggers.all = list.some(({anywhere, hasCalls}) => anywhere || hasCalls);
		recorder.triggers.keys.splice(0, Number.POSITIVE_INFINITY, ...list.flatMap(({keys, names, variables = []}) => [
			...names.filter((_, index) => !variables[index + 1]), ...keys, ...keys.filter(key => /^\d+$/v.test(key)).map(Number),
		]));
		recorder.triggers.holders.splice(0, Number.POSITIVE_INFINITY, ...list.flatMap(watch => holdersOf(watch)));
		const targets = new Set(recorder.triggers.targets.splice(0, Number.POSITIVE_INFINITY, ...list.flatMap(({variables = [], last}) => [
			...variables.flatMap(variable => variable && variable.binding.name !== 'this' ? [variable.record] : []), ...(isReference(last?.value) ? [last.value] : []),
		])));
		if (isNew || recorder.triggers.targets.some(target => !targets.has(target))) {
			recorder.forgetKnown();
		}

		recorder.setMode((recorder.detour.mode & ~mode.watching) | (list.length > 0 ? mode.watching : 0) | (list.some(({anywhere}) => anywhere) ? mode.due : 0));
	}
}

export function addWatch(request: WatchRequest, place?: {scope: number; record: FrameReference}): void {
	const formula = place ?? (request.anywhere && current.recorder) ? new Formula(request) : undefined;
	const variables = place && formula!.variablesAt(place.scope, place.record);
	const watch: Watch = {
		...request, formula, variables: request.anywhere ? undefined : variables, isOn: true,
	};
	for (const variable of watch.variables ?? []) {
		if (typeof variable?.record === 'number') {
			current.recorder!.kept.add(variable.record);
		}
	}

	watch.last = variables && sampleOf(watch, () => formula!.valueWith(variables));
	watches.set(request.id, watch);
	aim();
}

export function keepWatches(ids: number[]): void {
	for (const watch of watches.values()) {
		const {id, isOn, formula, variables} = watch;
		watch.isOn = ids.includes(id);
		watch.last = watch.isOn && !isOn && variables ? sampleOf(watch, () => formula!.valueWith(variables)) : watch.last;
	}

	aim();
}

/** Whether the program is to stop. A condition that holds anywhere is also tested as each call begins, so it is always due. */
export function checkWatches(site: number, record: FrameReference): boolean {
	const list = recorded().filter(({anywhere}) => !anywhere || site > 0);
	const changed = list.filter(watch => take(watch, () => watch.formula!.valueWith(watch.variables ?? watch.formula!.variablesAt(sites[site]!.scope, record))));
	// A value can stay the same while an object on the way to it is replaced.
	if (changed.length > 0 || !current.recorder!.triggers.all) {
		aim(false);
	}

	return changed.length > 0;
}

export const isAlwaysDue = (): boolean => recorded().some(({anywhere}) => anywhere);

/** For the debugger, as it steps. The first sample is no change. */
export function sample(id: number, reader?: () => unknown): boolean {
	const watch = watches.get(id)!;
	const isFirst = !watch.reader && !watch.anywhere;
	watch.reader = reader ?? watch.reader;
	if (isFirst) {
		watch.last = sampleOf(watch, watch.reader!);
	}

	return !isFirst && take(watch, watch.reader!);
}

export function takeAlarm(): typeof alarm {
	const taken = alarm;
	alarm = undefined;
	return taken;
}

/** The nearest moment, from one towards another, whose writes changed a watched value. */
export function nextChange(timeline: Timeline, from: number, to: number): {moment: number; change: Change & {id: number}} | undefined {
	const {targetAt, keyAt, isTrigger} = timeline.recorder;
	const list = recorded().filter(({variables}) => variables);
	const direction = to < from ? 1 : -1;
	const [start, end] = [timeline.ageAt(from), timeline.ageAt(Math.max(0, to))];
	let checked: number | undefined;
	for (let age = direction > 0 ? start : start - 1; list.length > 0 && (direction > 0 ? age < end : age >= end); age += direction) {
		const place = timeline.writeAt(age);
		const moment = isTrigger(targetAt(place), keyAt(place)) ? timeline.momentOf(age) : checked;
		const samplesAt = (at: number): Array<Sample | undefined> => {
			timeline.seek(at);
			return list.map(watch => sampleOf(watch, () => watch.formula!.valueWith(watch.variables!, true)));
		};

		const [before, after] = moment === checked ? [[], []] : [samplesAt(moment!), samplesAt(moment! + 1)];
		const index = after.findIndex((now, position) => isChange(list[position]!, before[position], now, true));
		checked = moment;
		if (index !== -1) {
			return {moment: moment!, change: {id: list[index]!.id, before: before[index]?.text ?? '<no value>', after: after[index]!.text}};
		}
	}

	return undefined;
}
