// The bridge: what console input and the conditions of breakpoints reach by the name `tdbg$`.
// That is a global `let`, and so no property of `globalThis`.
import process from 'node:process';
import {setImmediate} from 'node:timers';
import {types} from 'node:util';
import type {RunOptions} from '../protocol.js';
import {
	keep, remember, rememberError, view, type Accessors,
} from './console-variables.js';
import {failure} from './failed-tests.js';
import {outcomeOf} from './hidden.js';
import {fault, hit, log} from './hits.js';
import {runInterruptibly} from './interruptible.js';
import {hasBreakpointIn, mapMentions} from './breakpoint-filter.js';
import {
	exported, importFrom, importNow, requireFrom,
} from './modules.js';
import {readPrivate} from './past/copies.js';
import {past} from './past/questions.js';
import {privateFieldsInView} from './past/views.js';
import {assigned, withWrites} from './recording.js';
import {
	inheritedValue, isInstance, isReference,
} from './reflect.js';
import {swaps} from './text-swaps.js';
import {countMuted} from './throw-bursts.js';
import {sample} from './watches.js';

/** By a variable's name, a function that reads it. */
type Getters = Record<string, () => unknown>;

/** What one input of the console tells of itself as it runs. */
type InputReport = {
	/** The names that it declares. */
	declared?: false | (() => Accessors);
	/** The variables that it assigns. */
	assigned?: Getters;
};

/** One input, compiled. It gives its value in an array of one, so that a promise is not awaited unasked. */
type Task = (report: InputReport) => [unknown] | Promise<[unknown]>;

type Outcome = [value: unknown] | [error: unknown, 'thrown'];

const {hrtime} = process;
const unreadable = Symbol('unreadable');
const frames: Array<Record<string, unknown>> = [];
/** The value that the last input left in each variable that it assigned. */
let written = new Map<string, unknown>();
let began = 0n;
let ended = 0n;

export const lastDuration = (): number => Number(ended - began) / 1e6;

function timed<Value>(task: () => Value): Value {
	began = hrtime.bigint();
	const value = task();
	ended = hrtime.bigint();
	return value;
}

function read(getter: () => unknown): unknown {
	try {
		return getter();
	} catch {
		// A ReferenceError: the variable is not declared, or not initialised yet.
		return unreadable;
	}
}

/** Whether the name is declared, though it may have no value yet. */
function exists(getter: () => unknown): boolean {
	try {
		getter();
		return true;
	} catch (error) {
		return !(error as Error).message.endsWith('is not defined');
	}
}

/** Whether the name means something nearer than a global. */
function isLocal(getter: () => unknown, name: string, global: Record<string, unknown>): boolean {
	return exists(getter) && !(name in global && Object.is(read(getter), global[name]));
}

/** One object for all the inputs in a frame. It leads to the frame's variables as the latest input saw them. */
function frame(id: number, accessors: Accessors, global: Record<string, unknown>): unknown {
	frames[id] ??= Object.create(null) as Record<string, unknown>;
	const locals = Object.entries(accessors).filter(([name, [get]]) => isLocal(get, name, global));
	for (const [name, [get, set]] of locals) {
		Object.defineProperty(frames[id], name, {get, set, configurable: true});
	}

	return frames[id];
}

function finish({declared, assigned: getters = {}}: InputReport): void {
	keep(declared ? declared() : {});
	written = new Map(Object.entries(getters).map(([name, getter]) => [name, read(getter)]));
}

/** The names of the variables that do not have the value which the last input gave them. */
function lost(getters: Getters): string {
	const isLost = (name: string): boolean => written.has(name) && !Object.is(written.get(name), read(getters[name]!));
	return Object.keys(getters).filter(name => isLost(name)).join(', ');
}

/** Runs input at a stop. It does not throw, as V8 would then drop what the input assigned to the frame's variables. */
function run(options: RunOptions, task: Task): Outcome {
	const report: InputReport = {};
	const runTimed = (): [unknown] => timed(() => task(report) as [unknown]);
	try {
		const result = runInterruptibly(options, () => withWrites(runTimed));
		return remember(options.number, result);
	} catch (error) {
		return [rememberError(error), 'thrown'];
	} finally {
		finish(report);
	}
}

/** Runs input on a turn of the event loop of its own, where it can await, and can stop at a breakpoint. */
async function start(options: RunOptions, task: Task): Promise<Outcome> {
	const report: InputReport = {};
	const runTimed = (): ReturnType<Task> => timed((): ReturnType<Task> => task(report));
	await new Promise(resolve => {
		setImmediate(resolve);
	});
	try {
		const outcome = runInterruptibly(options, runTimed);
		const result = await outcome;
		const hasAwaited = outcome !== result;
		if (hasAwaited) {
			ended = hrtime.bigint();
		}

		return remember(options.number, result);
	} catch (error) {
		return [rememberError(error), 'thrown'];
	} finally {
		finish(report);
	}
}

/** Stands for `await` while the program is stopped. */
function settled(value: unknown): unknown {
	if (!types.isPromise(value)) {
		if (isReference(value) && typeof inheritedValue(value, 'then') === 'function') {
			throw new Error('It is a thenable, and cannot settle while the program is stopped.');
		}

		return value;
	}

	// As after a real `await`, a rejection counts as handled.
	void Promise.prototype.then.call(value, undefined, Object);
	const {state, result} = outcomeOf(value);
	if (state === 'fulfilled') {
		return result;
	}

	if (state === 'rejected') {
		throw result;
	}

	throw new Error('The promise is pending, and cannot settle while the program is stopped. '
		+ 'Keep it in a variable, and await it after "continue".');
}

export const bridge = {
	view,
	remember,
	/** Workspaces, and other values that outlast a stop. */
	pinned: [] as unknown[],
	/** The private fields that were last read for an expression. */
	lent: [] as unknown[],
	exists,
	isLocal,
	frame,
	exported,
	lost,
	run,
	start,
	settled,
	requireFrom,
	importFrom,
	importNow,
	hit,
	log,
	fault,
	countMuted,
	failure,
	hasBreakpointIn,
	mapMentions,
	swaps,
	isInstance,
	past,
	sample,
	assigned,
	/** A private field of an object or of a copy from the past, for code outside its class. */
	field: readPrivate,
};

const mostLent = 64;
let lastLent = 0;

/** Puts a private field's value in `lent`, and gives its index there, if the object has that field. */
export function lendField(name: string, object: unknown): number | undefined {
	const fields = isReference(object) ? privateFieldsInView(object) : undefined;
	lastLent = (lastLent + 1) % mostLent;
	bridge.lent[lastLent] = fields?.get(name);
	return fields?.has(name) ? lastLent : undefined;
}
