// What happens before the user's first command: plugins, init files, saved state, `-b`, the start, and `-e`.
import type {Session} from '../session/api.js';
import {UserError} from '../support/errors.js';
import {EarlyCommands, type DeferredCommand} from './early-commands.js';
import {initFiles} from './files.js';
import {CommandList, singleCommand} from './input.js';
import type {Interpreter, Submission} from './interpreter.js';
import type {Line} from './lines.js';
import {remember} from './memory/index.js';
import {entriesOf} from './multiline.js';
import {failureText, linesOf, type Outcome} from './outcome.js';
import {CommandText, splitCommands} from './parser.js';
import {stateAsCommands} from './records/scripts.js';
import type {Entry, Phase} from './transcript/format.js';
import type {TranscriptRequest} from './transcript/writer.js';

/** What the command line asks for at the start. */
export type Startup = {
	breakpoints: string[];
	/** The text of each `-e` and of each file of `-x`. */
	commands: Array<{text: string; isFile: boolean}>;
	plugins: string[];
	prompt?: string;
	stopsAtEntry: boolean;
	readsInitFiles: boolean;
	/** Whether history, breakpoints and watches are restored and saved. */
	remembers: boolean;
	transcript?: TranscriptRequest;
	/** The commands of a transcript, to run in place of the user's. */
	replayed?: Array<NonNullable<Entry['input']>>;
	/** Present if the program started tdbg on its own terminal, and is stopped. It has the terminal while it runs. */
	host?: {
		/** While this is on, the program's output comes to tdbg. That is written to the terminal when it goes off. */
		divertOutput: (on: boolean) => Promise<void>;
	};
};

/** `print` shows the remarks of the start itself. `skips` is asked of the commands that run after the start. */
export type StartupHost = Pick<Submission, 'skips'> & {print: (line: Line) => void};

/* eslint-disable no-await-in-loop -- commands run in order */
class StartupSequence {
	readonly #early: EarlyCommands;

	constructor(
		private readonly session: Session,
		private readonly interpreter: Interpreter,
		private readonly startup: Startup,
		private readonly host: StartupHost,
	) {
		this.#early = new EarlyCommands(interpreter);
	}

	async run(): Promise<void> {
		const {session, startup} = this;
		const {program} = session;
		if (program.runsOnAlone && !startup.host) {
			// The files of a program that tdbg attaches to are known only once it has.
			await session.launch();
			await session.prepared();
		}

		await this.#setUp();
		const given = this.#givenCommands();
		// Without a stop at the entry, this is the only moment before the program runs.
		if (!startup.stopsAtEntry || program.runsOnAlone) {
			for (const text of given.splice(0)) {
				await this.#early.run(text, 'typed');
			}
		}

		for (const text of this.#replayedIn('ready')) {
			await this.#submit(new CommandText(text));
		}

		const waitsForUser = startup.stopsAtEntry && program.waitsToStart === true;
		let starting: Promise<void> | undefined;
		if (startup.host) {
			session.announce();
		} else if (waitsForUser) {
			this.#tell(`${program.title} has not started. Set breakpoints, then "continue".`);
		} else {
			starting = session.start();
		}

		this.#queueDeferred(waitsForUser);
		this.#declareInEachRun();
		this.#queueGiven(given);
		await starting;
		await this.#replayRest();
	}

