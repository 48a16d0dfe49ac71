import {StringDecoder} from 'node:string_decoder';
import type {Line} from '../commands/command.js';
import type {Listing} from '../commands/listing.js';
import {
	crashText, errorLine, exitText, stopDetails,
} from '../commands/report.js';
import type {Session} from '../session/api.js';
import {
	selectedFrame, type Frame, type RunState, type Scope, type SessionEvent, type Stop, type TreeRequest,
} from '../session/model.js';
import type {SourceText} from '../sources/text.js';
import type {Readings} from '../store/actions.js';
import type {Text} from '../store/state.js';
import type {Store} from '../store/store.js';
import {Serial} from '../support/async.js';
import {messageOf} from '../support/errors.js';
import {statusOf} from '../target/target.js';
import {SaveWatcher} from './save-watcher.js';

/** A step that ends sooner than this is never drawn as running, so stepping does not flicker. */
const runningDelay = 120;
const outputDelay = 15;
/** Of a flood, only as much is read as the console could keep. */
const longestBatch = 400_000;

/** Turns a session's events into actions, fetching what the panes need on the way. */
export class SessionPresenter {
	readonly #serial = new Serial();
	readonly #decoder = new StringDecoder();
	/** The version of the file that each text of the source pane is. */
	readonly #versions = new WeakMap<Text, SourceText>();
	readonly #saves = new SaveWatcher(file => {
		void this.#serial.run(async () => this.#followSave(file));
	});

	/** Told again at the end, when Node's long report has pushed it out of a small console. */
	#crash: string | undefined;
	#output = '';
	#areBreakpointsDue = false;
	/** The version of a file whose lines the store's breakpoints count in. */
	#placedIn: SourceText | undefined;
	#outputTimer: NodeJS.Timeout | undefined;
	#runningTimer: NodeJS.Timeout | undefined;

	constructor(private readonly session: Session, private readonly store: Store, private readonly listing: () => Listing) {
		session.events.subscribe(event => {
			this.#hear(event);
		});
		store.changed.subscribe(before => {
			if (before.expanded !== store.state.expanded) {
				this.#reread();
			}
		});
	}

	async caughtUp(): Promise<void> {
		await this.#serial.run(async () => undefined);
	}

	print(line: Line): void {
		this.printAll([line]);
	}

	/** `rows` is how many the console should make room for. */
	printAll(lines: Line[], rows?: number): void {
		this.#flushOutput();
		this.store.dispatch({type: 'print', lines, rows});
	}

	async show(file: string, line?: number): Promise<void> {
		await this.#serial.run(async () => {
			this.store.dispatch({type: 'open', text: await this.#textOf(file), line});
			this.#placeBreakpoints();
		});
	}

	#hear(event: SessionEvent): void {
		switch (event.type) {
			case 'state': {
				this.#enter(event.state);
				break;
			}

			case 'frame': {
				this.#stop(event.stop, false);
				break;
			}

			case 'values': {
				this.#reread();
				break;
			}

			case 'output': {
				this.#output += this.#decoder.write(event.data);
				this.#output = this.#output.length > 2 * longestBatch ? this.#output.slice(-longestBatch) : this.#output;
				this.#outputTimer ??= setTimeout(this.#flushOutput, outputDelay);
				break;
			}

			case 'notice': {
				this.print({text: event.text, style: 'note'});
				break;
			}

			case 'log': {
				this.printAll(event.lines.flatMap(text => text.split('\n')).map(text => ({text, style: 'plain'})));
				break;
			}

			case 'reloaded': {
				void this.#serial.run(async () => this.store.state.text && this.#refresh(this.store.state.text.file));
				break;
			}

			case 'crash': {
				this.#crash = event.error;
				break;
			}

			case 'displays': {
				this.store.dispatch(event);
				this.#reread();
				break;
			}

			case 'breakpoints': {
				// A burst of changes is shown once.
				if (!this.#areBreakpointsDue) {
					this.#areBreakpointsDue = true;
					void this.#serial.run(async () => {
						this.#placeBreakpoints();
					});
				}

				break;
			}

			case 'threads': {
				// Behind a stop that is being fetched, so that both are drawn in one frame.
				void this.#serial.run(async () => {
					this.store.dispatch(event);
				});
			}
		}
	}

	readonly #flushOutput = (): void => {
		const text = this.#output;
		clearTimeout(this.#outputTimer);
		this.#outputTimer = undefined;
		this.#output = '';
		if (text) {
			this.store.dispatch({type: 'output', text});
		}
	};

	#enter(run: RunState): void {
		clearTimeout(this.#runningTimer);
		if (run.kind === 'stopped') {
			this.#stop(run.stop, true);
			return;
		}

		const show = (): void => {
			void this.#serial.run(async () => this.#showRun(run));
		};

		if (run.kind === 'running' && this.store.state.run.kind === 'stopped' && run.activity !== 'starting') {
			this.#runningTimer = setTimeout(show, runningDelay);
		} else {
			show();
		}
	}

	async #showRun(run: Exclude<RunState, {kind: 'stopped'}>): Promise<void> {
		const {run: before, text} = this.store.state;
		this.store.dispatch({type: 'run', run});
		if (run.kind === 'running' && run.activity === 'starting') {
			this.#crash = undefined;
			if (before.kind !== 'ready' && !(before.kind === 'running' && before.activity === 'starting')) {
				this.print({text: 'Restarted.', style: 'note'});
			}

			return;
		}

		// The file in view may have changed since the last run.
		await (text && this.#refresh(text.file));
		if (run.kind === 'failed') {
			this.print(errorLine(run.cause));
		} else if (run.kind === 'ended') {
			if (this.#crash && statusOf(run.exit)) {
				this.print({text: crashText(this.#crash), style: 'error'});
			}

			this.print({text: exitText(run.exit), style: 'heading'});
		}
	}

	async #refresh(file: string): Promise<void> {
		const text = await this.#textOf(file);
		const shown = this.store.state.text;
		if (shown?.file === file && (shown.lines !== text.lines || shown.isOld !== text.isOld)) {
			this.store.dispatch({type: 'open', text});
			this.#placeBreakpoints();
		}
	}

	async #followSave(file: string): Promise<void> {
		await this.session.breakpoints.followEdits(file);
		await this.#refresh(file);
	}

	/** Those of the file in view are given their lines in the text in view. */
	#placeBreakpoints(): void {
		const {session: {breakpoints}, store} = this;
		const {text} = store.state;
		const version = text && this.#versions.get(text);
		this.#saves.watch(text?.file);
		if (this.#areBreakpointsDue || version !== this.#placedIn) {
			this.#areBreakpointsDue = false;
			this.#placedIn = version;
			store.dispatch({type: 'breakpoints', breakpoints: version ? breakpoints.listIn(text.file, version) : breakpoints.list()});
		}
	}

	#stop(stop: Stop, isNew: boolean): void {
		void this.#serial.run(async () => {
			const frame = selectedFrame(stop);
			const {location} = frame;
			const [text, readings, listed] = await Promise.all([this.#textOf(location.file, frame), this.#read(), isNew ? this.listing().unasked(true, location).catch(() => []) : []]);
			this.#flushOutput();
			this.store.dispatch({
				type: 'stop', stop, isNew, text, readings,
			});
			this.#placeBreakpoints();
			const lines = isNew ? [...listed, ...stopDetails(stop, true)] : [];
			if (lines.length > 0) {
				this.printAll(lines, 'asserted' in stop.reason && stop.reason.asserted ? lines.length : undefined);
			}
		});
	}

	#reread(): void {
		void this.#serial.run(async () => {
			if (this.session.state.kind === 'stopped') {
				this.store.dispatch({type: 'readings', readings: await this.#read()});
			}
		});
	}

	async #scopes(request: TreeRequest): Promise<Scope[]> {
		return this.session.view.scopes(this.session.stop.selected, request);
	}

	async #read(): Promise<Readings> {
		const {console, displays} = this.session;
		const request = {style: 'compact', expanded: this.store.state.expanded} as const;
		const [scopes, ...displayValues] = await Promise.all([
			this.#scopes(request).catch((error: unknown) => {
				if (this.session.state.kind === 'stopped') {
					this.print(errorLine(messageOf(error)));
				}

				return [];
			}),
			...displays.list().filter(({enabled}) => enabled).map(async display => console.readDisplay(display, request)),
		]);
		return {scopes, displayValues};
	}

	/** `frame` is the one that is to be shown in it. By default that is the selected one, if it is in the file. */
	async #textOf(file: string, frame?: Frame): Promise<Text> {
		const {state, sources, frameSources} = this.session;
		const shownFrame = frame ?? (state.kind === 'stopped' ? selectedFrame(state.stop) : undefined);
		try {
			const [byFile, byFrame] = await Promise.all([sources.text(file), shownFrame?.location.file === file ? frameSources.shownFor(shownFrame) : undefined]);
			const version = byFrame?.text ?? byFile;
			const text = {file, lines: version.lines, isOld: byFrame?.isOld ?? false};
			this.#versions.set(text, version);
			return text;
		} catch (error) {
			return {file, lines: [], fault: messageOf(error)};
		}
	}
}
