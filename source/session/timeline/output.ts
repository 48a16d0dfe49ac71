// Lists what a recorded thread has printed.
import type {OutputPage, OutputRequest} from '../../agent/protocol-output.js';
import {UserError} from '../../support/errors.js';
import type {Evaluations} from '../console/evaluations.js';
import type {Recording} from '../engine/observing/recording.js';
import type {Place} from '../model.js';
import type {Standpoint} from '../run/standpoint.js';

/** `cut` is how many characters were not kept. It has no `by` unless a recorded statement printed it. */
export type OutputLine = {text: string; cut: number; by?: {moment: number; place: Place}};

export type Output = Omit<OutputPage, 'list'> & {list: OutputLine[]};

/** The lines that match a `pattern`, `from` a line's number on. */
export type OutputQuestion = Partial<Pick<OutputRequest, 'from' | 'pattern'>>;

const longestList = 200;
/** A pattern can take for ever to match. This is how many milliseconds it may take. */
const searchLimit = 10_000;

async function located({text, cut, by}: OutputPage['list'][number], recording: Recording): Promise<OutputLine> {
	return by ? {text, cut, by: {moment: by.moment, place: await recording.locate(by.site)}} : {text, cut};
}

/** Ctrl-C ends the search. */
export async function listOutput(
	{from = 1, pattern}: OutputQuestion,
	standpoint: Standpoint,
	evaluations: Evaluations,
): Promise<Output> {
	const {observers: {recording}, access: {helper}, identity: {relay}} = standpoint.stoppedThread;
	if (!recording) {
		throw new UserError('Nothing is recorded. Start tdbg with --record, or use "record on".');
	}

	const {first} = await helper.call('extent');
	await helper.call('dropOutputBefore', first);
	const page = await evaluations.track({kind: 'foreground', relay}, async token =>
		helper.call('findOutput', {from, pattern, most: longestList}, {token, timeout: searchLimit}));
	if (page === 'interrupted') {
		throw new UserError('Interrupted.');
	}

	if (page === 'too slow') {
		throw new UserError(`The pattern took more than ${searchLimit / 1000} s to match. Try a simpler one.`);
	}

	return {...page, list: await Promise.all(page.list.map(async line => located(line, recording)))};
}
