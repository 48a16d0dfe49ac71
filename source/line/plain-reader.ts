import process from 'node:process';
import readline from 'node:readline';
import type {Command} from '../commands/command.js';
import {inputsOf} from '../commands/multiline.js';
import type {Customizations} from '../commands/customizations.js';
import {defer, type Deferred} from '../support/async.js';
import type {Reader, ReaderHost} from './reader.js';

/** Reads from a pipe, or from a terminal that cannot be drawn on. */
export class PlainReader implements Reader {
	readonly isInteractive = process.stdin.isTTY;
	readonly #lines = readline.createInterface({input: process.stdin, terminal: false, crlfDelay: Infinity});
	/** The lines that are not yet part of a complete input. */
	#waiting: string[] = [];
	/** Whether some of those have not been looked at yet. */
	#hasNewLines = false;
	#answer: Deferred<boolean> | undefined;
	#isPrompting = false;
	#isOpen = true;

	constructor(private readonly setup: Customizations<Command>, private readonly host: ReaderHost) {
		this.#lines.on('line', text => {
			this.#isPrompting = false;
			if (!this.#answerQuestion(/^y(?:es)?$/iv.test(text.trim()))) {
				this.#take(text.replace(/^\uFEFF/v, ''));
			}
		});
		this.#lines.on('close', () => {
			this.#isOpen = false;
			this.#answerQuestion(true);
			this.clear();
			this.#submitComplete();
			if (this.#linesSoFar !== undefined) {
				this.#submit(this.#linesSoFar);
			}

			host.end();
		});
	}

	get #linesSoFar(): string | undefined {
		return this.#waiting.length > 0 ? this.#waiting.join('\n') : undefined;
	}

	standAside(): void {
		if (this.isInteractive) {
			this.#lines.pause();
		}
	}

	prompt(): void {
		this.#show(this.host.prompt(this.#linesSoFar));
	}

	clear(): void {
		if (this.#isPrompting && !this.#answer) {
			this.#isPrompting = false;
			process.stdout.write('\n');
		}
	}

	async confirm(question: string): Promise<boolean> {
		if (!this.isInteractive || !this.#isOpen) {
			return true;
		}

		this.clear();
		this.#answer = defer<boolean>();
		this.#show(`${question} (y/n) `);
		return this.#answer.promise;
	}

	/** The lines of one read are looked at together, so that a long input is not parsed again for each. */
	#take(line: string): void {
		this.#waiting.push(line);
		if (!this.#hasNewLines) {
			this.#hasNewLines = true;
			queueMicrotask(() => {
				this.#submitComplete();
			});
		}
	}

	#submitComplete(): void {
		if (!this.#hasNewLines) {
			return;
		}

		const {inputs, rest} = inputsOf(this.setup.commands, this.#waiting);
		this.#hasNewLines = false;
		this.#waiting = rest;
		for (const text of inputs) {
			this.#submit(text);
		}

		if (inputs.length === 0) {
			this.prompt();
		}
	}

	#submit(text: string): void {
		const {history} = this.setup;
		this.host.submit(text, {
			begins() {
				history.add(text);
			},
		});
	}

	#show(text: string): void {
		if (this.isInteractive && this.#isOpen && !this.#isPrompting) {
			this.#isPrompting = true;
			this.#lines.resume();
			process.stdout.write(text);
		}
	}

	/** Gives whether there was a question to answer. */
	#answerQuestion(answer: boolean): boolean {
		const question = this.#answer;
		this.#answer = undefined;
		question?.resolve(answer);
		return question !== undefined;
	}
}
