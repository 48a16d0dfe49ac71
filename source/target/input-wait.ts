import fs from 'node:fs';
import {treeOf} from '../support/process-tree.js';

/** The number of read(2) on x86-64 and on arm64. */
const readCall = /^(?:0|63) 0x([\da-f]+) /v;

function attempt<Value>(read: () => Value): Value | undefined {
	try {
		return read();
	} catch {
		return undefined;
	}
}

/** The descriptors that a process is blocked reading, or has asked its event loop to read. */
function awaitedDescriptors(pid: number): number[] {
	const text = (file: string): string => attempt(() => fs.readFileSync(`/proc/${pid}/${file}`, 'utf8')) ?? '';
	// Node makes its event loops before the program opens anything.
	const loops = Array.from({length: 24}, (_, descriptor) => text(`fdinfo/${descriptor}`)).join('');
	const blocked = readCall.exec(text('syscall'))?.[1];
	return [
		...[...loops.matchAll(/^tfd:\s*(\d+) events:\s*[\da-f]*[13579bdf] /gmv)].map(([, descriptor]) => Number(descriptor)),
		...(blocked ? [Number.parseInt(blocked, 16)] : []),
	];
}

/** Whether any process in the tree is waiting to read its terminal. Only Linux can tell. */
export function isWaitingForInput(root: number): boolean {
	const fileOf = (pid: number, descriptor: number): string | undefined => attempt(() => fs.readlinkSync(`/proc/${pid}/fd/${descriptor}`));
	const terminal = fileOf(root, 1);
	return terminal !== undefined && treeOf(root).some(pid => awaitedDescriptors(pid).slice(0, 64).some(descriptor => fileOf(pid, descriptor) === terminal));
}
