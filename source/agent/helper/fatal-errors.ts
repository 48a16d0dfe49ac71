// Finds the throw of the error that ends the program. V8 cannot always tell at a throw whether the error will be
// handled. So the debugger saves each throw's scopes here, and asks for them only if Node gives up on that error.
import process from 'node:process';
import type {ThrottleState, FatalError, ThrowNote} from '../protocol.js';
import {restoreExcerpt} from './excerpt.js';
import {stackOf} from './members.js';
import {inheritedValue, isReference, type Reference} from './reflect.js';
import {isError} from './shape.js';
import {headline} from './summary.js';

/** `isReused` is for a value that is thrown afresh again and again, and so does not tell one throw from another. */
type SavedThrow = ThrowNote & {isReused: boolean; objects: unknown[]};

const mostPrimitives = 16;

const byError = new WeakMap<Reference, SavedThrow>();
const byPrimitive = new Map<unknown, SavedThrow>();

/** The error that is ending the program, and the objects kept from its throw, with the error last. */
export const dying: {error?: unknown; objects: unknown[]; stack?: string; origin?: string} = {objects: []};

function savedThrowOf(error: unknown): SavedThrow | undefined {
	return isReference(error) ? byError.get(error) : byPrimitive.get(error);
}

/** An object keeps its first throw, as it is passed up by being thrown again. If it is reused, it keeps its last. */
export function saveThrow(note: ThrowNote, error: unknown, objects: unknown[]): void {
	const earlier = savedThrowOf(error);
	if (!isReference(error)) {
		byPrimitive.delete(error);
		byPrimitive.set(error, {...note, objects, isReused: earlier !== undefined});
		if (byPrimitive.size > mostPrimitives) {
			byPrimitive.delete(byPrimitive.keys().next().value);
		}

		return;
	}

	const isSameThrow = earlier?.text === note.text && earlier.isRejection === note.isRejection;
	if (!earlier || earlier.isReused || isSameThrow) {
		byError.set(error, {...note, objects, isReused: earlier !== undefined});
	} else {
		earlier.seen ||= note.seen;
	}
}

/** Whether the fatal throw may be a later one of the same value, which passed unseen. */
function isDoubtful(error: unknown, {isReused, changes}: SavedThrow, backOff: ThrottleState): boolean {
	const hasMissedSince = changes !== backOff.changes;
	return isReused ? hasMissedSince || backOff.isBackingOff : hasMissedSince && !isReference(error);
}

export function handlesUncaught(): boolean {
	return process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();
}

export function fatal(backOff: ThrottleState, rejected: unknown): FatalError {
	const {error} = dying;
	// Node wraps a rejection with anything other than an error in one of its own.
	const thrown: unknown = Array.isArray(rejected) ? rejected[0] : error;
	const saved = savedThrowOf(thrown);
	const trusted = saved && !isDoubtful(thrown, saved, backOff) ? saved : undefined;
	dying.error = trusted ? thrown : error;
	dying.objects = [...trusted?.objects ?? [], dying.error];
	return {
		name: isReference(error) ? String(inheritedValue(error, 'name')) : '',
		message: headline(dying.error),
		stack: isError(error) ? stackOf(error) : '',
		stackIsOriginal: process.sourceMapsEnabled,
		note: trusted?.text,
		seen: saved?.seen ?? false,
	};
}

/** Undoes what debugging has done to the report that Node is about to print. */
function mendReport(error: Reference, origin: string): void {
	if (dying.stack) {
		if (Reflect.set(error, 'stack', dying.stack)) {
			restoreExcerpt(error);
		}
	} else if (origin === 'unhandledRejection' && byError.has(error)) {
		restoreExcerpt(error);
	}
}

function onUncaught(error: unknown, origin: string): void {
	if (!handlesUncaught()) {
		dying.error = error;
		dying.origin = origin;
		// eslint-disable-next-line no-debugger -- the debugger knows this function by its name
		debugger;
		if (isError(error)) {
			mendReport(error, origin);
		}
	}
}

export function watchForFatalErrors(): () => void {
	process.on('uncaughtExceptionMonitor', onUncaught);
	return () => {
		process.off('uncaughtExceptionMonitor', onUncaught);
	};
}
