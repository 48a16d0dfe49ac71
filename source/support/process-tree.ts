import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import process from 'node:process';
import {codeOf} from './errors.js';

/** Whether the process, or with a negative id the process group, took the signal. */
export function signal(id: number, name: NodeJS.Signals | 0): boolean {
	try {
		return process.kill(id, name);
	} catch {
		return false;
	}
}

/** Another user's process takes no signal, and yet is there. */
export function isGone(pid: number): boolean {
	try {
		return !process.kill(pid, 0);
	} catch (error) {
		return codeOf(error) === 'ESRCH';
	}
}

function childrenOf(pid: number): number[] {
	try {
		const listing = process.platform === 'linux'
			? fs.readdirSync(`/proc/${pid}/task`).map(task => fs.readFileSync(`/proc/${pid}/task/${task}/children`, 'utf8')).join(' ')
			: execFileSync('pgrep', ['-P', String(pid)], {encoding: 'utf8'});
		return listing.split(/\s+/v).filter(Boolean).map(Number);
	} catch {
		return [];
	}
}

export function treeOf(pid: number): number[] {
	return [pid, ...childrenOf(pid).flatMap(child => treeOf(child))];
}

/** Kills the processes and all below them, those in other process groups too. A paused program could not act on a gentler signal. */
export function killTrees(pids: Iterable<number>): void {
	for (const pid of [...pids].flatMap(root => treeOf(root))) {
		signal(pid, 'SIGKILL');
	}
}
