// Lists the recorded passes through a line. The helper judges those that it can, and the rest are judged here.
import type {Pass, PassRequest, PassTests} from '../../agent/protocol-recording.js';
import {mayWrite} from '../../sources/input-syntax.js';
import {messageOf} from '../../support/errors.js';
import {asItIs, type Activation} from '../engine/activation.js';
import {formulaOf} from '../engine/observing/formulas.js';
import type {Recording} from '../engine/observing/recording.js';
import type {Thread} from '../engine/thread.js';
import {expressionsOf, partsOf, type LogPart} from '../intent/traits.js';
import type {Traits} from '../model.js';
import {unaskedLimits} from '../values/limits.js';
import {pastFrames} from './past-frames.js';

/** What is asked of each pass: a condition, and a text with `{EXPR}`s in it. */
export type PassQuestion = Pick<Traits, 'condition' | 'log'>;

/** A pass whose condition is true, or else threw the `fault`. */
export type JudgedPass = Required<Pass> & {fault?: string};

/** How many passes the helper gives at a time. */
const batchSize = 256;

/** One search through the whole recording of a stopped thread, oldest pass first. It moves the helper's cursor. */
export class PassSearch {
	/** The first moment that has not been looked at. Nothing once the search has reached the present. */
	next: number | undefined;
	readonly #parts: LogPart[];

	constructor(
		private readonly thread: Pick<Thread, 'access'>,
		private readonly recording: Recording,
		private readonly question: PassQuestion,
		private readonly isInterrupted: () => boolean,
	) {
		this.#parts = partsOf(question.log ?? '');
	}

	/** The passes through these sites, from the moment `from` on. */
	async * through(sites: number[], from: number): AsyncGenerator<JudgedPass> {
		const {helper} = this.thread.access;
		const tested = await Promise.all(sites.map(async site => this.#withTests(site)));
		this.next = from;
		/* eslint-disable no-await-in-loop -- the helper is at one moment at a time */
		while (this.next !== undefined && !this.isInterrupted()) {
			const request: PassRequest = {sites: tested, from: this.next, most: batchSize};
			const {passes, next} = await helper.call('findPasses', request);
			for (const pass of passes) {
				const {moment, text} = pass;
				this.next = moment;
				if (text === undefined && this.isInterrupted()) {
					return;
				}

				const judged = text === undefined ? await this.#judge(pass) : {...pass, text};
				if (judged) {
					yield judged;
				}
			}

			this.next = next;
		}
		/* eslint-enable no-await-in-loop */
	}

	/** The helper may run expressions by itself, which is much faster, if they can change nothing. */
	async #withTests(site: number): Promise<PassRequest['sites'][number]> {
		const {question, question: {condition}} = this;
		if (expressionsOf(question).some(code => mayWrite(code))) {
			return {site};
		}

		const point = this.recording.fileOf(site).pointOf(this.recording.firstMomentFrom(site));
		const where = {point, callFrames: [], enclose: asItIs};
		const {evaluator} = this.thread.access;
		const formulaFor = async (code: string) => formulaOf(0, await evaluator.translate(code, where));
		const parts = this.#parts.map(async part => typeof part === 'string' ? part : formulaFor(part.code));
		const tests: PassTests = {
			parts: await Promise.all(parts),
			condition: condition === undefined ? undefined : await formulaFor(condition),
		};
		return {site, tests};
	}

	/** Nothing if the condition is false. */
	async #judge(pass: Pass): Promise<JudgedPass | undefined> {
		const {access} = this.thread;
		const {condition} = this.question;
		const [frame] = await pastFrames(await access.helper.call('standAt', pass.moment), this.recording, access);
		try {
			if (condition !== undefined && !await access.evaluator.isMet(condition, frame, unaskedLimits)) {
				return undefined;
			}
		} catch (error) {
			return {...pass, text: '', fault: messageOf(error)};
		}

		const texts = await Promise.all(this.#parts.map(async part => this.#textOf(part, frame!)));
		return {...pass, text: texts.join('')};
	}

	async #textOf(part: LogPart, frame: Activation): Promise<string> {
		const {evaluator, helper} = this.thread.access;
		if (typeof part === 'string') {
			return part;
		}

		try {
			return await helper.call('logPartText', await evaluator.evaluate(part.code, frame, unaskedLimits));
		} catch (error) {
			return `<${messageOf(error)}>`;
		}
	}
}
