// Turns V8's call frames, and the entries of stack traces, into the frames that users see.
import type {StackEntry} from '../../agent/protocol.js';
import type {WrittenFunction} from '../../sources/compiled/origins.js';
import {contains, type FunctionSpan} from '../../sources/outline.js';
import type {Script} from '../../sources/script.js';
import type {Scripts} from '../../sources/scripts.js';
import {cached} from '../../support/async.js';
import {onStack, placeOnly, type Activation} from './activation.js';
import {alignAround} from './compiled-stops.js';
import {
	functionKey, isTopLevel, type CallFrame, type Pause, type Point,
} from './pause.js';

const mainName = '<main>';
const anonymous = '<anonymous>';

function functionOfFrame(script: Script, frame: CallFrame): FunctionSpan | undefined {
	return script.outline.functionAt(script.offsetOf(frame.functionLocation ?? frame.location));
}

/** The function that a frame runs, as its script has it. A top level has none. */
export function spanOf(script: Script, frame: CallFrame): FunctionSpan | undefined {
	return isTopLevel(script, frame) ? undefined : functionOfFrame(script, frame);
}

/** A function's name in the source, with that of its class or object. */
export function spanName(script: Script, span: FunctionSpan | undefined): string | undefined {
	const owner = span?.owner && script.originalName(span.owner);
	const name = span?.name && script.originalName(span.name);
	if (!owner || !name) {
		return name;
	}

	return name === 'constructor' ? `new ${owner}` : `${owner}.${name}`;
}

/** Libraries are not parsed, so their methods are named after the class of `this`. */
function libraryName({functionName, this: {type, className}}: CallFrame): string {
	const hasClass = type === 'object' && className && !['Object', 'global', functionName].includes(className);
	const isMethod = functionName && hasClass && !functionName.includes('.');
	return isMethod ? `${className}.${functionName}` : functionName;
}

/** The function of the original that a place of compiled code is in. A field's value is in none. */
export function writtenFunctionAt(script: Script, point: Point): WrittenFunction | undefined {
	const origin = script.originAt(point);
	const isInField = origin?.kind === 'written' && origin.source.isInClass;
	return origin && 'routine' in origin && !isInField ? origin.routine : undefined;
}

/** The empty text for a function that has no name. */
function nameOf(script: Script, frame: CallFrame, isOwn: boolean): string {
	if (isTopLevel(script, frame)) {
		return mainName;
	}

	if (!isOwn) {
		return libraryName(frame);
	}

	const span = spanOf(script, frame);
	const written = writtenFunctionAt(script, frame.location);
	if (!written) {
		return spanName(script, span) ?? frame.functionName;
	}

	// A compiler makes up names for the functions that it lowers.
	const compiledName = span?.lowered ? '' : frame.functionName;
	return written.isTopLevel ? mainName : written.name ?? compiledName;
}

function firstLineOf(script: Script, frame: CallFrame): number {
	if (isTopLevel(script, frame)) {
		return 1;
	}

	const written = writtenFunctionAt(script, frame.location);
	return written?.firstLine ?? script.locate(frame.functionLocation ?? frame.location).line;
}

/**
Whether `outer` did no more than start `inner`, the frame above it, so that the two are one call to the user. A
compiler makes such pairs when it lowers a loop or an async function, and a bundler when it wraps a module.
*/
function isSameCall(pause: Pause, outer: CallFrame, inner: CallFrame | undefined): boolean {
	const script = pause.scriptOf(outer);
	if (!script.map || !inner || pause.scriptOf(inner) !== script) {
		return false;
	}

	const span = functionOfFrame(script, outer);
	const isOuterTop = isTopLevel(script, outer);
	const origin = script.originAt(outer.location);
	const isAround = (isOuterTop && !origin) || !span || contains(span, script.offsetOf(inner.location));
	if (isTopLevel(script, inner)) {
		// A bundle's module runs inside the one that requires it, and both are the user's.
		const isRequiring = origin?.kind === 'written'
			&& script.locate(outer.location).file !== script.locate(inner.location).file;
		return isAround && isOuterTop && !isRequiring;
	}

	const body = spanOf(script, inner);
	if (!body?.lowered || !isAround) {
		return false;
	}

	if (isOuterTop) {
		return body.lowered === 'loop' && body.layers <= 1 && script.isAdded(outer.location);
	}

	return span !== undefined && span.layers < body.layers;
}

