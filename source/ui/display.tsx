import process from 'node:process';
import {PassThrough} from 'node:stream';
import {setImmediate, setTimeout} from 'node:timers/promises';
import chalk from 'chalk';
import {render, type Instance} from 'ink';
import {
	createRef, useEffect, useImperativeHandle, useState, type Ref,
} from 'react';
import type {Store} from '../store/store.js';
import {highlighterOf} from '../terminal/highlight.js';
import {
	themeFor, type Background, type Theme, type ThemeName,
} from '../terminal/theme.js';
import {queryContext} from './panes/query.js';
import {Screen} from './panes/screen.js';
import {Painter} from './terminal/painter.js';

type Flushes = {flush: () => Promise<void>};

/** React applies the field's own state later, in a task of its own. An update that is made just after is applied with it. */
function Flusher({ref}: {readonly ref: Ref<Flushes>}): undefined {
	const [waiter, setWaiter] = useState<{done: () => void}>();
	useImperativeHandle(ref, () => ({
		flush: async () => new Promise(resolve => {
			setWaiter({done: resolve});
		}),
	}), []);
	useEffect(() => {
		waiter?.done();
	}, [waiter]);
}

/**
Runs Ink between streams of tdbg's own. Left to itself, Ink clears the screen for a frame of full height,
draws nothing when CI is set, and drops keys that arrive together.
*/
export class Display {
	theme: Theme = themeFor(process.env);
	readonly #painter = new Painter(this.theme.isAscii);
	readonly #keys = Object.assign(new PassThrough(), {
		isTTY: true, setRawMode: () => undefined, ref: () => undefined, unref: () => undefined,
	});

	readonly #frames = Object.assign(new PassThrough(), {
		columns: 80,
		write: (frame: string) => {
			this.#frame = frame;
			return true;
		},
	});

	readonly #flusher = createRef<Flushes>();
	#ink: Instance | undefined;
	#frame = '';
	#query = {
		generation: 0,
		onChange: (query: string): void => {
			this.store.dispatch({type: 'query', query});
		},
	};

	#isScheduled = false;
	#restUntil = 0;
	#isOpen = false;
	#colours: {name?: ThemeName; background?: Background} = {};

	constructor(private readonly store: Store, private readonly write: (bytes: string) => void) {
		// The cursor of Ink's field is inverse video, which is no colour, and is needed under NO_COLOR too.
		chalk.level = 1;
		store.changed.subscribe(before => {
			if (!before.overlay && store.state.overlay) {
				this.#renewField();
			}

			this.#schedule();
		});
	}

	/**
	Does the work of a first frame, which is ten times that of the rest, while there is nothing else to do:
	the colouring while the program's Node boots, and the layout once it has `connected` and V8 is busy attaching.
	*/
	async warmUp(connected: Promise<void>): Promise<void> {
		const {text, size} = this.store.state;
		for (const index of text?.lines.slice(0, size.rows).keys() ?? []) {
			highlighterOf(text!).line(index, 0, size.columns);
		}

		await connected;
		await setImmediate();
		this.#render();
	}

	/** Nothing is drawn before this. */
	open(): void {
		this.#isOpen = true;
		this.#schedule();
	}

	/** By the theme that the user has named, or the background that the terminal has told. */
	recolour(change: {name?: ThemeName; background?: Background}): void {
		this.#colours = {...this.#colours, ...change};
		this.theme = themeFor(process.env, this.#colours.name, this.#colours.background);
		this.#schedule();
	}

	repaint(): void {
		this.#painter.forget();
		this.#schedule();
	}

	/** Gives one key to the field of the search or the finder, and waits until that is ready for the next. */
	async type(sequence: string): Promise<void> {
		this.#render();
		this.#keys.push(sequence);
		this.#keys.emit('readable');
		await this.#flusher.current?.flush();
		this.#schedule();
	}

	replaceQuery(query: string): void {
		this.#renewField();
		this.#query.onChange(query);
	}

	/** Ink's field keeps its cursor for as long as it lives. */
	#renewField(): void {
		this.#query = {...this.#query, generation: this.#query.generation + 1};
	}

	/** A key is drawn at once. Under a flood, drawing takes a third of the time at most, and skips frames. */
	#schedule(): void {
		const wait = this.#restUntil - performance.now();
		if (this.#isOpen && !this.#isScheduled) {
			this.#isScheduled = true;
			void (wait > 1 ? setTimeout(wait) : setImmediate()).then(this.#draw);
		}
	}

	readonly #draw = (): void => {
		const start = performance.now();
		const isBusy = this.store.state.run.kind === 'running';
		this.#isScheduled = false;
		this.#render();
		this.write(this.#painter.paint(this.#frame, this.store.state.size));
		this.#restUntil = isBusy ? performance.now() + (2 * (performance.now() - start)) : 0;
	};

	#render(): void {
		const {state} = this.store;
		const screen = <queryContext.Provider value={this.#query}><Screen state={state} theme={this.theme}/><Flusher ref={this.#flusher}/></queryContext.Provider>;
		this.#frames.columns = state.size.columns;
		if (this.#ink) {
			this.#ink.rerender(screen);
		} else {
			this.#ink = render(screen, {
				stdin: this.#keys as unknown as NodeJS.ReadStream,
				stdout: this.#frames as unknown as NodeJS.WriteStream,
				debug: true,
				patchConsole: false,
				exitOnCtrlC: false,
				isScreenReaderEnabled: false,
			});
			// A pane that throws ends Ink. That must end tdbg, with the terminal restored.
			void this.#ink.waitUntilExit();
		}
	}
}
