// Webpack's `eval` devtools put each module of a bundle in a string, which the bundle hands to `eval`.
import fs from 'node:fs';
import {evalBanner, bannerReach} from '../agent/helper/breakpoint-filter.js';
import {logFailure} from '../support/log.js';
import {ignoreSystemError} from '../support/refusals.js';
import {namesAtEndOf} from './magic-comments.js';
import type {SourceText} from './text.js';

/** A line that runs a module: what comes before the module's string, that string, and the rest. Next adds a call. */
const evalLine = /^(eval\((?:[\w.]+\()?)(".*")(\)+;?\r?)$/sv;

export const isEvalBundle = (code: string): boolean => evalBanner.test(code.slice(0, bannerReach));

export function isEvalBundleFile(file: string): boolean {
	try {
		const descriptor = fs.openSync(file, fs.constants.O_NONBLOCK);
		try {
			const head = new Uint8Array(bannerReach);
			fs.readSync(descriptor, head, 0, bannerReach, 0);
			return isEvalBundle(new TextDecoder().decode(head));
		} finally {
			fs.closeSync(descriptor);
		}
	} catch (error) {
		ignoreSystemError(error);
		return false;
	}
}

/** The name of the module that a line of a bundle runs, if it runs one that has no source map. */
function unmappedModuleOn(line: string): string | undefined {
	if (!line.startsWith('eval(') || line.includes('//# sourceMappingURL=data:')) {
		return undefined;
	}

	const comment = line.slice(line.lastIndexOf('//# sourceURL='));
	return /^\/\/# sourceURL=([^\\"]+)/v.exec(comment)?.[1];
}

/** Each module that has no source map: its name, and the line of the bundle that runs it, from 0. */
export function unmappedModulesIn({lines}: SourceText): Array<{name: string; lineNumber: number}> {
	return lines.flatMap((line, lineNumber) => {
		const name = unmappedModuleOn(line);
		return name ? [{name, lineNumber}] : [];
	});
}

/** Gives the bundle with other code in its modules. `replace` is asked for one after another, and may give nothing. */
export async function withModulesReplaced(
	bundle: string,
	replace: (name: string, code: string) => Promise<string | undefined>,
): Promise<string> {
	const lines = bundle.split('\n');
	for (const [index, line] of lines.entries()) {
		const [, before, literal, after] = evalLine.exec(line) ?? [];
		const code = literal && stringIn(literal);
		const name = code && namesAtEndOf(code).name;
		// eslint-disable-next-line no-await-in-loop -- each module's numbers begin where those of the last one end
		const replacement = name ? await replace(name, code) : undefined;
		if (replacement !== undefined) {
			lines[index] = before + JSON.stringify(replacement) + after;
		}
	}

	return lines.join('\n');
}

/** Webpack writes a module as JSON. Nothing for a string that a later tool has written in another way. */
function stringIn(literal: string): string | undefined {
	try {
		return JSON.parse(literal) as string;
	} catch (error) {
		logFailure('reading a module that a bundle hands to eval', error);
		return undefined;
	}
}