/** V8's frames, in one group for each call that the user is to see. */
function callsOf(pause: Pause): CallFrame[][] {
	const isShown = (frame: CallFrame, index: number): boolean => {
		// A compiler's helper has no place in the source. It shows only at a breakpoint in the generated file itself.
		const isAtBreakpoint = index === 0 && pause.hits.length > 0;
		const isInternal = pause.ownershipOf(frame) === 'internal';
		return !isInternal && (pause.scriptOf(frame).isMapped(frame.location) || isAtBreakpoint);
	};

	// Below the top level of the user's outermost file there are only loaders.
	const last = pause.frames.findLastIndex(frame => pause.ownershipOf(frame) === 'own');
	const end = last !== -1 && pause.isTopLevel(pause.frames[last]!) ? last + 1 : pause.depth;
	const calls: CallFrame[][] = [];
	for (const [index, frame] of pause.frames.slice(0, end).entries()) {
		// The outer frame of a call may have no place in the source, and still have the function's variables.
		if (isSameCall(pause, frame, calls.at(-1)?.at(-1))) {
			calls.at(-1)!.push(frame);
		} else if (isShown(frame, index)) {
			calls.push([frame]);
		}
	}

	return calls;
}

/** The calls on the stack of a paused thread, innermost first. */
export function activationsOf(pause: Pause, scripts: Scripts, limit = Number.POSITIVE_INFINITY): Activation[] {
	const names = new Map<string, string>();
	return callsOf(pause).slice(0, limit).map(callFrames => {
		const innermost = callFrames[0]!;
		const script = pause.scriptOf(innermost);
		const name = cached(names, functionKey(innermost), () => nameOf(script, innermost, scripts.isOwn(script)));
		const frame = {
			name: name || anonymous,
			location: script.locate(innermost.location),
			firstLine: firstLineOf(script, innermost),
			library: pause.ownershipOf(innermost) !== 'own',
			async: false,
		};
		return onStack(frame, script, callFrames);
	});
}

/** `async` marks each frame as an async caller. `mapped` says that Node has put the trace through source maps. */
type TraceOptions = {async: boolean; mapped: boolean};

/** Nothing for Node's own code, or a compiler's. */
async function activationAt(
	entry: StackEntry,
	scripts: Scripts,
	{async, mapped}: TraceOptions,
): Promise<Activation | undefined> {
	const file = scripts.sources.fileOf(entry.url);
	const ownership = file && scripts.sources.owners.of(file);
	if (!ownership || ownership === 'internal') {
		return undefined;
	}

	const tracedName = entry.name || anonymous;
	const versions = scripts.all().filter(candidate => candidate.file === file && scripts.isOwn(candidate));
	const script = versions.findLast(({id, info}) => id === entry.scriptId || info.hash === entry.hash)
		?? versions.at(-1);
	if (!script || (mapped && script.info.sourceMapURL)) {
		const position = {file, line: entry.line, column: entry.column - 1};
		return placeOnly({
			name: tracedName, location: {...position, generated: position}, library: ownership !== 'own', async,
		});
	}

	await scripts.load(script);
	const point = {scriptId: script.id, lineNumber: entry.line - 1, columnNumber: entry.column - 1};
	await alignAround(scripts, script, point);
	if (!script.isMapped(point)) {
		return undefined;
	}

	const written = writtenFunctionAt(script, point);
	const span = script.outline.functionAt(script.offsetOf(point));
	const isMain = !span || span === script.wrapper || written?.isTopLevel;
	const name = isMain ? mainName : written?.name ?? spanName(script, span) ?? tracedName;
	const frame = {
		name, location: script.locate(point), library: scripts.ownershipAt(point) !== 'own', async,
	};
	return placeOnly(frame, script);
}

/** The calls that are known only from a stack trace. */
export async function activationsAt(
	entries: StackEntry[],
	scripts: Scripts,
	options: TraceOptions,
): Promise<Activation[]> {
	const activations = await Promise.all(entries.map(async entry => activationAt(entry, scripts, options)));
	return activations.filter(activation => activation !== undefined);
}
