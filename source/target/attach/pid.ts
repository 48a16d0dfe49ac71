// Finds, or opens, the inspector of a process on this machine.
import {setTimeout as sleep} from 'node:timers/promises';
import {processes} from '../../platform/processes.js';
import {signal, trySignal} from '../../platform/signals.js';
import {causeOf, codeOf, UserError} from '../../support/errors.js';
import {loggedAs} from '../../support/log.js';
import {
	addressText, discover, type Address, type Endpoint,
} from './endpoint.js';

/** How long a process has to open its inspector, in milliseconds. */
const openingTime = 3000;
/** If no new port has come by then, the inspector may have been open all along. */
const newPortTime = 700;
/** How long a port has to say whether it is an inspector. */
const answerTime = 500;

/** SIGUSR1 opens Node's inspector, and ends almost anything else. */
function checkIsNode(pid: number): void {
	const missing = `No process has pid ${pid}.`;
	const refusal = trySignal(pid, 0);
	if (refusal) {
		throw new UserError(refusal === 'ESRCH' ? missing : `Cannot attach to process ${pid}: permission denied.`);
	}

	let name: string;
	try {
		name = processes.executableName(pid);
	} catch (error) {
		const isMissing = codeOf(error) === 'ENOENT';
		throw new UserError(isMissing ? missing : `Cannot attach to process ${pid}: ${causeOf(error)}.`);
	}

	if (!/^node(?:js)?[\d.\-]*$/v.test(name)) {
		throw new UserError(`Process ${pid} is ${name}, not Node. It was not signalled.`);
	}
}

async function firstInspector(addresses: Address[]): Promise<Endpoint | undefined> {
	const answers = addresses.map(async address => discover(address, answerTime));
	return answers.length > 0 ? Promise.any(answers).catch(loggedAs('looking for an inspector')) : undefined;
}

/** A loopback port in a container is not this machine's, and the same number here may be anybody's. */
function checkSharesNetwork(pid: number): void {
	if (processes.hasOwnNetwork(pid)) {
		throw new UserError(`Process ${pid} has a network of its own. `
			+ 'Run tdbg inside its container, or publish its inspector\'s port and attach to that.');
	}
}

/** Finds or opens the inspector. Ports that the process had before may be the program's own, and are asked last. */
export async function inspectorOf(pid: number): Promise<{endpoint: Endpoint; opened: boolean}> {
	checkIsNode(pid);
	checkSharesNetwork(pid);
	const before = processes.listeners(pid);
	const canSignal = processes.catchesSignal(pid, 'SIGUSR1') ?? true;
	const commandLine = processes.commandLine(pid);
	const mayBeOpen = !canSignal || commandLine === undefined || /--inspect(?!-port)/v.test(commandLine);
	const open = mayBeOpen ? await firstInspector(before) : undefined;
	if (open) {
		return {endpoint: open, opened: false};
	}

	if (!canSignal) {
		throw new UserError(`Process ${pid} does not take SIGUSR1, so its inspector cannot be opened. `
			+ 'It was not signalled.');
	}

	signal(pid, 'SIGUSR1');
	const known = new Set(before.map(address => addressText(address)));
	const start = performance.now();
	let unasked = mayBeOpen ? [] : before;
	/* eslint-disable no-await-in-loop -- nothing announces a new port */
	while (performance.now() - start < openingTime) {
		const isLate = performance.now() - start > newPortTime;
		const candidates = processes.listeners(pid).filter(address => !known.has(addressText(address)));
		if (isLate) {
			candidates.push(...unasked);
			unasked = [];
		}

		const endpoint = await firstInspector(candidates);
		if (endpoint) {
			return {endpoint, opened: !known.has(addressText(endpoint.address))};
		}

		await sleep(20);
	}
	/* eslint-enable no-await-in-loop */

	throw new UserError(`Process ${pid} did not open its inspector. `
		+ 'Its port may be taken (start it with --inspect-port=0), or it may use SIGUSR1 itself, or be blocked.');
}
