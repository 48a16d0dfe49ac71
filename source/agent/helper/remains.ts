// V8 cannot always tell at a throw whether the error will be handled. So the debugger leaves the throw's scopes here,
// and they are called for only if Node really gives up on that error.
import process from 'node:process';
import type {Fatal} from '../protocol.js';
import {restoreExcerpt} from './excerpt.js';
import {stackOf} from './members.js';
import {inheritedValue, isReference, type Reference} from './reflect.js';
import {errorHeadline, isError} from './shape.js';
import {summarize} from './summary.js';

type Remains = {error: unknown; note: string; seen: boolean; objects: unknown[]};

const byError = new WeakMap<Reference, Remains>();
let lastOfNonError: Remains | undefined;

/** The error that is ending the program, and the objects kept from its throw. The debugger reads this by name. */
export const dying: {error?: unknown; objects: unknown[]; stack?: string} = {objects: []};

function remainsOf(error: unknown): Remains | undefined {
	if (isError(error)) {
		// Node wraps a rejection with anything other than an error in one of its own.
		return inheritedValue(error, 'code') === 'ERR_UNHANDLED_REJECTION' ? lastOfNonError : byError.get(error);
	}

	return lastOfNonError && Object.is(lastOfNonError.error, error) ? lastOfNonError : undefined;
}

/** The first throw of an error is the one that is kept. */
export function keepRemains({text, seen}: {text: string; seen: boolean}, error: unknown, objects: unknown[]): void {
	const earlier = remainsOf(error);
	if (earlier && isReference(error)) {
		earlier.seen ||= seen;
		return;
	}

	const remains = {
		error, note: text, seen, objects,
	};
	if (isError(error)) {
		byError.set(error, remains);
	} else {
		lastOfNonError = remains;
	}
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

export function fatal(): Fatal {
	const {error} = dying;
	const remains = remainsOf(error);
	dying.error = remains ? remains.error : error;
	dying.objects = remains?.objects ?? [];
	return {
		name: isReference(error) ? String(inheritedValue(error, 'name')) : '',
		message: headline(dying.error),
		stack: isError(error) ? stackOf(error) : '',
		stackIsOriginal: process.sourceMapsEnabled,
		note: remains?.note,
		seen: remains?.seen ?? false,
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
