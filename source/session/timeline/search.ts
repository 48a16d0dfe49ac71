// Goes through a recording, forward or back, to the moment at which a step or a `continue` ends.
import type {TravelResult, TravelRequest} from '../../agent/protocol-recording.js';
import {passesHitTest} from '../../agent/protocol.js';
import {mayWrite} from '../../sources/input-syntax.js';
import {messageOf, UserError} from '../../support/errors.js';
import type {Activation} from '../engine/activation.js';
import {formulaOf} from '../engine/observing/formulas.js';
import type {Recording} from '../engine/observing/recording.js';
import type {Thread} from '../engine/thread.js';
import {
	failureMomentOf, type Breakpoint, type PastReason, type Place, type Stop,
} from '../model.js';
import {unaskedLimits} from '../values/limits.js';
import {PassSearch} from './passes.js';
import {pastFrames} from './past-frames.js';

/** How to go: a kind of step, so many times, and forward (1) or back (-1). */
export type Way = Pick<TravelRequest, 'style' | 'direction' | 'times'> & {goal?: Place};

/** Where a search has ended. With no `activations`, that is the present. */
export type Moment = {reason: PastReason; activations: Activation[]};

/** A breakpoint, and the sites at which it stops. If it has a hit count, it stops only at the moments `counted`. */
type Placed = {breakpoint: Breakpoint; sites: number[]; counted?: Set<number>};

export const nothingHasRun = 'None of your code has run under the recording yet.';

const gapNote = 'The recording was off for a part of the way here, and has a gap.';

/** Nothing in the present. */
export function momentOf({reason}: Stop): number | undefined {
	return reason.kind === 'past' ? reason.moment : failureMomentOf(reason);
}

/** The line that the thread is about to run. Nothing at a throw, where the line has begun and so is in the past. */
export function presentLine({stop}: Thread): number | undefined {
	const ownFrame = stop!.activations.find(({frame}) => !frame.library)?.frame;
	return 'error' in stop!.reason ? undefined : ownFrame?.location.line;
}

/** Why the recording goes no further that way. */
function edgeText({edge, length}: TravelResult): string | undefined {
	const count = length.toLocaleString('en');
	const oldest = `This is the oldest of the ${count} moments that are kept. "set ${edge}" keeps more.`;
	const texts = {
		uncalled: 'No recorded code called this function: Node or a library did.',
		start: 'This is the start of the recording.',
		'record-limit': oldest,
		'record-memory': oldest,
	};
	return edge && texts[edge];
}

/**
The conditions that the helper may test by itself as it goes, which is much faster. These are the ones that can change
nothing, at sites where nothing else would stop.
*/
function helpersConditions(placed: Placed[], allSites: number[]): TravelRequest['conditions'] {
	const isAlone = (site: number): boolean => allSites.indexOf(site) === allSites.lastIndexOf(site);
	return placed.flatMap(({breakpoint: {condition}, sites}): TravelRequest['conditions'] => {
		if (condition === undefined || mayWrite(condition)) {
			return [];
		}

		const formula = formulaOf(0, condition);
		return sites.filter(site => isAlone(site)).map(site => [site, formula]);
	});
}

/** One search in one stopped thread. The helper goes as far as it can judge, and the rest is judged here. */
export class Search {
	/** Set by Ctrl-C. The search then ends at the next moment that it looks at. */
	isInterrupted = false;
	#hasCrossedGap = false;

	/** `from` is the stop that the user is at, in the past or in the present. */
	constructor(private readonly thread: Thread, private readonly recording: Recording, private readonly from: Stop) {}

	async run(way: Way, breakpoints: Breakpoint[]): Promise<Moment> {
		const stopping = breakpoints.filter(({enabled, log, do: then}) =>
			enabled && log === undefined && then === undefined);
		const placed = await Promise.all(stopping.map(async breakpoint =>
			({breakpoint, sites: await this.recording.sitesAt(breakpoint)})));
		await this.#countHits(placed.filter(({breakpoint}) => breakpoint.hit));
		const request = await this.#requestFor(way, placed);
		for (;;) {
			// eslint-disable-next-line no-await-in-loop -- each leg starts where the last ended
			const moment = await this.#goOneLeg(request, placed);
			if (moment) {
				return moment;
			}
		}
	}

	/** Finds the moments at which each of these breakpoints stops. Its hits count from the start of the recording. */
	async #countHits(withCounts: Placed[]): Promise<void> {
		if (withCounts.length === 0) {
			return;
		}

