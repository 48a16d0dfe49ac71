import process from 'node:process';
import type {Line} from '../commands/command.js';
import {Interpreter} from '../commands/interpreter.js';
import type {Parsed} from '../commands/parser.js';
import {
	crashText, errorLine, exitStatus, exitText, promptFor, stopReport,
} from '../commands/report.js';
import {begin, type Startup} from '../commands/startup.js';
import {isSettled, type RunState, type SessionEvent} from '../session/model.js';
import type {Session} from '../session/session.js';
import {defer, Serial} from '../support/async.js';
import {UserError} from '../support/errors.js';
import {Reader} from './reader.js';
import {Writer} from './writer.js';

export type LineOptions = {
	/** Reads no commands from standard input. */
	batch: boolean;
	/** Stays when the program ends. */
	stays: boolean;
	/** Stays even if the program cannot start, as it will be started again. */
	watches: boolean;
};

class LineMode {
	readonly done = defer<number>();
	readonly #writer = new Writer();
	readonly #reports = new Serial();
	readonly #interpreter: Interpreter;
	#reader: Reader | undefined;
	#isGuest = false;
	#hasRun = false;
	#isOver = false;
	#unfinished = 0;

	constructor(private readonly session: Session, private readonly options: LineOptions) {
		this.#interpreter = new Interpreter(session, {
			print: this.#print,
			width: () => process.stdout.columns || 80,
			confirm: async question => this.#reader?.confirm(question) ?? true,
			quit: this.#quit,
			caughtUp: async () => this.#reports.run(async () => undefined),
			showsSource: false,
		});
		session.events.subscribe(event => {
			this.#hear(event);
		});
	}

	async start(startup: Startup): Promise<void> {
		this.#isGuest = startup.host !== undefined;
		if (!this.#isGuest) {
			process.on('SIGINT', this.#interrupt);
		}

		// A script cannot know that the program will end early. What it has left for a living program is dropped.
		const skips = (parsed: Parsed): boolean => this.#isOver || (this.#isLeaving && (parsed.kind === 'code' || (parsed.kind === 'command' && parsed.command.needsProgram)));
		await begin(this.session, this.#interpreter, startup, {print: this.#print, skips});
		const finish = (): void => {
			void this.#interpreter.finished().then(this.#quit);
		};

		if (this.options.batch) {
			finish();
			return;
		}

		this.#reader = new Reader({
			line: text => {
				this.#track(this.#interpreter.submit(text, {skips: () => this.#isOver || this.#isLeaving}));
			},
			interrupt: this.#interrupt,
			end: () => {
				if (this.#reader?.isInteractive) {
					this.#quit();
				} else {
					finish();
				}
			},
		});
		this.#yieldKeyboard();
		this.#track(Promise.resolve());
	}

	get #isLeaving(): boolean {
		return this.session.state.kind === 'ended' && !this.options.stays && !this.options.watches;
	}

	readonly #print = (...lines: Line[]): void => {
		if (!this.#isOver) {
			this.#reader?.clear();
			this.#writer.lines(lines);
		}
	};

	readonly #quit = (): void => {
		this.#isOver = true;
		this.done.resolve(exitStatus(this.session, this.options.batch && this.#interpreter.failures > 0 ? 1 : 0));
	};

	readonly #interrupt = (): void => {
		if (this.session.state.kind === 'running') {
			this.session.pause().catch(() => {
				this.done.resolve(130);
			});
		} else if (this.#reader?.isInteractive) {
			this.#track(Promise.resolve());
		} else {
			this.done.resolve(130);
		}
	};

	/** When the work and all before it is done, prompts for more, or leaves with the program. */
	#track(work: Promise<unknown>): void {
		this.#unfinished++;
		void work.then(async () => this.#interpreter.finished()).then(() => {
			if (--this.#unfinished === 0 && !this.#isOver) {
				if (this.#isLeaving) {
					this.#quit();
				} else if (this.#interpreter.pace.isSettled) {
					this.#reader?.prompt(promptFor(this.session.state));
				}
			}
		});
	}

	#yieldKeyboard(): void {
		if (this.#isGuest) {
			this.#reader?.standAside();
		}
	}

	#report(lines: () => Promise<Line[]> | Line[]): void {
		const reported = this.#reports.run(async () => {
			this.#print(...await lines());
		});
		if (this.#reader) {
			this.#track(reported);
		}
	}

	#hear(event: SessionEvent): void {
		if (event.type === 'output') {
			this.#writer.output(event.stream, event.data);
		} else if (event.type === 'notice' || event.type === 'crash') {
			this.#report(() => [{text: event.type === 'notice' ? event.text : crashText(event.error), style: 'note'}]);
		}

		if (event.type === 'state') {
			this.#enter(event.state);
		}
	}

	#enter(state: RunState): void {
		if (!isSettled(state)) {
			this.#reader?.clear();
			this.#yieldKeyboard();
		} else if (state.kind === 'failed' && !this.#hasRun && !this.options.watches) {
			this.#isOver = true;
			this.done.reject(new UserError(state.cause));
		} else {
			this.#hasRun = true;
			this.#writer.programRan();
		}

		if (state.kind === 'stopped') {
			this.#report(async () => stopReport(this.session, this.#interpreter.listing, state.stop));
		} else if (state.kind === 'ended' || state.kind === 'failed') {
			this.#report(() => [state.kind === 'ended' ? {text: exitText(state.exit), style: 'heading'} : errorLine(state.cause)]);
		}
	}
}

/** Runs line mode until the user or the program is done. Gives tdbg's exit status. */
export async function runLineMode(session: Session, startup: Startup, options: LineOptions): Promise<number> {
	const mode = new LineMode(session, options);
	const [status] = await Promise.all([mode.done.promise, mode.start(startup)]);
	return status;
}
