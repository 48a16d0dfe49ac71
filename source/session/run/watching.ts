// Adds watchpoints. Unlike a breakpoint, one belongs to the thread and the frame in which it was set.
import type {WatchedFrame} from '../engine/observing/watchpoints.js';
import type {Wishes} from '../engine/thread-host.js';
import type {Breakpoints} from '../intent/breakpoints.js';
import type {Breakpoint} from '../model.js';
import type {SessionState} from '../state.js';
import type {StopViews} from '../stops/stop-views.js';
import type {Launcher} from './launcher.js';

/** A watchpoint `runsBySteps` if no recording covers it. `continue` is slow then. */
export type Watch = {breakpoint: Breakpoint; runsBySteps: boolean};

type Host = {breakpoints: Breakpoints; launcher: Launcher; state: SessionState; views: StopViews};

/** Nothing while the program runs. */
async function frameToWatchIn({launcher: {thread}, state, views}: Host): Promise<WatchedFrame | undefined> {
	const view = views.of(thread);
	if (!view || state.now.kind !== 'stopped') {
		return undefined;
	}

	const {selected} = state.stop;
	const pause = thread.status.pause!;
	return {activation: view.stop.activations[selected]!, recorded: await view.recordedFrame(selected), pause};
}

export async function addWatchpoint(expression: string, host: Host): Promise<Watch> {
	const {watchpoints} = host.launcher.thread.observers;
	const breakpoint = await host.breakpoints.addWatch({expression, anywhere: false}, async (id, code) =>
		watchpoints.add(id, code, await frameToWatchIn(host)));
	return {breakpoint, runsBySteps: watchpoints.isSampled(breakpoint.id)};
}

/** Such a condition belongs to no frame, so each thread takes it up by itself, as it does a breakpoint. */
export async function addWatchAnywhere(expression: string, {breakpoints, preferences}: Wishes): Promise<Watch> {
	const breakpoint = await breakpoints.addWatch({expression, anywhere: true}, async () => undefined);
	return {breakpoint, runsBySteps: !preferences.records};
}
