// The process table of the system that tdbg is running on.
import process from 'node:process';
import {linux} from './linux.js';
import {macos} from './macos.js';
import type {ProcessTable} from './process-table.js';
import {signal} from './signals.js';

export const processes: ProcessTable = process.platform === 'linux' ? linux : macos;

/** Kills the processes and all below them, in any process group. A paused program could not act on a gentler signal. */
export function killTrees(pids: Iterable<number>): void {
	for (const pid of [...pids].flatMap(root => processes.treeOf(root))) {
		signal(pid, 'SIGKILL');
	}
}
