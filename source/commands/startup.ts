import type {Session} from '../session/api.js';
import type {RunState} from '../session/model.js';
import {UserError} from '../support/errors.js';
import type {Line} from './command.js';
import {initFiles} from './files.js';
import type {Interpreter, Submission} from './interpreter.js';
import {remember} from './memory/index.js';
import {entriesOf, splitCommands, type Parsed} from './parser.js';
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
	/** Present if the program started tdbg on its own terminal, and is already stopped. It has the terminal whenever it runs. */
	host?: {
		/** While this is on, the program's output comes to tdbg. What came is written to the terminal when it goes off. */
		divertOutput: (on: boolean) => Promise<void>;
	};
};

type Printing = Submission & {print: (line: Line) => void};

const isSetUp = (parsed: Parsed): boolean => parsed.kind === 'command' && !parsed.command.needsProgram && parsed.command.group !== 'Run';

/** Throws for a `-b` that names no place: that is a wrong call, and the program should not run past it. */
async function setBreakpoint(interpreter: Interpreter, location: string, print: Printing['print']): Promise<void> {
	const command = `break ${location.trim() || '?'}`;
	const lines: Line[] = [];
	const keep = (line: Line): void => {
		lines.push(line);
	};

	if (interpreter.parse(command).kind === 'code') {
		throw new UserError(`-b ${location}: Expected LINE, FILE:LINE or a function.`);
	}

	await interpreter.submit(command, {print: keep, whole: true, isBuiltIn: true});
	const failure = lines.find(({style}) => style === 'error');
	if (failure) {
		throw new UserError(`-b ${location}: ${failure.text.replace('*** ', '')}`);
	}

	for (const line of lines) {
		print(line);
	}
}

/** Commands that are given before the program starts. Those that need it wait for its first stop. */
class Prelude {
	readonly waiting: Array<{text: string; submission: Submission}> = [];
	#keepsOrder = false;

	constructor(private readonly interpreter: Interpreter, private readonly submission: Printing) {}

	/** With `isStrict`, all that follows a waiting command waits too. Otherwise only what follows one that runs the program does. */
	async run(input: string, {isStrict, isQuiet}: {isStrict?: boolean; isQuiet?: boolean}): Promise<void> {
		await this.interpreter.submit(input, {
			...this.submission,
			isQuiet,
			skips: (parsed, {text, nesting}) => {
				const waits = this.#keepsOrder || !(isSetUp(parsed) || (parsed.kind === 'error' && !isStrict));
				this.#keepsOrder ||= waits && (isStrict === true || (parsed.kind === 'command' && parsed.command.group === 'Run'));
				this.waiting.push(...(waits ? [{text, submission: {...nesting, whole: true}}] : []));
				return waits;
			},
		});
	}
}

const replayedIn = ({replayed = []}: Startup, when: Phase): string[] => replayed.filter(({phase}) => phase === when).map(({text}) => text);

/** It begins with what init files and saved state have set up, so that it runs alike without them. */
async function openTranscript(session: Session, interpreter: Interpreter, request: TranscriptRequest, inits: string[]): Promise<void> {
	const {TranscriptWriter} = await import('./transcript/writer.js');
	interpreter.transcript = new TranscriptWriter(session, interpreter.setup, request);
	for (const text of inits) {
		interpreter.transcript.input(text, 'init');
	}
}