	readonly #tell = (text: string): void => {
		this.host.print({text, style: 'note'});
	};

	async #submit(text: CommandText, submission?: Submission): Promise<void> {
		await this.interpreter.submit(singleCommand(text), {skips: this.host.skips, ...submission});
	}

	#replayedIn(wanted: Phase): string[] {
		const {replayed = []} = this.startup;
		return replayed.filter(({phase}) => phase === wanted).map(({text}) => text);
	}

	/** Each command of `-e` and `-x`. */
	#givenCommands(): string[] {
		const {commands} = this.interpreter.setup;
		const inputs = this.startup.commands.flatMap(({text, isFile}) =>
			isFile ? entriesOf(commands, text).map(entry => entry.text) : [text]);
		return inputs.flatMap(input => splitCommands(input, commands));
	}

	async #setUp(): Promise<void> {
		const {session, interpreter, startup} = this;
		const {setup} = interpreter;
		await this.#runInitFiles();
		// An init file's mistakes are not the script's.
		interpreter.failures = 0;
		if (startup.prompt !== undefined) {
			await setup.settings.set('prompt', JSON.stringify(startup.prompt));
		}

		if (startup.remembers) {
			await remember(session, setup, this.#tell);
		}

		if (startup.transcript) {
			await this.#openTranscript(startup.transcript);
		}

		for (const location of startup.breakpoints) {
			await this.#setBreakpoint(location);
		}

		setup.changed.emit();
	}

	async #runInitFiles(): Promise<void> {
		const {plugins, readsInitFiles} = this.startup;
		for (const file of plugins) {
			await this.#early.run(`plugin ${JSON.stringify(file)}`, 'init');
		}

		const files = readsInitFiles ? initFiles(this.#tell) : [];
		for (const file of files) {
			await this.#early.run(`source ${JSON.stringify(file)}`, 'init');
		}

		for (const text of this.#replayedIn('init')) {
			await this.#early.run(text, 'init');
		}
	}

	/** A transcript begins with what init files and saved state have set up, so that it runs alike without them. */
	async #openTranscript(request: TranscriptRequest): Promise<void> {
		const {session, interpreter} = this;
		const {setup} = interpreter;
		const inits = this.startup.replayed
			? this.#replayedIn('init')
			: [...stateAsCommands({session, setup}), ...this.#early.deferred.map(({command}) => command.text)];
		const {TranscriptWriter} = await import('./transcript/writer.js');
		interpreter.transcript = new TranscriptWriter(session, setup, request);
		for (const text of inits) {
			interpreter.transcript.input(text, 'init');
		}
	}

	/** Throws for a `-b` that names no place: that is a wrong call, and the program should not run past it. */
	async #setBreakpoint(location: string): Promise<void> {
		const {interpreter} = this;
		const command = new CommandText(`break ${location.trim() || '?'}`);
		if (interpreter.meaningOf(command).kind === 'code') {
			throw new UserError(`-b ${location}: Expected LINE, FILE:LINE or a function.`);
		}

		const outcomes: Outcome[] = [];
		await interpreter.submit(singleCommand(command), {
			origin: 'built-in',
			report(outcome) {
				outcomes.push(outcome);
			},
		});
		const failure = outcomes.find(outcome => outcome.kind === 'failed');
		if (failure) {
			throw new UserError(`-b ${location}: ${failureText(failure).split('\n')[0]}`);
		}

		for (const line of outcomes.flatMap(outcome => linesOf(outcome, interpreter.layout))) {
			this.host.print(line);
		}
	}

	#isCode({command}: DeferredCommand): boolean {
		return this.interpreter.meaningOf(command).kind === 'code';
	}

	#queueDeferred(waitsForUser: boolean): void {
		const {session} = this;
		for (const deferred of this.#early.deferred) {
			const queue = (): void => {
				void this.#submit(deferred.command, {...deferred.provenance, timing: 'when-settled'});
			};

			// JavaScript has no thread to run in until the user starts the program.
			if (waitsForUser && this.#isCode(deferred)) {
				void session.events.until(() => session.state.kind === 'stopped').then(queue);
			} else {
				queue();
			}
		}
	}

	/** What an init file declares ends with the run, and so is declared again at the first stop of each later one. */
	#declareInEachRun(): void {
		const {session, interpreter} = this;
		const declarations = this.#early.deferred
			.filter(deferred => deferred.provenance.origin === 'init' && this.#isCode(deferred));
		if (declarations.length === 0) {
			return;
		}

		let declaredInRun: number | undefined;
		interpreter.setup.hooks.push(async ({kind}) => {
			declaredInRun ??= session.runCount;
			if (kind !== 'stopped' || declaredInRun === session.runCount) {
				return;
			}

			declaredInRun = session.runCount;
			for (const {command, provenance: {callers}} of declarations) {
				await interpreter.runNow(singleCommand(command), {origin: 'init-again', callers});
			}
		});
	}

	#queueGiven(texts: string[]): void {
		const {interpreter} = this;
		for (const text of texts) {
			void interpreter.submit(new CommandList(text), {
				timing: 'when-settled',
				skips: this.host.skips,
				begins() {
					interpreter.setup.history.add(text, {isSaved: false});
				},
			});
		}
	}

	/** Runs the commands of a transcript that came after the start, each in the state that it first met. */
	async #replayRest(): Promise<void> {
		const {visibility} = this.interpreter;
		for (const {phase, text} of this.startup.replayed ?? []) {
			if (phase === 'started') {
				await this.#submit(new CommandText(text), {timing: 'when-settled'});
			} else if (phase === 'running') {
				await visibility.until(() => visibility.isSettled || visibility.hasLasted);
				await this.#submit(new CommandText(text));
			}
		}
	}
}
/* eslint-enable no-await-in-loop */

/** Starts the program, and queues the first commands. Resolves once they are queued. */
export async function begin(
	session: Session,
	interpreter: Interpreter,
	startup: Startup,
	host: StartupHost,
): Promise<void> {
	await new StartupSequence(session, interpreter, startup, host).run();
}
