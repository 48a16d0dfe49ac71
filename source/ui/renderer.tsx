import {EventEmitter} from 'node:events';
import process from 'node:process';
import {PassThrough} from 'node:stream';
import {setImmediate, setTimeout} from 'node:timers/promises';
import {render, type Instance} from 'ink';
import type {State} from '../store/state.js';
import type {Store} from '../store/store.js';
import {highlighterOf} from '../terminal/highlight.js';
import {
	themeFor, type Background, type Theme, type ThemeName,
} from '../terminal/theme.js';
import {Screen} from './components/screen.js';
import {Painter} from './terminal/painter.js';

/** The theme that the user has named, and the background that the terminal has told of. */
type Colours = {name?: ThemeName; background?: Background};

/** What Ink takes for a terminal's keyboard. tdbg reads the real one, and passes on only what is typed in a field. */
function inkKeyboard(): {stream: NodeJS.ReadStream; type: (text: string) => void} {
	const unread: string[] = [];
	const doNothing = (): undefined => undefined;
	// eslint-disable-next-line unicorn/prefer-event-target -- Ink listens as to a stream
	const stream = Object.assign(new EventEmitter(), {
		isTTY: true,
		read: () => unread.shift() ?? null,
		setEncoding: doNothing,
		setRawMode: doNothing,
		ref: doNothing,
		unref: doNothing,
	});
	return {
		stream: stream as unknown as NodeJS.ReadStream,
		type(text) {
			unread.push(text);
			stream.emit('readable');
		},
	};
}

/**
Draws the store's state whenever it changes: Ink lays out a frame, and the painter writes the cells that differ.

Ink runs between streams of tdbg's own. On the real ones it clears the screen for a frame of full height, draws nothing
when CI is set, and drops keys that arrive together.
*/
export class Renderer {
	theme: Theme = themeFor(process.env);
	readonly #painter = new Painter(this.theme.isAscii);
	readonly #inkKeyboard = inkKeyboard();
	readonly #inkScreen = Object.assign(new PassThrough(), {
		columns: 80,
		write: (frame: string) => {
			this.#frame = frame;
			return true;
		},
	});

	#ink: Instance | undefined;
	/** The last frame that Ink laid out, and the state that it was for. */
	#frame = '';
	#stateOfFrame: State | undefined;
	#isOpen = false;
	#isScheduled = false;
	#restUntil = 0;
	#colours: Colours = {};

	constructor(private readonly store: Store, private readonly write: (bytes: string) => void) {
		store.changed.subscribe(() => {
			this.#schedule();
		});
	}

	/**
	Does the work of a first frame, which is ten times that of the rest, while there is nothing else to do:
	the colouring while the program's Node boots, and the layout once it has `connected` and V8 is busy attaching.
	*/
	async warmUp(connected: Promise<void>): Promise<void> {
		const {text, size} = this.store.state;
		if (text) {
			for (const index of text.lines.slice(0, size.rows).keys()) {
				highlighterOf(text).line(index, 0, size.columns);
			}
		}

		await connected;
		await setImmediate();
		this.#layOut();
	}

	/** Nothing is drawn before this. */
	open(): void {
		this.#isOpen = true;
		this.#schedule();
	}

	recolour(change: Colours): void {
		this.#colours = {...this.#colours, ...change};
		this.theme = themeFor(process.env, this.#colours.name, this.#colours.background);
		this.#schedule();
	}

	repaint(): void {
		this.#painter.forget();
		this.#schedule();
	}

	/** Gives text to the open field's `ink-text-input`. The store has the result when this returns. */
	typeInField(text: string): void {
		// Keys that were typed ahead may have opened or changed the field since Ink last saw it.
		if (this.#stateOfFrame !== this.store.state) {
			this.#layOut();
		}

		this.#inkKeyboard.type(text);
	}

	readonly #onType = (beforeCursor: string): void => {
		this.store.dispatch({type: 'typed', beforeCursor});
	};

	#schedule(): void {
		if (!this.#isOpen || this.#isScheduled) {
			return;
		}

		this.#isScheduled = true;
		const wait = this.#restUntil - performance.now();
		const due = wait > 1 ? setTimeout(wait) : setImmediate();
		void due.then(this.#draw);
	}

	readonly #draw = (): void => {
		const start = performance.now();
		const {run, size} = this.store.state;
		this.#isScheduled = false;
		this.#layOut();
		this.write(this.#painter.paint(this.#frame, size));

		// At a stop, a key is drawn at once. A running program may flood the console, so then drawing takes a third of
		// the time at most, and skips frames.
		const end = performance.now();
		this.#restUntil = run.kind === 'running' ? end + (2 * (end - start)) : 0;
	};

	#layOut(): void {
		const {state} = this.store;
		const screen = <Screen state={state} theme={this.theme} onType={this.#onType}/>;
		this.#stateOfFrame = state;
		this.#inkScreen.columns = state.size.columns;
		if (this.#ink) {
			this.#ink.rerender(screen);
			return;
		}

		this.#ink = render(screen, {
			stdin: this.#inkKeyboard.stream,
			stdout: this.#inkScreen as unknown as NodeJS.WriteStream,
			// In this mode Ink writes each frame whole, at once, and with no control of the cursor.
			debug: true,
			patchConsole: false,
			exitOnCtrlC: false,
			isScreenReaderEnabled: false,
		});
		// A pane that throws ends Ink. That must end tdbg, with the terminal restored.
		void this.#ink.waitUntilExit();
	}
}
