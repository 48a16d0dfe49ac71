import type {Interpreter} from '../commands/interpreter.js';
import type {Session} from '../session/api.js';
import {shortPath} from '../sources/paths.js';
import {commandsFor, type Intent} from '../store/intents.js';
import type {Store} from '../store/store.js';
import {Serial} from '../support/async.js';
import {messageOf} from '../support/errors.js';
import {plural} from '../support/text.js';
import type {Key} from '../terminal/decoder.js';
import {editFile} from '../terminal/external-editor.js';
import type {InputStep} from '../terminal/input-keys.js';
import {ConsoleInput} from '../terminal/console-input.js';
import type {Dispatcher} from './dispatcher.js';
import type {Display} from './display.js';
import type {SessionPresenter} from './session-presenter.js';
import {openFinder} from './finder.js';
import {helpOverlay} from './panes/overlays.js';
import type {ProgramScreen} from './program-screen.js';
import {keysOf, route, type Route} from './routing.js';
import type {Terminal} from './terminal/terminal.js';

export type KeyboardGear = {
	session: Session;
	interpreter: Interpreter;
	dispatcher: Dispatcher;
	store: Store;
	presenter: SessionPresenter;
	display: Display;
	terminal: Terminal;
	programScreen: ProgramScreen;
};

/** Applies keys in order, each to the screen that its consoleInput expected: one typed during a step waits for the stop. */
export class Keyboard {
	readonly #serial = new Serial();
	readonly #consoleInput: ConsoleInput;

	constructor(private readonly gear: KeyboardGear) {
		const {session, interpreter, store} = gear;
		this.#consoleInput = new ConsoleInput(session, interpreter, {
			input: () => store.state.console.input,
			dispatch(action) {
				store.dispatch({type: 'input', action});
			},
		});
	}

	press(key: Key): void {
		const {interpreter: {pace}, session, store} = this.gear;
		const isBusy = session.interruptible === 'evaluation';
		if (key.name === 'ctrl-c' && store.state.overlay?.kind !== 'program' && (isBusy || (!pace.isSettled && !pace.isVisiblyRunning))) {
			session.interrupt().catch(() => undefined);
			return;
		}

		const isEarly = !pace.isVisiblyRunning;
		void this.#serial.run(async () => {
			for (const part of keysOf(store.state, key)) {
				// eslint-disable-next-line no-await-in-loop -- each key is for the screen that the last one left
				await this.#apply(part, isEarly);
			}
		});
	}

	async #apply(key: Key, isEarly: boolean): Promise<void> {
		const {interpreter: {pace, setup}, store, presenter, dispatcher} = this.gear;
		await pace.until(() => pace.isSettled || pace.hasLasted || (!isEarly && pace.isVisiblyRunning));
		await presenter.caughtUp();
		if (store.state.flash) {
			store.dispatch({type: 'flash', flash: undefined});
		}

		try {
			for (const step of route(store.state, key, setup.bindings)) {
				// eslint-disable-next-line no-await-in-loop -- the steps of one key run in order
				await this.#follow(step, isEarly);
			}
		} catch (error) {
			dispatcher.flash(messageOf(error), true);
		}
	}

	async #follow(step: Route, isEarly: boolean): Promise<void> {
		const {display, dispatcher, programScreen, interpreter: {setup: {settings}}} = this.gear;
		switch (step.kind) {
			case 'answer': {
				dispatcher.answer(step.yes);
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
				programScreen.type(step.key);
				break;
			}

			case 'console': {
				await this.#type(step.step, isEarly);
				break;
			}

			case 'again': {
				await this.#apply(step.key, isEarly);
				break;
			}

			case 'leave': {
				if (settings.get(step.unless)) {
					dispatcher.flash('Use "exit" to leave.');
				} else {
					await dispatcher.runAloud('exit', isEarly, 'built-in');
				}

				break;
			}

			default: {
				await (step.kind === 'submit prompt' ? this.#submitPrompt() : this.#carryOut(step, isEarly));
			}
		}
	}

	async #type(step: InputStep, isEarly: boolean): Promise<void> {
		const text = await this.#consoleInput.apply(step);
		if (text !== undefined) {
			this.#consoleInput.take();
			await this.gear.dispatcher.runAloud(text, isEarly);
		}
	}

	async #carryOut(intent: Intent, isEarly: boolean): Promise<void> {
		const {store, presenter, display, terminal, session, dispatcher, interpreter: {setup}} = this.gear;
		switch (intent.kind) {
			case 'action': {
				store.dispatch(intent.action);
				break;
			}

			case 'command':
			case 'input': {
				await (intent.kind === 'command' ? dispatcher.runQuietly(intent.command, isEarly) : dispatcher.runAloud(intent.text, isEarly, 'key'));
				break;
			}

			case 'show': {
				await presenter.show(intent.file, intent.line);
				break;
			}

			case 'edit': {
				if (await editFile(intent.place, terminal.lend)) {
					dispatcher.flash(`${shortPath(intent.place.file)} has changed. r restarts the program with it.`);
				}

				break;
			}

			case 'copy': {
				const text = intent.expression && session.state.kind === 'stopped' ? await session.console.peek(intent.expression, {inWorkspace: false}).then(async value => value.whole()).catch(() => intent.text) : intent.text;
				terminal.copy(text);
				dispatcher.flash(`Copied ${plural(text.length, 'character')}.`);
				break;
			}

			case 'finder': {
				await openFinder(session, store, setup.commands);
				break;
			}

			case 'help': {
				store.dispatch({type: 'overlay', overlay: helpOverlay(setup, store.state.size.columns, display.theme)});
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
		const {store, dispatcher} = this.gear;
		const {overlay, displays} = store.state;
		if (overlay?.kind !== 'prompt') {
			return;
		}

		const {purpose} = overlay;
		const text = overlay.editor.text.trim();
		const isUnchanged = purpose.kind === 'watch' && displays.some(({id, expression}) => id === purpose.replaces && expression === text);
		for (const command of isUnchanged ? [] : commandsFor(purpose, text)) {
			// eslint-disable-next-line no-await-in-loop -- each runs only if the last worked
			if (!await dispatcher.runQuietly(command, false)) {
				return;
			}
		}

		store.dispatch({type: 'accept'});
	}
}
