// There is no /proc on macOS, which tells of its processes through ps(1) and lsof(8). The BSDs take the same commands.
import {spawnSync} from 'node:child_process';
import path from 'node:path';
import type {Listener, ProcessTable} from './process-table.js';

/** Both tools end with status 1 when they find nothing, so only their output counts. A missing tool gives none. */
function outputOf(command: string, ...arguments_: string[]): string {
	return spawnSync(command, arguments_, {encoding: 'utf8', maxBuffer: 2 ** 26}).stdout ?? '';
}

/** A process and all below it, from lines of a pid and its parent's. */
export function treeIn(listing: string, root: number): number[] {
	const pairs = [...listing.matchAll(/^ *(\d+) +(\d+) *$/gmv)]
		.map(([, pid, parent]) => [Number(pid), Number(parent)] as const);
	const tree = new Set([root]);
	for (const member of tree) {
		for (const [pid] of pairs.filter(([, parent]) => parent === member)) {
			tree.add(pid);
		}
	}

	return [...tree];
}

/** The column is padded with spaces. Some systems give a path in it. */
export function nameIn(column: string): string {
	return path.posix.basename(column.trim());
}

/** Reads lsof's fields, one a line: `t` has a socket's family, and then `n` has its address. */
export function listenersIn(fields: string): Listener[] {
	return [...fields.matchAll(/^tIPv([46])\nn\[?(.+?)\]?:(\d+)$/gmv)].map(([, family, host, port]) => {
		const loopback = family === '4' ? '127.0.0.1' : '::1';
		return {host: host === '*' ? loopback : host!, port: Number(port)};
	});
}

export const macos: ProcessTable = {
	// All after `=` is the column's heading, so each column has an `-o` of its own.
	treeOf: pid => treeIn(outputOf('ps', '-A', '-o', 'pid=', '-o', 'ppid='), pid),
	executableName(pid) {
		// Not `comm`: on macOS that is argv[0], which is a path, or whatever `process.title` was set to.
		const name = nameIn(outputOf('ps', '-o', 'ucomm=', '-p', String(pid)));
		if (name === '') {
			throw new Error('ps does not list it');
		}

		return name;
	},
	// A title overwrites the arguments that ps shows.
	commandLine: () => undefined,
	// With -E, ps joins the variables with spaces, and they cannot be told apart again.
	environment: () => undefined,
	// The ps of macOS has no column for it.
	catchesSignal: () => undefined,
	listeners: pid => listenersIn(outputOf('lsof', '-a', '-p', String(pid), '-iTCP', '-sTCP:LISTEN', '-nP', '-Ftn')),
	hasOwnNetwork: () => false,
	isWaitingForInput: () => undefined,
};
