// Node's report of an uncaught throw begins with an *excerpt*: the line of the throw, which it takes from the code that
// runs. This gives the report that line without its probes.
import fs from 'node:fs';
import process from 'node:process';
import {types} from 'node:util';
import {runInThisContext} from 'node:vm';
import {isMainThread} from 'node:worker_threads';
import type {ThrowExcerpt} from '../protocol-texts.js';
import {helperUrl} from '../protocol.js';
import {additionsIn, plainOffset, withoutAdditions} from './additions.js';
import {dying} from './fatal-errors.js';
import {hasRecordedText} from './recorded-texts.js';

/** Node's native means of reporting. */
export type Reporting = {
	errors: {triggerUncaughtException: (thrown: unknown, isRejection: boolean) => void};
	util: {privateSymbols: {arrow_message_private_symbol: symbol}};
};

/** Node shows no excerpt for a line that has this comment. */
const callWithoutExcerpt = '(report, thrown) => report(thrown, false) /* node-do-not-add-exception-line */';

/** Node puts an excerpt in the stack itself for a module that cannot be linked, and for an error that left `vm`. */
function withPlainExcerpt(stack: string): string {
	return stack.replace(/^(.+)\n([ \t]*)(\^*)$/mv, (excerpt, line: string, indent: string, carets: string) => {
		const additions = additionsIn(line);
		const plain = withoutAdditions(line);
		const start = plainOffset(additions, indent.length);
		const end = plainOffset(additions, indent.length + carets.length);
		const underline = plain.slice(0, start).replaceAll(/[^\t]/gv, ' ') + '^'.repeat(end - start);
		return additions.length > 0 ? `${plain}\n${underline}` : excerpt;
	});
}

/**
For a value that is no error, Node prints the excerpt straight from V8. So after the program's last listener, this prints
the excerpt, and has Node go on with a report that has none. That ends the process.
*/
function reportAtExit(thrown: unknown, excerpt: string | undefined, {errors}: Reporting): void {
	type Call = (report: unknown, thrown: unknown) => void;
	const call = runInThisContext(callWithoutExcerpt, {filename: helperUrl}) as Call;
	process.once('exit', () => {
		if (excerpt) {
			fs.writeSync(2, `\n${excerpt}`);
		}

		// These have heard of the throw already.
		process.removeAllListeners('uncaughtExceptionMonitor');
		call(errors.triggerUncaughtException, thrown);
	});
}

export function mendCrashReport(stack: string, excerpt: ThrowExcerpt, reporting: Reporting | undefined): string {
	const {error, origin} = dying;
	const plainStack = withPlainExcerpt(stack);
	const isThrow = origin === 'uncaughtException' && reporting !== undefined;
	const text = excerpt.isKnown ? excerpt.text : undefined;
	const isInPlainCode = !hasRecordedText() || (isThrow && excerpt.isKnown && text === undefined);
	if (isInPlainCode && plainStack === stack) {
		return stack;
	}

	if (!types.isNativeError(error)) {
		if (isThrow && isMainThread) {
			reportAtExit(error, text, reporting);
		}
	} else if (isThrow && text !== undefined && plainStack === stack) {
		Reflect.set(error, reporting.util.privateSymbols.arrow_message_private_symbol, text);
	} else {
		dying.stack = plainStack;
	}

	return plainStack;
}
