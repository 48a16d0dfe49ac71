// Finds the script that the user named, as Node would.
import fs from 'node:fs';
import {createRequire} from 'node:module';
import path from 'node:path';
import {causeOf, codeOf, UserError} from '../support/errors.js';
import {logFailure} from '../support/log.js';
import {ignoreSystemError} from '../support/refusals.js';
import {didYouMean} from '../support/text.js';

/** The file that `node NAME` would run: NAME itself, NAME with an extension, or a folder's main file. */
function resolveMain(name: string): string | undefined {
	const absolute = path.resolve(name);
	try {
		return fs.realpathSync.native(createRequire(absolute).resolve(absolute));
	} catch (error) {
		logFailure(`resolving ${name}`, error);
		return undefined;
	}
}

function neighbours(name: string): string[] {
	try {
		return fs.readdirSync(path.dirname(name)).map(entry => path.join(path.dirname(name), entry));
	} catch (error) {
		ignoreSystemError(error);
		return [];
	}
}

/** The real path of the script to debug, or an error that says why it cannot run. */
export function checkScript(name: string): string {
	const file = resolveMain(name);
	try {
		fs.accessSync(file ?? name, fs.constants.R_OK);
	} catch (error) {
		const suggestion = codeOf(error) === 'ENOENT' ? didYouMean(name, neighbours(name)) : '';
		throw new UserError(`Cannot open ${name}: ${causeOf(error)}.${suggestion}`);
	}

	if (!file) {
		throw new UserError(`Cannot run ${name}: it is a folder with no index.js, and no "main" in a package.json.`);
	}

	return file;
}
