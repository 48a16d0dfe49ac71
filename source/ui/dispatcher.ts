import {setTimeout as sleep} from 'node:timers/promises';
import type {Line} from '../commands/command.js';
import type {Interpreter, Submission} from '../commands/interpreter.js';
import {needsStop} from '../commands/parser.js';
import type {Session} from '../session/api.js';
import {tallestReply} from '../store/layout.js';
import type {Store} from '../store/store.js';
import {defer, type Deferred} from '../support/async.js';
import {Emitter} from '../support/emitter.js';
import {wrap} from '../terminal/spans.js';
import type {SessionPresenter} from './session-presenter.js';
import {lineSpans} from './panes/console.js';

/** How long the keys behind a command wait for it. */
const commandPatience = 1000;

/** Runs the commands that keys and the console give, and shows their replies and questions. */
export class Dispatcher {
	readonly #asked = new Emitter<void>();
	#answer: Deferred<boolean> | undefined;

	constructor(private readonly session: Session, private readonly interpreter: Interpreter, private readonly store: Store, private readonly presenter: SessionPresenter) {}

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

	/** Runs input in view, in the console. `isEarly` says that it was typed before the program could be seen running. */
	async runAloud(text: string, isEarly: boolean, submission: Submission = {}): Promise<void> {
		const lines: Line[] = [];
		this.store.dispatch({type: 'echo', text});
		await this.#submit(text, isEarly, {
			...submission,
			print: line => {
				if (lines.push(line) === 1) {
					queueMicrotask(() => {
						this.#reply(text, lines.splice(0));
					});
				}
			},
		});
	}

	/** Gives whether the command worked. The panes show what it did, so only a failure or a move is told. */
	async runQuietly(command: string, isEarly: boolean): Promise<boolean> {
		const {store} = this;
		let failed = false;
		await this.#submit(command, isEarly, {
			whole: true,
			isBuiltIn: true,
			print: ({text, style}) => {
				if (!failed && (style === 'error' || (style === 'note' && /^(?:break|pause)/v.test(command)))) {
					failed = style === 'error';
					this.flash(text.replace(/^\*\*\* /v, ''), failed);
					if (text.length > store.state.size.columns - (store.state.overlay ? command.length : 0)) {
						this.presenter.print({text, style});
					}
				}
			},
		});
		return !failed;
	}

	/** The console grows for a reply. One that would not fit even so gets the whole screen. */
	#reply(input: string, lines: Line[]): void {
		const {store, presenter, interpreter: {setup}} = this;
		const {size, overlay} = store.state;
		const rows = lines.flatMap(line => wrap(lineSpans({kind: 'reply', ...line}), size.columns - 1).map((spans): Line => ({...line, text: spans.map(({text}) => text).join('')})));
		const isPaged = rows.length > tallestReply(store.state) && !overlay && setup.settings.get('pager');
		presenter.printAll(lines, isPaged ? 0 : rows.length);
		if (isPaged) {
			store.dispatch({
				type: 'overlay', overlay: {
					kind: 'pager', title: input.split('\n')[0]!, lines: rows, top: 0, length: rows.length,
				},
			});
		}
	}

	async #submit(text: string, isEarly: boolean, submission: Submission): Promise<void> {
		const {interpreter, session: {console: {evaluations}}, store} = this;
		const patient = isEarly && needsStop(interpreter.parse(text, submission));
		const done = interpreter.submit(text, {...submission, patient});
		if (!patient || interpreter.pace.isSettled) {
			const asked = defer();
			const unsubscribe = this.#asked.subscribe(asked.resolve);
			await Promise.race([done, asked.promise, sleep(commandPatience, undefined, {ref: false})]);
			unsubscribe();
		}

		if (evaluations.isBusy) {
			this.flash('Evaluating. Ctrl-C interrupts.');
			void evaluations.changed.until(() => !evaluations.isBusy).then(() => {
				store.dispatch({type: 'flash', flash: undefined});
			});
		}
	}
}
