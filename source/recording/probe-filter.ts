import {pathToFileURL} from 'node:url';
import type {Protocol} from 'devtools-protocol';
import {recorderUrl} from '../agent/protocol-recording.js';
import type {Filter} from '../inspector/client.js';
import type {RecordedFile} from './recorded-file.js';

type Location = Protocol.Debugger.Location;
type Paused = Protocol.Debugger.PausedEvent;
type Fields = Record<string, unknown>;

const keyOf = ({scriptId, lineNumber, columnNumber}: Location): string => `${scriptId}:${lineNumber}:${columnNumber}`;

/**
Stands between V8 and the debugger, and shows it instrumented code as if it were plain. Places are turned both ways, and a
pause inside the probes is taken on, by steps that the debugger never hears of, to where the user's own code goes on.
*/
export class ProbeFilter implements Filter {
	readonly files: RecordedFile[] = [];
	readonly #byId = new Map<string, RecordedFile>();
	readonly #byHash = new Map<string, RecordedFile>();
	readonly #recorderIds = new Set<string>();
	/** Where V8 really has each place to stop that it was asked for. */
	readonly #places = new Map<string, Location>();
	#lastStep: {method: string; parameters?: Fields} = {method: 'Debugger.stepOver'};
	/** While a pause is being taken on: the breakpoints that it has met, whether it has just left a probe, and whether a statement has begun. */
	#passing: {hits: string[]; isAfterProbe: boolean; hasBegun: boolean} | undefined;
	#wasInRecorder = false;
	/** The place and depth of the pause that the step under way began at. */
	#shown: string | undefined;

	constructor(private readonly send: (method: string, parameters?: Fields) => void, private readonly fileOf: (url: string) => string) {}

	of(scriptId: string): RecordedFile | undefined {
		return this.#byId.get(scriptId);
	}

	/** The latest file that a breakpoint by URL is for. */
	matching(urlRegex: string): RecordedFile | undefined {
		const pattern = new RegExp(urlRegex); // eslint-disable-line require-unicode-regexp -- it is read as V8 reads it
		return this.files.findLast(({file, url}) => [url ?? file, pathToFileURL(file).href].some(name => pattern.test(name)));
	}

	/** Whether the recorder itself began the last pause, as it does for a watchpoint. */
	takeAlarm(): boolean {
		const was = this.#wasInRecorder;
		this.#wasInRecorder = false;
		return was;
	}

