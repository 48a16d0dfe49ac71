// Finds the file that a user means by the end of its path, as in `break cart.js:12`.
import fs from 'node:fs';
import path from 'node:path';
import {UserError} from '../support/errors.js';
import {didYouMean} from '../support/text.js';
import {realPath, relativePath} from './paths.js';

const maxListed = 8;

export const pathEndsWith = (file: string, name: string): boolean => file.endsWith(path.sep + path.normalize(name));

function ambiguityError(name: string, matches: string[]): UserError {
	const paths = matches.map(file => relativePath(file)).toSorted();
	const listed = paths.slice(0, maxListed).join(', ');
	const rest = paths.length > maxListed ? ` and ${paths.length - maxListed} more` : '';
	return new UserError(`"${name}" matches ${listed}${rest}. Give more of the path.`);
}

/**
The one of `files` that ends in `name`, or else the file of that path in node_modules. Where several match, each of the
`preferences` in turn narrows them down, unless it would leave none. Throws if more than one is left, or none is found.
*/
export function findByEnd(name: string, files: string[], preferences: Array<(file: string) => boolean>): string {
	let matches = files.filter(file => pathEndsWith(file, name));
	for (const isPreferred of preferences) {
		const preferred = matches.filter(file => isPreferred(file));
		if (preferred.length > 0) {
			matches = preferred;
		}
	}

	if (matches.length > 1) {
		throw ambiguityError(name, matches);
	}

	const found = matches[0] ?? realPath(path.resolve('node_modules', name));
	if (found && !fs.statSync(found, {throwIfNoEntry: false})?.isDirectory()) {
		return found;
	}

	const depth = name.split(path.sep).length;
	const endings = files.map(file => file.split(path.sep).slice(-depth).join(path.sep));
	throw new UserError(`No file matches "${name}".${didYouMean(name, endings)}`);
}
