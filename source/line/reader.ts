import process from 'node:process';
import readline from 'node:readline';
import {defer, type Deferred} from '../support/async.js';

export type ReaderHost = {
	line: (text: string) => void;
	interrupt: () => void;
	end: () => void;
};

/** Reads commands from standard input, with a prompt and line editing if it is a terminal. */
export class Reader {
	readonly isInteractive = process.stdin.isTTY;
	readonly #edits = this.isInteractive && process.stdout.isTTY && process.env.TERM !== 'dumb';
	readonly #lines: readline.Interface;
	#answer: Deferred<boolean> | undefined;
	#isPrompting = false;
	#isOpen = true;

	constructor(host: ReaderHost) {
		this.#lines = readline.createInterface({
			input: process.stdin, output: this.isInteractive ? process.stdout : undefined, terminal: this.#edits, prompt: '', historySize: 1000, crlfDelay: Number.POSITIVE_INFINITY,
		});
		this.#lines.on('line', text => {
			this.#isPrompting = false;
			this.#lines.setPrompt('');
			if (!this.#settle(/^y(?:es)?$/iv.test(text.trim()))) {
				host.line(text.replace(/^\uFEFF/v, ''));
			}
		});
		this.#lines.on('SIGINT', () => {
			this.#lines.write('', {ctrl: true, name: 'e'});
			this.#lines.write('', {ctrl: true, name: 'u'});
			process.stdout.write('^C\n');
			this.#isPrompting = false;
			if (!this.#settle(false)) {
				host.interrupt();
			}
		});
		this.#lines.on('close', () => {
			this.#isOpen = false;
			this.#settle(true);
			if (this.#isPrompting) {
				process.stdout.write('\n');
			}

			host.end();
		});
	}

	/** Leaves the keyboard to a program on the same terminal, until the next prompt. */
	standAside(): void {
		this.#lines.pause();
		this.#setRaw(false);
	}

	prompt(text: string): void {
		if (this.isInteractive && this.#isOpen && !this.#isPrompting) {
			this.#setRaw(true);
			this.#isPrompting = true;
			this.#lines.setPrompt(text);
			this.#lines.prompt(true);
		}
	}

	/** Takes the prompt away, for something else to be written. */
	clear(): void {
		if (this.#isPrompting && !this.#answer) {
			this.#isPrompting = false;
			process.stdout.write(this.#edits ? '\r\u001B[K' : '\n');
		}
	}

	async confirm(question: string): Promise<boolean> {
		if (!this.isInteractive || !this.#isOpen) {
			return true;
		}

		this.clear();
		this.#answer = defer<boolean>();
		this.prompt(`${question} (y/n) `);
		return this.#answer.promise;
	}

	#setRaw(isRaw: boolean): void {
		if (this.#edits) {
			process.stdin.setRawMode(isRaw);
		}
	}

	#settle(answer: boolean): boolean {
		const question = this.#answer;
		this.#answer = undefined;
		question?.resolve(answer);
		return question !== undefined;
	}
}
