// Turns V8's call frames into the frames that users see.
import type {Protocol} from 'devtools-protocol';
import type {StackEntry} from '../../agent/protocol.js';
import type {WrittenFunction} from '../../sources/compiled/origins.js';
import {contains, type FunctionSpan} from '../../sources/outline.js';
import type {Script} from '../../sources/script.js';
import type {Scripts} from '../../sources/scripts.js';
import {cached} from '../../support/async.js';
import {alignAround} from './compiled-stops.js';
import type {Frame, StopReason} from '../model.js';
import {
	functionKey, isTopLevel, type CallFrame, type Pause, type Point,
} from './pause.js';

/** A frame, with what it takes to look inside it. */
export type Activation = {
	frame: Frame;
	point?: Point;
	/** For a frame that has no point, the script that its place is in, if that is known. */
	script?: Script;
	scopes: Protocol.Debugger.Scope[];
	receiver?: Protocol.Runtime.RemoteObject;
	/** While the frame is on the stack. */
	callFrame?: CallFrame;
	/**
	The frames below `callFrame` that are the same call to the user, nearest first. They may hold some of its variables.
	*/
	shells?: CallFrame[];
	/** Once it has gone: makes global code of an expression, so that it sees the variables that were kept. */
	enclose?: (expression: string) => string;
	/** For a frame of the past: its number, what fills in its scopes, and what makes global code of an expression. */
	past?: {frame: number; open: () => Promise<void>; enclose: (expression: string) => Promise<string>};
};

/** A stop, as its thread knows it. */
export type Halt = {reason: StopReason; activations: Activation[]; error?: Protocol.Runtime.RemoteObject};

export function spanOf(script: Script, frame: CallFrame): FunctionSpan | undefined {
	return isTopLevel(script, frame) ? undefined : script.outline.functionAt(script.offsetOf(frame.functionLocation ?? frame.location));
}

export function spanName(script: Script, span: FunctionSpan | undefined): string | undefined {
	const [owner, name] = [span?.owner, span?.name].map(word => word && script.originalName(word));
	return owner && name ? (name === 'constructor' ? `new ${owner}` : `${owner}.${name}`) : name;
}

/** Libraries are not parsed, so their methods are named after the receiver. */
function receiverName({functionName, this: {type, className}}: CallFrame): string {
	const isMethod = functionName && type === 'object' && className && !['Object', 'global', functionName].includes(className) && !functionName.includes('.');
	return isMethod ? `${className}.${functionName}` : functionName;
}

/** The function of the original that a place of compiled code is in. A field's value is in none. */
function writtenFunctionAt(script: Script, point: Point): WrittenFunction | undefined {
	const origin = script.originAt(point);
	return origin && 'routine' in origin && !(origin.kind === 'written' && origin.source.isInClass)
		? origin.routine
		: undefined;
}

function nameOf(script: Script, frame: CallFrame, isOwn: boolean): string {
	if (isTopLevel(script, frame)) {
		return '<main>';
	}

	if (!isOwn) {
		return receiverName(frame) || '<anonymous>';
	}

	const span = spanOf(script, frame);
	const written = writtenFunctionAt(script, frame.location);
	if (written?.isTopLevel) {
		return '<main>';
	}

	// A compiler makes up names for the functions that it lowers.
	return (
		(written
			? (written.name ?? (span?.lowered ? '' : frame.functionName))
			: (spanName(script, span) ?? frame.functionName)) || '<anonymous>'
	);
}

function firstLineOf(script: Script, frame: CallFrame): number {
	return isTopLevel(script, frame)
		? 1
		: (writtenFunctionAt(script, frame.location)?.firstLine
			?? script.locate(frame.functionLocation ?? frame.location).line);
}

