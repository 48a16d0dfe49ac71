// A recording lives inside the program. So that it can be read after the end, the process is kept paused there.
import type {Exit} from '../../target/target.js';
import type {Thread} from '../engine/thread.js';
import type {Stop} from '../model.js';
import type {SessionState} from '../state.js';
import type {EndView} from '../stops/end-view.js';
import type {StopViews} from '../stops/stop-views.js';
import {pastFrames} from '../timeline/past-frames.js';

type Host = {state: SessionState; views: StopViews};

/** A process that has run all its code. The user sees an ended program, unless they go back into its past. */
export class KeptEnd {
	constructor(private readonly view: EndView, readonly exit: Exit, private readonly host: Host) {}

	get thread(): Thread {
		return this.view.thread;
	}

	/** The end as a stop, for a search of the past to set out from. */
	get stop(): Stop {
		const {kind, can, isRecorded, reason, frames} = this.view;
		return {
			...this.#where, kind, can, isRecorded, reason, frames,
		};
	}

	get #where(): Pick<Stop, 'thread' | 'pid' | 'selected'> {
		return {thread: this.thread.id!, pid: this.thread.identity.pid, selected: 0};
	}

	/** Shows the moment that has been chosen for the thread, or else the end again. */
	show(): void {
		const {state, views} = this.host;
		const chosen = views.of(this.thread)!;
		if (chosen === this.view) {
			state.set({
				kind: 'ended', exit: this.exit, hasPast: true, isReturn: true,
			});
		} else {
			state.show(chosen, this.#where);
		}
	}
}

/** Lets Node print its report of a crash. The thread then stops at its end again, in a new inspector session. */
async function letNodeReport({access: {client, helper, scripts}, observers, changed}: Thread): Promise<void> {
	// Only the old session has the text of a script that the program has dropped.
	const recordedIds = observers.recording!.probeFilter.files.flatMap(({scriptId}) => scriptId ?? []);
	await Promise.all(recordedIds.map(async id => scripts.loadText(scripts.get(id))));
	await helper.call('pauseAfterReport');
	helper.forgetObjects();
	const stoppedAgain = new Promise<void>(resolve => {
		changed.subscribe(resolve);
	});
	await client.send('Relay.rejoinAfterReport');
	await Promise.race([stoppedAgain, client.closed]);
}

/** For a thread that has stopped at its end. Nothing if none of its code was recorded. */
export async function keepEnd(thread: Thread, host: Host): Promise<KeptEnd | undefined> {
	const {access, observers: {recording}} = thread;
	const {code, isReportDue} = thread.stop!.end!;
	const last = recording && await access.helper.call('standAtEnd');
	if (!recording || !last?.frames.length) {
		return undefined;
	}

	await access.helper.call('closeAsIfEnded');
	if (isReportDue) {
		await letNodeReport(thread);
	}

	const activations = await pastFrames(await access.helper.call('standAtEnd'), recording, access);
	return new KeptEnd(host.views.chooseEnd(thread, activations), {kind: 'code', code}, host);
}
