import type {
	Arrived, Journey, Subject, Whereabouts,
} from '../../agent/protocol-recording.js';
import {mayWrite, subjectOf} from '../../sources/syntax.js';
import {withoutTypes} from '../../sources/types.js';
import {UserError} from '../../support/errors.js';
import type {Halt} from '../engine/frames.js';
import type {Handle} from '../engine/helper.js';
import {isPast, type Place, type StopReason} from '../model.js';
import type {Session} from '../session.js';
import type {Step} from '../engine/stepping/stepper.js';
import type {Thread} from '../engine/thread.js';
import {pastFrames} from './past-frames.js';
import type {Recording} from '../engine/observing/recording.js';
import {formulaOf} from '../engine/observing/watchpoints.js';

type Traveller = {thread: Thread; recording: Recording};
type Way = Pick<Journey, 'style' | 'direction' | 'times'> & {goal?: Place};

const notRecording = 'Nothing is recorded. Start tdbg with --record, or use "record on".';

function causeText(breakpoint: {id: number} | undefined, isInterrupted: boolean): string | undefined {
	return breakpoint === undefined ? (isInterrupted ? 'Interrupted here.' : undefined) : `At breakpoint ${breakpoint.id}.`;
}

function edgeText({edge, length}: Arrived): string | undefined {
	if (edge === 'uncalled') {
		return 'No recorded code called this function: Node or a library did.';
	}

	return edge && (edge === 'start'
		? 'This is the start of the recording.'
		: `This is the oldest of the ${length.toLocaleString('en')} moments that are kept. "set record-limit" keeps more.`);
}

/** Those that can change nothing, at sites that have no other breakpoint. */
function safeConditions(breakpoints: Array<{condition?: string}>, sites: number[][]): Journey['conditions'] {
	return breakpoints.flatMap(({condition}, index) => {
		const formula = condition !== undefined && !mayWrite(condition) ? formulaOf(0, condition) : undefined;
		return formula ? sites[index]!.filter(site => sites.flat().filter(other => other === site).length === 1).map((site): Journey['conditions'][number] => [site, formula]) : [];
	});
}

/** Takes the user's view of the stopped thread to other moments. The program stays where it is. */
export class TimeTravel {
	constructor(private readonly session: Session) {}

	get isInPast(): boolean {
		return isPast(this.session.state);
	}

	/** Ctrl-C ends the search, and shows where it has got to. */
	async go(way: Way): Promise<void> {
		const search = {isOver: false};
		const going = this.#go(way, search);
		await this.session.console.evaluations.track(undefined, false, async () => going).catch(async () => {
			search.isOver = true;
			await going;
		});
	}

	async replay(step: Step): Promise<void> {
		if (!('times' in step)) {
			throw new UserError('The past cannot be changed. "present" leaves it.');
		}

		await this.go({style: step.style === 'until' ? 'next' : step.style, direction: 1, times: step.times});
	}

	/** Forward, to a breakpoint, a goal or the present. */
	async replayTo(goal: Place | undefined): Promise<void> {
		await this.go({
			style: 'continue', direction: 1, times: 1, goal,
		});
	}

	async toPresent(): Promise<void> {
		const {thread} = this.#traveller();
		if (!this.isInPast) {
			throw new UserError('This is the present.');
		}

		await thread.helper.call('toPresent');
		await this.#show(thread, undefined, {});
	}

