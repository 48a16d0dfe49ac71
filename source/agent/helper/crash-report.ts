// Node's report of an uncaught throw begins with an *excerpt*: the line of the throw, which it takes from the code that
// runs. This gives the report that line without its probes.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {types} from 'node:util';
import {isMainThread} from 'node:worker_threads';
import type {ThrowExcerpt} from '../protocol-texts.js';
import {additionsIn, plainOffset, withoutAdditions} from './additions.js';
import {dying} from './fatal-errors.js';
import {hasRecordedText} from './recorded-texts.js';
import {isReference} from './reflect.js';

/** Node's native bindings have the key under which a thrown object keeps its excerpt. */
export type Reporting = {util: {privateSymbols: {arrow_message_private_symbol: symbol}}};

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
A primitive can keep no excerpt, and Node prints one straight from V8. So after the program's last listener, this prints
Node's report in its place, and ends the process as Node would.
*/
function reportAtExit(thrown: unknown, excerpt = ''): void {
	const command = path.basename(process.argv0);
	const hint = `(Use \`${command} --trace-uncaught ...\` to show where the exception was thrown)`;
	process.once('exit', () => {
		fs.writeSync(2, `\n${excerpt}${String(thrown)}\n${hint}\n\nNode.js ${process.version}\n`);
		(process as unknown as {reallyExit: (code: number) => void}).reallyExit(Number(process.exitCode ?? 1));
	});
}

export function mendCrashReport(stack: string, excerpt: ThrowExcerpt, reporting: Reporting | undefined): string {
	const {error, origin} = dying;
	const plainStack = withPlainExcerpt(stack);
	const excerptKey = reporting?.util.privateSymbols.arrow_message_private_symbol;
	const isThrow = origin === 'uncaughtException' && excerptKey !== undefined;
	const text = excerpt.isKnown ? excerpt.text : undefined;
	const isInPlainCode = !hasRecordedText() || (isThrow && excerpt.isKnown && text === undefined);
	if (isInPlainCode && plainStack === stack) {
		return stack;
	}

	if (types.isNativeError(error)) {
		if (isThrow && text !== undefined && plainStack === stack) {
			Reflect.set(error, excerptKey, text);
		} else {
			dying.stack = plainStack;
		}
	} else if (isThrow && isReference(error)) {
		// For an object that is no error, Node's blank line comes before the excerpt, and not after it.
		Reflect.set(error, excerptKey, `\n${text ?? ''}`.slice(0, -1));
	} else if (isThrow && isMainThread) {
		reportAtExit(error, text);
	}

	return plainStack;
}
