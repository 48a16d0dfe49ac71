import process from 'node:process';
import type {Line} from '../commands/lines.js';
import {defer, type Deferred} from '../support/async.js';
import type {Size} from '../target/target.js';
import type {Key} from '../terminal/decoder.js';
import type {Writer} from './writer.js';

const byLine = new Set(['enter', 'down']);
const byPage = new Set([' ', 'pagedown']);
const quits = new Set(['q', 'escape', 'ctrl-c', 'ctrl-g']);

/** Shows long output as `more` does, so that it all stays in the terminal's own scrollback. */
export class Pager {
	#key: Deferred<string> | undefined;

	constructor(private readonly writer: Writer) {}

	get isOpen(): boolean {
		return this.#key !== undefined;
	}

	/** Any other key ends the paging too, and is then typed. */
	takes({name}: Key): boolean {
		const waiting = this.#key;
		this.#key = undefined;
		waiting?.resolve(name);
		return waiting !== undefined && [byLine, byPage, quits].some(keys => keys.has(name));
	}

	/** `waits` is called when it begins to wait for a key. */
	async show(lines: Line[], {columns, rows}: Size, waits: () => void): Promise<void> {
		const heightOf = ({text}: Line): number => Math.max(1, Math.ceil(text.length / columns));
		const rest = [...lines];
		for (let room = rows - 1; room > 0;) {
			let used = 0;
			const count = rest.findIndex((line, index) => {
				used += heightOf(line);
				return used > room && index > 0;
			});
			this.writer.lines(rest.splice(0, count === -1 ? rest.length : count));
			// eslint-disable-next-line no-await-in-loop -- a page for each key
			const name = rest.length > 0 ? await this.#ask(rest.length, columns, waits) : '';
			room = byPage.has(name) ? rows - 1 : Number(byLine.has(name));
		}
	}

	async #ask(count: number, columns: number, waits: () => void): Promise<string> {
		this.#key = defer<string>();
		waits();
		process.stdout.write(`\u001B[7m${`-- ${count} more: Space for a page, Enter for a line, q to stop --`.slice(0, columns - 1)}\u001B[m`);
		const name = await this.#key.promise;
		process.stdout.write('\r\u001B[K');
		return name;
	}
}
