// `--watch`: restarts the program when one of the user's files that it loaded changes.
// It polls, because change events do not cross the mounts of containers and networks, and come too late for a file
// that has just been loaded.
import fs from 'node:fs';
import path from 'node:path';
import {shortPath} from '../../sources/paths.js';
import type {Sources} from '../../sources/sources.js';
import {messageOf} from '../../support/errors.js';
import {ignoreSystemError} from '../../support/refusals.js';
import {isAlive, isDoing} from '../model.js';
import type {SessionState} from '../state.js';
import type {Launcher} from './launcher.js';

const pollInterval = 150;
const jsonImport = /\b(?:require|from|import)\s*\(?\s*["'](\.[^"']*\.json)["']/gv;

/** A text that changes whenever the file does. */
function stampOf(file: string): string | undefined {
	const stats = fs.statSync(file, {throwIfNoEntry: false});
	return stats && `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
}

/** JSON is loaded without becoming a script, so V8 never tells of it. */
function jsonFilesOf(file: string): string[] {
	try {
		const imports = [...fs.readFileSync(file, 'utf8').matchAll(jsonImport)];
		return imports.map(([, name]) => path.resolve(path.dirname(file), name!));
	} catch (error) {
		ignoreSystemError(error);
		return [];
	}
}

export function restartOnChange(
	launcher: Launcher,
	state: SessionState,
	sources: Sources,
	script: string | undefined,
): void {
	/** The files of every run so far. */
	const known = new Set(script ? [script] : []);
	/** The files that are being watched. */
	const stamps = new Map<string, string | undefined>();
	const watch = (loaded: string): void => {
		for (const file of [loaded, ...jsonFilesOf(loaded)]) {
			known.add(file);
			stamps.set(file, stamps.get(file) ?? stampOf(file));
		}
	};

	const takeChanged = (): string[] => [...stamps].flatMap(([file, before]) => {
		const now = stampOf(file) ?? before;
		stamps.set(file, now);
		return now === before ? [] : [file];
	});

	sources.loaded.subscribe(file => {
		if (sources.owners.isProject(file)) {
			watch(file);
		}
	});
	state.events.subscribe(event => {
		if (event.type === 'state' && isDoing(event.state, 'starting')) {
			// The run may build the very files that it then loads.
			stamps.clear();
		} else if (event.type === 'state' && !isAlive(event.state)) {
			// A run that failed early did not load the file that is to be mended.
			// And one that ended at once may have had no time to tell what it loaded.
			for (const file of new Set(known)) {
				watch(file);
			}
		}
	});

	// It acts once the files have been still for a turn, as an editor may save in several writes.
	let changing: string | undefined;
	setInterval(() => {
		const [changed] = takeChanged();
		if (changing && !changed) {
			state.notify(`${shortPath(changing)} changed. Restarting.`);
			launcher.restart().catch((error: unknown) => {
				state.notify(messageOf(error));
			});
		}

		changing = changed;
	}, pollInterval).unref();
}