	request(method: string, parameters: Fields | undefined): Fields | undefined {
		const {location, start, urlRegex, skipList} = (parameters ?? {}) as {location?: Location; start?: Location; urlRegex?: string; skipList?: Protocol.Debugger.LocationRange[]};
		if (method.startsWith('Debugger.step') || method === 'Debugger.resume') {
			const ranges = skipList?.map(({scriptId, start: from}) => {
				const {lineNumber, columnNumber = 0} = this.#running({scriptId, ...from});
				return {scriptId, start: {lineNumber, columnNumber}, end: {lineNumber, columnNumber: columnNumber + 1}};
			});
			this.#shown = method === 'Debugger.resume' ? undefined : this.#shown;
			this.#lastStep = {method: method === 'Debugger.stepInto' ? method : 'Debugger.stepOver', parameters: ranges && {skipList: ranges}};
			return this.#lastStep.parameters ?? parameters;
		}

		if (method === 'Debugger.setBreakpointByUrl') {
			const file = urlRegex === undefined ? this.#byHash.get(parameters!.scriptHash as string) : this.matching(urlRegex);
			return file?.toRunning(parameters as Fields & Location) ?? parameters;
		}

		return location ?? start ? {...parameters, ...(location ? {location: this.#running(location)} : {start: this.#running(start!)})} : parameters;
	}

	reply(method: string, parameters: Fields | undefined, result: Fields): Fields {
		const {locations, internalProperties} = result as {locations?: Array<Location & {type?: string}>; internalProperties?: Protocol.Runtime.InternalPropertyDescriptor[]};
		if (method === 'Debugger.getScriptSource') {
			return {scriptSource: this.of(parameters!.scriptId as string)?.plain.text ?? result.scriptSource};
		}

		for (const {name, value} of internalProperties ?? []) {
			Object.assign(value ?? {}, name === '[[FunctionLocation]]' ? {value: this.plain(value!.value as Location)} : {});
		}

		return locations ? {...result, locations: method === 'Debugger.getPossibleBreakpoints' ? this.#stops(locations) : locations.map(location => this.plain(location))} : result;
	}

	event(method: string, parameters: Fields): Fields | undefined {
		switch (method) {
			case 'Debugger.scriptParsed': {
				return this.#parsed(parameters as Fields & Protocol.Debugger.ScriptParsedEvent);
			}

			case 'Debugger.breakpointResolved': {
				return {...parameters, location: this.plain(parameters.location as Location)};
			}

			case 'Debugger.paused': {
				return this.#paused(parameters as Fields & Paused);
			}

			default: {
				return method === 'Debugger.resumed' && this.#passing ? undefined : parameters;
			}
		}
	}

	plain<Located extends Location>(location: Located): Located {
		return this.of(location.scriptId)?.toPlain(location).point ?? location;
	}

	/** A stack trace with the columns of the plain code. Where Node has applied a source map, they are right already. */
	plainStack(stack: string, isMapped: boolean): string {
		return stack.replaceAll(/^( +at (?:async )?(?:.*? \()?)(.+?):(\d+):(\d+)(\)?)$/gmv, (whole, ...[lead, url, line, column, end]: string[]) => {
			const file = this.files.findLast(candidate => candidate.file === this.fileOf(url!) && !(isMapped && candidate.mapReference));
			const point = file?.toPlain({lineNumber: Number(line) - 1, columnNumber: Number(column) - 1}).point;
			return point ? `${lead}${url}:${line}:${point.columnNumber + 1}${end}` : whole;
		});
	}

	#running(location: Location): Location {
		return this.#places.get(keyOf(location)) ?? this.of(location.scriptId)?.toRunning(location) ?? location;
	}

	#parsed(info: Fields & Protocol.Debugger.ScriptParsedEvent): Fields {
		const file = info.url ? this.files.findLast(candidate => !candidate.scriptId && candidate.file === this.fileOf(info.url) && candidate.running.text.length === info.length) : undefined;
		if (file) {
			Object.assign(file, {scriptId: info.scriptId, url: info.url});
			this.#byId.set(info.scriptId, file);
			this.#byHash.set(info.hash, file);
		} else if (info.url === recorderUrl) {
			this.#recorderIds.add(info.scriptId);
		}

		const resolvedBreakpoints = info.resolvedBreakpoints?.map(resolved => ({...resolved, location: this.plain(resolved.location)}));
		return file ? {...info, resolvedBreakpoints, sourceMapURL: file.mapReference ?? info.sourceMapURL} : info;
	}

	/** What is wrapped around a statement may hold its place to stop. That is then the first one after its probe. */
	#stops(locations: Array<Location & {type?: string}>): Location[] {
		const found = locations.map(location => ({location, ...this.of(location.scriptId)?.toPlain(location) ?? {point: location, kind: undefined}}));
		const kept = found.filter(({kind, location}, index) => !kind || location.type === 'return' || (kind === 'opener' && (index === 0 || found[index - 1]!.kind === 'probe')));
		for (const {point, location} of kept.toReversed()) {
			this.#places.set(keyOf(point), {scriptId: location.scriptId, lineNumber: location.lineNumber, columnNumber: location.columnNumber});
		}

		return [...new Map(kept.map(({point}) => [keyOf(point), point])).values()];
	}

	/** Steps on through a pause in what the recording has added. Gives whether it is one. */
	#passes({callFrames}: Paused, hits: string[], here: string): boolean {
		const top = callFrames[0]!;
		const {isAfterProbe, hasBegun} = this.#passing ?? {};
		const {kind, isWhole = false} = this.of(top.location.scriptId)?.toPlain(top.location) ?? {};
		const isInRecorder = callFrames.slice(0, 12).some(({location}) => this.#recorderIds.has(location.scriptId));
		const isInAddedCall = isInRecorder || top.functionName === 'tdbg$top';
		const isStatement = kind === 'opener' && (isAfterProbe === true || hits.length > 0);
		// A probe in the middle of a statement makes V8 stop at one place twice: before it, and after.
		const isRepeat = here === this.#shown && hasBegun === false && hits.length === 0;
		const isAdded = isInAddedCall || (((kind !== undefined && !isStatement) || isRepeat) && !top.returnValue);
		if (isAdded) {
			this.#wasInRecorder ||= isInRecorder;
			this.#passing = {hits, isAfterProbe: kind === 'probe' || isInAddedCall, hasBegun: isWhole || hasBegun === true};
			this.#stepOn(isInAddedCall, kind === 'probe');
		}

		return isAdded;
	}

	#stepOn(isInAddedCall: boolean, isAtProbe: boolean): void {
		if (isInAddedCall) {
			this.send('Debugger.stepOut');
		} else {
			this.send(isAtProbe ? 'Debugger.stepOver' : this.#lastStep.method, this.#lastStep.parameters);
		}
	}

	#paused(event: Fields & Paused): Fields | undefined {
		const [top] = event.callFrames;
		const hits = [...new Set([...this.#passing?.hits ?? [], ...event.hitBreakpoints ?? []])];
		const here = top && `${keyOf(this.plain(top.location))}:${event.callFrames.length}`;
		if (here && !['exception', 'promiseRejection', 'instrumentation'].includes(event.reason) && this.#passes(event, hits, here)) {
			return undefined;
		}

		this.#passing = undefined;
		this.#shown = here;
		const callFrames = event.callFrames.map(frame => this.of(frame.location.scriptId) ? this.#plainFrame(frame) : frame);
		return {
			...event, callFrames, hitBreakpoints: hits, asyncStackTrace: this.#plainTrace(event.asyncStackTrace),
		};
	}

	#plainFrame(frame: Protocol.Debugger.CallFrame): Protocol.Debugger.CallFrame {
		const plain = (location?: Location): Location | undefined => location && this.plain(location);
		return {
			...frame,
			location: this.plain(frame.location),
			functionLocation: plain(frame.functionLocation),
			scopeChain: frame.scopeChain.map(scope => ({...scope, startLocation: plain(scope.startLocation), endLocation: plain(scope.endLocation)})),
		};
	}

	#plainTrace(trace: Protocol.Runtime.StackTrace | undefined): Protocol.Runtime.StackTrace | undefined {
		return trace && {...trace, callFrames: trace.callFrames.map(frame => this.plain(frame)), parent: this.#plainTrace(trace.parent)};
	}
}