/** Whether a frame only started what runs above it: a lowered body, or the function around a bundle. To the user they are one call. */
function isShell(pause: Pause, frame: CallFrame, above: CallFrame | undefined): boolean {
	const script = pause.scriptOf(frame);
	if (!script.map || !above || pause.scriptOf(above) !== script) {
		return false;
	}

	const span = script.outline.functionAt(script.offsetOf(frame.functionLocation ?? frame.location));
	const isAround =
		isTopLevel(script, frame) && !script.originAt(frame.location)
			? true
			: !span || contains(span, script.offsetOf(above.location));
	if (isTopLevel(script, above)) {
		// A bundle's module runs inside the one that requires it, and both are the user's.
		const isCaller =
			script.originAt(frame.location)?.kind === 'written'
			&& script.locate(frame.location).file !== script.locate(above.location).file;
		return isAround && isTopLevel(script, frame) && !isCaller;
	}

	const body = spanOf(script, above);
	if (!body?.lowered || !isAround) {
		return false;
	}

	return isTopLevel(script, frame)
		? body.lowered === 'loop' && body.layers <= 1 && script.isAdded(frame.location)
		: span !== undefined && span.layers < body.layers;
}

export function activationsOf(pause: Pause, scripts: Scripts, limit = Number.POSITIVE_INFINITY): Activation[] {
	const names = new Map<string, string>();
	// A compiler's helpers have no place in the source, unless the user has stopped in the generated file itself.
	const isShown = (frame: CallFrame, index: number): boolean => pause.ownershipOf(frame) !== 'internal'
		&& (pause.scriptOf(frame).isMapped(frame.location) || (index === 0 && pause.hits.length > 0));
	// Below the top level of the user's outermost file there are only loaders.
	const last = pause.frames.findLastIndex(frame => pause.ownershipOf(frame) === 'own');
	const end = last !== -1 && pause.isTopLevel(pause.frames[last]!) ? last + 1 : pause.depth;
	const calls: CallFrame[][] = [];
	for (const [index, frame] of pause.frames.slice(0, end).entries()) {
		// A shell may have no place in the source, and still have the function's variables.
		if (isShell(pause, frame, calls.at(-1)?.at(-1))) {
			calls.at(-1)!.push(frame);
		} else if (isShown(frame, index)) {
			calls.push([frame]);
		}
	}

	return calls.slice(0, limit).map(([innermost, ...shells]) => {
		const callFrame = innermost!;
		const script = pause.scriptOf(callFrame);
		return {
			frame: {
				name: cached(names, functionKey(callFrame), () => nameOf(script, callFrame, scripts.isOwn(script))),
				location: script.locate(callFrame.location),
				firstLine: firstLineOf(script, callFrame),
				library: pause.ownershipOf(callFrame) !== 'own',
				async: false,
			},
			point: callFrame.location,
			scopes: callFrame.scopeChain,
			receiver: callFrame.this,
			callFrame,
			shells,
		};
	});
}

/** Frames for places that V8 knows only from a stack trace. */
export async function activationsAt(
	sites: StackEntry[],
	scripts: Scripts,
	{async, mapped}: {async: boolean; mapped: boolean},
): Promise<Activation[]> {
	const {sources} = scripts;
	const visible = sites.map(site => ({...site, file: sources.fileOf(site.url)})).filter(({file}) => file && sources.owners.of(file) !== 'internal');
	const activations = await Promise.all(visible.map(async (site): Promise<Activation | undefined> => {
		const {name, file, line, column, scriptId, hash} = site;
		const position = {file, line, column: column - 1};
		const versions = scripts.all().filter(candidate => candidate.file === file && scripts.isOwn(candidate));
		const script = versions.findLast(({id, info}) => id === scriptId || info.hash === hash) ?? versions.at(-1);
		if (!script || (mapped && script.info.sourceMapURL)) {
			return {
				frame: {
					name: name || '<anonymous>', location: {...position, generated: position}, library: sources.owners.of(file) !== 'own', async,
				},
				scopes: [],
			};
		}

		await scripts.load(script);
		const point = {scriptId: script.id, lineNumber: line - 1, columnNumber: column - 1};
		await alignAround(scripts, script, point);
		const written = writtenFunctionAt(script, point);
		const span = script.outline.functionAt(script.offsetOf(point));
		if (!script.isMapped(point)) {
			return undefined;
		}

		return {
			frame: {
				name:
					span && span !== script.wrapper && !written?.isTopLevel
						? (written?.name ?? spanName(script, span) ?? (name || '<anonymous>'))
						: '<main>',
				location: script.locate(point),
				library: scripts.ownershipAt(point) !== 'own',
				async,
			},
			script,
			scopes: [],
		};
	}));
	return activations.filter(activation => activation !== undefined);
}
