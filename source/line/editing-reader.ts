import process from 'node:process';
import {setImmediate as nextTurn} from 'node:timers/promises';
import type {Interpreter} from '../commands/interpreter.js';
import type {Line} from '../commands/lines.js';
import type {Origin} from '../commands/origin.js';
import {actAsIfSignalled, stopJob} from '../platform/signals.js';
import type {Session} from '../session/api.js';
import {emptyInput, reduceInput, type Input} from '../store/input.js';
import {
	defer, TaskQueue, within, type Deferred,
} from '../support/async.js';
import {endWithProcess} from '../support/lifetime.js';
import {logFailure} from '../support/log.js';
import {terminalSize} from '../target/target.js';
import {markPastes} from '../terminal/controls.js';
import type {Key} from '../terminal/decoder.js';
import {inputStepOf} from '../terminal/input-keys.js';
import {readKeys} from '../terminal/key-stream.js';
import {ConsoleInput} from '../terminal/console-input.js';
import {InputArea} from './input-area.js';
import {Pager} from './pager.js';
import type {Reader, ReaderHost} from './reader.js';
import type {Writer} from './writer.js';

type Question = {text: string; typed: string; answer: Deferred<boolean>};

/** How long keys that were typed ahead wait for the reply to an input. */
const replyPatience = 300;
const clearScreen = '\u001B[H\u001B[2J';

const inputWith = (text: string): Input => reduceInput(emptyInput, {kind: 'set', text});

/** Reads from a terminal, with the console's editor. */
export class EditingReader implements Reader {
	readonly isInteractive = process.stdin.isTTY;
	readonly #keys = new TaskQueue();
	readonly #area: InputArea;
	readonly #pager: Pager;
	readonly #consoleInput: ConsoleInput;
	#input = emptyInput;
	#question: Question | undefined;
	/** Resolved when the last input has had its reply, or Ctrl-C ends the wait for that. */
	#replied = defer();
	#isPrompting = false;
	#isRaw = false;
	#isDrawScheduled = false;

