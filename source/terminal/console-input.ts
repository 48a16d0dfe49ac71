import {Completer} from '../commands/completer.js';
import type {Interpreter} from '../commands/interpreter.js';
import type {Session} from '../session/api.js';
import type {Editor} from '../store/editor.js';
import type {Input, InputAction} from '../store/input.js';
import {within} from '../support/async.js';
import type {InputStep} from './input-keys.js';

export type ConsoleInputHost = {
	input: () => Input;
	dispatch: (action: InputAction) => void;
};

/** Somebody who types faster than this is not looking at suggestions. */
const suggestionDelay = 50;
const completionPatience = 1500;

/** Carries out the steps of typing in the console, and fetches the menu and the preview that go with them. */
export class ConsoleInput {
	readonly #completer: Completer;
	#timer: NodeJS.Timeout | undefined;

	constructor(session: Session, private readonly interpreter: Interpreter, private readonly host: ConsoleInputHost) {
		const {history} = interpreter.setup;
		const showHistory = (): void => {
			host.dispatch({kind: 'history', history: history.entries});
		};

		this.#completer = new Completer(session, interpreter);
		history.changed.subscribe(showHistory);
		showHistory();
	}

	/** Gives the input, if the step ends it. The editor is then still to be cleared, by `take`. */
	async apply(step: InputStep): Promise<string | undefined> {
		const {host, interpreter} = this;
		const {editor, search} = host.input();
		const indents = interpreter.setup.settings.get('autoindent');
		clearTimeout(this.#timer);
		if (step.kind === 'enter' && (search !== undefined || !interpreter.needsMore(editor.text))) {
			return editor.text;
		}

		if (step.kind === 'tab') {
			await this.#complete(step.direction);
		} else if (step.kind === 'enter') {
			host.dispatch({kind: 'insert', text: '\n', indents});
		} else {
			host.dispatch(step.kind === 'insert' ? {...step, indents} : step);
		}

		if (interpreter.setup.settings.get('autocomplete')) {
			this.#timer = setTimeout(() => {
				void this.#suggest(host.input().editor, step.kind === 'insert' || step.kind === 'delete');
			}, suggestionDelay).unref();
		}

		return undefined;
	}

	/** Clears the editor, and keeps its text in the history. */
	take(): void {
		const {text} = this.host.input().editor;
		clearTimeout(this.#timer);
		this.host.dispatch({kind: 'set', text: ''});
		this.interpreter.setup.history.add(text);
	}

	async #complete(direction: 1 | -1): Promise<void> {
		const {editor: at, menu, preview} = this.host.input();
		const before = at.text.slice(0, at.cursor);
		const isInIndent = /\n\s*$/v.test(before);
		if (isInIndent) {
			this.host.dispatch({kind: 'insert', text: '  '});
			return;
		}

		if (!menu) {
			const completions = await within(completionPatience, this.#completer.complete(before));
			this.host.dispatch({
				kind: 'suggest', at, preview, completions,
			});
		}

		this.host.dispatch({kind: 'cycle', direction});
	}

	async #suggest(at: Editor, withMenu: boolean): Promise<void> {
		const before = at.text.slice(0, at.cursor);
		const isAtWordEnd = /[\w$.#:\/\u00AA-\uFFDC]$/v.test(before) && !/^[\w$]/v.test(at.text.slice(at.cursor));
		const [completions, preview] = await Promise.all([
			withMenu && isAtWordEnd ? this.#completer.complete(before) : undefined,
			at.text.trim() ? this.#completer.preview(at.text) : undefined,
		]);
		const offersMore = completions?.items.some(item => item !== before.slice(completions.start));
		this.host.dispatch({
			kind: 'suggest', at, preview, completions: offersMore ? completions : undefined,
		});
	}
}
