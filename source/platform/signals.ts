// Sending and hearing signals. The agent loads this inside the program, so it imports little.
import os from 'node:os';
import process from 'node:process';

export function signalName(signal: unknown): NodeJS.Signals | undefined {
	const [name] = Object.entries(os.constants.signals).find(([, number]) => number === signal) ?? [];
	return name as NodeJS.Signals | undefined;
}

export function signalNumber(name: NodeJS.Signals): number {
	return os.constants.signals[name];
}

/** The status that a shell gives for a process that the signal ended. */
export function statusAfter(name: NodeJS.Signals): number {
	return 128 + signalNumber(name);
}

/** Signals a process, or with a negative id a process group. Gives the code of any refusal, such as ESRCH. */
export function trySignal(id: number, name: NodeJS.Signals | 0): string | undefined {
	try {
		process.kill(id, name);
		return undefined;
	} catch (error) {
		return (error as NodeJS.ErrnoException).code ?? 'EINVAL';
	}
}

/** Whether the process, or with a negative id the process group, took the signal. */
export function signal(id: number, name: NodeJS.Signals | 0): boolean {
	return trySignal(id, name) === undefined;
}

/** Another user's process takes no signal, and yet is there. */
export function isGone(pid: number): boolean {
	return trySignal(pid, 0) === 'ESRCH';
}

export function onSignal(name: NodeJS.Signals, listener: () => void): void {
	process.on(name, listener);
}

/** Runs this process's listeners for a signal that the system has not sent. */
export function actAsIfSignalled(name: NodeJS.Signals): void {
	process.emit(name, name);
}

/** Stops tdbg's job, as Ctrl-Z would outside raw mode. Returns when the job is resumed. */
export function stopJob(): void {
	// Windows has no job control.
	if (process.platform === 'win32') {
		return;
	}

	const listeners = process.listeners('SIGTSTP');
	process.removeAllListeners('SIGTSTP');
	process.kill(0, 'SIGTSTP');
	for (const listener of listeners) {
		process.on('SIGTSTP', listener);
	}
}
