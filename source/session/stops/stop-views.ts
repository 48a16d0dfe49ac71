import type {InputRunner} from '../console/input-runner.js';
import type {Activation, ThreadStop} from '../engine/activation.js';
import type {Thread} from '../engine/thread.js';
import {EndView} from './end-view.js';
import {FailedTestStop} from './failed-test-stop.js';
import type {FrameSources} from './frame-sources.js';
import {LiveStop, type RunControls} from './live-stop.js';
import {PostMortemStop} from './post-mortem-stop.js';
import type {ThreadStopView} from './thread-stop-view.js';

/** Keeps the view that the user has of each stopped thread. It is the thread's own stop, until another is chosen. */
export class StopViews {
	/** A view is forgotten with its thread's stop, so that going on always leaves the past. */
	readonly #byStop = new WeakMap<ThreadStop, ThreadStopView>();
	readonly #ends = new WeakMap<Thread, EndView>();

	constructor(
		private readonly inputs: InputRunner,
		private readonly controls: RunControls,
		private readonly frameSources: FrameSources,
	) {}

	/** Nothing while the thread runs. */
	of(thread: Thread): ThreadStopView | undefined {
		const {stop} = thread;
		if (stop && !this.#byStop.has(stop)) {
			this.choose(this.#viewOfPresent(thread, stop));
		}

		return stop && this.#byStop.get(stop);
	}

	/** Makes a view, such as one of the past, that of its thread. */
	choose(view: ThreadStopView): void {
		const {thread} = view;
		this.frameSources.note(thread.access.scripts, view.stop.activations);
		if (thread.stop) {
			this.#byStop.set(thread.stop, view);
		}
	}

	/** Makes the present of a thread that has stopped at its end. `activations` are its last recorded frames. */
	chooseEnd(thread: Thread, activations: Activation[]): EndView {
		const view = new EndView(thread, {...thread.stop!, activations}, this.inputs);
		this.#ends.set(thread, view);
		this.choose(view);
		return view;
	}

	/** Goes back to the thread's own stop. The commands of its breakpoint have run already, and are left out. */
	choosePresent(thread: Thread): void {
		const stop = thread.stop!;
		const reason = 'commands' in stop.reason ? {...stop.reason, commands: undefined} : {...stop.reason};
		this.choose(this.#ends.get(thread) ?? this.#viewOfPresent(thread, {...stop, reason}));
	}

	#viewOfPresent(thread: Thread, stop: ThreadStop): ThreadStopView {
		if ('test' in stop.reason && stop.activations[0]!.callFrames.length === 0) {
			return new FailedTestStop(thread, stop, this.inputs, this.controls);
		}

		const View = stop.reason.kind === 'uncaught exception' ? PostMortemStop : LiveStop;
		return new View(thread, stop, this.inputs, this.controls);
	}
}
