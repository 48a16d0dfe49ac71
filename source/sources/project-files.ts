import fs from 'node:fs';
import path from 'node:path';
import {ignoreSystemError} from '../support/refusals.js';

const sourceFile = /\.[cm]?[jt]sx?$/v;

function entriesOf(folder: string): fs.Dirent[] {
	try {
		return fs.readdirSync(folder, {withFileTypes: true});
	} catch (error) {
		ignoreSystemError(error);
		return [];
	}
}

/**
The JavaScript and TypeScript files below a folder, nearest first, outside node_modules and hidden folders.
`maxEntries` ends the walk soon even when tdbg is started in the user's home folder.
*/
export function projectFiles(root: string, maxEntries = 50_000): string[] {
	const files: string[] = [];
	const folders = [root];
	let seen = 0;
	for (const folder of folders) {
		if (seen >= maxEntries) {
			break;
		}

		for (const entry of entriesOf(folder)) {
			seen++;
			if (entry.isDirectory() && entry.name !== 'node_modules' && !entry.name.startsWith('.')) {
				folders.push(path.join(folder, entry.name));
			} else if (entry.isFile() && sourceFile.test(entry.name)) {
				files.push(path.join(folder, entry.name));
			}
		}
	}

	return files;
}
