import {DisconnectedError, type Session} from '../session/api.js';
import {within} from '../support/async.js';
import {UserError} from '../support/errors.js';
import type {
	Command, Context, FrontEndServices, PluginChannel,
} from './command.js';
import {mainName} from './description.js';
import {failureOf} from './failure.js';
import {CommandList, singleCommand, type Input} from './input.js';
import {Listing} from './listing.js';
import {needsMore} from './multiline.js';
import {isQuiet, typed, type Provenance} from './origin.js';
import type {Layout, Outcome} from './outcome.js';
import type {CommandText, Meaning, Vocabulary} from './parser.js';
import type {PromptFacts} from './prompt.js';
import {CommandQueue, type Timing} from './queue.js';
import {commands as builtIns} from './records/index.js';
import {bareJavaScript} from './records/javascript.js';
import {RunVisibility} from './run-visibility.js';
import {Customizations} from './customizations.js';
import {StopActions} from './stop-actions.js';
import type {TranscriptWriter} from './transcript/writer.js';
import {vocabularyFor} from './vocabulary.js';

export type FrontEnd = FrontEndServices & {
	/** Shows what a command gave. `linesOf` makes text of it, with the interpreter's `layout`. */
	report: (outcome: Outcome) => void;
	/** Resolves when all that the session has done so far is shown. */
	caughtUp: () => Promise<void>;
};

/** How an input is to be run. By default it was typed, and its timing follows from what the user could see. */
export type Submission = Partial<Provenance> & {
	timing?: Timing;
	/** Where its outcomes go, if not to the front end. */
	report?: (outcome: Outcome) => void;
	/** Asked when a command's turn comes. It is dropped if the answer is true. */
	skips?: (meaning: Meaning, text: CommandText, provenance: Provenance) => boolean;
	/** Called just before the first of its commands runs. */
	begins?: () => void;
};

/** A submission, with its defaults filled in. The commands that an alias or a file runs inherit it. */
type Task = Provenance & Pick<Submission, 'report' | 'skips'> & {timing: Timing; givenAt: number};

/** Hears of a command that is about to run, and of its place in its input. */
type BeforeRun = (text: CommandText, meaning: Meaning, index: number) => void;

/** A transcript must not depend on the terminal. */
const transcriptWidth = 80;
/** How long the report of a stop waits for a breakpoint to be set, which another thread may be slow to answer. */
const breakpointPatience = 2000;

/** What an empty line runs after this command. */
function repetitionOf(text: CommandText, meaning: Meaning): Input | undefined {
	if (meaning.kind !== 'command' || !meaning.call.repeats) {
		return undefined;
	}

	return singleCommand(meaning.call.repeats === 'whole' ? text : mainName(meaning.command));
}

/** Runs the commands of each input when the queue gives them their turn, and hands their outcomes to the front end. */
export class Interpreter {
	readonly visibility: RunVisibility;
	readonly listing: Listing;
	readonly setup: Customizations<Command>;
	/** How many commands have failed. */
	failures = 0;
	/** Present while a transcript is being written. */
	transcript: TranscriptWriter | undefined;
	/** Present while a breakpoint is being set. A stop is reported after it, as the stop may name that breakpoint. */
	settingBreakpoint: Promise<void> | undefined;
	readonly #queue: CommandQueue;
	#repetition: Input | undefined;

