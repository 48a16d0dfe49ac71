// Linux tells of its processes in /proc.
import fs from 'node:fs';
import path from 'node:path';
import type {Listener, ProcessTable} from './process-table.js';
import {signalNumber} from './signals.js';

/** The number of read(2) on x86-64 and on arm64. */
const readCall = /^(?:0|63) 0x([\da-f]+) /v;
/** A line of an epoll's `fdinfo` whose mask of events is odd, which is to say that it has EPOLLIN. */
const watchedForInput = /^tfd:\s*(\d+) events:\s*[\da-f]*[13579bdf] /gmv;
/** The state of a listening socket in /proc/net/tcp. */
const listening = '0A';

/** An entry of /proc goes with its process or descriptor at any moment, and may be another user's. */
function unlessGone<Value>(read: () => Value): Value | undefined {
	try {
		return read();
	} catch (error) {
		if ((error as NodeJS.ErrnoException).syscall === undefined) {
			throw error;
		}

		return undefined;
	}
}

const textOf = (pid: number, file: string): string =>
	unlessGone(() => fs.readFileSync(`/proc/${pid}/${file}`, 'utf8')) ?? '';
const linkOf = (pid: number | 'self', file: string): string | undefined =>
	unlessGone(() => fs.readlinkSync(`/proc/${pid}/${file}`));
const entriesOf = (pid: number, folder: string): string[] =>
	unlessGone(() => fs.readdirSync(`/proc/${pid}/${folder}`)) ?? [];

/** Reads the mask of caught signals in /proc/PID/status, in which signal 1 is the lowest bit. */
export function isCaught(status: string, signal: number): boolean | undefined {
	const mask = /^SigCgt:\s*([\da-f]+)$/mv.exec(status)?.[1];
	return mask === undefined ? undefined : BigInt(`0x${mask}`).toString(2).at(-signal) === '1';
}

/** An address in /proc is written as little-endian words. */
function hostOf(hex: string): string {
	const bytes = hex.match(/.{8}/gv)!.flatMap(word => word.match(/../gv)!.toReversed());
	const isVersion4 = bytes.length === 4;
	const isWildcard = /^0+$/v.test(hex);
	if (isWildcard) {
		return isVersion4 ? '127.0.0.1' : '::1';
	}

	return isVersion4
		? bytes.map(byte => Number.parseInt(byte, 16)).join('.')
		: bytes.join('').match(/.{4}/gv)!.join(':');
}

/** The listening sockets in /proc/PID/net/tcp or tcp6, among those that the process's descriptors link to. */
export function listenersIn(table: string, links: Array<string | undefined>): Listener[] {
	const owned = new Set(links);
	return table.split('\n')
		.map(row => row.trim().split(/\s+/v))
		.filter(fields => fields[3] === listening && owned.has(`socket:[${fields[9]}]`))
		.map(fields => fields[1]!.split(':'))
		.map(([host, port]) => ({host: hostOf(host!), port: Number.parseInt(port!, 16)}));
}

/** The descriptors that event loops watch for input, by their `fdinfo`, and the one that a blocked `syscall` reads. */
export function awaitedDescriptors(loops: string, syscall: string): number[] {
	const descriptors = [...loops.matchAll(watchedForInput)].map(([, descriptor]) => Number(descriptor));
	const blocked = readCall.exec(syscall)?.[1];
	if (blocked) {
		descriptors.push(Number.parseInt(blocked, 16));
	}

	return descriptors;
}

function isReading(pid: number, file: string): boolean {
	// Node makes its event loops before the program opens anything.
	const loops = Array.from({length: 24}, (_, descriptor) => textOf(pid, `fdinfo/${descriptor}`)).join('');
	const descriptors = awaitedDescriptors(loops, textOf(pid, 'syscall')).slice(0, 64);
	return descriptors.some(descriptor => linkOf(pid, `fd/${descriptor}`) === file);
}

function treeOf(pid: number): number[] {
	const children = entriesOf(pid, 'task').flatMap(task => textOf(pid, `task/${task}/children`).match(/\d+/gv) ?? []);
	return [pid, ...children.flatMap(child => treeOf(Number(child)))];
}

export const linux: ProcessTable = {
	treeOf,
	executableName: pid => path.basename(fs.readlinkSync(`/proc/${pid}/exe`).replace(/ \(deleted\)$/v, '')),
	commandLine: pid => textOf(pid, 'cmdline').replaceAll('\0', ' '),
	environment(pid) {
		const pairs = [...textOf(pid, 'environ').matchAll(/([^\0=]+)=([^\0]*)/gv)];
		return pairs.length > 0 ? new Map(pairs.map(([, name, value]) => [name!, value!])) : undefined;
	},
	catchesSignal: (pid, name) => isCaught(textOf(pid, 'status'), signalNumber(name)),
	listeners(pid) {
		const links = entriesOf(pid, 'fd').map(descriptor => linkOf(pid, `fd/${descriptor}`));
		return ['tcp', 'tcp6'].flatMap(table => listenersIn(textOf(pid, `net/${table}`), links));
	},
	hasOwnNetwork(pid) {
		const network = linkOf(pid, 'ns/net');
		return network !== undefined && network !== linkOf('self', 'ns/net');
	},
	isWaitingForInput(root) {
		const terminal = linkOf(root, 'fd/1');
		return terminal !== undefined && treeOf(root).some(pid => isReading(pid, terminal));
	},
};
