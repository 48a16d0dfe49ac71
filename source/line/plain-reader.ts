import process from 'node:process';
import readline from 'node:readline';
import type {Interpreter} from '../commands/interpreter.js';
import {defer, type Deferred} from '../support/async.js';
import type {Reader, ReaderHost} from './reader.js';

/** Reads from a pipe, or from a terminal that cannot be drawn on. */
export class PlainReader implements Reader {
	readonly isInteractive = process.stdin.isTTY;
	readonly #lines = readline.createInterface({input: process.stdin, terminal: false, crlfDelay: Number.POSITIVE_INFINITY});
	/** The lines of an input that is not complete. */
	#before: string | undefined;
	#answer: Deferred<boolean> | undefined;
	#isPrompting = false;
	#isOpen = true;

	constructor(private readonly interpreter: Interpreter, private readonly host: ReaderHost) {
		this.#lines.on('line', text => {
			this.#isPrompting = false;
			if (!this.#settle(/^y(?:es)?$/iv.test(text.trim()))) {
				this.#take(text.replace(/^\uFEFF/v, ''));
			}
		});
		this.#lines.on('close', () => {
			this.#isOpen = false;
			this.#settle(true);
			this.clear();
			if (this.#before !== undefined) {
				this.#submit(this.#before);
			}

			host.end();
		});
	}

	standAside(): void {
		if (this.isInteractive) {
			this.#lines.pause();
		}
	}

	prompt(): void {
		this.#show(this.host.prompt(this.#before));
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

	#take(line: string): void {
		const text = this.#before === undefined ? line : `${this.#before}\n${line}`;
		const isComment = this.#before === undefined && /^\s*#/v.test(line);
		this.#before = !isComment && this.interpreter.needsMore(text) ? text : undefined;
		if (this.#before === undefined && !isComment) {
			this.#submit(text);
		} else {
			this.prompt();
		}
	}

	#submit(text: string): void {
		const {history} = this.interpreter.setup;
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

	#settle(answer: boolean): boolean {
		const question = this.#answer;
		this.#answer = undefined;
		question?.resolve(answer);
		return question !== undefined;
	}
}
