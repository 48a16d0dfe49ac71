// Tells a watcher's restart of the program from other reasons for which a process is told to end.
import path from 'node:path';
import type {Hello} from '../../agent/protocol.js';
import {shortPath} from '../../sources/paths.js';
import {modifiedAt} from '../../sources/versions.js';
import type {Thread} from '../engine/thread.js';

const watcherScript = /[\/\\](?:nodemon|(?:ts-)?node-dev|tsnd)(?:[\/\\]|\.js$|$)/v;

/** Whether the process is a watcher that tdbg knows, or is run by `node --watch`. */
export function showsWatcher({argv: [, script = '', verb], flags}: Hello): boolean {
	const isTsx = /[\/\\]tsx(?:[\/\\]|$)/v.test(script) && verb === 'watch';
	return isTsx || watcherScript.test(script) || /(?:^| )--watch(?: |$)/v.test(flags);
}

/** The script that a process runs, by its arguments. ts-node-dev and node-dev run it through a script of their own. */
export function scriptIn([, script = '', wrapped]: string[]): string {
	return wrapped !== undefined && /node-dev[\/\\]lib[\/\\]wrap\.js$/v.test(script) ? path.resolve(wrapped) : script;
}

/** The name of a file of the user's that the thread has loaded, and that was saved after `time`. */
export function fileSavedSince({scripts}: Thread, time: number): string | undefined {
	const own = scripts.all().filter(script => scripts.isOwn(script));
	// A rebuild writes every compiled file, so the originals come first.
	const files = [...own.flatMap(script => script.map?.files ?? []), ...own.map(script => script.file)];
	const saved = files.find(file => modifiedAt(file) > time);
	return saved && shortPath(saved);
}
