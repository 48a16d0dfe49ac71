import {errorLine, type Line} from '../commands/lines.js';
import type {Listing} from '../commands/listing.js';
import {crashText, exitText, stopDetails} from '../commands/report.js';
import type {Session} from '../session/api.js';
import {
	isDoing, selectedFrame, type RunState, type SessionEvent, type Stop,
} from '../session/model.js';
import type {Readings} from '../store/state.js';
import type {Store} from '../store/store.js';
import {TaskQueue} from '../support/async.js';
import {messageOf} from '../support/errors.js';
import {logFailure, loggedAs} from '../support/log.js';
import {statusOf} from '../target/target.js';
import {OutputBuffer} from './output-buffer.js';
import {panes} from './panes/index.js';
import type {Pane} from './panes/pane.js';
import {ShownSource} from './shown-source.js';

/** A step that ends sooner than this is never drawn as running, so stepping does not flicker. */
const runningDelay = 120;

/** Turns a session's events into the store's actions, in order, and fetches what the panes show on the way. */
export class SessionPresenter {
	readonly #queue = new TaskQueue();
	readonly #source: ShownSource;
	readonly #output = new OutputBuffer(text => {
		this.store.dispatch({type: 'output', text});
	});

	/** An error that made no stop. It is told at the end, as Node's long report pushes it out of a small console. */
	#crash: string | undefined;
	#runningTimer: NodeJS.Timeout | undefined;

	constructor(
		private readonly session: Session,
		private readonly store: Store,
		private readonly listing: () => Listing,
	) {
		this.#source = new ShownSource(session, store, file => {
			this.#inTurn(async () => this.#followSave(file));
		});
		session.events.subscribe(event => {
			this.#hear(event);
		});
		store.changed.subscribe(before => {
			if (before.expanded !== store.state.expanded) {
				this.#fetchAgain();
			}
		});
	}

	/** Resolves when the store has all that the session has told so far. */
	async caughtUp(): Promise<void> {
		await this.#queue.run(async () => undefined);
	}

	print(line: Line): void {
		this.printAll([line]);
	}

	/** `rows` is how many the console should make room for. */
	printAll(lines: Line[], rows?: number): void {
		this.#output.flush();
		this.store.dispatch({type: 'print', lines, rows});
	}

	/** Opens a file in the source pane. */
	async show(file: string, line?: number): Promise<void> {
		await this.#queue.run(async () => this.#source.open(file, line));
	}

	/** Runs a task once those before it are done, so that the screen never goes back to an earlier state. */
	#inTurn(task: () => Promise<void> | void): void {
		void this.#queue.run(async () => task());
	}

	#hear(event: SessionEvent): void {
		switch (event.type) {
			case 'state': {
				this.#hearState(event.state);
				break;
			}

			case 'frame': {
				this.#inTurn(async () => this.#showStop(event.stop, false));
				break;
			}

			case 'values': {
				this.#fetchAgain();
				break;
			}

			case 'output': {
				this.#output.add(event.data);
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
				this.#inTurn(async () => this.#source.refresh());
				break;
			}

			case 'crash': {
				this.#crash = event.error;
				break;
			}

			case 'displays': {
				this.store.dispatch(event);
				this.#fetchAgain();
				break;
			}

			case 'breakpoints': {
				// A burst of changes is shown once.
				if (!this.#source.areBreakpointsStale) {
					this.#source.areBreakpointsStale = true;
					this.#inTurn(() => {
						this.#source.placeBreakpoints();
					});
				}

				break;
			}

			case 'threads': {
				// This waits for a stop that is being fetched, so that both are drawn in one frame.
				this.#inTurn(() => {
					this.store.dispatch(event);
				});
			}
		}
	}

	#hearState(run: RunState): void {
		clearTimeout(this.#runningTimer);
		if (run.kind === 'stopped') {
			this.#inTurn(async () => this.#showStop(run.stop, true));
			return;
		}

		const show = (): void => {
			this.#inTurn(async () => this.#showRun(run));
		};

		const leavesStop = run.kind === 'running' && run.activity !== 'starting';
		if (leavesStop && this.store.state.run.kind === 'stopped') {
			this.#runningTimer = setTimeout(show, runningDelay);
		} else {
			show();
		}
	}

	/** Gives the store a stop with all that the panes show of it. It is not `isNew` if only its frame is another. */
	async #showStop(stop: Stop, isNew: boolean): Promise<void> {
		const frame = selectedFrame(stop);
		const [text, readings, listed = []] = await Promise.all([
			this.#source.textOf(frame.location.file, frame),
			this.#fetchAll(),
			isNew ? this.listing().unasked(true, frame.location).catch(loggedAs('listing a stop')) : undefined,
		]);
		this.#output.flush();
		this.store.dispatch({
			type: 'stop', stop, isNew, text, readings,
		});
		this.#source.placeBreakpoints();

		const lines = isNew ? [...listed, ...stopDetails(stop, true)] : [];
		if (lines.length > 0) {
			const hasDiff = 'asserted' in stop.reason && stop.reason.asserted !== undefined;
			this.printAll(lines, hasDiff || 'test' in stop.reason ? lines.length : undefined);
		}
	}

	async #showRun(run: Exclude<RunState, {kind: 'stopped'}>): Promise<void> {
		const before = this.store.state.run;
		this.store.dispatch({type: 'run', run});
		if (isDoing(run, 'starting')) {
			this.#crash = undefined;
			if (before.kind !== 'ready' && !isDoing(before, 'starting')) {
				this.print({text: 'Restarted.', style: 'note'});
			}

			return;
		}

		// The file in view may have changed since the last run.
		await this.#source.refresh();
		if (run.kind === 'failed') {
			this.print(errorLine(run.cause));
		} else if (run.kind === 'ended') {
			if (this.#crash && statusOf(run.exit) && !run.isReturn) {
				this.print({text: crashText(this.#crash), style: 'error'});
			}

			this.print({text: exitText(run.exit), style: 'heading'});
		}
	}

	async #followSave(file: string): Promise<void> {
		await this.session.breakpoints.followEdits(file);
		await this.#source.refresh(file);
	}

	#fetchAgain(): void {
		this.#inTurn(async () => {
			if (this.session.state.kind === 'stopped') {
				this.store.dispatch({type: 'readings', readings: await this.#fetchAll()});
			}
		});
	}

	/** The requests of all the panes go out together. */
	async #fetchAll(): Promise<Readings> {
		const readings = await Promise.all(panes.map(async pane => this.#fetch(pane)));
		return Object.fromEntries(panes.map(({name}, index) => [name, readings[index]]));
	}

	async #fetch(pane: Pane): Promise<unknown> {
		try {
			return await pane.fetch?.(this.session, {style: 'compact', expanded: this.store.state.expanded});
		} catch (error) {
			if (this.session.state.kind === 'stopped') {
				this.print(errorLine(messageOf(error)));
			} else {
				logFailure(`fetching the ${pane.name} of a stop that the program has left`, error);
			}

			return undefined;
		}
	}
}
