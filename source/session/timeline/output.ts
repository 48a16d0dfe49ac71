// Lists what a recorded thread has printed.
import {runInNewContext} from 'node:vm';
import type {PrintedLine} from '../../agent/protocol-output.js';
import type {Bound} from '../../agent/protocol-recording.js';
import {UserError} from '../../support/errors.js';
import type {Evaluations} from '../console/evaluations.js';
import type {HelperClient} from '../engine/helper.js';
import type {Recording} from '../engine/observing/recording.js';
import type {Place} from '../model.js';
import type {Standpoint} from '../run/standpoint.js';

/** `cut` is how many characters were not kept. It has no `by` unless a recorded statement printed it. */
export type OutputLine = {text: string; cut: number; by?: {moment: number; place: Place}};

/** Lines, oldest first. If the list is not whole, it goes on at the line whose number is `next`. */
export type Output = {list: OutputLine[]; next?: number; hasLostEarlier: boolean; lostTo?: Bound};

/** Asks for the lines that match a `pattern`, `from` a line's number on. */
export type OutputQuestion = {from: number; pattern?: RegExp};

type Found = {lines: Array<PrintedLine & {number: number}>; hasLostEarlier: boolean};

const longestList = 200;
/** How many lines are searched at a time. */
const batchSize = 5000;
/** How many milliseconds a pattern may take over one batch. */
const matchLimit = 1000;

/** A pattern can take for ever. It is not run in the program, where V8 lets nothing end a request during a pause. */
function matching(lines: Found['lines'], pattern: RegExp): Found['lines'] {
	const search = (): Found['lines'] => lines.filter(({text}) => pattern.test(text));
	try {
		return runInNewContext('search()', {search}, {timeout: matchLimit}) as Found['lines'];
	} catch (error) {
		// The error is of the other context, and so is no instance of `Error` here.
		if ((error as NodeJS.ErrnoException).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') {
			throw new UserError('The pattern takes too long to match. Try a simpler one.');
		}

		throw error;
	}
}

/** Searches until it has more lines than a list takes, or there are no more. */
async function findLines(helper: HelperClient, {from, pattern}: OutputQuestion): Promise<Found> {
	const most = pattern ? batchSize : longestList + 1;
	const found: Found = {lines: [], hasLostEarlier: false};
	let next = from;
	for (;;) {
		// eslint-disable-next-line no-await-in-loop -- a batch is read only if those before it had too few
		const {list, first} = await helper.call('readOutput', next, most);
		const numbered = list.map((line, index) => ({...line, number: first + index}));
		found.lines.push(...pattern ? matching(numbered, pattern) : numbered);
		found.hasLostEarlier ||= first > next;
		next = first + list.length;
		if (list.length < most || found.lines.length > longestList) {
			return found;
		}
	}
}

async function located({text, cut, by}: PrintedLine, recording: Recording): Promise<OutputLine> {
	return by ? {text, cut, by: {moment: by.moment, place: await recording.locate(by.site)}} : {text, cut};
}

/** Ctrl-C ends the wait. The search changes nothing, and is left to end by itself. */
export async function listOutput(
	question: OutputQuestion,
	standpoint: Standpoint,
	evaluations: Evaluations,
): Promise<Output> {
	const {observers: {recording}, access: {helper}} = standpoint.stoppedThread;
	if (!recording) {
		throw new UserError('Nothing is recorded. Start tdbg with --record, or use "record on".');
	}

	const {first, lostTo} = await helper.call('extent');
	await helper.call('dropOutputBefore', first);
	const {lines, hasLostEarlier} = await evaluations.interruptibly(async () => findLines(helper, question));
	const list = await Promise.all(lines.slice(0, longestList).map(async line => located(line, recording)));
	return {
		list, next: lines[longestList]?.number, hasLostEarlier, lostTo,
	};
}
