// What both front ends ask of the terminal.
import {Buffer} from 'node:buffer';
import process from 'node:process';

export const markPastes = {on: '\u001B[?2004h', off: '\u001B[?2004l'};

/** OSC 52 reaches the clipboard of the machine that the user sits at. */
export function copySequence(text: string): string {
	return `\u001B]52;c;${Buffer.from(text).toString('base64')}\u0007`;
}

/** Stops tdbg's job, as Ctrl-Z would outside raw mode. Returns when the job is resumed. */
export function stopJob(): void {
	const listeners = process.listeners('SIGTSTP');
	process.removeAllListeners('SIGTSTP');
	process.kill(0, 'SIGTSTP');
	for (const listener of listeners) {
		process.on('SIGTSTP', listener);
	}
}
