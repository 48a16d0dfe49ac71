import type {Session} from '../session/api.js';
import {selectedFrame, type Frame} from '../session/model.js';
import type {SourceText} from '../sources/text.js';
import type {Text} from '../store/state.js';
import type {Store} from '../store/store.js';
import {messageOf} from '../support/errors.js';
import {SaveWatcher} from './save-watcher.js';

/** Keeps the right version of a file in the source pane, and the breakpoints on their lines of that version. */
export class ShownSource {
	/** Whether the session's breakpoints have changed since the store was given them. */
	areBreakpointsStale = false;
	/** The version of the file that each text of the source pane is. */
	readonly #versions = new WeakMap<Text, SourceText>();
	readonly #saves: SaveWatcher;
	/** The version of a file whose lines the store's breakpoints count in. */
	#versionOfBreakpoints: SourceText | undefined;

	/** `onSave` hears when the file in view is saved. */
	constructor(private readonly session: Session, private readonly store: Store, onSave: (file: string) => void) {
		this.#saves = new SaveWatcher(onSave);
	}

	/** The text of a file, in the version that `frame` was made from if the frame is in that file. */
	async textOf(file: string, frame = this.#selectedFrame()): Promise<Text> {
		const {sources, frameSources} = this.session;
		try {
			const [byFile, byFrame] = await Promise.all([
				sources.text(file),
				frame?.location.file === file ? frameSources.shownFor(frame) : undefined,
			]);
			const version = byFrame?.text ?? byFile;
			const text = {file, lines: version.lines, isOld: byFrame?.isOld ?? false};
			this.#versions.set(text, version);
			return text;
		} catch (error) {
			return {file, lines: [], fault: messageOf(error)};
		}
	}

	async open(file: string, line?: number): Promise<void> {
		this.store.dispatch({type: 'open', text: await this.textOf(file), line});
		this.placeBreakpoints();
	}

	/** Reads a file again, and shows it if it is still in view and has changed. By default it is the one in view. */
	async refresh(file = this.store.state.text?.file): Promise<void> {
		if (file === undefined) {
			return;
		}

		const text = await this.textOf(file);
		const shown = this.store.state.text;
		if (shown?.file === file && (shown.lines !== text.lines || shown.isOld !== text.isOld)) {
			this.store.dispatch({type: 'open', text});
			this.placeBreakpoints();
		}
	}

	/** To be called whenever the text in view, or the breakpoints, may have changed. */
	placeBreakpoints(): void {
		const {session: {breakpoints}, store} = this;
		const {text} = store.state;
		const version = text && this.#versions.get(text);
		this.#saves.watch(text?.file);
		if (this.areBreakpointsStale || version !== this.#versionOfBreakpoints) {
			this.areBreakpointsStale = false;
			this.#versionOfBreakpoints = version;
			const placed = version ? breakpoints.listIn(text.file, version) : breakpoints.list();
			store.dispatch({type: 'breakpoints', breakpoints: placed});
		}
	}

	#selectedFrame(): Frame | undefined {
		const {state} = this.session;
		return state.kind === 'stopped' ? selectedFrame(state.stop) : undefined;
	}
}