	readonly #pluginChannel: PluginChannel = {
		report: outcome => {
			this.#report(outcome);
		},
		run: async input => this.runNow(new CommandList(input), {timing: 'while-running'}),
		settled: async () => this.#queue.turn('when-settled', 'automatic'),
	};

	constructor(private readonly session: Session, private readonly frontEnd: FrontEnd) {
		const {caughtUp} = frontEnd;
		this.visibility = new RunVisibility(session);
		this.setup = new Customizations(session, builtIns);
		this.listing = new Listing(session, this.setup.settings);
		const run = async (input: string): Promise<void> => this.runNow(new CommandList(input));
		const stopActions = new StopActions(session, this.setup, {
			run,
			caughtUp: async () => {
				await Promise.all([this.settingBreakpoint, caughtUp()]);
			},
		});
		this.#queue = new CommandQueue(session, this.visibility, stopActions, caughtUp);
	}

	get prompt(): PromptFacts {
		const {jobs, number} = this.session.console;
		return {
			mode: this.setup.settings.get('prompt'), job: jobs.current.id, workspace: jobs.workspace?.label, number,
		};
	}

	get layout(): Layout {
		const {settings} = this.setup;
		const width = settings.get('width');
		if (width !== 'auto') {
			return {width, settings};
		}

		return {width: this.transcript ? transcriptWidth : this.frontEnd.width(), settings};
	}

	/** What a command would be taken for now. */
	meaningOf(text: CommandText, provenance = typed): Meaning {
		return text.meaningIn(this.#vocabulary(provenance));
	}

	needsMore(input: string): boolean {
		return needsMore(this.setup.commands, input);
	}

	/** Whether an input that was typed ahead is for the next stop. JavaScript is, and so is a list of commands. */
	needsStop(input: Input, provenance: Provenance): boolean {
		const command = this.#loneCommandOf(input, provenance);
		return !command || (command.needsProgram && command.urgency !== 'pauses');
	}

	/** Queues an input, and resolves when it has run. A command that resumes the program has run once that is begun. */
	async submit(input: Input, submission: Submission = {}): Promise<void> {
		const {begins, origin = 'typed', callers = []} = submission;
		const provenance = {origin, callers};
		const timing = submission.timing ?? this.#timingOf(input, provenance);
		const task = {
			...submission, ...provenance, timing, givenAt: performance.now(),
		};
		const beforeRun: BeforeRun = (text, meaning, index) => {
			this.#repetition = repetitionOf(text, meaning);
			if (!isQuiet(origin)) {
				this.transcript?.input(text.text);
			}

			if (index === 0) {
				begins?.();
			}
		};

		await this.#queue.enqueue(timing, this.#loneCommandOf(input, provenance)?.urgency, async () => {
			const repeated = input.isEmpty ? this.#repetition : undefined;
			await this.#runInput(repeated ?? input, task, beforeRun);
		});
	}

	/** Runs input that is not the user's own ahead of all that is queued. An empty line will not repeat it. */
	async runNow(input: Input, submission: Omit<Submission, 'begins'> = {}): Promise<void> {
		await this.#runInput(input, {
			origin: 'automatic', callers: [], timing: 'when-settled', ...submission, givenAt: performance.now(),
		});
	}

	/** Resolves when all input so far has run, and the program is settled. */
	async finished(): Promise<void> {
		await this.#queue.finished();
	}

	#vocabulary(provenance: Provenance): Vocabulary {
		return vocabularyFor(this.session, this.setup, provenance);
	}

	/** The command, if the input is exactly one. */
	#loneCommandOf(input: Input, provenance: Provenance): Command | undefined {
		const vocabulary = this.#vocabulary(provenance);
		const texts = input.commandsIn(vocabulary);
		const meaning = texts.length === 1 ? texts[0]!.meaningIn(vocabulary) : undefined;
		return meaning?.kind === 'command' ? meaning.command : undefined;
	}

	#timingOf(input: Input, provenance: Provenance): Timing {
		const waitsForNode = this.session.awaitsNode && this.needsStop(input, provenance);
		return this.visibility.isVisiblyRunning && !waitsForNode ? 'while-running' : 'when-settled';
	}

	async #runInput(input: Input, task: Task, beforeRun?: BeforeRun): Promise<void> {
		const texts = input.commandsIn(this.#vocabulary(task));
		// What follows a command is for the next stop. Mere JavaScript gives no reason to expect one.
		const expectsStop = task.timing === 'while-running'
			&& texts.some(text => this.meaningOf(text, task).kind !== 'code');
		const laterTask: Task = expectsStop ? {...task, timing: 'when-settled'} : task;
		/* eslint-disable no-await-in-loop -- commands run in order */
		for (const [index, text] of texts.entries()) {
			const ownTask = index === 0 ? task : laterTask;
			const expected = this.meaningOf(text, task);
			const urgency = expected.kind === 'command' ? expected.command.urgency : undefined;
			await this.#queue.turn(ownTask.timing, task.origin, urgency);
			// What the words mean may have changed during the wait.
			const meaning = this.meaningOf(text, task);
			if (!this.#isSkipped(text, meaning, task)) {
				beforeRun?.(text, meaning, index);
				await this.#runCommand(meaning, ownTask);
			}
		}
		/* eslint-enable no-await-in-loop */
	}

	#isSkipped(text: CommandText, meaning: Meaning, {skips, givenAt, origin, callers}: Task): boolean {
		if (meaning.kind === 'command' && meaning.call.onlyAwaitsStop && this.visibility.takeUnbiddenStop(givenAt)) {
			return true;
		}

		return skips?.(meaning, text, {origin, callers}) ?? false;
	}

	async #runCommand(meaning: Meaning, task: Task): Promise<void> {
		let runsOthers = false;
		const context = this.#contextFor(task, async (input, caller) => {
			runsOthers = true;
			await this.#runInput(new CommandList(input), {...task, callers: [...task.callers, caller]});
		});
		const running = this.#perform(meaning, context, task);
		if (meaning.kind === 'command' && meaning.command.setsBreakpoint) {
			const setting = within(breakpointPatience, running).then(() => {
				if (this.settingBreakpoint === setting) {
					this.settingBreakpoint = undefined;
				}
			});
			this.settingBreakpoint = setting;
		}

		await this.#queue.untilDoneOrSuspended(running, () => runsOthers);
	}

	/** Runs a record, and reports what it gives or throws. */
	async #perform(meaning: Meaning, context: Context, task: Task): Promise<void> {
		try {
			if (meaning.kind === 'error') {
				throw new UserError(meaning.message);
			}

			const {command, call} = meaning.kind === 'command' ? meaning : bareJavaScript(meaning.code);
			const done = {kind: 'done', command, isQuiet: isQuiet(task.origin)} as const;
			const {result, followUp} = await call.perform(context);
			this.#report({...done, ...result}, task.report);
			const further = await followUp?.();
			if (further) {
				this.#report({...done, ...further}, task.report);
			}
		} catch (error) {
			await this.#fail(error, task);
		}

		this.setup.changed.emit();
	}

	async #fail(error: unknown, {callers, report}: Task): Promise<void> {
		const {session} = this;
		// `process.exit()` is one way to leave the REPL.
		if (error instanceof DisconnectedError && session.program.isRepl) {
			await session.events.until(() => session.state.kind !== 'running');
			return;
		}

		this.#report(await failureOf(error, this.setup.settings, callers), report);
		this.failures++;
	}

	#report(outcome: Outcome, report = this.frontEnd.report): void {
		this.transcript?.report(outcome, this.layout);
		report(outcome);
	}

	#contextFor({callers}: Task, run: Context['run']): Context {
		const {quit, copy, edit, showSource, showProfile, showMoments} = this.frontEnd;
		return {
			session: this.session,
			setup: this.setup,
			listing: this.listing,
			pluginChannel: this.#pluginChannel,
			callers,
			run,
			width: () => this.layout.width,
			confirm: async question => this.#confirm(question),
			quit,
			copy,
			edit,
			showSource,
			showProfile,
			showMoments,
		};
	}

	async #confirm(question: string): Promise<boolean> {
		const isSure = await this.frontEnd.confirm(question);
		if (!isSure) {
			this.transcript?.withdraw();
		}

		return isSure;
	}
}
