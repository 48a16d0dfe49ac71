// Runs the user's own editor, in the terminal that tdbg has.
import {once} from 'node:events';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {processes} from '../platform/processes.js';
import {spawnCommandLine} from '../platform/shell.js';
import {signal} from '../platform/signals.js';
import type {Place} from '../session/model.js';
import {shortPath} from '../sources/paths.js';
import {UserError} from '../support/errors.js';
import {endWithProcess} from '../support/lifetime.js';

/** Gives the terminal to a task for a while, and tells it the descriptor that keys come from. */
export type Lend = <Value>(task: (keyboard: number | 'ignore') => Promise<Value>) => Promise<Value>;

/** A shell's exit status when it cannot find the command. */
const commandNotFound = 127;

function placeArguments(editor: string, {file, line}: Place): string[] {
	const name = path.basename(editor.split(' ')[0]!);
	if (['code', 'codium', 'cursor'].includes(name)) {
		return ['--goto', `${file}:${line}`];
	}

	return ['hx', 'helix', 'subl', 'zed'].includes(name) ? [`${file}:${line}`] : [`+${line}`, file];
}

/** Opens the user's editor at a place, and waits for it. Gives whether the file changed. */
export async function editFile(place: Place, lend: Lend): Promise<boolean> {
	const editor = [process.env.VISUAL, process.env.EDITOR].find(Boolean) ?? 'vi';
	const modified = (): number | undefined => fs.statSync(place.file, {throwIfNoEntry: false})?.mtimeMs;
	const before = modified();
	if (before === undefined) {
		throw new UserError(`${shortPath(place.file)} is not a file on this machine.`);
	}

	const [status] = await lend(async keyboard => {
		// The variable may have flags too, so a shell reads it. The shell never interprets the file's name.
		const child = spawnCommandLine(editor, placeArguments(editor, place), keyboard);
		// An editor that is asked to end keeps a copy of its changes, and restores the terminal.
		const forget = endWithProcess(() => {
			for (const pid of processes.treeOf(child.pid!)) {
				signal(pid, 'SIGTERM');
			}
		});
		return (once(child, 'exit') as Promise<[number | undefined]>).finally(forget);
	});
	if (status === commandNotFound) {
		throw new UserError(`Cannot run the editor "${editor}". Set VISUAL or EDITOR.`);
	}

	if (status) {
		throw new UserError(`The editor "${editor}" ended with code ${status}.`);
	}

	return modified() !== before;
}
