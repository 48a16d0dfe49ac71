// Goes through a recording, forward or back, to the moment at which a step or a `continue` ends.
import type {TravelResult, TravelRequest} from '../../agent/protocol-recording.js';
import {mayWrite} from '../../sources/input-syntax.js';
import {messageOf, UserError} from '../../support/errors.js';
import type {Activation} from '../engine/activation.js';
import {formulaOf} from '../engine/observing/formulas.js';
import type {Recording} from '../engine/observing/recording.js';
import type {Thread} from '../engine/thread.js';
import type {
	Breakpoint, PastReason, Place, Stop,
} from '../model.js';
import {unaskedLimits} from '../values/limits.js';
import {pastFrames} from './past-frames.js';

/** How to go: a kind of step, so many times, and forward (1) or back (-1). */
export type Way = Pick<TravelRequest, 'style' | 'direction' | 'times'> & {goal?: Place};

/** Where a search has ended. With no `activations`, that is the present. */
export type Moment = {reason: PastReason; activations: Activation[]};

/** A breakpoint, and the sites at which it stops. */
type Placed = {breakpoint: Breakpoint; sites: number[]};

/** What to add when the user's code has not been recorded, if the cause is known. */
export function whyUnrecorded({access: {scripts}}: Thread): string {
	const runsInVm = scripts.all().some(({file}) => /node_modules.(?:jest-runtime|vite-node|vitest)\b/v.test(file));
	return runsInVm ? ' Jest and Vitest compile your code themselves, and tdbg cannot record that.' : '';
}

/** Why the recording goes no further that way. */
function edgeText({edge, length}: TravelResult): string | undefined {
	const texts = {
		uncalled: 'No recorded code called this function: Node or a library did.',
		start: 'This is the start of the recording.',
		oldest: `This is the oldest of the ${length.toLocaleString('en')} moments that are kept. `
			+ '"set record-limit" keeps more.',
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

	/** `from` is the stop that the user is at, in the past or in the present. */
	constructor(private readonly thread: Thread, private readonly recording: Recording, private readonly from: Stop) {}

	async run(way: Way, breakpoints: Breakpoint[]): Promise<Moment> {
		const stopping = breakpoints.filter(({enabled, log, do: then}) =>
			enabled && log === undefined && then === undefined);
		const placed = await Promise.all(stopping.map(async breakpoint =>
			({breakpoint, sites: await this.recording.sitesAt(breakpoint)})));
		const request = await this.#requestFor(way, placed);
		for (;;) {
			// eslint-disable-next-line no-await-in-loop -- each leg starts where the last ended
			const moment = await this.#goOneLeg(request, placed);
			if (moment) {
				return moment;
			}
		}
	}

	async #requestFor({goal, ...way}: Way, placed: Placed[]): Promise<TravelRequest> {
		const goalSites = goal ? await this.recording.sitesAt(goal) : [];
		const stops = [...placed.flatMap(({sites}) => sites), ...goalSites];
		const {frames, selected} = this.from;
		const present = this.thread.stop!;
		const ownFrame = present.activations.find(({frame}) => !frame.library)?.frame;
		return {
			...way,
			// A recording has no frames of libraries.
			frame: frames.slice(0, selected).filter(({library}) => !library).length,
			stops,
			conditions: helpersConditions(placed, stops),
			// At a throw the line has begun to run, and so is itself the first place to go back to.
			line: 'error' in present.reason ? undefined : ownFrame?.location.line,
		};
	}

	/** Nothing if the leg has ended at breakpoints whose conditions are all false, so that the search goes on. */
	async #goOneLeg(request: TravelRequest, placed: Placed[]): Promise<Moment | undefined> {
		const result = await this.thread.access.helper.call('travel', request);
		this.#checkHasMoved(result);
		const activations = await pastFrames(result, this.recording, this.thread.access);
		const here = placed.filter(({sites}) => sites.includes(result.frames[0]?.site ?? 0));
		const hits = await Promise.all(here.map(async ({breakpoint}) => this.#hitOf(breakpoint, activations[0]!)));
		const hit = hits.find(Boolean);
		const hasOtherCause = request.style !== 'continue' || result.watch !== undefined || result.edge !== undefined;
		if (here.length > 0 && !hit && !hasOtherCause && !this.isInterrupted) {
			return undefined;
		}

		const interruption = this.isInterrupted ? 'Interrupted here.' : undefined;
		const reason: PastReason = {
			kind: 'past',
			back: result.back,
			length: result.length,
			note: edgeText(result) ?? (hit ? `At breakpoint ${hit.id}.` : interruption),
			change: result.watch,
			failedCondition: hit?.fault === undefined ? undefined : {id: hit.id, fault: hit.fault},
		};
		return {reason, activations};
	}

	#checkHasMoved(result: TravelResult): void {
		const {reason} = this.from;
		const wasAtEdge = result.edge && reason.kind === 'past' && reason.back === result.back;
		if (result.length === 0 || result.edge === 'uncalled' || wasAtEdge) {
			const isEmpty = `None of your code has run under the recording yet.${whyUnrecorded(this.thread)}`;
			throw new UserError(edgeText(result) ?? isEmpty);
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
