// Finds the folder in which a project's state is saved.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import type {Program} from '../../target/target.js';

/**
The nearest folder with a package.json or a .git, from the script's on. With none, it is the working folder if the
script is in that, and else the script's.
*/
function projectOf({script}: Program): string {
	const isOwnScript = script && !script.includes(`${path.sep}node_modules${path.sep}`);
	const start = isOwnScript ? path.dirname(script) : process.cwd();
	for (let folder = start; folder !== path.dirname(folder); folder = path.dirname(folder)) {
		if (['package.json', '.git'].some(name => fs.existsSync(path.join(folder, name)))) {
			return folder;
		}
	}

	return start.startsWith(process.cwd() + path.sep) ? process.cwd() : start;
}

/** FNV-1a. Node's own hashes take longer to load than all else that tdbg does here. */
function fingerprint(text: string): string {
	let hash = 0xCB_F2_9C_E4_84_22_23_25n;
	for (const character of text) {
		// eslint-disable-next-line no-bitwise -- that is the algorithm
		hash = BigInt.asUintN(64, (hash ^ BigInt(character.codePointAt(0)!)) * 0x1_00_00_00_01_B3n);
	}

	return hash.toString(16).padStart(16, '0');
}

/** Where the project's history, breakpoints and watches are saved. */
export function stateFolder(program: Program): string {
	const {XDG_STATE_HOME: given = ''} = process.env;
	const project = projectOf(program);
	const stateHome = path.isAbsolute(given) ? given : path.join(os.homedir(), '.local', 'state');
	const name = path.basename(project).slice(0, 60);
	return path.join(stateHome, 'tdbg', `${name}-${fingerprint(project)}`);
}
