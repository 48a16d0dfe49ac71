// Finds, or opens, the inspector of a process on this machine.
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {setTimeout as sleep} from 'node:timers/promises';
import {causeOf, codeOf, UserError} from '../../support/errors.js';
import {
	addressText, discover, type Address, type Endpoint,
} from './endpoint.js';

const hasProc = process.platform === 'linux';
const openingTime = 3000;
/** If no new port has come by then, the inspector may have been open all along. */
const earlyLook = 700;
const probeTime = 500;

const run = (command: string, ...arguments_: string[]): string => execFileSync(command, arguments_, {encoding: 'utf8'});

/** SIGUSR1 opens Node's inspector, and ends almost anything else. */
function checkIsNode(pid: number): void {
	let executable: string;
	try {
		process.kill(pid, 0);
		executable = hasProc ? fs.readlinkSync(`/proc/${pid}/exe`).replace(/ \(deleted\)$/v, '') : run('ps', '-o', 'comm=', '-p', String(pid)).trim();
	} catch (error) {
		throw new UserError(['ESRCH', 'ENOENT'].includes(codeOf(error) ?? '') ? `No process has pid ${pid}.` : `Cannot attach to process ${pid}: ${causeOf(error)}.`);
	}

	if (!/^node(?:js)?[\d.\-]*$/v.test(path.basename(executable))) {
		throw new UserError(`Process ${pid} is ${path.basename(executable)}, not Node. It was not signalled.`);
	}
}

function takesSignal(pid: number): boolean {
	const caught = hasProc ? /^SigCgt:\s*(\w+)/mv.exec(fs.readFileSync(`/proc/${pid}/status`, 'utf8'))?.[1] : undefined;
	return caught === undefined || Number.parseInt(caught.slice(-8), 16).toString(2).at(-os.constants.signals.SIGUSR1) === '1';
}

/** /proc writes an address as little-endian words. A wildcard is reached by loopback. */
function hostOf(hex: string): string {
	const bytes = hex.match(/.{8}/gv)!.flatMap(word => word.match(/../gv)!.toReversed());
	if (/^0+$/v.test(hex)) {
		return bytes.length === 4 ? '127.0.0.1' : '::1';
	}

	return bytes.length === 4 ? bytes.map(byte => Number.parseInt(byte, 16)).join('.') : bytes.join('').match(/.{4}/gv)!.join(':');
}

function listeningAddresses(pid: number): Address[] {
	const read = (get: () => string): string => {
		try {
			return get();
		} catch {
			return '';
		}
	};

	if (!hasProc) {
		return [...read(() => run('lsof', '-a', '-p', String(pid), '-iTCP', '-sTCP:LISTEN', '-nP', '-Fn')).matchAll(/^n\[?(.+?)\]?:(\d+)$/gmv)]
			.map(([, host, port]) => ({host: host === '*' ? '127.0.0.1' : host!, port: Number(port)}));
	}

	const sockets = new Set(read(() => fs.readdirSync(`/proc/${pid}/fd`).join(' ')).split(' ').map(descriptor => read(() => fs.readlinkSync(`/proc/${pid}/fd/${descriptor}`))));
	return ['tcp', 'tcp6'].flatMap(table => read(() => fs.readFileSync(`/proc/${pid}/net/${table}`, 'utf8')).split('\n'))
		.map(row => row.trim().split(/\s+/v))
		.filter(fields => fields[3] === '0A' && sockets.has(`socket:[${fields[9]}]`))
		.map(fields => fields[1]!.split(':'))
		.map(([host, port]) => ({host: hostOf(host!), port: Number.parseInt(port!, 16)}));
}

async function firstInspector(addresses: Address[]): Promise<Endpoint | undefined> {
	return Promise.any(addresses.map(async address => discover(address, probeTime))).catch(() => undefined);
}

/** A loopback port in a container is not this machine's, and the same number here may be anybody's. */
function checkSharesNetwork(pid: number): void {
	if (hasProc && fs.existsSync(`/proc/${pid}/ns/net`) && fs.readlinkSync(`/proc/${pid}/ns/net`) !== fs.readlinkSync('/proc/self/ns/net')) {
		throw new UserError(`Process ${pid} has a network of its own. Run tdbg inside its container, or publish its inspector's port and attach to that.`);
	}
}

/** The process's own ports get a request only as a last resort: they are the program's. */
export async function inspectorOf(pid: number): Promise<{endpoint: Endpoint; opened: boolean}> {
	checkIsNode(pid);
	checkSharesNetwork(pid);
	const before = listeningAddresses(pid);
	const canSignal = takesSignal(pid);
	const mayBeOpen = !canSignal || !hasProc || /--inspect(?!-port)/v.test(fs.readFileSync(`/proc/${pid}/cmdline`, 'utf8'));
	const open = mayBeOpen ? await firstInspector(before) : undefined;
	if (open) {
		return {endpoint: open, opened: false};
	}

	if (!canSignal) {
		throw new UserError(`Process ${pid} does not take SIGUSR1, so its inspector cannot be opened. It was not signalled.`);
	}

	process.kill(pid, 'SIGUSR1');
	const known = new Set(before.map(address => addressText(address)));
	const start = performance.now();
	let unasked = mayBeOpen ? [] : before;
	/* eslint-disable no-await-in-loop -- nothing announces a new port */
	while (performance.now() - start < openingTime) {
		const isLate = performance.now() - start > earlyLook;
		const endpoint = await firstInspector([...listeningAddresses(pid).filter(address => !known.has(addressText(address))), ...(isLate ? unasked : [])]);
		if (endpoint) {
			return {endpoint, opened: !known.has(addressText(endpoint.address))};
		}

		unasked = isLate ? [] : unasked;
		await sleep(20);
	}
	/* eslint-enable no-await-in-loop */

	throw new UserError(`Process ${pid} did not open its inspector. Its port may be taken (start it with --inspect-port=0), or it may use SIGUSR1 itself, or be blocked.`);
}
