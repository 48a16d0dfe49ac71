// Warns of a Node process in the program's tree that will never connect to tdbg.
import process from 'node:process';
import {isNodeCommand} from '../agent/injection.js';
import {socketVariable} from '../agent/protocol.js';
import {processes} from '../platform/processes.js';
import {ignoreSystemError} from '../support/refusals.js';

const interval = 2000;
const longestCommand = 80;

function isNode(pid: number): boolean {
	try {
		return isNodeCommand(processes.executableName(pid));
	} catch (error) {
		ignoreSystemError(error, 'ENOENT', 'ESRCH', 'EACCES');
		return false;
	}
}

/** Why the process is a Node that will never connect, if the system tells enough to know that. */
function obstacleOf(pid: number): string | undefined {
	const environment = processes.environment(pid);
	if (!environment || !isNode(pid)) {
		return undefined;
	}

	const options = environment.get('NODE_OPTIONS') ?? '';
	const [wait] = /--inspect-(?:brk|wait)\b/v.exec(`${processes.commandLine(pid)} ${options}`) ?? [];
	if (wait) {
		return `It waits under ${wait}`;
	}

	const isLost = !options.includes('preload.cjs') || !environment.has(socketVariable);
	return isLost ? `It was started without tdbg's NODE_OPTIONS or ${socketVariable}` : undefined;
}

/**
Says so, once, if a Node runs at or below `root` out of tdbg's reach, such as one that a shell starts by its path with
other NODE_OPTIONS. It must be seen twice, so that a short-lived one passes. Gives the function that ends the search.
*/
export function reportUndebuggedNode(
	root: number,
	connected: ReadonlySet<number>,
	notify: (text: string) => void,
): () => void {
	let suspects = new Set<number>();
	const timer = setInterval(() => {
		const undebugged = processes.treeOf(root).filter(pid => !connected.has(pid) && obstacleOf(pid));
		const pid = undebugged.find(candidate => suspects.has(candidate));
		const obstacle = pid && obstacleOf(pid);
		suspects = new Set(undebugged);
		if (obstacle) {
			stop();
			const command = processes.commandLine(pid)?.trim().slice(0, longestCommand);
			notify(`Process ${pid} (${command}) is not debugged. ${obstacle}. `
				+ `Have it started as "node" from PATH, or use "tdbg attach ${pid}".`);
		}
	}, interval).unref();
	const stop = (): void => {
		clearInterval(timer);
	};

	// This system does not tell the environment of a process, so the search could find nothing.
	if (!processes.environment(process.pid)) {
		stop();
	}

	return stop;
}