	constructor(
		session: Session,
		private readonly interpreter: Interpreter,
		writer: Writer,
		private readonly host: ReaderHost,
	) {
		this.#area = new InputArea(() => writer.theme, () => writer.freshLine());
		this.#pager = new Pager(writer);
		this.#consoleInput = new ConsoleInput(session, interpreter, {
			input: () => this.#input,
			dispatch: action => {
				this.#input = reduceInput(this.#input, action);
				this.#scheduleDraw();
			},
		});
		readKeys(process.stdin, keys => {
			for (const key of keys) {
				if (key.name === 'ctrl-c') {
					this.#replied.resolve();
				}

				void this.#keys.run(async () => this.#press(key));
			}
		});
		process.stdin.on('end', () => {
			actAsIfSignalled('SIGHUP');
		});
		process.stdout.on('resize', this.#scheduleDraw);
		session.events.subscribe(event => {
			// A Node that ends puts the terminal back in the modes that it found it in.
			if (event.type === 'state' && event.state.kind === 'ended' && this.#isRaw) {
				process.stdin.setRawMode(false).setRawMode(true);
			}
		});
		endWithProcess(() => {
			this.#setRaw(false);
		});
		this.#setRaw(true);
	}

	standAside(): void {
		this.clear();
		this.#setRaw(false);
	}

	prompt(): void {
		this.#setRaw(true);
		this.#isPrompting = true;
		this.#draw();
		this.#replied.resolve();
	}

	clear(): void {
		this.#isPrompting = false;
		this.#area.erase();
		this.#scheduleDraw();
	}

	async confirm(text: string): Promise<boolean> {
		this.#question = {text: `${text} (y/n) `, typed: '', answer: defer<boolean>()};
		this.prompt();
		return this.#question.answer.promise;
	}

	async page(lines: Line[]): Promise<void> {
		this.clear();
		this.#setRaw(true);
		await this.#pager.show(lines, terminalSize(), this.#replied.resolve);
	}

	get #shown(): {input: Input; prompt: ReaderHost['prompt']} {
		const question = this.#question;
		if (question) {
			return {input: inputWith(question.typed), prompt: () => question.text};
		}

		return {input: this.#input, prompt: this.host.prompt};
	}

	/** What is typed while the program runs shows too, though there is no prompt then. */
	get #isWanted(): boolean {
		return this.#isPrompting || this.#question !== undefined || this.#input.editor.text !== '';
	}

	readonly #scheduleDraw = (): void => {
		if (!this.#isDrawScheduled) {
			this.#isDrawScheduled = true;
			setImmediate(() => {
				this.#isDrawScheduled = false;
				this.#draw();
			});
		}
	};

	#draw(): void {
		const {input, prompt} = this.#shown;
		if (this.#isRaw && !this.#pager.isOpen && this.#isWanted) {
			this.#area.draw(input, prompt);
		} else {
			this.#area.erase();
		}
	}

	/** Leaves the input standing in the terminal's text, with the `mark` after it. */
	#finish(mark?: string): void {
		const {input, prompt} = this.#shown;
		this.#area.finish(input, this.#isWanted ? prompt : () => '', mark);
		this.#isPrompting = false;
	}

	async #press(key: Key): Promise<void> {
		if (this.#pager.takes(key)) {
			// The next key is for the next page.
			await nextTurn();
			return;
		}

		const commands = key.text === undefined ? this.interpreter.setup.bindings.get(key.name) : undefined;
		if (this.#question) {
			this.#answer(this.#question, key);
		} else if (commands) {
			this.#area.finish(inputWith(commands), this.host.prompt);
			this.#isPrompting = false;
			await this.#submit(commands, 'key');
		} else if (!this.#takeControlKey(key.name)) {
			const cancels = key.name === 'escape' || key.name === 'ctrl-g';
			const step = cancels ? {kind: 'cancel'} as const : inputStepOf(key);
			const text = step && await this.#consoleInput.apply(step);
			if (text !== undefined) {
				this.#finish();
				this.#consoleInput.take();
				await this.#submit(text, 'typed');
			}
		}
	}

	/** Keys that were typed ahead wait a moment for the reply, so that each input stands above its own. */
	async #submit(text: string, origin: Origin): Promise<void> {
		this.#replied = defer();
		this.host.submit(text, {origin});
		await within(replyPatience, this.#replied.promise);
	}

	#answer(question: Question, {name, text = ''}: Key): void {
		if (['enter', 'ctrl-c', 'ctrl-d', 'escape'].includes(name)) {
			this.#finish();
			this.#question = undefined;
			question.answer.resolve(name === 'enter' && /^y(?:es)?$/iv.test(question.typed.trim()));
		} else {
			question.typed = name === 'backspace' ? question.typed.slice(0, -1) : question.typed + text;
			this.#draw();
		}
	}

	/** Acts on a key that a terminal would otherwise handle itself. Gives whether it was one. */
	#takeControlKey(name: string): boolean {
		const isEmpty = this.#input.editor.text === '' && !this.#input.search;
		if (name === 'ctrl-c') {
			const wasPrompting = this.#isPrompting;
			this.#finish('^C');
			this.#input = reduceInput(this.#input, {kind: 'set', text: ''});
			if (wasPrompting && !isEmpty) {
				this.prompt();
			} else {
				this.host.interrupt();
			}
		} else if (name === 'ctrl-d' && isEmpty) {
			this.#finish();
			this.host.end();
		} else if (name === 'ctrl-l') {
			process.stdout.write(clearScreen);
			this.#area.forget();
			this.#draw();
		} else if (name === 'ctrl-z') {
			this.#area.erase();
			this.#setRaw(false);
			stopJob();
			this.#setRaw(true);
			this.#draw();
		} else {
			return false;
		}

		return true;
	}

	#setRaw(isRaw: boolean): void {
		if (isRaw === this.#isRaw) {
			return;
		}

		this.#isRaw = isRaw;
		try {
			process.stdin.setRawMode(isRaw);
			if (isRaw) {
				process.stdin.resume();
			} else {
				process.stdin.pause();
			}

			process.stdout.write(isRaw ? markPastes.on : markPastes.off);
		} catch (error) {
			// This fails when the terminal has hung up.
			logFailure('setting the mode of the terminal', error);
		}
	}
}
