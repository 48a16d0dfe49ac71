import process from 'node:process';
import type {Line} from '../commands/lines.js';
import {defer, type Deferred} from '../support/async.js';
import type {Size} from '../target/target.js';
import type {Key} from '../terminal/decoder.js';
import type {Writer} from './writer.js';

const byLine = new Set(['enter', 'down']);
const byPage = new Set([' ', 'pagedown']);
const quits = new Set(['q', 'escape', 'ctrl-c', 'ctrl-g']);

const eraseLine = '\r\u001B[K';
const inReverseVideo = (text: string): string => `\u001B[7m${text}\u001B[m`;

/** How many of the lines fit in so many rows. It is at least one, so that a key always brings something. */
function countThatFit(lines: Line[], {columns, rows}: Size): number {
	let used = 0;
	for (const [index, {text}] of lines.entries()) {
		used += Math.max(1, Math.ceil(text.length / columns));
		if (used > rows && index > 0) {
			return index;
		}
	}

	return lines.length;
}

/** Shows long output as `more` does, so that it all stays in the terminal's own scrollback. */
export class Pager {
	#key: Deferred<string> | undefined;

	constructor(private readonly writer: Writer) {}

	get isOpen(): boolean {
		return this.#key !== undefined;
	}

	/** Gives whether the key was the pager's own. Any other key ends the paging too, and is then typed. */
	takes({name}: Key): boolean {
		const waiting = this.#key;
		this.#key = undefined;
		waiting?.resolve(name);
		return waiting !== undefined && [byLine, byPage, quits].some(keys => keys.has(name));
	}

	/** `waits` is called when it begins to wait for a key. */
	async show(lines: Line[], {columns, rows}: Size, waits: () => void): Promise<void> {
		const rest = [...lines];
		let room = rows - 1;
		while (room > 0) {
			this.writer.lines(rest.splice(0, countThatFit(rest, {columns, rows: room})));
			if (rest.length === 0) {
				return;
			}

			// eslint-disable-next-line no-await-in-loop -- a page for each key
			const name = await this.#ask(rest.length, columns, waits);
			if (!byPage.has(name) && !byLine.has(name)) {
				return;
			}

			room = byPage.has(name) ? rows - 1 : 1;
		}
	}

	/** Gives the name of the key that is pressed. */
	async #ask(count: number, columns: number, waits: () => void): Promise<string> {
		this.#key = defer<string>();
		waits();
		const question = `-- ${count} more: Space for a page, Enter for a line, q to stop --`;
		process.stdout.write(inReverseVideo(question.slice(0, columns - 1)));
		const name = await this.#key.promise;
		process.stdout.write(eraseLine);
		return name;
	}
}
