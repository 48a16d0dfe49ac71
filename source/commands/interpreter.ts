import type {Session} from '../session/session.js';
import {Serial, within} from '../support/async.js';
import {messageOf, UserError} from '../support/errors.js';
import {
	mainName, type Context, type FrontEnd, type Line,
} from './command.js';
import {Listing} from './listing.js';
import {Pace} from './pace.js';
import {
	parseInput, splitCommands, suggestCommand, type Parsed,
} from './parser.js';
import {commands} from './records/index.js';
import {printValue} from './records/look.js';
import {errorLine} from './report.js';

export type Submission = {
	/** Whether it waits for the next stop, even if the program has been running for a while. */
	patient?: boolean;
	/** Whether it is one command, whatever it holds. */
	whole?: boolean;
	/** Where its output goes, if not to the front end. */
	print?: (line: Line) => void;
	/** Asked when a command's turn comes. It is dropped if the answer is true. */
	skips?: (parsed: Parsed) => boolean;
};

const quitPatience = 1000;

function nameOf(parsed: Parsed): string {
	return parsed.kind === 'command' ? mainName(parsed.command) : '';
}

/** Runs commands, in order, each when the program is ready for it. */
export class Interpreter {
	readonly pace: Pace;
	readonly listing: Listing;
	failures = 0;
	/** Input for the next stop. */
	readonly #ordered = new Serial();
	/** Input for the running program, which passes what waits for a stop. */
	readonly #express = new Serial();
	/** Commands that the program gave with a stop. They go before the user's. */
	#programsTurn: Promise<void> | undefined;
	/** When a program that was found running came to the present stop. */
	#unbiddenStopAt = 0;
	#repeat: string | undefined;

	constructor(private readonly session: Session, private readonly frontEnd: FrontEnd) {
		this.pace = new Pace(session);
		this.listing = new Listing(session);
		let wasUnbidden = false;
		session.events.subscribe(event => {
			if (event.type === 'state') {
				this.#unbiddenStopAt = event.state.kind === 'stopped' && wasUnbidden ? performance.now() : 0;
				wasUnbidden = event.state.kind === 'running' && event.state.activity === 'unbidden';
			}

			const reason = event.type === 'state' && event.state.kind === 'stopped' ? event.state.stop.reason : undefined;
			const {pre = '', do: then} = (reason?.kind === 'debugger statement' ? reason.commands : undefined) ?? {};
			if (pre || then !== undefined) {
				this.#runForProgram([...splitCommands(pre), ...splitCommands(then ?? ''), ...(then === undefined ? [] : ['continue'])]);
			}
		});
	}

	parse(input: string): Parsed {
		return parseInput(commands, input);
	}

	/** Resolves when the commands have run. One that resumes the program has run once it is on its way. */
	async submit(input: string, submission: Submission = {}): Promise<void> {
		const isExpress = !submission.patient && this.pace.isVisiblyRunning;
		const given = performance.now();
		const run = async (): Promise<void> => {
			const texts = submission.whole ? [input] : splitCommands(input.trim() === '' ? this.#repeat ?? '' : input);
			for (const [index, text] of texts.entries()) {
				// eslint-disable-next-line no-await-in-loop -- commands run in order
				await this.#take(text, isExpress && index === 0, {...submission, given});
			}
		};

		if (isExpress && nameOf(this.parse(input)) === 'quit') {
			// A command before it may be waiting for a program that will never answer.
			await within(quitPatience, this.#express.run(async () => undefined));
			await run();
		} else {
			await (isExpress ? this.#express : this.#ordered).run(run);
		}
	}

	/** Resolves when all input so far has run, and the program has come to rest. */
	async finished(): Promise<void> {
		await this.#express.run(async () => undefined);
		await this.#ordered.run(async () => this.#turn(() => false));
	}

	/** Waits until the program is at rest, or `mayPass` says that it need not be. */
	async #turn(mayPass: () => boolean): Promise<void> {
		await this.pace.until(() => this.pace.isSettled || mayPass());
		await this.frontEnd.caughtUp();
		if (this.#programsTurn) {
			await this.#programsTurn;
			await this.#turn(mayPass);
		}
	}

	#runForProgram(texts: string[]): void {
		const turn = (async () => {
			for (const text of texts) {
				/* eslint-disable no-await-in-loop -- commands run in order */
				await Promise.resolve().then(async () => this.session.settled()).then(this.frontEnd.caughtUp);
				await this.#run(this.parse(text), this.frontEnd.print);
				/* eslint-enable no-await-in-loop */
			}
		})().then(() => {
			this.#programsTurn = this.#programsTurn === turn ? undefined : this.#programsTurn;
		});
		this.#programsTurn = turn;
	}

	async #take(text: string, isExpress: boolean, {print = this.frontEnd.print, skips, given}: Submission & {given: number}): Promise<void> {
		const {pace} = this;
		const parsed = this.parse(text);
		await this.#turn(() => (nameOf(parsed) === 'pause' && pace.hasLasted) || (isExpress && pace.isVisiblyRunning));
		if (given < this.#unbiddenStopAt && nameOf(parsed) === 'continue' && !text.includes(' ')) {
			// It was given to a running program, so it meant "wait for a stop", and here is that stop.
			this.#unbiddenStopAt = 0;
		} else if (!skips?.(parsed)) {
			this.#repeat = parsed.kind === 'command' && parsed.command.repeats ? (parsed.command.repeats === 'bare' && !text.endsWith('-') ? nameOf(parsed) : text) : undefined;
			await this.#run(parsed, print);
		}
	}

	async #run(parsed: Parsed, print: (line: Line) => void): Promise<void> {
		const {session, frontEnd} = this;
		const context: Context = {
			...frontEnd,
			session,
			commands,
			listing: this.listing,
			print(output, style = 'plain') {
				for (const line of output.split('\n')) {
					print({text: line, style});
				}
			},
		};
		try {
			await this.#execute(parsed, context);
		} catch (error) {
			this.failures++;
			context.print(errorLine(error instanceof UserError ? error.message : `Internal error: ${messageOf(error)}`).text, 'error');
		}
	}

	async #execute(parsed: Parsed, context: Context): Promise<void> {
		if (parsed.kind === 'error') {
			throw new UserError(parsed.message);
		}

		try {
			await (parsed.kind === 'command' ? parsed.action(context) : printValue(context, parsed.code));
		} catch (error) {
			const suggestion = parsed.kind === 'code' && /^[a-z]{5,}$/v.test(parsed.code) ? suggestCommand(commands, parsed.code) : '';
			throw suggestion ? new UserError(`${messageOf(error).replace(/\.$/v, '')}.${suggestion}`) : error;
		}
	}
}
