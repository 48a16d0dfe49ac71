// Finds the recorded passes through some sites, and tests on each what is safe to test inside the program.
import {performance} from 'node:perf_hooks';
import type {
	Pass, PassPage, PassRequest, PassTests,
} from '../../protocol-recording.js';
import {notRecorded} from '../absent.js';
import {Formula} from '../formula.js';
import {fault, logPartText} from '../hits.js';
import {GetterNeeded} from './lens.js';
import type {Timeline} from './timeline.js';

/** In milliseconds. After this long a search answers with what it has, so that the user can end it. */
const longestTurn = 300;
/** The clock is read once in so many passes. */
const passesPerLook = 16;

type Tests = {condition?: Formula; parts: Array<string | Formula>};

function compiled({condition, parts}: PassTests): Tests {
	return {
		condition: condition && new Formula(condition),
		parts: parts.map(part => typeof part === 'string' ? part : new Formula(part)),
	};
}

function partText(part: string | Formula, timeline: Timeline, moment: number): string {
	try {
		return typeof part === 'string' ? part : logPartText(part.valueInPast(timeline, moment));
	} catch (error) {
		// Only the debugger can say why a name has no value.
		if (error instanceof ReferenceError || error instanceof GetterNeeded) {
			throw error;
		}

		return error === notRecorded ? notRecorded.text : fault(error);
	}
}

/** Nothing if the condition is false. Without `tests`, or if they throw, the pass is left for the debugger to judge. */
function passAt(timeline: Timeline, moment: number, tests: Tests | undefined): Pass | undefined {
	let text: string | undefined;
	try {
		if (tests?.condition && !tests.condition.valueInPast(timeline, moment)) {
			return undefined;
		}

		text = tests?.parts.map(part => partText(part, timeline, moment)).join('');
	} catch {
		// The user's expression has thrown. The debugger runs it again, and reports the error.
	}

	return {moment: timeline.numberOf(moment), site: timeline.siteAt(moment), text};
}

/** It may leave the timeline's cursor anywhere. */
export function findPasses(timeline: Timeline, {sites, from, most}: PassRequest): PassPage {
	const testsBySite = new Map(sites.map(({site, tests}) => [site, tests && compiled(tests)]));
	const passes: Pass[] = [];
	const end = performance.now() + longestTurn;
	const {entries, calls} = timeline.calls.runs;
	const wanted = new Uint8Array(timeline.recorder.table.sites.length);
	for (const {site} of sites) {
		wanted[site] = 1;
	}

	let count = 0;
	const {codes, runs: momentRuns} = timeline.decoded.moments;
	for (let moment = timeline.momentNumbered(from) ?? 0; moment < timeline.length; moment++) {
		const entry = entries[calls[momentRuns[moment]!]!]!;
		const site = wanted[entry] && timeline.opensCall(moment) ? entry : codes[moment]!;
		if (site < 0 || !wanted[site]) {
			continue;
		}

		const pass = passAt(timeline, moment, testsBySite.get(site));
		if (pass) {
			passes.push(pass);
		}

		count++;
		const isOutOfTime = count % passesPerLook === 0 && performance.now() > end;
		if (moment + 1 < timeline.length && (passes.length === most || isOutOfTime)) {
			return {passes, next: timeline.numberOf(moment + 1)};
		}
	}

	return {passes};
}
