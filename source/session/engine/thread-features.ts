import type {Activation, ThreadStop} from './activation.js';
import type {Pause} from './pause.js';
import type {Move} from './stepping/motion.js';

/** Something that a thread does beside stepping, such as binding breakpoints. It has the hooks that it needs. */
export type ThreadFeature = {
	/** The user has changed what they want: breakpoints or settings. */
	sync?: () => Promise<unknown>;
	/** The user has changed which errors stop the program. */
	syncCatches?: () => Promise<unknown>;
	/** The user wants to see how often each breakpoint has been hit. */
	collectHits?: () => Promise<unknown>;
	/** Gives frames to show below those that are on the stack. */
	callersBelow?: (pause: Pause, activations: Activation[]) => Promise<Activation[]>;
	/** A stop is about to be shown. */
	enterStop?: (stop: ThreadStop) => Promise<unknown>;
	/** The user has told the thread to go on. There is no stop if it was running already. */
	leaveStop?: (stop: ThreadStop | undefined) => Promise<unknown>;
	/** V8 is about to be given a move, after a stop or any other pause. */
	leavePause?: (pause: Pause, move: Move) => Promise<unknown>;
};

/** Calls a hook of all the features at once, so that their requests go out together, in the order of the list. */
export class ThreadFeatures {
	constructor(private readonly list: ThreadFeature[]) {}

	async sync(): Promise<void> {
		await Promise.all(this.list.map(async feature => feature.sync?.()));
	}

	async syncCatches(): Promise<void> {
		await Promise.all(this.list.map(async feature => feature.syncCatches?.()));
	}

	async collectHits(): Promise<void> {
		await Promise.all(this.list.map(async feature => feature.collectHits?.()));
	}

	/** Gives the callers that are not on the stack. */
	async enterStop(pause: Pause, stop: ThreadStop): Promise<Activation[]> {
		const [callers] = await Promise.all([
			Promise.all(this.list.map(async feature => feature.callersBelow?.(pause, stop.activations) ?? [])),
			Promise.all(this.list.map(async feature => feature.enterStop?.(stop))),
		]);
		return callers.flat();
	}

	async leaveStop(stop: ThreadStop | undefined): Promise<void> {
		await Promise.all(this.list.map(async feature => feature.leaveStop?.(stop)));
	}

	async leavePause(pause: Pause, move: Move): Promise<void> {
		await Promise.all(this.list.map(async feature => feature.leavePause?.(pause, move)));
	}
}
