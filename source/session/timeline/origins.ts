// Follows a value back through plain copies, a link at a time. The code of each says where to look for the next.
import type {OriginCode, OriginLink, OriginStep} from '../../agent/protocol-origins.js';
import {CopySources} from '../../recording/copy-sources.js';
import type {RecordedFile} from '../../recording/recorded-file.js';
import {cached} from '../../support/async.js';
import type {Recording} from '../engine/observing/recording.js';
import type {Place} from '../model.js';
import type {ThreadAccess} from '../values/thread-access.js';
import {isAtStatement, unrecordedText} from './causes.js';

/** The statements that passed a value on, latest first. `ending` says what the last did, or why there are no more. */
export type Origin = {
	value: string;
	links: Array<{moment: number; place: Place; text: string}>;
	ending: string;
};

const longestChain = 200;
const longestText = 200;

const endings = {
	computed: 'This statement computes it.',
	call: 'This statement gets it from a call that is not recorded.',
	ambiguous: 'More than one of this statement\'s sources had that value, so its way is not recorded.',
	unrecorded: 'Where this statement got it is not recorded.',
};

export class OriginChain {
	/** Set by Ctrl-C. The chain then ends at its next link. */
	isInterrupted = false;
	readonly #sources = new Map<RecordedFile, CopySources>();

	constructor(private readonly recording: Recording, private readonly access: ThreadAccess) {}

	/** `first` must have a link. */
	async follow(first: OriginStep): Promise<Origin> {
		const links: Origin['links'] = [];
		const value = 'after' in first.link! ? first.link.after : '';
		let step = first;
		/* eslint-disable no-await-in-loop -- each link leads to the next */
		while (step.link) {
			const {link} = step;
			if (link.how === 'return' || isAtStatement(link)) {
				links.push(await this.#rowOf(link));
			}

			const ending = await this.#endingAt(link, links.length);
			if (ending) {
				return {value, links, ending};
			}

			step = await this.access.helper.call('followOrigin', this.#codeOf(link));
		}
		/* eslint-enable no-await-in-loop */

		return {value, links, ending: endings[step.end!]};
	}

	/** Nothing if the chain may go on. */
	async #endingAt(link: OriginLink, count: number): Promise<string | undefined> {
		if (link.how === 'unrecorded') {
			return `Its write is not recorded. That was ${await unrecordedText(link, this.recording)}.`;
		}

		if (link.how === 'typed') {
			return 'It comes from what you typed at a stop.';
		}

		if (link.how === 'argument' && !link.isCalled) {
			return 'This function was given it by code that is not recorded.';
		}

		const isCut = this.isInterrupted || count >= longestChain;
		const cause = this.isInterrupted ? 'Interrupted' : 'The chain is long';
		return isCut ? `${cause}. Ask again from here to go on.` : undefined;
	}

	async #rowOf({moment, site}: OriginLink): Promise<Origin['links'][number]> {
		const place = await this.recording.locate(site);
		const {lines} = await this.access.scripts.sources.running(place.file);
		return {moment, place, text: lines[place.line - 1]?.trim().slice(0, longestText) ?? ''};
	}

	#codeOf({how, code, key, entry}: OriginLink): OriginCode {
		const {recording} = this;
		const sourcesAt = (site: number): CopySources => {
			const file = recording.fileOf(site);
			return cached(this.#sources, file, () => new CopySources(file.instrumented.tree()));
		};

		if (how !== 'argument') {
			return {source: sourcesAt(code).ofSite(recording.infoOf(code), key)};
		}

		const parameter = sourcesAt(entry!).parameterOf(recording.infoOf(entry!), key!);
		return {passings: sourcesAt(code).passingsAt(recording.infoOf(code), parameter)};
	}
}
