import fs from 'node:fs';
import path from 'node:path';
import {shortPath} from '../sources/paths.js';
import {messageOf} from '../support/errors.js';
import {isAlive} from './model.js';
import type {Session} from './session.js';

const interval = 150;

function stampOf(file: string): string | undefined {
	const stats = fs.statSync(file, {throwIfNoEntry: false});
	return stats && `${stats.ino} ${stats.size} ${stats.mtimeMs}`;
}

/** JSON is loaded without becoming a script, so V8 never tells of it. */
function dataFilesOf(file: string): string[] {
	try {
		return [...fs.readFileSync(file, 'utf8').matchAll(/\b(?:require|from|import)\s*\(?\s*["'](\.[^"']*\.json)["']/gv)].map(([, name]) => path.resolve(path.dirname(file), name!));
	} catch {
		return [];
	}
}

/**
Restarts the program when one of the user's files that it loaded changes.
It polls, because change events do not cross the mounts of containers and networks, and come too late for a file just loaded.
*/
export function restartOnChange(session: Session): void {
	const known = new Set(session.program.script ? [session.program.script] : []);
	const stamps = new Map<string, string | undefined>();
	let changing: string | undefined;
	const watch = (file: string): void => {
		known.add(file);
		stamps.set(file, stamps.get(file) ?? stampOf(file));
	};

	session.sources.loaded.subscribe(file => {
		if (session.sources.owners.isProject(file)) {
			for (const watched of [file, ...dataFilesOf(file)]) {
				watch(watched);
			}
		}
	});
	session.events.subscribe(event => {
		if (event.type === 'state' && event.state.kind === 'running' && event.state.activity === 'starting') {
			// The run may build the very files that it then loads.
			stamps.clear();
		} else if (event.type === 'state' && !isAlive(event.state)) {
			// A run that failed early did not load the file that is to be mended.
			// And one that ended at once may have had no time to tell what it loaded.
			for (const file of [...known].flatMap(name => [name, ...dataFilesOf(name)])) {
				watch(file);
			}
		}
	});

	// It acts once the files have been still for a turn, as an editor may save in several writes.
	setInterval(() => {
		const changed = [...stamps].map(([file, stamp]) => [file, stamp, stampOf(file)] as const).filter(([, before, now]) => now !== undefined && now !== before);
		for (const [file, , now] of changed) {
			stamps.set(file, now);
		}

		if (changing && changed.length === 0) {
			session.notify(`${shortPath(changing)} changed. Restarting.`);
			session.restart().catch((error: unknown) => {
				session.notify(messageOf(error));
			});
		}

		changing = changed[0]?.[0];
	}, interval).unref();
}
