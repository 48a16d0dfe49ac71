import type {Extent, Subject, FrameOrScope} from '../../agent/protocol-recording.js';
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
import {readTraits} from '../intent/traits.js';
import {
	isPast, placeText, type Place, type Stop,
} from '../model.js';
import type {Standpoint} from '../run/standpoint.js';
import {PastStop} from '../stops/past-stop.js';
import type {StopViews} from '../stops/stop-views.js';
import {PassSearch, type JudgedPass, type PassQuestion} from './passes.js';
import {pastFrames} from './past-frames.js';
import {
	momentOf, presentLine, Search, whyEmpty, whyUnrecorded, type Moment, type Way,
} from './search.js';

export type TimelineHost = {
	state: Standpoint;
	launcher: Standpoint;
	views: StopViews;
	inputs: InputRunner;
	breakpoints: Pick<Breakpoints, 'listAsLoaded'>;
	evaluations: Evaluations;
};

/** A value that something was given. It `isAhead` if that was after the moment in view. */
export type RecordedChange = {place: Place; text: string; isAhead: boolean};

/** Passes through a line, oldest first. If the list is not whole, it goes on at the moment `next`. */
export type Passes = {
	list: Array<Omit<JudgedPass, 'site'> & {place: Place}>;
	next?: number;
	isInterrupted: boolean;
	/** Whether there may have been passes before these, which the recording no longer keeps. */
	hasLostEarlier: boolean;
};

const longestList = 200;

function notKept(moment: number, {first, last}: Extent): UserError {
	return new UserError(`There is no moment @${moment}. The recording has @${first} to @${last}.`);
}

type Recorded = {stop: Stop; thread: Thread; recording: Recording};

/** The arguments by which the helper knows a variable, or a member of an object. */
type Question = [subject: Subject, where: FrameOrScope, record: Handle | undefined, objectAndKey: Handle | undefined];

/** Takes the user's view of the stopped thread to other moments, and asks its recording. The program does not move. */
export class Timeline {
	constructor(private readonly host: TimelineHost) {}

	/** Ctrl-C ends the search, and shows where it has got to. */
	async go(way: Way): Promise<void> {
		const {stop, thread, recording} = this.#recorded();
		const search = new Search(thread, recording, stop);
		const going = this.host.breakpoints.listAsLoaded()
			.then(async list => search.run(way, list))
			.then(async moment => this.#show(thread, moment));
		await this.#untilEndOrInterrupt(going);
		search.isInterrupted = true;
		await going;
	}

	/** Goes to the statement that a moment is within. */
	async goTo(goal: number | 'first' | 'last'): Promise<void> {
		const {thread, thread: {access}, recording} = this.#recorded();
		const result = await access.helper.call('goTo', goal, presentLine(thread));
		if (!result) {
			const extent = await access.helper.call('extent');
			const isEmpty = typeof goal !== 'number' || extent.last === 0;
			throw isEmpty ? new UserError(whyEmpty(thread)) : notKept(goal, extent);
		}

		const {moment, back, length} = result;
		await this.#show(thread, {
			reason: {
				kind: 'past', moment, back, length,
			},
			activations: await pastFrames(result, recording, access),
		});
	}

	/** The first passes through a line, or those `from` a moment on. Ctrl-C ends the search, with what it has found. */
	async passes(place: Place, question: PassQuestion, from?: number): Promise<Passes> {
		const {stop, thread, recording} = this.#recorded();
		const extent = await thread.access.helper.call('extent');
		if (from !== undefined && (from < extent.first || from > extent.last)) {
			throw notKept(from, extent);
		}

		const sites = await recording.sitesAt(place);
		if (sites.length === 0) {
			throw new UserError(`No recorded statement starts at ${placeText(place)}.${whyUnrecorded(thread)}`);
		}

		let isInterrupted = false;
		const search = new PassSearch(thread, recording, readTraits(question), () => isInterrupted);
		const searching = recording.roam(momentOf(stop), async () => {
			const list: Passes['list'] = [];
			for await (const {site, ...pass} of search.through(sites, from ?? extent.first)) {
				if (list.length === longestList) {
					return {list, isInterrupted: false};
				}

				list.push({...pass, place: await recording.locate(site)});
			}

			return {list, isInterrupted};
		});
		await this.#untilEndOrInterrupt(searching);
		isInterrupted = true;
		return {...await searching, next: search.next, hasLostEarlier: extent.hasLost && from === undefined};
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

		const {moment, back, length, origin = 'write'} = result;
		const {before, after} = result.change!;
		const notes = {
			argument: `This call passes ${expression} = ${after}.`,
			literal: `This statement makes ${expression} = ${after}.`,
			write: `This statement changes ${expression} from ${before} to ${after}.`,
		};
		await this.#show(thread, {
			reason: {
				kind: 'past', moment, back, length, note: notes[origin],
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

	/** The wait ends early at Ctrl-C. It leaves a failure of the search itself for the caller's own wait to throw. */
	async #untilEndOrInterrupt(search: Promise<unknown>): Promise<void> {
		await this.host.evaluations.interruptibly(async () => search).catch(ignoreUserError);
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
