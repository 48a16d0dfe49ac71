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
	#repeat: string | undefined;

	constructor(private readonly session: Session, private readonly frontEnd: FrontEnd) {
		this.pace = new Pace(session);
		this.listing = new Listing(session);
	}

	parse(input: string): Parsed {
		return parseInput(commands, input);
	}

	/** Resolves when the commands have run. One that resumes the program has run once it is on its way. */
	async submit(input: string, submission: Submission = {}): Promise<void> {
		const isExpress = !submission.patient && this.pace.isVisiblyRunning;
		const run = async (): Promise<void> => {
			const texts = submission.whole ? [input] : splitCommands(input.trim() === '' ? this.#repeat ?? '' : input);
			for (const [index, text] of texts.entries()) {
				// eslint-disable-next-line no-await-in-loop -- commands run in order
				await this.#take(text, isExpress && index === 0, submission);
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
		await this.#ordered.run(async () => {
			await this.session.settled();
			await this.frontEnd.caughtUp();
		});
	}

	async #take(text: string, isExpress: boolean, {print = this.frontEnd.print, skips}: Submission): Promise<void> {
		const {pace, session, frontEnd} = this;
		const parsed = this.parse(text);
		const mayPause = (): boolean => nameOf(parsed) === 'pause' && pace.hasLasted;
		await pace.until(() => pace.isSettled || mayPause() || (isExpress && pace.isVisiblyRunning));
		await frontEnd.caughtUp();
		if (skips?.(parsed)) {
			return;
		}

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
		this.#repeat = parsed.kind === 'command' && parsed.command.repeats ? (parsed.command.repeats === 'bare' && !text.endsWith('-') ? nameOf(parsed) : text) : undefined;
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
			const suggestion = parsed.kind === 'code' && /^[a-z]{3,}$/v.test(parsed.code) ? suggestCommand(commands, parsed.code) : '';
			throw suggestion ? new UserError(`${messageOf(error).replace(/\.$/v, '')}.${suggestion}`) : error;
		}
	}
}
