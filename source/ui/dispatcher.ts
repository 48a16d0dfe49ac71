import {setTimeout as sleep} from 'node:timers/promises';
import {CommandList, singleCommand, type Input} from '../commands/input.js';
import type {Interpreter} from '../commands/interpreter.js';
import type {Line} from '../commands/lines.js';
import type {Origin} from '../commands/origin.js';
import {failureText, linesOf, type Outcome} from '../commands/outcome.js';
import type {Session} from '../session/api.js';
import {tallestReply} from '../store/layout.js';
import type {Store} from '../store/store.js';
import {defer, type Deferred} from '../support/async.js';
import {Emitter} from '../support/emitter.js';
import {wrap} from '../terminal/spans.js';
import type {SessionPresenter} from './session-presenter.js';
import {lineSpans} from './panes/console.js';

/** An input `isEarly` if it was typed before the program could be seen running. */
type Request = {origin: Origin; isEarly: boolean; report: (outcome: Outcome) => void};

/** How long the keys behind a command wait for it. */
const commandPatience = 1000;

/** The rows that a line of a reply takes in the console. */
function rowsOf(line: Line, columns: number): Line[] {
	const rows = wrap(lineSpans({kind: 'reply', ...line}), columns - 1);
	return rows.map(spans => ({...line, text: spans.map(({text}) => text).join('')}));
}

/** Submits the commands that keys and the console give, and shows their outcomes and questions on the screen. */
export class Dispatcher {
	readonly #asked = new Emitter<void>();
	#answer: Deferred<boolean> | undefined;

	constructor(
		private readonly session: Session,
		private readonly interpreter: Interpreter,
		private readonly store: Store,
		private readonly presenter: SessionPresenter,
	) {}

	flash(text: string, isError = false): void {
		this.store.dispatch({type: 'flash', flash: {text, isError}});
	}

	async confirm(text: string): Promise<boolean> {
		this.#answer?.resolve(false);
		this.#answer = defer<boolean>();
		this.store.dispatch({type: 'overlay', overlay: {kind: 'question', text}});
		this.#asked.emit();
		return this.#answer.promise;
	}

	answer(isYes: boolean): void {
		this.store.dispatch({type: 'accept'});
		this.#answer?.resolve(isYes);
		this.#answer = undefined;
	}

	/** Shows the outcome of a command that did not come from the keyboard: one of `-e`, a breakpoint or a plugin. */
	report(outcome: Outcome): void {
		for (const line of this.#linesOf(outcome)) {
			this.presenter.print(line);
		}
	}

	/** Runs input in view, in the console. */
	async runAloud(text: string, isEarly: boolean, origin: Origin = 'typed'): Promise<void> {
		this.store.dispatch({type: 'echo', text});
		const report = (outcome: Outcome): void => {
			this.#reply(text, this.#linesOf(outcome));
		};

		await this.#submit(new CommandList(text), {origin, isEarly, report});
	}

	/** Gives whether the command worked. The panes show what it did, so only a failure or a warning is told. */
	async runQuietly(command: string, isEarly: boolean): Promise<boolean> {
		let hasFailed = false;
		const report = (outcome: Outcome): void => {
			if (outcome.kind === 'failed') {
				hasFailed = true;
				this.#warn(command, failureText(outcome).split('\n')[0]!, this.#linesOf(outcome)[0]!);
			} else if (outcome.kind === 'done' && outcome.command.notesAreWarnings) {
				for (const line of this.#linesOf(outcome).filter(({style}) => style === 'note')) {
					this.#warn(command, line.text, line);
				}
			}
		};

		await this.#submit(singleCommand(command), {origin: 'built-in', isEarly, report});
		return !hasFailed;
	}

	#linesOf(outcome: Outcome): Line[] {
		return linesOf(outcome, this.interpreter.layout);
	}

	/** Flashes a text. Its `line` goes to the console too if the footer, which a prompt may share, is too narrow. */
	#warn(command: string, text: string, line: Line): void {
		this.flash(text, line.style === 'error');
		const {size, overlay} = this.store.state;
		const room = overlay ? size.columns - command.length : size.columns;
		if (line.text.length > room) {
			this.presenter.print(line);
		}
	}

	/** The console grows for a reply. One that would not fit even so gets the whole screen. */
	#reply(input: string, lines: Line[]): void {
		if (lines.length === 0) {
			return;
		}

		const {store, presenter, interpreter: {setup}} = this;
		const {size, overlay} = store.state;
		const rows = lines.flatMap(line => rowsOf(line, size.columns));
		const isPaged = rows.length > tallestReply(store.state) && !overlay && setup.settings.get('pager');
		presenter.printAll(lines, isPaged ? 0 : rows.length);
		if (isPaged) {
			store.dispatch({
				type: 'overlay',
				overlay: {
					kind: 'pager', title: input.split('\n')[0]!, lines: rows, top: 0, length: rows.length,
				},
			});
		}
	}

	/** Resolves when the next key may be read: the input has run, asks a question, waits for a stop or takes long. */
	async #submit(input: Input, {origin, isEarly, report}: Request): Promise<void> {
		const {interpreter} = this;
		const isForNextStop = isEarly && interpreter.needsStop(input, {origin, callers: []});
		const done = interpreter.submit(input, {origin, report, timing: isForNextStop ? 'when-settled' : undefined});
		if (!isForNextStop || interpreter.visibility.isSettled) {
			const asked = defer();
			const unsubscribe = this.#asked.subscribe(asked.resolve);
			await Promise.race([done, asked.promise, sleep(commandPatience, undefined, {ref: false})]);
			unsubscribe();
		}

		this.#tellIfEvaluating();
	}

	#tellIfEvaluating(): void {
		const {evaluations} = this.session.console;
		if (evaluations.isBusy) {
			this.flash('Evaluating. Ctrl-C interrupts.');
			void evaluations.changed.until(() => !evaluations.isBusy).then(() => {
				this.store.dispatch({type: 'flash', flash: undefined});
			});
		}
	}
}