	/** Goes to the statement that last wrote a variable, a property or an entry. */
	async why(expression: string): Promise<void> {
		const traveller = this.#traveller();
		const arrived = await traveller.thread.helper.call('why', ...await this.#question(traveller, expression));
		if (!arrived) {
			const causes = 'Its value came from a getter, a field\'s initialiser or code that is not recorded, or is older than what "record-limit" keeps.';
			throw new UserError(`No recorded statement wrote ${expression}. ${causes} Ask about what holds it.`);
		}

		const {before, after} = arrived.change!;
		const notes = {
			argument: `This call passes ${expression} = ${after}.`,
			literal: `This statement makes ${expression} = ${after}.`,
			write: `This statement changes ${expression} from ${before} to ${after}.`,
		};
		await this.#show(traveller.thread, await this.#haltAt(traveller, arrived), {note: notes[arrived.origin ?? 'write']});
	}

	async changes(expression: string): Promise<{list: Array<{place: Place; text: string; isAhead: boolean}>; more: number}> {
		const traveller = this.#traveller();
		const {list, more} = await traveller.thread.helper.call('changes', ...await this.#question(traveller, expression));
		return {more, list: await Promise.all(list.filter(({site}) => site > 0).map(async ({site, ...rest}) => ({...rest, place: await traveller.recording.locate(site)})))};
	}

	async #go({style, direction, times, goal}: Way, search: {isOver: boolean}): Promise<void> {
		const {session} = this;
		const traveller = this.#traveller();
		const {thread, recording} = traveller;
		const {frames, selected, reason} = session.stop;
		const loaded = await session.breakpoints.listAsLoaded();
		const breakpoints = loaded.filter(({enabled, log, do: then}) => enabled && log === undefined && then === undefined);
		const sites = await Promise.all([...breakpoints, ...(goal ? [goal] : [])].map(async place => recording.sitesAt(place)));
		const live = thread.time.present ?? thread.halt!;
		const journey: Journey = {
			style,
			direction,
			times,
			frame: frames.slice(0, selected).filter(({library}) => !library).length,
			stops: sites.flat(),
			conditions: safeConditions([...breakpoints, ...(goal ? [{}] : [])], sites),
			line: 'error' in live.reason ? undefined : live.activations.find(({frame}) => !frame.library)?.frame.location.line,
		};
		/* eslint-disable no-await-in-loop -- each leg starts where the last ended */
		for (;;) {
			const arrived = await thread.helper.call('travel', journey);
			if (arrived.length === 0 || arrived.edge === 'uncalled' || (arrived.edge && reason.kind === 'past' && reason.back === arrived.back)) {
				throw new UserError(edgeText(arrived) ?? `None of your code has run under the recording yet.${this.#whyUnrecorded()}`);
			}

			const hit = breakpoints.filter((_, index) => sites[index]!.includes(arrived.frames[0]?.site ?? 0));
			const halt = await this.#haltAt(traveller, arrived);
			const holds = await Promise.all(hit.map(async ({condition}) => !condition || !halt || this.#isMet(thread, condition, halt)));
			const stopper = hit.find((_, index) => holds[index]);
			if (search.isOver || hit.length === 0 || stopper !== undefined || style !== 'continue' || arrived.watch !== undefined || arrived.edge !== undefined) {
				await this.#show(thread, halt, {note: edgeText(arrived) ?? causeText(stopper, search.isOver), change: arrived.watch});
				return;
			}
		}
		/* eslint-enable no-await-in-loop */
	}

	#whyUnrecorded(): string {
		const runsInVm = this.session.run.current?.scripts.all().some(({file}) => /node_modules.(?:jest-runtime|vite-node|vitest)\b/v.test(file));
		return runsInVm ? ' Jest and Vitest compile your code themselves, and tdbg cannot record that.' : '';
	}

	#traveller(): Traveller {
		const thread = this.session.stop && this.session.run.current!;
		const {recording} = thread.time;
		if (!recording) {
			throw new UserError(notRecording);
		}

		return {thread, recording};
	}

	async #question({thread, recording}: Traveller, input: string): Promise<[Subject, Whereabouts, Handle | undefined, Handle | undefined]> {
		const {run: {activation}, console} = this.session;
		const expression = withoutTypes(input);
		const written = subjectOf(expression);
		const subject = written?.kind === 'variable' ? subjectOf(await thread.evaluator.translate(expression, activation)) : written;
		if (!subject) {
			throw new UserError('Name a variable, a property such as cart.items[0].count, or an entry such as prices.get("tea").');
		}

		if (subject.kind !== 'variable') {
			const {handle} = await console.peek(`[${subject.holder}, ${subject.key}]`);
			return [{kind: subject.kind}, {frame: 0}, undefined, handle];
		}

		// An unknown name is told as such.
		await console.peek(`typeof ${expression} === "undefined" && ${expression}`);
		const found = await recording.whereaboutsOf(activation);
		if (!found) {
			throw new UserError(`The code of this frame is not recorded.${this.#whyUnrecorded() || ' Select one of yours with "up".'}`);
		}

		return [subject, found.where, found.record, undefined];
	}

	async #isMet({evaluator, helper}: Thread, condition: string, {activations}: Halt): Promise<boolean> {
		const value = await evaluator.evaluate(`!!(${condition}\n)`, activations[0], {timeout: 250, pure: true}).catch(() => undefined);
		return !value || await helper.call('headline', value) === 'true';
	}

	/** Nothing for the present. */
	async #haltAt({thread, recording}: Traveller, arrived: Arrived): Promise<Halt | undefined> {
		const {back, length, frames} = arrived;
		return frames.length > 0 ? {reason: {kind: 'past', back, length}, activations: await pastFrames(arrived, recording, thread.time.gear)} : undefined;
	}

	async #show(thread: Thread, halt: Halt | undefined, more: Pick<Extract<StopReason, {kind: 'past'}>, 'note' | 'change'>): Promise<void> {
		const {time} = thread;
		const present = time.present ?? thread.halt!;
		time.present = halt && present;
		// The commands of the present's breakpoint have already run.
		thread.halt = halt ? {...halt, reason: {...halt.reason, ...more}} : {...present, reason: {...present.reason, ...('commands' in present.reason ? {commands: undefined} : {})}};
		await this.session.run.switchTo(thread);
		if (!halt) {
			this.session.notify('Back in the present.');
		}
	}
}