/* eslint-disable no-await-in-loop -- commands run in order */
async function setUp(session: Session, interpreter: Interpreter, startup: Startup, submission: Printing): Promise<Prelude> {
	const {print} = submission;
	const prelude = new Prelude(interpreter, submission);
	const warn = (text: string): void => {
		print({text, style: 'note'});
	};

	for (const file of startup.plugins) {
		await prelude.run(`plugin ${JSON.stringify(file)}`, {isQuiet: true});
	}

	for (const file of startup.readsInitFiles ? initFiles(warn) : []) {
		await prelude.run(`source ${JSON.stringify(file)}`, {isQuiet: true});
	}

	for (const text of replayedIn(startup, 'init')) {
		await prelude.run(text, {isQuiet: true});
	}

	// An init file's mistakes are not the script's.
	interpreter.failures = 0;
	await (startup.prompt === undefined ? undefined : interpreter.setup.settings.set('prompt', JSON.stringify(startup.prompt)));
	await (startup.remembers ? remember(session, interpreter.setup, warn) : undefined);
	if (startup.transcript) {
		const inits = startup.replayed ? replayedIn(startup, 'init') : [...stateAsCommands({session, setup: interpreter.setup}), ...prelude.waiting.map(({text}) => text)];
		await openTranscript(session, interpreter, startup.transcript, inits);
	}

	for (const location of startup.breakpoints) {
		await setBreakpoint(interpreter, location, print);
	}

	interpreter.setup.changed.emit();
	return prelude;
}

/** What an init file declares ends with the run, and so is declared again at the first stop of each later one. */
function repeatInEachRun(session: Session, interpreter: Interpreter, inputs: Prelude['waiting']): void {
	let last: number | undefined;
	interpreter.setup.hooks.push(...(inputs.length > 0
		? [async ({kind}: RunState) => {
			const isLater = kind === 'stopped' && last !== undefined && last !== session.runCount;
			last = kind === 'stopped' ? session.runCount : last ?? session.runCount;
			for (const {text, submission} of isLater ? inputs : []) {
				await interpreter.runAside(text, submission);
			}
		}]
		: []));
}

/** Starts the program, and queues the first commands. Resolves once they are queued. */
export async function begin(session: Session, interpreter: Interpreter, startup: Startup, submission: Printing): Promise<void> {
	const {program} = session;
	if (program.runsOnAlone && !startup.host) {
		// Its files are known only once it is attached.
		await session.launch();
		await session.prepared();
	}

	const prelude = await setUp(session, interpreter, startup, submission);
	const {commands, history} = interpreter.setup;
	const inputs = startup.commands.flatMap(({text, isFile}) => isFile ? entriesOf(commands, text).map(entry => entry.text) : [text]).flatMap(input => splitCommands(input, commands));
	// Without a stop at the entry, this is the only moment before the program runs.
	for (const input of !startup.stopsAtEntry || program.runsOnAlone ? inputs.splice(0) : []) {
		await prelude.run(input, {isStrict: true});
	}

	for (const text of replayedIn(startup, 'ready')) {
		await interpreter.submit(text, {...submission, whole: true});
	}

	const waits = startup.stopsAtEntry && program.waitsToStart;
	if (startup.host) {
		session.announce();
	} else if (waits) {
		submission.print({text: `${program.title} has not started. Set breakpoints, then "continue".`, style: 'note'});
	}

	const starting = waits === true || startup.host ? undefined : session.start();
	const queue = (text: string, more: Submission): void => {
		void interpreter.submit(text, {...submission, ...more, patient: true});
	};

	for (const {text, submission: more} of prelude.waiting) {
		// JavaScript has no thread to run in until the user starts the program.
		if (waits && interpreter.parse(text).kind === 'code') {
			void session.events.until(() => session.state.kind === 'stopped').then(() => {
				queue(text, more);
			});
		} else {
			queue(text, more);
		}
	}

	repeatInEachRun(session, interpreter, prelude.waiting.filter(({text, submission: {isQuiet}}) => isQuiet && interpreter.parse(text).kind === 'code'));
	for (const text of inputs) {
		queue(text, {
			begins() {
				history.add(text, {isSaved: false});
			},
		});
	}

	await starting;
	for (const {phase, text} of startup.replayed?.filter(input => input.phase === 'started' || input.phase === 'running') ?? []) {
		await (phase === 'running' && interpreter.pace.until(() => interpreter.pace.isSettled || interpreter.pace.hasLasted));
		await interpreter.submit(text, {...submission, whole: true, patient: phase === 'started'});
	}
}
/* eslint-enable no-await-in-loop */
