// Answers what the debugger asks of the recording at a stop.
import {runInThisContext} from 'node:vm';
import type {OriginHelper} from '../../protocol-origins.js';
import type {FrameOrCall, PastHelper, Subject} from '../../protocol-recording.js';
import {helperUrl} from '../../protocol.js';
import {notRecorded} from '../absent.js';
import {logPartText} from '../hits.js';
import {optimiseLoopsAtOnce} from '../optimiser.js';
import {globalAt, latestGlobal} from '../recorded-texts.js';
import {current, scopeInfo} from '../recording-state.js';
import {isReference} from '../reflect.js';
import {
	presentSlots, variableNamed, type Slots, type Standing,
} from '../variables.js';
import {accessorAt} from './accessors.js';
import {audit} from './audit.js';
import {describeCall} from './call-texts.js';
import {pastScopesOf} from './frame-scopes.js';
import {OriginSearch} from './origin.js';
import {findPasses} from './passes.js';
import {standingOf} from './reading.js';
import {
	entryStorage, propertyStorage, variableStorage, type Storage,
} from './storage.js';
import {Timeline} from './timeline.js';
import {goTo, travel} from './travel.js';
import {originalOf, showPastAt} from './views.js';
import {changes, why} from './why.js';

/** What the debugger's expressions use in past frames, as `tdbg$.past`. */
export const past = {copies: [] as unknown[], open: openFrame, notRecorded};

let timeline: Timeline | undefined;
let originSearch: OriginSearch | undefined;

export const keptTimeline = (): Timeline | undefined => timeline;

/** For when the log is about to change. */
export function closeTimeline(): void {
	if (timeline) {
		optimiseLoopsAtOnce(false);
	}

	timeline = undefined;
	originSearch = undefined;
	past.copies = [];
	showPastAt(undefined);
}

function openTimeline(): Timeline {
	if (!timeline) {
		optimiseLoopsAtOnce(true);
		timeline = new Timeline(current.recorder!);
	}

	return timeline;
}

/** For a move of the cursor. */
function timelineToMoveIn(): Timeline {
	past.copies = [];
	return openTimeline();
}

/** Where a frame is, and the slots in which that means something. Nothing if its call is not known. */
export function standingAt(where: FrameOrCall, slots?: Slots): [Standing, Slots] | undefined {
	if ('frame' in where) {
		const frame = openTimeline().stack()[where.frame];
		return frame && [standingOf(timeline!, frame.call, frame.site), timeline!.slots];
	}

	const home = (slots ?? presentSlots).homeOf(where.token);
	if (home === undefined) {
		// The call has ended, as one has at a post-mortem.
		return slots ? undefined : standingAt(where, openTimeline().slots);
	}

	return [{scope: where.scope, home}, slots ?? presentSlots];
}

function storageOf(subject: Subject, where: FrameOrCall, holderAndKey: unknown): Storage | undefined {
	const open = openTimeline();
	if (subject.kind !== 'variable') {
		const [holder, key] = [0, 1].map(index => originalOf((holderAndKey as unknown[])[index]));
		const make = subject.kind === 'entry' ? entryStorage : propertyStorage;
		return isReference(holder) && holder !== notRecorded ? make(open, holder, key) : undefined;
	}

	const [standing] = standingAt(where, open.slots) ?? [];
	const variable = standing && variableNamed(subject.name, standing, open.slots);
	if (!variable) {
		return standing && propertyStorage(open, latestGlobal(), subject.name);
	}

	return variableStorage(open, variable);
}

function openFrame(index: number, names?: string[]): unknown[] {
	const open = openTimeline();
	const frame = open.stack()[index]!;
	return pastScopesOf(open, frame, globalAt(frame.site, open.numberOf(open.cursor)), names);
}

export const pastHelper: PastHelper & OriginHelper = {
	noteLiveScopes(scopes) {
		if (openTimeline().decoded.stack.length > 0) {
			openTimeline().calls.noteLive(scopes.map(scope => scopeInfo(scope).entry));
		}
	},
	travel: journey => travel(timelineToMoveIn(), journey),
	goTo: (moment, line) => goTo(timelineToMoveIn(), moment, line),
	extent() {
		const open = openTimeline();
		const last = open.length > 0 ? open.numberOf(open.length - 1) : 0;
		return {
			first: open.numberOf(0), last, lostTo: open.recorder.log.lostTo, hasGap: open.window.gaps.length > 0,
		};
	},
	findPasses: request => findPasses(openTimeline(), request),
	describeCalls(numbers) {
		const open = openTimeline();
		return numbers.map(number => describeCall(open, open.momentNumbered(number)!));
	},
	standAt(number) {
		const open = timelineToMoveIn();
		open.seek(number === undefined ? open.length : open.momentNumbered(number)!);
		return open.arrived();
	},
	standAtEnd: () => ({...pastHelper.standAt(undefined), frames: openTimeline().frames()}),
	logPartText,
	toPresent() {
		past.copies = [];
		timeline?.seek(timeline.length);
	},
	copyFrame: (frame, names) => past.copies.push(openFrame(frame, names)) - 1,
	audit: code => audit(openTimeline(), () => runInThisContext(code, {filename: helperUrl})),
	why(subject, where, holderAndKey) {
		const storage = storageOf(subject, where, holderAndKey);
		return storage && why(openTimeline(), storage);
	},
	accessorAt,
	changes(subject, where, holderAndKey) {
		const storage = storageOf(subject, where, holderAndKey);
		return storage ? changes(openTimeline(), storage) : {list: [], more: 0};
	},
	startOrigin(subject, where, holderAndKey) {
		const storage = storageOf(subject, where, holderAndKey);
		originSearch = new OriginSearch(openTimeline());
		return storage ? originSearch.start(storage) : {end: 'unrecorded'};
	},
	followOrigin: code => originSearch!.follow(code),
};
