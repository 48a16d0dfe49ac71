// V8 cannot always tell at a throw whether the error will be handled. So the debugger leaves the throw's scopes here,
// and they are called for only if Node really gives up on that error.
import process from 'node:process';
import type {BackOff, Fatal, ThrowNote} from '../protocol.js';
import {restoreExcerpt} from './excerpt.js';
import {stackOf} from './members.js';
import {inheritedValue, isReference, type Reference} from './reflect.js';
import {errorHeadline, isError} from './shape.js';
import {summarize} from './summary.js';

/** `isReused` is for a value that is thrown afresh again and again, and so does not tell one throw from another. */
type Remains = ThrowNote & {isReused: boolean; objects: unknown[]};

const mostPrimitives = 16;

const byError = new WeakMap<Reference, Remains>();
const byPrimitive = new Map<unknown, Remains>();

/** The error that is ending the program, and the objects kept from its throw. The debugger reads this by name. */
export const dying: {error?: unknown; objects: unknown[]; stack?: string} = {objects: []};

function remainsOf(error: unknown): Remains | undefined {
	return isReference(error) ? byError.get(error) : byPrimitive.get(error);
}

/** An object keeps its first throw, as it is passed up by being thrown again. If it is reused, it keeps its last. */
export function keepRemains(note: ThrowNote, error: unknown, objects: unknown[]): void {
	const earlier = remainsOf(error);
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
function isDoubtful(error: unknown, {isReused, changes}: Remains, backOff: BackOff): boolean {
	const hasMissedSince = changes !== backOff.changes;
	return isReused ? hasMissedSince || backOff.isBackingOff : hasMissedSince && !isReference(error);
}

export function headline(value: unknown): string {
	if (!isError(value)) {
		return summarize(value, 'inspect');
	}

	// Only the stack says which file did not compile.
	const place = inheritedValue(value, 'name') === 'SyntaxError' ? /^(\/.*:\d+)\n/v.exec(stackOf(value))?.[1] : undefined;
	return errorHeadline(value) + (place ? ` (${place})` : '');
}

export function handlesUncaught(): boolean {
	return process.listenerCount('uncaughtException') > 0 || process.hasUncaughtExceptionCaptureCallback();
}

export function fatal(backOff: BackOff, rejected: unknown): Fatal {
	const {error} = dying;
	// Node wraps a rejection with anything other than an error in one of its own.
	const thrown: unknown = Array.isArray(rejected) ? rejected[0] : error;
	const kept = remainsOf(thrown);
	const remains = kept && !isDoubtful(thrown, kept, backOff) ? kept : undefined;
	dying.error = remains ? thrown : error;
	dying.objects = remains?.objects ?? [];
	return {
		name: isReference(error) ? String(inheritedValue(error, 'name')) : '',
		message: headline(dying.error),
		stack: isError(error) ? stackOf(error) : '',
		stackIsOriginal: process.sourceMapsEnabled,
		note: remains?.text,
		seen: kept?.seen ?? false,
	};
}

function onUncaught(error: unknown, origin: string): void {
	if (!handlesUncaught()) {
		dying.error = error;
		// eslint-disable-next-line no-debugger -- this is how the debugger hears of it
		debugger;
		if (isError(error) && (dying.stack ? Reflect.set(error, 'stack', dying.stack) : origin === 'unhandledRejection' && byError.has(error))) {
			restoreExcerpt(error);
		}
	}
}

export function watchForFatalErrors(): () => void {
	process.on('uncaughtExceptionMonitor', onUncaught);
	return () => {
		process.off('uncaughtExceptionMonitor', onUncaught);
	};
}
