// At a throw nobody knows yet whether it will fail a test. So the debugger keeps the frames of each here, and asks for
// them when a runner gives its verdict.
import {performance} from 'node:perf_hooks';
import process from 'node:process';
import {stripVTControlCharacters} from 'node:util';
import type {TestFailure, TestsHelper, TestThrow} from '../protocol-tests.js';
import {ChangeCheck} from './change-check.js';
import {latestMoment} from './contexts.js';
import {stackOf} from './members.js';
import {
	inheritedValue, isReference, nameOf, ownValue, programGlobal, type Reference,
} from './reflect.js';
import {isError} from './shape.js';
import {headline} from './summary.js';
import {isAdded} from './tree.js';

type KeptThrow = TestThrow & {
	moment?: number;
	frames?: {note: string; objects: unknown[]; check: ChangeCheck};
};

/** What the expression at a runner's verdict gives. session/engine/errors/tests/runners.ts has those. */
type Verdict = {
	error: unknown;
	/** The runner's own object for the test. */
	test?: unknown;
	title?: string;
	/** These two stand in for the error's own. */
	message?: string;
	stack?: string;
	/** The error whose throw has the frames, if that is another. */
	thrown?: unknown;
	global: Reference;
};

const longestMessage = 10_000;

const byError = new WeakMap<Reference, KeptThrow>();
/** Of the values that are no objects, only the one that was thrown last is kept. */
let primitive: {value: unknown; kept: KeptThrow} | undefined;
let latest: {error: unknown; kept: KeptThrow} | undefined;
/** The tests and the errors that have had their stop. */
const shown = new WeakSet<Reference>();
/** The tests and the errors of which the user has been told that they have none. */
const told = new WeakSet<Reference>();
/** The test and the error of the verdict that was last taken. */
let judged: Reference[] = [];
const stops: Array<{end: number; duration: number}> = [];

/** What code at a failed test's stop reaches through the bridge. */
export const failure = {
	/** The objects of the kept frames, and then the error. */
	objects: [] as unknown[],
	/** The global object that the test ran with, which is a sandbox's under Jest. */
	global: undefined as unknown,
	names: {$error: undefined as unknown},
	/** The milliseconds that stops have taken since a time of `performance.now()`. */
	stoppedSince: (time: number): number =>
		stops.filter(({end}) => end >= time).reduce((sum, {duration}) => sum + duration, 0),
};

function keptThrowOf(error: unknown): KeptThrow | undefined {
	if (isReference(error)) {
		return byError.get(error);
	}

	return primitive && Object.is(primitive.value, error) ? primitive.kept : undefined;
}

/** The objects are each frame's `this` and its scopes. `note` is the JSON of the frames, which tells them apart. */
function variablesIn(note: string, objects: unknown[]): Array<[string, unknown]> {
	const receivers = new Set((JSON.parse(note) as Array<{first: number}>).map(({first}) => first));
	return objects.flatMap((object, index): Array<[string, unknown]> => {
		if (receivers.has(index)) {
			// A plain function's `this` is the global object.
			return isReference(object) && ownValue(object, 'globalThis') === object ? [] : [['this', object]];
		}

		const names = Object.getOwnPropertyNames(object).filter(name => !isAdded(name) && name !== 'module');
		return names.map(name => [name, ownValue(object as Reference, name)]);
	});
}

/** A value that is no object does not tell one throw from another, so a later one may have passed unseen. */
function trustedThrowOf(error: unknown, changes: number): KeptThrow | undefined {
	const kept = keptThrowOf(error);
	return isReference(error) || kept?.changes === changes ? kept : undefined;
}

function stackIn(error: unknown): string {
	const stack = isReference(error) ? stackOf(error) || inheritedValue(error, 'stack') : undefined;
	return typeof stack === 'string' ? stack : '';
}

/** Whether a library writes a context's stack traces in Node's place. Runners do, to put them through source maps. */
function writesStacks(global: Reference): boolean {
	const errorClass = ownValue(global, 'Error');
	const writer: unknown = isReference(errorClass) ? Reflect.get(errorClass, 'prepareStackTrace') : undefined;
	return typeof writer === 'function' && nameOf(writer) !== 'ErrorPrepareStackTrace';
}

function takeVerdict(changes: number, verdict: Verdict): TestFailure | undefined {
	const {error, test, title} = verdict;
	judged = [test, error].filter(value => isReference(value));
	if (judged.some(object => shown.has(object))) {
		return undefined;
	}

	const {frames, moment} = trustedThrowOf(verdict.thrown ?? error, changes) ?? {};
	failure.objects = [...frames?.objects ?? [], error];
	failure.global = verdict.global;
	failure.names = {$error: error};
	const message = verdict.message?.slice(0, longestMessage) ?? headline(error);
	return {
		title,
		message: stripVTControlCharacters(message),
		stack: verdict.stack ?? stackIn(error),
		stackIsOriginal: process.sourceMapsEnabled || writesStacks(verdict.global) || writesStacks(programGlobal()),
		thrown: frames && {
			note: frames.note, moment, changed: frames.check.changed(), isPartlyChecked: frames.check.isPartial,
		},
	};
}

export const testsHelper: TestsHelper = {
	beginTestThrow(where, error) {
		const earlier = keptThrowOf(error);
		// One error object may also be thrown afresh, by several tests or at each try.
		const isPassedUp = isError(error) && earlier?.outermost === where.outermost && earlier.place !== where.place;
		if (isPassedUp) {
			return false;
		}

		const kept = {...where, moment: latestMoment()};
		latest = {error, kept};
		if (isReference(error)) {
			byError.set(error, kept);
			shown.delete(error);
		} else {
			primitive = {value: error, kept};
		}

		return true;
	},
	keepTestFrames(note, ...objects) {
		const {error, kept} = latest!;
		latest = undefined;
		const variables = variablesIn(note, objects).filter(([, value]) => value !== error);
		kept.frames = {note, objects, check: new ChangeCheck(variables)};
	},
	markErrorShown(error) {
		if (isReference(error)) {
			shown.add(error);
		}
	},
	takeVerdict: (changes, verdict) => takeVerdict(changes, verdict as Verdict),
	settleVerdict(isStop) {
		const wasTold = judged.some(object => told.has(object));
		for (const object of judged) {
			(isStop ? shown : told).add(object);
		}

		judged = [];
		return {wasTold};
	},
	endTestStop(duration) {
		stops.push({end: performance.now(), duration});
		Object.assign(failure, {objects: [], global: undefined, names: {$error: undefined}});
	},
};
