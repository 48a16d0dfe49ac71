import type {Interpreter} from '../commands/interpreter.js';
import type {Session} from '../session/api.js';
import type {Store} from '../store/store.js';
import {TaskQueue} from '../support/async.js';
import {messageOf} from '../support/errors.js';
import {logFailure, loggedAs} from '../support/log.js';
import {ConsoleInput} from '../terminal/console-input.js';
import type {Key} from '../terminal/decoder.js';
import type {InputStep} from '../terminal/input-keys.js';
import type {Dispatcher} from './dispatcher.js';
import type {Effect} from './effects.js';
import {effectsOf, takeKey} from './routing.js';
import type {ScreenTools} from './screen-tools.js';

export type KeyboardHost = {
	store: Store;
	dispatcher: Dispatcher;
	tools: ScreenTools;
	/** Resolves when the store has all that the session has told so far. */
	caughtUp: () => Promise<void>;
};

/**
Applies keys in order, each to the screen that the user expected: one that is typed during a step waits for the stop.
A key `isEarly` if it was typed before the user could have seen the program running.
*/
export class Keyboard {
	readonly #queue = new TaskQueue();
	readonly #consoleInput: ConsoleInput;

	constructor(
		private readonly session: Session,
		private readonly interpreter: Interpreter,
		private readonly host: KeyboardHost,
	) {
		const {store} = host;
		this.#consoleInput = new ConsoleInput(session, interpreter, {
			input: () => store.state.console.input,
			dispatch(action) {
				store.dispatch({type: 'input', action});
			},
		});
	}

	/** Takes the keys of one read from the terminal. */
	press(keys: Key[]): void {
		const isEarly = !this.interpreter.visibility.isVisiblyRunning;
		const queued: Key[] = [];
		for (const key of keys) {
			if (key.name === 'ctrl-c' && this.#mustInterruptAtOnce()) {
				this.session.interrupt().catch(loggedAs('interrupting on Ctrl-C'));
			} else {
				queued.push(key);
			}
		}

		void this.#queue.run(async () => this.#applyAll(queued, isEarly));
	}

	/** Whether a queued Ctrl-C would wait for the very thing that it is to interrupt. */
	#mustInterruptAtOnce(): boolean {
		const {visibility} = this.interpreter;
		const keysWaitForStop = !visibility.isSettled && !visibility.isVisiblyRunning;
		const isForProgram = this.host.store.state.overlay?.kind === 'program';
		return !isForProgram && (keysWaitForStop || this.session.interruptible === 'evaluation');
	}

	/* eslint-disable no-await-in-loop -- each key, effect and command is for the screen that the last one left */
	async #applyAll(pending: Key[], isEarly: boolean): Promise<void> {
		const {visibility, setup} = this.interpreter;
		const {store, dispatcher, caughtUp} = this.host;
		const mayApplyKey = (): boolean =>
			visibility.isSettled || visibility.hasLasted || (!isEarly && visibility.isVisiblyRunning);
		while (pending.length > 0) {
			await visibility.until(mayApplyKey);
			await caughtUp();
			if (store.state.flash) {
				store.dispatch({type: 'flash', flash: undefined});
			}

			try {
				for (const effect of effectsOf(store.state, takeKey(store.state, pending), setup.bindings)) {
					await this.#carryOut(effect, isEarly);
				}
			} catch (error) {
				logFailure('carrying out a key', error);
				dispatcher.flash(messageOf(error), true);
			}
		}
	}

	/** The prompt stays open if its text is refused, so that the text can be mended. */
	async #submitPrompt(): Promise<void> {
		const {store, dispatcher} = this.host;
		const {overlay} = store.state;
		if (overlay?.kind !== 'prompt') {
			return;
		}

		for (const command of overlay.commandsFor(overlay.editor.text.trim())) {
			const hasWorked = await dispatcher.runQuietly(command, false);
			if (!hasWorked) {
				return;
			}
		}

		store.dispatch({type: 'accept'});
	}
	/* eslint-enable no-await-in-loop */

	async #carryOut(effect: Effect, isEarly: boolean): Promise<void> {
		const {store, dispatcher, tools} = this.host;
		switch (effect.kind) {
			case 'action': {
				store.dispatch(effect.action);
				break;
			}

			case 'command': {
				await dispatcher.runQuietly(effect.command, isEarly);
				break;
			}

			case 'input': {
				await dispatcher.runAloud(effect.text, isEarly, 'key');
				break;
			}

			case 'console step': {
				await this.#typeInConsole(effect.step, isEarly);
				break;
			}

			case 'answer': {
				dispatcher.answer(effect.isYes);
				break;
			}

			case 'submit prompt': {
				await this.#submitPrompt();
				break;
			}

			case 'press again': {
				await this.#applyAll([effect.key], isEarly);
				break;
			}

			case 'interrupt or leave': {
				await this.#interruptOrLeave(isEarly);
				break;
			}

			case 'end of input': {
				await this.#leaveUnless('ignore-eof', isEarly);
				break;
			}

			default: {
				await tools.carryOut(effect);
			}
		}
	}

	async #typeInConsole(step: InputStep, isEarly: boolean): Promise<void> {
		const text = await this.#consoleInput.apply(step);
		if (text !== undefined) {
			this.#consoleInput.take();
			await this.host.dispatcher.runAloud(text, isEarly);
		}
	}

	async #interruptOrLeave(isEarly: boolean): Promise<void> {
		const {interruptible} = this.session;
		if (interruptible === 'program') {
			// As in the other panes, the command does it, since that also tells the user if the program is idle.
			await this.host.dispatcher.runQuietly('pause', isEarly);
		} else if (interruptible) {
			await this.session.interrupt();
		} else {
			await this.#leaveUnless('ignore-sigint', isEarly);
		}
	}

	async #leaveUnless(setting: 'ignore-eof' | 'ignore-sigint', isEarly: boolean): Promise<void> {
		const {dispatcher} = this.host;
		if (this.interpreter.setup.settings.get(setting)) {
			dispatcher.flash('Use "exit" to leave.');
		} else {
			await dispatcher.runAloud('exit', isEarly, 'built-in');
		}
	}
}
