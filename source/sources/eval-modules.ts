// Webpack's `eval` devtools put each module of a bundle in a string, which the bundle hands to `eval`.
import fs from 'node:fs';
import {evalBanner, bannerReach} from '../agent/helper/breakpoint-filter.js';
import {ignoreSystemError} from '../support/refusals.js';
import type {SourceText} from './text.js';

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
