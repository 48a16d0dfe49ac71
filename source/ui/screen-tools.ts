import type {Customizations} from '../commands/customizations.js';
import type {Session} from '../session/api.js';
import type {Place} from '../session/model.js';
import {shortPath} from '../sources/paths.js';
import type {Store} from '../store/store.js';
import {logFailure} from '../support/log.js';
import {plural} from '../support/text.js';
import {editFile} from '../terminal/external-editor.js';
import type {ToolEffect} from './effects.js';
import {openFinder} from './finder.js';
import {helpOverlay} from './help.js';
import type {ProgramScreen} from './program-screen.js';
import type {Renderer} from './renderer.js';
import type {Terminal} from './terminal/terminal.js';

export type ScreenToolsHost = {
	terminal: Terminal;
	renderer: Renderer;
	programScreen: ProgramScreen;
	showSource: (file: string, line?: number) => Promise<void>;
};

/** Does what a key asks that is neither a command nor a plain action: the finder, the editor, the clipboard. */
export class ScreenTools {
	constructor(
		private readonly session: Session,
		private readonly setup: Customizations,
		private readonly store: Store,
		private readonly host: ScreenToolsHost,
	) {}

	async carryOut(effect: ToolEffect): Promise<void> {
		const {session, setup, store, host: {terminal, renderer, programScreen, showSource}} = this;
		switch (effect.kind) {
			case 'show': {
				await showSource(effect.file, effect.line);
				break;
			}

			case 'open editor': {
				await this.#edit(effect.place);
				break;
			}

			case 'copy': {
				const text = await this.#wholeValue(effect.expression) ?? effect.text;
				terminal.copy(text);
				this.#tell(`Copied ${plural(text.length, 'character')}.`);
				break;
			}

			case 'type in field': {
				renderer.typeInField(effect.text);
				break;
			}

			case 'send to program': {
				programScreen.type(effect.key);
				break;
			}

			case 'open finder': {
				await openFinder(session, store, setup.commands);
				break;
			}

			case 'open help': {
				const overlay = helpOverlay(setup, store.state.size.columns, renderer.theme);
				store.dispatch({type: 'overlay', overlay});
				break;
			}

			case 'open program screen': {
				programScreen.open();
				break;
			}

			case 'suspend': {
				terminal.suspend();
				break;
			}

			case 'repaint': {
				renderer.repaint();
			}
		}
	}

	#tell(text: string): void {
		this.store.dispatch({type: 'flash', flash: {text, isError: false}});
	}

	async #edit(place: Place): Promise<void> {
		const hasChanged = await editFile(place, this.host.terminal.lend);
		if (hasChanged) {
			this.#tell(`${shortPath(place.file)} has changed. r restarts the program with it.`);
		}
	}

	/** A row shows only the start of a long value. Gives nothing if the whole cannot be read now. */
	async #wholeValue(expression: string | undefined): Promise<string | undefined> {
		const {state, console} = this.session;
		if (!expression || state.kind !== 'stopped') {
			return undefined;
		}

		try {
			const value = await console.peek(expression, {inWorkspace: false});
			return await value.whole();
		} catch (error) {
			logFailure('reading a value to copy', error);
			return undefined;
		}
	}
}
