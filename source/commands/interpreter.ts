import type {Session} from '../session/api.js';
import {Serial, within} from '../support/async.js';
import {
	mainName, type Command, type Context, type FrontEnd, type Line, type Nesting,
} from './command.js';
import {firstWord} from './grammar.js';
import {Listing} from './listing.js';
import {Pace} from './pace.js';
import {
	entriesOf, needsMore, needsStop, parseInput, splitCommands, type Parsed,
} from './parser.js';
import type {PromptFacts} from './prompt.js';
import {Reactions} from './reactions.js';
import {commands as builtIns} from './records/index.js';
import {runParsed} from './runner.js';
import {Setup} from './setup.js';
import type {TranscriptWriter} from './transcript/writer.js';

export type Submission = Nesting & {
	/** Whether it waits for the next stop, even if the program has been running for a while. */
	patient?: boolean;
	/** Whether it waits for no stop at all. */
	isUrgent?: boolean;
	/** Whether it is one command, whatever it holds. */
	whole?: boolean;
	/** Whether a key gave it, so that its commands are commands in a job too. */
	isKeyed?: boolean;
	/** Where its output goes, if not to the front end. */
	print?: (line: Line) => void;
	/** Asked when a command's turn comes. It is dropped if the answer is true. */
	skips?: (parsed: Parsed, command: {text: string; nesting: Nesting}) => boolean;
	/** Called once, when the first of its commands is about to run. */
	begins?: () => void;
};

type Task = Submission & {
	/** When it was submitted. */
	given: number;
	/** Whether its first command may run while the program does. */
	isExpress: boolean;
	/** Whether it is not the user's own input, and so waits for no reaction to a stop and is not repeated. */
	isAside?: boolean;
	isNested?: boolean;
};

const quitPatience = 1000;
/** A transcript must not depend on the terminal. */
const transcriptWidth = 80;

function nameOf(parsed: Parsed): string {
	return parsed.kind === 'command' ? mainName(parsed.command) : '';
}

/** Runs commands, in order, each when the program is ready for it. */
export class Interpreter {
	readonly pace: Pace;
	readonly listing: Listing;
	readonly setup: Setup;
	failures = 0;
	/** Present while a transcript is being written. */
	transcript: TranscriptWriter | undefined;
	/** Input for the next stop. */
	readonly #ordered = new Serial();
	/** Input for the running program, which passes what waits for a stop. */
	readonly #express = new Serial();
	readonly #reactions: Reactions;
	/** Commands whose evaluation has met a breakpoint. Each ends when the program has been let go on. */
	readonly #suspended = new Set<Promise<unknown>>();
	#repeat: string | undefined;

