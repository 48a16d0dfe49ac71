// Gives the program the stack traces that it would have without a recording. Test runners place their code frames and
// inline snapshots by the columns in them, and source maps are made for the code without probes.
//
// Node has one callback that V8 hands every context's call sites to, before `Error.prepareStackTrace` sees them. The
// program cannot reach that callback, and so cannot tell that it is replaced.
import {recorderUrl} from '../protocol-sites.js';
import {bridgeName, helperUrl} from '../protocol.js';
import {additionsIn, plainOffset, withoutAdditions} from './additions.js';
import {mendMessage} from './mend-error.js';
import {latestTextNamed, textWithHash, type RecordedText} from './recorded-texts.js';

type CallSite = NodeJS.CallSite & {toString: () => string};
type Prepare = (global: unknown, error: unknown, sites: CallSite[]) => unknown;
type ListedSite = {scriptName: string; lineNumber: number; column: number; columnNumber?: number};
type SourcePositions = {sourceLine?: string; startColumn: number};

/** Node's native functions that tell of places in code. Some are only in newer versions. */
export type Bindings = {
	errors: {
		setPrepareStackTraceCallback: (prepare: Prepare) => void;
		getErrorSourcePositions?: (error: unknown) => SourcePositions | undefined;
	};
	util: {
		getCallerLocation?: () => unknown[] | undefined;
		getCallSites?: (count: number) => ListedSite[];
	};
};

/** Node refuses to list more call sites. */
const mostListed = 200;

function textOf(site: CallSite): RecordedText | undefined {
	// The name is asked for first, since V8 has to read a whole script to give its hash.
	const mayBeRecorded = latestTextNamed(site.getScriptNameOrSourceURL() ?? '') !== undefined;
	return mayBeRecorded ? textWithHash(site.getScriptHash()) : undefined;
}

function givePlainColumns(site: CallSite, text: RecordedText): void {
	const line = site.getLineNumber()!;
	const running = site.getColumnNumber()!;
	const column = text.plainColumn(line, running);
	const enclosing = text.plainColumn(site.getEnclosingLineNumber()!, site.getEnclosingColumnNumber()!);
	const shown = site.toString().replace(new RegExp(String.raw`:${running}(?=\)?$)`, 'v'), `:${column}`);
	Object.defineProperties(site, {
		getColumnNumber: {value: () => column},
		getEnclosingColumnNumber: {value: () => enclosing},
		toString: {value: () => shown},
	});
}

/** The helper's functions that stand between the program and Node: see output.ts and vm-compilers.ts. */
const isInBetween = (site: CallSite): boolean =>
	site.getFileName() === helperUrl && /^(?:printAndNote$|unseen)/v.test(site.getFunctionName() ?? '');

/** Without the frames of the recorder, and of the functions that it adds to the user's code. */
function plainSites(sites: CallSite[]): CallSite[] {
	// The list is changed in place, since the program could tell an array of this context from one of its own.
	for (let index = sites.length - 1; index >= 0; index--) {
		const site = sites[index]!;
		const text = textOf(site);
		const isAdded = text ? site.getFunctionName()?.startsWith(bridgeName) : site.getFileName() === recorderUrl;
		if (isAdded === true || isInBetween(site)) {
			Array.prototype.splice.call(sites, index, 1);
		} else if (text) {
			givePlainColumns(site, text);
		}
	}

	return sites;
}

/** The place from which the caller of this was called. `node:test` reports each test by that. */
function getCallerLocation(): unknown[] | undefined {
	const holder: {stack?: CallSite[]} = {};
	const {prepareStackTrace} = Error;
	Error.prepareStackTrace = (_, sites) => sites;
	Error.captureStackTrace(holder, getCallerLocation);
	const site = holder.stack?.[1];
	Error.prepareStackTrace = prepareStackTrace;
	return site && [site.getLineNumber(), site.getColumnNumber(), site.getScriptNameOrSourceURL()];
}

function mendListedSite(site: ListedSite): void {
	site.column = latestTextNamed(site.scriptName)?.plainColumn(site.lineNumber, site.column) ?? site.column;
	site.columnNumber &&= site.column;
}

/** These are what `node:test`, `util.getCallSites` and `assert` ask V8 by. */
function mendNativePlaces({errors, util}: Bindings): void {
	const {getCallSites} = util;
	const {getErrorSourcePositions} = errors;
	util.getCallerLocation &&= getCallerLocation;
	util.getCallSites &&= count => {
		// This function adds a frame.
		const sites = getCallSites!(Math.min(count + 1, mostListed));
		Array.prototype.shift.call(sites);
		Array.prototype.forEach.call(sites, mendListedSite);
		return sites;
	};

	errors.getErrorSourcePositions &&= error => {
		const positions = getErrorSourcePositions!(error);
		if (positions?.sourceLine) {
			positions.startColumn = plainOffset(additionsIn(positions.sourceLine), positions.startColumn);
			positions.sourceLine = withoutAdditions(positions.sourceLine);
		}

		return positions;
	};
}

/** `prepare` is Node's own callback for stack traces. */
export function keepStacksPlain(bindings: Bindings, prepare: Prepare): void {
	bindings.errors.setPrepareStackTraceCallback((global, error, sites) => {
		// In a burst of throws, this may be the first that the helper sees of an error.
		mendMessage(error);
		return prepare(global, error, plainSites(sites));
	});
	mendNativePlaces(bindings);
}