		const {first, lostTo, hasGap} = await this.thread.access.helper.call('extent');
		const refusal = `The hits of breakpoint ${withCounts[0]!.breakpoint.id} cannot be counted`;
		if (lostTo) {
			throw new UserError(`${refusal}, as the start of the recording is no longer kept. `
				+ `Disable it, or keep more with "set ${lostTo}".`);
		}

		if (hasGap) {
			throw new UserError(`${refusal}, as the recording has a gap. Disable it.`);
		}

		await this.recording.roam(momentOf(this.from), async () => {
			for (const placed of withCounts) {
				// eslint-disable-next-line no-await-in-loop -- the helper is at one moment at a time
				placed.counted = await this.#countedStops(placed, first);
			}
		});
		if (this.isInterrupted) {
			throw new UserError('Interrupted.');
		}
	}

	/** A condition that throws is no hit, but stops. */
	async #countedStops({breakpoint: {condition, hit}, sites}: Placed, first: number): Promise<Set<number>> {
		const search = new PassSearch(this.thread, this.recording, {condition}, () => this.isInterrupted);
		const stops = new Set<number>();
		let hits = 0;
		for await (const {moment, fault} of search.through(sites, first)) {
			if (fault !== undefined || passesHitTest(++hits, hit!.test, hit!.count)) {
				stops.add(moment);
			}
		}

		return stops;
	}

	async #requestFor({goal, ...way}: Way, placed: Placed[]): Promise<TravelRequest> {
		const goalSites = goal ? await this.recording.sitesAt(goal) : [];
		const uncounted = placed.filter(({counted}) => !counted);
		const stops = [...uncounted.flatMap(({sites}) => sites), ...goalSites];
		const {frames, selected} = this.from;
		return {
			...way,
			// A recording has no frames of libraries.
			frame: frames.slice(0, selected).filter(({library}) => !library).length,
			stops,
			conditions: helpersConditions(uncounted, stops),
			countedStops: placed.flatMap(({counted = []}) => [...counted]),
			line: presentLine(this.thread),
		};
	}

	/** Nothing if the leg has ended at breakpoints whose conditions are all false, so that the search goes on. */
	async #goOneLeg(request: TravelRequest, placed: Placed[]): Promise<Moment | undefined> {
		const result = await this.thread.access.helper.call('travel', request);
		this.#checkHasMoved(result);
		this.#hasCrossedGap ||= result.hasCrossedGap === true;
		const activations = await pastFrames(result, this.recording, this.thread.access);
		const here = placed.filter(({sites, counted}) =>
			sites.includes(result.frames[0]?.site ?? 0) && (counted?.has(result.moment) ?? true));
		const hits = await Promise.all(here.map(async ({breakpoint}) => this.#hitOf(breakpoint, activations[0]!)));
		const hit = hits.find(Boolean);
		const hasOtherCause = request.style !== 'continue' || result.watch !== undefined || result.edge !== undefined;
		if (here.length > 0 && !hit && !hasOtherCause && !this.isInterrupted) {
			return undefined;
		}

		const interruption = this.isInterrupted ? 'Interrupted here.' : undefined;
		const remark = edgeText(result) ?? (hit ? `At breakpoint ${hit.id}.` : interruption);
		const reason: PastReason = {
			kind: 'past',
			moment: result.moment,
			back: result.back,
			length: result.length,
			note: [this.#hasCrossedGap && gapNote, remark].filter(Boolean).join(' ') || undefined,
			change: result.watch,
			failedCondition: hit?.fault === undefined ? undefined : {id: hit.id, fault: hit.fault},
		};
		return {reason, activations};
	}

	#checkHasMoved(result: TravelResult): void {
		const {reason} = this.from;
		const wasAtEdge = result.edge && reason.kind === 'past' && reason.back === result.back;
		if (result.length === 0 || result.edge === 'uncalled' || wasAtEdge) {
			throw new UserError(edgeText(result) ?? nothingHasRun);
		}
	}

	/** Nothing if its condition is false. One that cannot be tested stops the search, as it would stop the program. */
	async #hitOf({id, condition}: Breakpoint, frame: Activation): Promise<{id: number; fault?: string} | undefined> {
		try {
			const isMet = !condition || await this.thread.access.evaluator.isMet(condition, frame, unaskedLimits);
			return isMet ? {id} : undefined;
		} catch (error) {
			return {id, fault: messageOf(error)};
		}
	}
}
