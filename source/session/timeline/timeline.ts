import type {Subject, FrameOrScope} from '../../agent/protocol-recording.js';
import {subjectOf} from '../../sources/input-syntax.js';
import {withoutTypes} from '../../sources/strip-types.js';
import {UserError} from '../../support/errors.js';
import {ignoreUserError} from '../../support/refusals.js';
import type {Evaluations} from '../console/evaluations.js';
import type {InputRunner} from '../console/input-runner.js';
import type {Handle} from '../engine/helper.js';
import type {Recording} from '../engine/observing/recording.js';
import type {Thread} from '../engine/thread.js';
import type {Breakpoints} from '../intent/breakpoints.js';
import {isPast, type Place, type Stop} from '../model.js';
import type {Launcher} from '../run/launcher.js';
import type {SessionState} from '../state.js';
import {PastStop} from '../stops/past-stop.js';
import type {StopViews} from '../stops/stop-views.js';
import {pastFrames} from './past-frames.js';
import {
	Search, whyUnrecorded, type Moment, type Way,
} from './search.js';

export type TimelineHost = {
	state: SessionState;
	launcher: Launcher;
	views: StopViews;
	inputs: InputRunner;
	breakpoints: Pick<Breakpoints, 'listAsLoaded'>;
	evaluations: Evaluations;
};

/** A value that something was given. It `isAhead` if that was after the moment in view. */
export type RecordedChange = {place: Place; text: string; isAhead: boolean};

type Recorded = {stop: Stop; thread: Thread; recording: Recording};

/** The arguments by which the helper knows a variable, or a member of an object. */
type Question = [subject: Subject, where: FrameOrScope, record: Handle | undefined, objectAndKey: Handle | undefined];

/** Takes the user's view of the stopped thread to other moments, and asks its recording. The program does not move. */
export class Timeline {
	constructor(private readonly host: TimelineHost) {}

	/** Ctrl-C ends the search, and shows where it has got to. */
	async go(way: Way): Promise<void> {
		const {stop, thread, recording} = this.#recorded();
		const {breakpoints, evaluations} = this.host;
		const search = new Search(thread, recording, stop);
		const going = breakpoints.listAsLoaded()
			.then(async list => search.run(way, list))
			.then(async moment => this.#show(thread, moment));
		// The wait ends early at Ctrl-C. A failure of the search itself is thrown by the second wait.
		await evaluations.interruptibly(async () => going).catch(ignoreUserError);
		search.isInterrupted = true;
		await going;
	}

	async toPresent(): Promise<void> {
		const {thread} = this.#recorded();
		if (!isPast(this.host.state.now)) {
			throw new UserError('This is the present.');
		}

		await thread.access.helper.call('toPresent');
		await this.#showPresent(thread);
	}

	/** Goes to the statement that last wrote a variable, a property or an entry. */
	async why(expression: string): Promise<void> {
		const recorded = this.#recorded();
		const {thread, recording} = recorded;
		const result = await thread.access.helper.call('why', ...await this.#questionAbout(expression, recorded));
		if (!result) {
			throw new UserError(`No recorded statement wrote ${expression}. `
				+ 'Its value came from a getter, a field\'s initialiser or code that is not recorded, '
				+ 'or is older than what "record-limit" keeps. Ask about what holds it.');
		}

		const {back, length, origin = 'write'} = result;
		const {before, after} = result.change!;
		const notes = {
			argument: `This call passes ${expression} = ${after}.`,
			literal: `This statement makes ${expression} = ${after}.`,
			write: `This statement changes ${expression} from ${before} to ${after}.`,
		};
		await this.#show(thread, {
			reason: {
				kind: 'past', back, length, note: notes[origin],
			},
			activations: await pastFrames(result, recording, thread.access),
		});
	}

	/** The latest values of a variable, a property or an entry, oldest first. There were `more` before them. */
	async changes(expression: string): Promise<{list: RecordedChange[]; more: number}> {
		const recorded = this.#recorded();
		const {thread, recording} = recorded;
		const question = await this.#questionAbout(expression, recorded);
		const {list, more} = await thread.access.helper.call('changes', ...question);
		const locating = list
			.filter(({site}) => site > 0)
			.map(async ({site, text, isAhead}) => ({place: await recording.locate(site), text, isAhead}));
		return {list: await Promise.all(locating), more};
	}

	/** Throws unless the user is at a stop of a thread that has a recording. */
	#recorded(): Recorded {
		const {stop} = this.host.state;
		const {thread} = this.host.launcher;
		const {recording} = thread.observers;
		if (!recording) {
			throw new UserError('Nothing is recorded. Start tdbg with --record, or use "record on".');
		}

		return {stop, thread, recording};
	}

	async #questionAbout(input: string, {stop: {selected}, thread}: Recorded): Promise<Question> {
		const view = this.host.views.of(thread)!;
		const expression = withoutTypes(input);
		let subject = subjectOf(expression);
		if (subject?.kind === 'variable') {
			// A compiler may have renamed the variable, or made a property of it.
			subject = subjectOf(await thread.access.evaluator.translate(expression, view.stop.activations[selected]));
		}

		if (!subject) {
			throw new UserError('Name a variable, a property such as cart.items[0].count, '
				+ 'or an entry such as prices.get("tea").');
		}

		if (subject.kind !== 'variable') {
			const {handle} = await view.peek(selected, `[${subject.holder}, ${subject.key}]`);
			return [{kind: subject.kind}, {frame: 0}, undefined, handle];
		}

		// This throws for a name that does not exist, which is the better message then.
		await view.peek(selected, `typeof ${expression} === "undefined" && ${expression}`);
		const frame = await view.recordedFrame(selected);
		if (!frame) {
			const advice = whyUnrecorded(thread) || ' Select one of yours with "up".';
			throw new UserError(`The code of this frame is not recorded.${advice}`);
		}

		return [subject, frame.where, frame.record, undefined];
	}

	async #show(thread: Thread, moment: Moment): Promise<void> {
		const {views, inputs, launcher} = this.host;
		if (moment.activations.length === 0) {
			await this.#showPresent(thread);
			return;
		}

		views.choose(new PastStop(thread, moment, inputs, async way => this.go(way)));
		await launcher.run.switchTo(thread);
	}

	async #showPresent(thread: Thread): Promise<void> {
		const {views, launcher, state} = this.host;
		views.choosePresent(thread);
		await launcher.run.switchTo(thread);
		state.notify('Back in the present.');
	}
}
