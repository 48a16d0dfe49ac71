// Line mode: the front end that reads commands from a prompt or a pipe, and prints what happens.
import process from 'node:process';
import {CommandList} from '../commands/input.js';
import {Interpreter} from '../commands/interpreter.js';
import {note} from '../commands/lines.js';
import {entriesOf} from '../commands/multiline.js';
import {linesOf} from '../commands/outcome.js';
import {needsProgram, type Meaning} from '../commands/parser.js';
import {promptFor} from '../commands/prompt.js';
import {exitStatus} from '../commands/report.js';
import {begin, type Startup} from '../commands/startup.js';
import {onSignal} from '../platform/signals.js';
import type {Session} from '../session/api.js';
import {isSettled, type RunState} from '../session/model.js';
import {defer} from '../support/async.js';
import {UserError} from '../support/errors.js';
import {loggedAs, logFailure} from '../support/log.js';
import {terminalSize} from '../target/target.js';
import {editFile} from '../terminal/external-editor.js';
import {PlainReader} from './plain-reader.js';
import {Printer} from './printer.js';
import type {Reader, ReaderHost} from './reader.js';
import {Writer} from './writer.js';

export type LineOptions = {
	/** Reads no commands from standard input. */
	batch: boolean;
	/** Stays when the program ends. */
	stays: boolean;
	/** Stays even if the program cannot start, as it will be started again. */
	watches: boolean;
	/** Prints gdb's marker at each stop. */
	annotates: boolean;
	/** Text to take as if it were typed, before standard input. */
	typed?: string;
};

/** What a shell gives for a process that Ctrl-C ended. */
const interruptedStatus = 130;

/** Joins a reader and a printer to the interpreter, and decides when to prompt and when to leave. */
class LineMode {
	/** Gives tdbg's exit status. */
	readonly done = defer<number>();
	readonly #writer = new Writer(() => this.#interpreter.setup.settings.get('theme'));
	readonly #printer: Printer;
	readonly #interpreter: Interpreter;
	#reader: Reader | undefined;
	/** Whether the program started tdbg on its own terminal, and so has the keyboard while it runs. */
	#sharesTerminal = false;
	#hasRun = false;
	/** How many inputs and reports the next prompt waits for. */
	#unfinished = 0;

