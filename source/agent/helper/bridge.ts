// What console input and breakpoints reach by the name `tdbg$`. That is a global `let`, and so no property of `globalThis`.
import process from 'node:process';
import {setImmediate} from 'node:timers';
import {types} from 'node:util';
import type {RunOptions} from '../protocol.js';
import {countMuted} from './bursts.js';
import {guarded} from './guard.js';
import {outcomeOf} from './hidden.js';
import {fault, hit, log} from './hits.js';
import {hasBreakpointIn, mapMentions} from './maps.js';
import {
	exported, importFrom, importNow, requireFrom,
} from './modules.js';
import {fieldsOf} from './past.js';
import {assigned, past, withWrites} from './recording.js';
import {inheritedValue, isReference, type Reference} from './reflect.js';
import {
	keep, remember, rememberError, view, type Accessors,
} from './variables.js';
import {sample} from './watches.js';

type Probes = Record<string, () => unknown>;

/** What one input tells of itself as it runs. */
type Turn = {
	/** The names that it declares. */
	declared?: false | (() => Accessors);
	/** The variables that it assigns. */
	assigned?: Probes;
};

/** It gives its value in an array of one, so that a promise is not awaited unasked. */
type Task = (turn: Turn) => [unknown] | Promise<[unknown]>;

type Outcome = [value: unknown] | [error: unknown, 'thrown'];

const {hrtime} = process;
const unreadable = Symbol('unreadable');
const frames: Array<Record<string, unknown>> = [];
let written = new Map<string, unknown>();
let [began, ended] = [0n, 0n];

export const lastDuration = (): number => Number(ended - began) / 1e6;

function timed<Value>(task: () => Value): Value {
	began = hrtime.bigint();
	const value = task();
	ended = hrtime.bigint();
	return value;
}

function read(probe: () => unknown): unknown {
	try {
		return probe();
	} catch {
		return unreadable;
	}
}

/** Whether the name is declared, though it may have no value yet. */
function exists(probe: () => unknown): boolean {
	try {
		probe();
		return true;
	} catch (error) {
		return !(error as Error).message.endsWith('is not defined');
	}
}

/** Whether the name means something nearer than a global. */
function isLocal(probe: () => unknown, name: string, global: Record<string, unknown>): boolean {
	return exists(probe) && !(name in global && Object.is(read(probe), global[name]));
}

/** One object for all the inputs in a frame, which leads to the variables of the latest. */
function frame(id: number, accessors: Accessors, global: Record<string, unknown>): unknown {
	frames[id] ??= Object.create(null) as Record<string, unknown>;
	for (const [name, [get, set]] of Object.entries(accessors).filter(([word, [probe]]) => isLocal(probe, word, global))) {
		Object.defineProperty(frames[id], name, {get, set, configurable: true});
	}

	return frames[id];
}

function finish({declared, assigned: probes = {}}: Turn): void {
	keep(declared ? declared() : {});
	written = new Map(Object.entries(probes).map(([name, probe]) => [name, read(probe)]));
}

/** It does not throw, as V8 would then drop what the input had assigned to the frame's variables. */
function run(options: RunOptions, task: Task): Outcome {
	const turn: Turn = {};
	try {
		return remember(options.number, guarded(options, () => withWrites(() => timed(() => task(turn) as [unknown]))));
	} catch (error) {
		return [rememberError(error), 'thrown'];
	} finally {
		finish(turn);
	}
}

/** Runs input on a turn of the event loop of its own, where it can await, and can stop at a breakpoint. */
async function start(options: RunOptions, task: Task): Promise<Outcome> {
	const turn: Turn = {};
	await new Promise(resolve => {
		setImmediate(resolve);
	});
	try {
		const outcome = guarded(options, (): ReturnType<Task> => timed((): ReturnType<Task> => task(turn)));
		const result = await outcome;
		ended = outcome === result ? ended : hrtime.bigint();
		return remember(options.number, result);
	} catch (error) {
		return [rememberError(error), 'thrown'];
	} finally {
		finish(turn);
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

	throw state === 'rejected'
		? result
		: new Error('The promise is pending, and cannot settle while the program is stopped. Keep it in a variable, and await it after "continue".');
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
	/** The variables that do not have the value which the last input gave them. */
	lost: (probes: Probes): string => Object.keys(probes).filter(name => written.has(name) && !Object.is(written.get(name), read(probes[name]!))).join(', '),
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
	hasBreakpointIn,
	mapMentions,
	past,
	sample,
	assigned,
	/** A private field of an object or of a copy from the past, for code outside its class. */
	field: (object: Reference, name: string): unknown => fieldsOf(object)?.get(name),
};

const mostLent = 64;
let lastLent = 0;

/** The place in `lent` of a private field's value, if the object has that field. */
export function lendField(name: string, object: unknown): number | undefined {
	const fields = isReference(object) ? fieldsOf(object) : undefined;
	lastLent = (lastLent + 1) % mostLent;
	bridge.lent[lastLent] = fields?.get(name);
	return fields?.has(name) ? lastLent : undefined;
}
