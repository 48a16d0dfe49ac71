import {setTimeout as sleep} from 'node:timers/promises';
import {mainName, type Line} from '../commands/command.js';
import type {Interpreter} from '../commands/interpreter.js';
import type {Session} from '../session/session.js';
import {displayPath} from '../sources/paths.js';
import {commandsFor, type Intent} from '../store/intents.js';
import type {Store} from '../store/store.js';
import {defer, Serial, type Deferred} from '../support/async.js';
import {Emitter} from '../support/emitter.js';
import {messageOf} from '../support/errors.js';
import {plural} from '../support/text.js';
import type {Display} from './display.js';
import {editFile} from './external-editor.js';
import type {Feeder} from './feeder.js';
import {helpStrips} from './panes/overlays.js';
import type {ProgramScreen} from './program-screen.js';
import {route, type Route} from './routing.js';
import type {Key} from './terminal/decoder.js';
import type {Terminal} from './terminal/terminal.js';

export type KeyboardGear = {
	session: Session;
	interpreter: Interpreter;
	store: Store;
	feeder: Feeder;
	display: Display;
	terminal: Terminal;
	programScreen: ProgramScreen;
};

/** How long the keys behind a command wait for it. */
const commandPatience = 1000;

/** Applies keys in order, each to the screen that its typist expected: one typed during a step waits for the stop. */
export class Keyboard {
	readonly #serial = new Serial();
	readonly #asked = new Emitter<void>();
	#answer: Deferred<boolean> | undefined;

	constructor(private readonly gear: KeyboardGear) {}

	press(key: Key): void {
		const {interpreter: {pace}, session, store, feeder} = this.gear;
		if (key.name === 'ctrl-c' && store.state.overlay?.kind !== 'program' && !pace.isSettled && !pace.isVisiblyRunning) {
			session.pause().catch(() => undefined);
			return;
		}

		const isEarly = !pace.isVisiblyRunning;
		void this.#serial.run(async () => {
			await pace.until(() => pace.isSettled || pace.hasLasted || (!isEarly && pace.isVisiblyRunning));
			await feeder.caughtUp();
			if (store.state.flash) {
				store.dispatch({type: 'flash', flash: undefined});
			}

			try {
				for (const step of route(store.state, key)) {
					// eslint-disable-next-line no-await-in-loop -- the steps of one key run in order
					await this.#follow(step, isEarly);
				}
			} catch (error) {
				this.#flash(messageOf(error), true);
			}
		});
	}

	async confirm(text: string): Promise<boolean> {
		this.#answer?.resolve(false);
		this.#answer = defer<boolean>();
		this.gear.store.dispatch({type: 'overlay', overlay: {kind: 'question', text}});
		this.#asked.emit();
		return this.#answer.promise;
	}

	#flash(text: string, isError = false): void {
		this.gear.store.dispatch({type: 'flash', flash: {text, isError}});
	}

	async #follow(step: Route, isEarly: boolean): Promise<void> {
		const {store, display} = this.gear;
		switch (step.kind) {
			case 'answer': {
				store.dispatch({type: 'accept'});
				this.#answer?.resolve(step.yes);
				this.#answer = undefined;
				break;
			}

			case 'type': {
				await display.type(step.sequence);
				break;
			}

			case 'query': {
				display.replaceQuery(step.query);
				break;
			}

			case 'forward': {
				this.gear.programScreen.type(step.key);
				break;
			}

			default: {
				await (step.kind === 'submit prompt' ? this.#submitPrompt() : this.#carryOut(step, isEarly));
			}
		}
	}

	async #carryOut(intent: Intent, isEarly: boolean): Promise<void> {
		const {store, feeder, display, terminal, session} = this.gear;
		switch (intent.kind) {
			case 'action': {
				store.dispatch(intent.action);
				break;
			}

			case 'command':
			case 'input': {
				await (intent.kind === 'command' ? this.#runQuietly(intent.command, isEarly) : this.#submit(intent.text, isEarly));
				break;
			}

			case 'show': {
				await feeder.show(intent.file, intent.line);
				break;
			}

			case 'edit': {
				if (await editFile(terminal, intent.place)) {
					this.#flash(`${displayPath(intent.place.file)} has changed. r restarts the program with it.`);
				}

				break;
			}

			case 'copy': {
				const text = intent.expression && session.state.kind === 'stopped' ? await session.values.whole(intent.expression).catch(() => intent.text) : intent.text;
				terminal.copy(text);
				this.#flash(`Copied ${plural(text.length, 'character')}.`);
				break;
			}

			case 'finder': {
				const files = session.sources.files().map(file => ({file, label: displayPath(file)}));
				store.dispatch({
					type: 'overlay', overlay: {
						kind: 'finder', query: '', files, index: 0,
					},
				});
				break;
			}

			case 'help': {
				store.dispatch({type: 'overlay', overlay: {kind: 'help', top: 0, length: helpStrips(store.state.size.columns, display.theme).length}});
				break;
			}

			case 'program': {
				this.gear.programScreen.open();
				break;
			}

			case 'suspend': {
				terminal.suspend();
				break;
			}

			case 'repaint': {
				display.repaint();
			}
		}
	}

	/** The prompt stays open if its text is refused, so that it can be mended. */
	async #submitPrompt(): Promise<void> {
		const {store} = this.gear;
		const {overlay, displays} = store.state;
		if (overlay?.kind !== 'prompt') {
			return;
		}

		const {purpose} = overlay;
		const text = overlay.editor.text.trim();
		const isUnchanged = purpose.kind === 'watch' && displays.some(({id, expression}) => id === purpose.replaces && expression === text);
		for (const command of isUnchanged ? [] : commandsFor(purpose, text)) {
			// eslint-disable-next-line no-await-in-loop -- each runs only if the last worked
			if (!await this.#runQuietly(command, false)) {
				return;
			}
		}

		store.dispatch({type: 'accept'});
	}

	/** Gives whether the command worked. The panes show what it did, so only a failure or a move is told. */
	async #runQuietly(command: string, isEarly: boolean): Promise<boolean> {
		let failed = false;
		await this.#submit(command, isEarly, ({text, style}) => {
			if (!failed && (style === 'error' || (style === 'note' && /^(?:break|pause)/v.test(command)))) {
				failed = style === 'error';
				this.#flash(text.replace(/^\*\*\* /v, ''), failed);
				if (text.length > this.gear.store.state.size.columns - (this.gear.store.state.overlay ? command.length : 0)) {
					this.gear.feeder.print({text, style});
				}
			}
		});
		return !failed;
	}

	async #submit(text: string, isEarly: boolean, print?: (line: Line) => void): Promise<void> {
		const {interpreter} = this.gear;
		const parsed = interpreter.parse(text);
		const needsStop = parsed.kind !== 'command' || (parsed.command.needsProgram && mainName(parsed.command) !== 'pause');
		const patient = isEarly && needsStop;
		const done = interpreter.submit(text, {patient, print, whole: print !== undefined});
		if (!patient || interpreter.pace.isSettled) {
			const asked = defer();
			const unsubscribe = this.#asked.subscribe(asked.resolve);
			await Promise.race([done, asked.promise, sleep(commandPatience, undefined, {ref: false})]);
			unsubscribe();
		}
	}
}