	constructor(private readonly session: Session, private readonly options: LineOptions) {
		this.#printer = new Printer(session, this.#writer, {
			annotates: options.annotates,
			interpreter: () => this.#interpreter,
			reader: () => this.#reader,
			writing: done => {
				if (this.#reader) {
					this.#promptAfter(done);
				}
			},
		});
		this.#interpreter = new Interpreter(session, {
			report: outcome => {
				this.#printer.reply(linesOf(outcome, this.#interpreter.layout));
			},
			width: () => terminalSize().columns,
			confirm: async question => {
				await this.#printer.caughtUp();
				return this.#reader?.confirm(question) ?? true;
			},
			quit: this.#quit,
			caughtUp: this.#printer.caughtUp,
			copy: text => {
				this.#writer.copy(text);
			},
			edit: async place => editFile(place, async task => {
				this.#reader?.standAside();
				// Commands that wait in a pipe are not the editor's.
				return task(process.stdin.isTTY ? 0 : 'ignore');
			}),
		});
		session.events.subscribe(event => {
			this.#printer.hear(event);
			if (event.type === 'state') {
				this.#enter(event.state);
			}
		});
	}

	async start(startup: Startup): Promise<void> {
		const {session, options} = this;
		this.#sharesTerminal = startup.host !== undefined;
		session.setAttended(!options.batch && process.stdin.isTTY);
		if (!this.#sharesTerminal) {
			onSignal('SIGINT', this.#interrupt);
		}

		// A script cannot know that the program will end early. What it has left for a living program is dropped.
		const skips = (meaning: Meaning): boolean =>
			this.#printer.isClosed || (this.#isLeaving && needsProgram(meaning));
		await begin(session, this.#interpreter, startup, {
			skips,
			print: line => {
				this.#printer.reply([line]);
			},
		});
		for (const {text} of entriesOf(this.#interpreter.setup.commands, options.typed ?? '')) {
			const begins = this.#echo.bind(this, text);
			void this.#interpreter.submit(new CommandList(text), {timing: 'when-settled', skips, begins});
		}

		if (options.batch) {
			void this.#finish();
		} else {
			this.#reader = await this.#openReader();
			this.#yieldKeyboard();
			this.#promptAfter();
		}
	}

	get #isLeaving(): boolean {
		return this.session.state.kind === 'ended' && !this.options.stays && !this.options.watches;
	}

	readonly #prompt = (before?: string): string => promptFor(this.#interpreter.prompt, this.session.state, before);

	readonly #quit = (): void => {
		this.#interpreter.setup.leaving.emit();
		this.#reader?.clear();
		this.#printer.close();
		const hasScriptFailed = this.options.batch && this.#interpreter.failures > 0;
		this.done.resolve(exitStatus(this.session, hasScriptFailed ? 1 : 0));
	};

	readonly #interrupt = (): void => {
		const {session} = this;
		const {interruptible} = session;
		if (interruptible) {
			session.interrupt().catch((error: unknown) => {
				logFailure('interrupting', error);
				// A program that cannot be paused, as one that has started no Node, must still give way to Ctrl-C.
				if (interruptible === 'program') {
					this.done.resolve(interruptedStatus);
				}
			});
		} else if (this.#reader?.isInteractive && this.#interpreter.setup.settings.get('ignore-sigint')) {
			this.#reader.clear();
			this.#promptAfter();
		} else {
			this.done.resolve(interruptedStatus);
		}
	};

	readonly #submit: ReaderHost['submit'] = (text, {begins, origin} = {}) => {
		const {settings} = this.#interpreter.setup;
		this.#promptAfter(this.#interpreter.submit(new CommandList(text), {
			origin,
			skips: () => this.#printer.isClosed || this.#isLeaving,
			begins: () => {
				begins?.();
				// A pipe has no prompts, unless a kind of prompt is asked for.
				if (!process.stdin.isTTY && settings.get('prompt') !== 'default') {
					this.#echo(text);
				}
			},
		}));
	};

	async #openReader(): Promise<Reader> {
		const host: ReaderHost = {
			prompt: this.#prompt, interrupt: this.#interrupt, submit: this.#submit, end: this.#endOfInput.bind(this),
		};
		if (!process.stdin.isTTY || !process.stdout.isTTY || process.env.TERM === 'dumb') {
			return new PlainReader(this.#interpreter.setup, host);
		}

		const {EditingReader} = await import('./editing-reader.js');
		return new EditingReader(this.session, this.#interpreter, this.#writer, host);
	}

	/** Shows input that nobody has typed. */
	#echo(text: string): void {
		if (this.#interpreter.setup.settings.get('prompt') === 'none') {
			return;
		}

		const lines = text.split('\n');
		for (const [index, line] of lines.entries()) {
			const before = index > 0 ? lines.slice(0, index).join('\n') : undefined;
			this.#printer.reply([{text: this.#prompt(before) + line, style: 'plain'}]);
		}
	}

	#endOfInput(): void {
		// Only the reader that draws on the terminal can read on after Ctrl-D.
		const canStay = this.#reader?.page !== undefined;
		if (!this.#reader?.isInteractive) {
			void this.#finish();
		} else if (canStay && this.#interpreter.setup.settings.get('ignore-eof')) {
			this.#printer.reply(note('Use "exit" to leave.'));
		} else if (canStay && this.session.console.jobs.current.id > 0) {
			this.#submit('exit');
		} else {
			this.#quit();
		}
	}

	/** Leaves when the input has all run. As under `node`, what the REPL's input has set going is waited for. */
	async #finish(): Promise<void> {
		const {session} = this;
		await this.#interpreter.finished();
		if (session.program.isRepl && session.state.kind === 'running' && !this.#printer.isClosed) {
			await session.console.endRepl().catch(loggedAs('letting the REPL end'));
			await this.#interpreter.finished();
		}

		this.#quit();
	}

	/** When the work and all before it is done, prompts for more, or leaves with the program. */
	#promptAfter(work: Promise<unknown> = Promise.resolve()): void {
		this.#unfinished++;
		void work.then(async () => this.#interpreter.finished()).then(() => {
			this.#unfinished--;
			if (this.#unfinished > 0 || this.#printer.isClosed) {
				return;
			}

			if (this.#isLeaving) {
				this.#quit();
			} else if (isSettled(this.session.state)) {
				this.#reader?.prompt();
			}
		});
	}

	#yieldKeyboard(): void {
		if (this.#sharesTerminal) {
			this.#reader?.standAside();
		}
	}

	#enter(state: RunState): void {
		if (!isSettled(state)) {
			this.#reader?.clear();
			this.#yieldKeyboard();
		} else if (state.kind === 'failed' && !this.#hasRun && !this.options.watches) {
			this.#printer.close();
			this.done.reject(new UserError(state.cause));
		} else {
			this.#hasRun = true;
			this.#writer.programRan();
			if (this.#reader) {
				this.#promptAfter();
			}
		}

		this.#printer.enter(state);
	}
}

/** Runs line mode until the user or the program is done. Gives tdbg's exit status. */
export async function runLineMode(session: Session, startup: Startup, options: LineOptions): Promise<number> {
	const mode = new LineMode(session, options);
	const [status] = await Promise.all([mode.done.promise, mode.start(startup)]);
	return status;
}
