import type {
	Bound, Extent, Subject, FrameOrCall, TravelResult,
} from '../../agent/protocol-recording.js';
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
	EvaluationError, isPast, placeText, type Place, type Stop,
} from '../model.js';
import type {Standpoint} from '../run/standpoint.js';
import {PastStop} from '../stops/past-stop.js';
import type {StopViews} from '../stops/stop-views.js';
import {causeText, isAtStatement, unrecordedText} from './causes.js';
import {FunctionNames} from './function-names.js';
import {OriginChain, type Origin} from './origins.js';
import {PassSearch, type JudgedPass, type PassQuestion} from './passes.js';
import {pastFrames} from './past-frames.js';
import {
	momentOf, nothingHasRun, presentLine, Search, type Moment, type Way,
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
export type RecordedChange = {place: Place; text: string; isAhead: boolean; remark?: string};

/** Passes through a line, oldest first. If the list is not whole, it goes on at the moment `next`. */
export type Passes = {
	list: Array<Omit<JudgedPass, 'site'> & {place: Place}>;
	next?: number;
	isInterrupted: boolean;
	/** Present if there may have been passes before these, which the recording no longer keeps. */
	lostTo?: Bound;
	/** Whether there may have been others while the recording was off. */
	hasGap: boolean;
};

const longestList = 200;

function notKept(moment: number, {first, last}: Extent): UserError {
	return new UserError(`There is no moment @${moment}. The recording has @${first} to @${last}.`);
}

/** Says so if a property that has no writes is a getter of the user's. */
async function refuseGetter(expression: string, question: Question, {thread}: Recorded): Promise<void> {
	const [subject, , holderAndKey] = question;
	const getter = subject.kind === 'property' && await thread.access.helper.call('accessorAt', holderAndKey);
	if (getter) {
		const holder = /^(?<holder>.+)\.[\w$]+$/v.exec(expression.trim())?.groups!.holder;
		const example = getter.field && holder ? `: ${holder}.${getter.field}` : '';
		throw new UserError(`${expression} is a getter, which stores no value. Ask about what it reads${example}.`);
	}
}

function noWriter(expression: string): UserError {
	return new UserError(`No recorded statement wrote ${expression}. Its value came from a getter, a built-in `
		+ 'that made its object, or code that is not recorded, or is older than what is kept. '
		+ 'Ask about what holds it.');
}

type CallsQuestion = {condition?: string; from?: number};

type Recorded = {stop: Stop; thread: Thread; recording: Recording};

/** The arguments by which the helper knows a variable, or a member of an object. */
type Question = [subject: Subject, where: FrameOrCall, objectAndKey: Handle | undefined];

/** Takes the user's view of the stopped thread to other moments, and asks its recording. The program does not move. */
export class Timeline {
	constructor(private readonly host: TimelineHost) {}

	/** Whether this run of the program has a recording, be it on or off. */
	get isStarted(): boolean {
		return this.host.launcher.hasRecording;
	}

	/** Ctrl-C ends the search, and shows where it has got to. */
	async go(way: Way): Promise<void> {
		const {stop, thread, recording} = await this.#recorded();
		const search = new Search(thread, recording, stop);
		const going = this.host.breakpoints.listAsLoaded()
			.then(async list => search.run(way, list))
			.then(async moment => this.#show(thread, moment));
		await this.#untilEndOrInterrupt(going);
		search.isInterrupted = true;
		await going;
	}

	/** Goes to the statement that a moment is within. `note` says why. */
	async goTo(goal: number | 'first' | 'last', note?: string): Promise<void> {
		const recorded = await this.#recorded();
		const {helper} = recorded.thread.access;
		const result = await helper.call('goTo', goal, presentLine(recorded.thread));
		if (!result) {
			const extent = await helper.call('extent');
			const isEmpty = typeof goal !== 'number' || extent.last === 0;
			throw isEmpty ? new UserError(nothingHasRun) : notKept(goal, extent);
		}

		await this.#arrive(recorded, result, note);
	}

	/** The first passes through a line, or those `from` a moment on. Ctrl-C ends the search, with what it has found. */
	async passes(place: Place, question: PassQuestion, from?: number): Promise<Passes> {
		const recorded = await this.#recorded();
		const sites = await recorded.recording.sitesAt(place);
		if (sites.length === 0) {
			throw new UserError(`No recorded statement starts at ${placeText(place)}.`);
		}

		return this.#passesThrough(recorded, sites, question, from);
	}

	/**
	The same for the calls of the functions of a name. `find` gives the place of the function that the name means, if it
	is not simply theirs. The text of each has its arguments, and how it ended.
	*/
	async calls(name: string, find: () => Promise<Place>, {condition, from}: CallsQuestion): Promise<Passes> {
		const recorded = await this.#recorded();
		const {stop, thread, recording} = recorded;
		const names = new FunctionNames(recording, thread.access.scripts);
		const named = await names.entriesNamed(name);
		const sites = named.length > 0 ? [] : await recording.sitesAt(await find());
		const entries = [...named, ...sites.map(site => recording.entryOf(site))];
		if (entries.length === 0) {
			throw new UserError(`${name} is not recorded.`);
		}

		const passes = await this.#passesThrough(recorded, entries, {condition}, from);
		const moments = passes.list.map(({moment}) => moment);
		const {helper} = thread.access;
		const calls = await recording.roam(momentOf(stop), async () => helper.call('describeCalls', moments));
		const texts = await Promise.all(calls.map(async call => names.callText(call)));
		return {...passes, list: passes.list.map((pass, index) => ({...pass, text: texts[index]!}))};
	}

	async toPresent(): Promise<void> {
		const {thread} = await this.#recorded();
		if (!isPast(this.host.state.now)) {
			throw new UserError('This is the present.');
		}

		await thread.access.helper.call('toPresent');
		await this.#showPresent(thread);
	}

	/** Goes to the statement that last wrote a variable, a property or an entry. If none did, gives what is known. */
	async why(expression: string): Promise<string | undefined> {
		const recorded = await this.#recorded();
		const {thread: {access: {helper}}, recording} = recorded;
		const question = await this.#questionAbout(expression, recorded);
		const cause = await helper.call('why', ...question);
		if (!cause) {
			await refuseGetter(expression, question, recorded);
			throw noWriter(expression);
		}

		const text = await causeText(expression, cause, recording);
		if (!isAtStatement(cause)) {
			return text;
		}

		await this.#arrive(recorded, await helper.call('standAt', cause.moment), text);
		return undefined;
	}

	/** Follows the value of one of those back through plain copies. It does not move. Ctrl-C ends the search. */
	async origin(expression: string): Promise<Origin> {
		const recorded = await this.#recorded();
		const {thread: {access}, recording} = recorded;
		const question = await this.#questionAbout(expression, recorded);
		const first = await access.helper.call('startOrigin', ...question);
		if (!first.link) {
			await refuseGetter(expression, question, recorded);
			throw noWriter(expression);
		}

		const chain = new OriginChain(recording, access);
		const following = chain.follow(first);
		await this.#untilEndOrInterrupt(following);
		chain.isInterrupted = true;
		return following;
	}

	/** The latest values of a variable, a property or an entry, oldest first. There were `more` before them. */
	async changes(expression: string): Promise<{list: RecordedChange[]; more: number}> {
		const recorded = await this.#recorded();
		const {thread, recording} = recorded;
		const question = await this.#questionAbout(expression, recorded);
		const {list, more} = await thread.access.helper.call('changes', ...question);
		const locating = list.filter(({site}) => site > 0).map(async ({isAhead, ...cause}): Promise<RecordedChange> => {
			const change = {place: await recording.locate(cause.site), text: cause.after, isAhead};
			if (cause.how === 'unrecorded') {
				return {...change, remark: `not recorded: ${await unrecordedText(cause, recording)}`};
			}

			return cause.how === 'typed' ? {...change, remark: 'typed at a stop'} : change;
		});
		return {list: await Promise.all(locating), more};
	}

	async #passesThrough(recorded: Recorded, sites: number[], question: PassQuestion, from?: number): Promise<Passes> {
		const {stop, thread, recording} = recorded;
		const extent = await thread.access.helper.call('extent');
		if (from !== undefined && (from < extent.first || from > extent.last)) {
			throw notKept(from, extent);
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
		const lostTo = from === undefined ? extent.lostTo : undefined;
		return {
			...await searching, next: search.next, lostTo, hasGap: extent.hasGap,
		};
	}

	async #arrive({thread, recording}: Recorded, result: TravelResult, note: string | undefined): Promise<void> {
		const {moment, back, length} = result;
		await this.#show(thread, {
			reason: {
				kind: 'past', moment, back, length, note,
			},
			activations: await pastFrames(result, recording, thread.access),
		});
	}

	/** The wait ends early at Ctrl-C. It leaves a failure of the search itself for the caller's own wait to throw. */
	async #untilEndOrInterrupt(search: Promise<unknown>): Promise<void> {
		await this.host.evaluations.interruptibly(async () => search).catch(ignoreUserError);
	}

	/** Throws unless the user is at a stop of a thread that has a recording. */
	async #recorded(): Promise<Recorded> {
		const {stop} = this.host.state;
		const {thread} = this.host.launcher;
		const {recording} = thread.observers;
		if (!recording || recording.isOff) {
			throw new UserError('Nothing is recorded. Start tdbg with --record, or use "record on".');
		}

		await recording.noteLiveCalls(thread.stop!);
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
			return [{kind: subject.kind}, {frame: 0}, handle];
		}

		// This throws for a name that does not exist, which is the better message then.
		await view.peek(selected, `typeof ${expression} === "undefined" && ${expression}`).catch((error: unknown) => {
			if (!(error instanceof EvaluationError && error.problem === 'uninitialized')) {
				throw error;
			}
		});
		const frame = await view.recordedFrame(selected);
		if (!frame) {
			throw new UserError('The code of this frame is not recorded. Select one of yours with "up".');
		}

		return [subject, frame, undefined];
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
