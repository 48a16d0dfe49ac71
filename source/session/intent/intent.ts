// One of the user's breakpoints: what was asked for, and what this run has made of it.
import {shortPath} from '../../sources/paths.js';
import {SourceText} from '../../sources/text.js';
import {UserError} from '../../support/errors.js';
import {plural} from '../../support/text.js';
import {
	placeText, traitsOf, type Breakpoint, type BreakpointRequest, type Place, type Traits,
} from '../model.js';
import {placeInText, type FollowedPlace} from './versions.js';

/** Stands for one thread. The engine chooses it, and here it is only compared. */
export type ThreadKey = WeakKey;

/** Where V8 has put a breakpoint. `line` counts in `text`, and `generated` is where a compiler put that line. */
export type BoundPlace = {text: SourceText; line: number; generated?: Place};

/** A place where one thread has a breakpoint. */
export type Binding = BoundPlace & {thread: ThreadKey};

/** What this run has made of a breakpoint. progress.ts keeps it up to date. */
type Progress = {
	hits: number;
	/** The line where it bound, counted in the intent's own `text`. Until it has one, it is shown as pending. */
	boundLine?: number;
	/** The version of the file in which it was seen to bind there. */
	boundIn?: SourceText;
	/** Its bindings in living threads. */
	bindings: Binding[];
	/** How many threads that had it have ended, and where the last one had it. */
	ended?: {threads: number; last: BoundPlace};
	/** Why code that has its line has no place for it, as in "never runs: ...". */
	refusal?: string;
	/** Whether its file is loaded, but only in versions that lack its line. */
	isUnloadedLine?: boolean;
};

/** A breakpoint as the user asked for it. It outlives scripts, threads and runs, and is bound again to each. */
export type Intent = BreakpointRequest & FollowedPlace & Progress & {id: number; enabled: boolean};

/** The id of the *goal*: the breakpoint behind "run to a line", which the user sees in no list. */
export const goalId = 0;

export const isGoal = ({id}: Intent): boolean => id === goalId;

/** The line at which the user sees the breakpoint. */
export const lineOf = ({boundLine, line}: Intent): number => boundLine ?? line;

export function noProgress(): Progress {
	return {
		hits: 0,
		boundLine: undefined,
		boundIn: undefined,
		bindings: [],
		ended: undefined,
		refusal: undefined,
		isUnloadedLine: false,
	};
}

/** The first line with code, at or after the place. Throws if the text lacks the place, or has no such line. */
function codeLineFor(place: Place, text: SourceText): number {
	const {file, line, column} = place;
	const {lines} = text;
	if (line < 1 || line > lines.length) {
		throw new UserError(`${shortPath(file)} has ${plural(lines.length, 'line')}, so there is no line ${line}.`);
	}

	const {length} = lines[line - 1]!;
	if (column !== undefined && column >= Math.max(1, length)) {
		const characters = plural(length, 'character');
		throw new UserError(`${placeText(place)} has ${characters}, so there is no column ${column + 1}.`);
	}

	const codeLine = text.firstCodeLine(line);
	if (codeLine === undefined) {
		throw new UserError(`${shortPath(file)} has no code at or after line ${line}.`);
	}

	return codeLine;
}

/** `text` is the version of the file that the request's line counts in. */
export function newBreakpoint(id: number, request: BreakpointRequest, text: SourceText): Intent {
	const line = codeLineFor(request, text);
	return {
		...request,
		...noProgress(),
		line,
		column: line === request.line ? request.column : undefined,
		id,
		enabled: request.enabled ?? true,
		text,
		earlier: new WeakMap(),
	};
}

/** A watchpoint has no place, and so is never pending. */
export function newWatchpoint(id: number, watch: Traits['watch']): Intent {
	return {
		...noProgress(),
		file: '',
		line: 0,
		watch,
		id,
		enabled: true,
		boundLine: 0,
		text: new SourceText(''),
		earlier: new WeakMap(),
	};
}

/** The breakpoint as front ends see it. */
export function viewOf(intent: Intent): Breakpoint {
	const {id, file, column, enabled, hits, boundLine, refusal} = intent;
	const view: Breakpoint = Object.assign(traitsOf(intent), {
		id, file, column, enabled, hits, line: lineOf(intent), pending: boundLine === undefined,
	});
	if (refusal !== undefined) {
		view.refusal = refusal;
	}

	return view;
}

function lineIn(intent: Intent, text: SourceText): number | undefined {
	if (text === intent.text) {
		return lineOf(intent);
	}

	const binding = intent.bindings.find(candidate => candidate.text === text);
	return (binding ?? placeInText(intent, text))?.line;
}

/** As `viewOf`, but at its line in the given version of its file. */
export function viewIn(intent: Intent, text: SourceText): Breakpoint {
	const line = lineIn(intent, text);
	return Object.assign(viewOf(intent), line === undefined ? {isElsewhere: true} : {line});
}

/** All that tells apart two breakpoints on one line. One on a function is the same as one on its first line. */
function detailsOf(intent: Intent): string {
	const column = intent.symbol ? undefined : intent.column;
	return JSON.stringify([column, traitsOf({...intent, symbol: undefined})]);
}

export function areDuplicates(a: Intent, b: Intent): boolean {
	return a.file === b.file && lineOf(a) === lineOf(b) && detailsOf(a) === detailsOf(b);
}