	constructor(private readonly session: Session, private readonly frontEnd: FrontEnd) {
		this.pace = new Pace(session);
		this.setup = new Setup(session, builtIns);
		this.listing = new Listing(session, this.setup.settings);
		this.#reactions = new Reactions(session, this.setup, {
			caughtUp: frontEnd.caughtUp,
			run: async input => this.runAside(input),
		});
	}

	get prompt(): PromptFacts {
		const {jobs, number} = this.session.console;
		return {
			mode: this.setup.settings.get('prompt'), job: jobs.current.id, workspace: jobs.workspace?.label, number,
		};
	}

	parse(input: string, {isBuiltIn, isAside, isKeyed, within: outer = []}: Partial<Task> = {}): Parsed {
		// An alias may stand for the command whose name it takes.
		const commands = isBuiltIn ? builtIns : this.setup.commands.filter(command => !outer.includes(command.names[0]!) || builtIns.includes(command));
		const isTyped = !isBuiltIn && !isAside && !isKeyed && !outer.some(name => this.setup.aliases.has(name));
		return parseInput(commands, input, command => isTyped && this.#prefersCode(command, input));
	}

	needsMore(input: string): boolean {
		return needsMore(this.setup.commands, input);
	}

	/** Resolves when the commands have run. One that resumes the program has run once it is on its way. */
	async submit(input: string, submission: Submission = {}): Promise<void> {
		const parsed = this.parse(input, submission);
		const isPatient = submission.patient === true || (this.session.awaitsNode && needsStop(parsed));
		const task = {...submission, given: performance.now(), isExpress: !isPatient && this.pace.isVisiblyRunning};
		const run = async (): Promise<void> => this.#runAll(input.trim() === '' ? this.#repeat ?? '' : input, task);
		const isQuit = /^quit!?$/v.test(nameOf(parsed));
		if (isQuit && this.session.preferences.isAttended) {
			await this.session.console.evaluations.interrupt();
		}

		if (task.isExpress && isQuit) {
			// A command before it may be waiting for a program that will never answer.
			await within(quitPatience, this.#express.run(async () => undefined));
			await run();
		} else {
			await (task.isExpress ? this.#express : this.#ordered).run(run);
		}
	}

	/** For a reaction to a stop, which the user's own input waits for. */
	async runAside(input: string, submission: Submission = {}): Promise<void> {
		await this.#runAll(input, {
			...submission, given: performance.now(), isExpress: false, isAside: true,
		});
	}

	/** Resolves when all input so far has run, and the program has come to rest. */
	async finished(): Promise<void> {
		await this.#express.run(async () => undefined);
		await this.#ordered.run(async () => this.#turn(() => false));
	}

	/** In a job all input is JavaScript that can be. So is a name of the user's in the REPL, where there is nothing to step. */
	#prefersCode(command: Command, input: string): boolean {
		const {console, program, state} = this.session;
		const [word, rest] = firstWord(input);
		const isName = (): boolean => console.isUsersName(word) || (rest === '' && /^[^h@]$/v.test(word));
		return (console.jobs.current.id > 0 && !command.inJobs) || (program.isRepl === true && state.kind !== 'stopped' && isName());
	}

	/** Waits until the program is at rest, or `mayPass` says that it need not be. */
	async #turn(mayPass: () => boolean, isAside = false): Promise<void> {
		await this.pace.until(() => this.pace.isSettled || mayPass());
		await Promise.all([this.frontEnd.caughtUp(), ...(this.session.console.evaluations.hasBackground ? [] : this.#suspended)]);
		if (this.#reactions.turn && !isAside) {
			await this.#reactions.turn;
			await this.#turn(mayPass);
		}
	}

	/** Several lines are one input if they are all JavaScript. */
	#split(input: string, task: Task): string[] {
		const {commands} = this.setup;
		const lines = input.includes('\n') ? entriesOf(commands, input).map(({text}) => text) : [];
		const texts = lines.some(text => this.parse(text, task).kind === 'command') ? lines : [input];
		return texts.flatMap(text => splitCommands(text, commands)).filter(text => !/^(?:\/\/[^\n]*|\/\*(?:(?!\*\/).)*\*\/)$/sv.test(text));
	}

	async #runAll(input: string, task: Task): Promise<void> {
		const texts = task.whole ? [input] : this.#split(input, task);
		// What follows a command is for the next stop. Mere JavaScript gives no reason to expect one.
		const isExpress = task.isExpress && texts.every(text => this.parse(text, task).kind === 'code');
		for (const [index, text] of texts.entries()) {
			// eslint-disable-next-line no-await-in-loop -- commands run in order
			await this.#take(text, index === 0 ? task : {...task, isExpress, begins: undefined});
		}
	}

	async #take(text: string, task: Task): Promise<void> {
		const {pace} = this;
		const isPause = nameOf(this.parse(text, task)) === 'pause';
		await this.#turn(() => task.isUrgent === true || (isPause && pace.hasLasted) || (task.isExpress && pace.isVisiblyRunning), task.isAside);
		// What the words mean may have changed during the wait.
		const parsed = this.parse(text, task);
		const {origin, isQuiet, within: outer} = task;
		if ((nameOf(parsed) === 'continue' && !text.includes(' ') && pace.takeUnbiddenStop(task.given)) || task.skips?.(parsed, {text, nesting: {origin, isQuiet, within: outer}})) {
			return;
		}

		if (!task.isAside && !task.isNested) {
			this.#repeat = parsed.kind === 'command' && parsed.command.repeats ? (parsed.command.repeats === 'bare' && !/(?:-|\sback)$/v.test(text) ? nameOf(parsed) : text) : undefined;
		}

		if (!task.isAside && !task.isNested && !isQuiet) {
			this.transcript?.input(text);
		}

		task.begins?.();
		await this.#run(parsed, task);
	}

	async #run(parsed: Parsed, task: Task): Promise<void> {
		const {session} = this;
		let [isDone, runsOthers] = [false, false];
		const context = this.#contextFor(task);
		const run: Context['run'] = async (...arguments_) => {
			runsOthers = true;
			await context.run(...arguments_);
		};

		const running = runParsed(parsed, {...context, run}, task.origin).then(worked => {
			isDone = true;
			this.failures += Number(!worked);
			this.#suspended.delete(running);
			this.setup.changed.emit();
		});
		// Of a script's commands, only the one that evaluates is held up by the stop.
		const isWaiting = (): boolean => !runsOthers && session.console.evaluations.hasBackground && session.state.kind === 'stopped';
		await (isWaiting() ? running : Promise.race([running, session.events.until(() => isDone || isWaiting())]));
		if (!isDone) {
			this.#suspended.add(running);
		}
	}

	#contextFor(task: Task): Context {
		const {session, frontEnd, setup, listing} = this;
		const {print = frontEnd.print, isQuiet, within: outer = []} = task;
		return {
			...frontEnd,
			session,
			setup,
			listing,
			within: outer,
			width: () => {
				const width = setup.settings.get('width');
				return width === 'auto' ? (this.transcript ? transcriptWidth : frontEnd.width()) : width;
			},
			confirm: async question => {
				const isSure = await frontEnd.confirm(question);
				if (!isSure) {
					this.transcript?.withdraw();
				}

				return isSure;
			},
			print: (output, style = 'plain', isUnasked = false) => {
				for (const text of isQuiet && (style === 'note' || output === '=> undefined') ? [] : output.split('\n')) {
					this.transcript?.print({text, style, isUnasked});
					print({text, style});
				}
			},
			run: async (input, nesting) => this.#runAll(input, {
				...task, whole: false, begins: undefined, isBuiltIn: false, isNested: true, ...nesting,
			}),
			aside: () => ({
				...this.#contextFor({given: performance.now(), isExpress: true, isAside: true}),
				rest: async () => this.#turn(() => false, true),
			}),
		};
	}
}
