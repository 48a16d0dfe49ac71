import fs from 'node:fs';
import path from 'node:path';

const sourceFile = /\.[cm]?[jt]sx?$/v;

function entriesOf(folder: string): fs.Dirent[] {
	try {
		return fs.readdirSync(folder, {withFileTypes: true});
	} catch {
		return [];
	}
}

/** The JavaScript and TypeScript files below a folder, nearest first, outside node_modules and hidden folders. Started in a home folder, the walk must still end at once. */
export function projectFiles(root: string, maxEntries = 50_000): string[] {
	const files: string[] = [];
	const folders = [root];
	let seen = 0;
	for (const folder of folders) {
		for (const entry of seen < maxEntries ? entriesOf(folder) : []) {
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
