import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import type {Program} from '../../target/target.js';

/** The nearest folder with a package.json or a .git, from the script's on. With none, it is where that search began. */
function projectOf({script}: Program): string {
	const start = script && !script.includes(`${path.sep}node_modules${path.sep}`) ? path.dirname(script) : process.cwd();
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
	return path.join(path.isAbsolute(given) ? given : path.join(os.homedir(), '.local', 'state'), 'tdbg', `${path.basename(project).slice(0, 60)}-${fingerprint(project)}`);
}
