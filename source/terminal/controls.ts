// What both front ends ask of the terminal.
import {Buffer} from 'node:buffer';

export const markPastes = {on: '\u001B[?2004h', off: '\u001B[?2004l'};

/** OSC 52 reaches the clipboard of the machine that the user sits at. */
export function copySequence(text: string): string {
	return `\u001B]52;c;${Buffer.from(text).toString('base64')}\u0007`;
}
