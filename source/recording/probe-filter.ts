import {pathToFileURL} from 'node:url';
import type {Protocol} from 'devtools-protocol';
import {recorderUrl} from '../agent/protocol-sites.js';
import type {Filter} from '../inspector/client.js';
import {ProbeSkipper, type Send} from './probe-skipper.js';
import type {RecordedFile} from './recorded-file.js';

type Location = Protocol.Debugger.Location;
/** A place where V8 can stop. */
type BreakLocation = Location & {type?: string};
type Fields = Record<string, unknown>;

/** How many frames from the top of the stack are searched for the recorder's. */
const recorderReach = 12;

const keyOf = ({scriptId, lineNumber, columnNumber}: Location): string => `${scriptId}:${lineNumber}:${columnNumber}`;

/**
Stands between V8 and the debugger, and shows the debugger instrumented code as if it had no probes. The debugger knows
only *plain* places, which are in the code as it was, and V8 only *running* places, which are in the instrumented code.
So a request has its places made running, and a reply or an event has its places made plain. A pause inside a probe
never reaches the debugger: the `ProbeSkipper` steps past it.
*/
export class ProbeFilter implements Filter {
	/** The instrumented files, in the order that they loaded. A file is put here just before V8 compiles it. */
	readonly files: RecordedFile[] = [];
	/** The plain place of the last throw that V8 paused at, and took for uncaught. */
	lastUncaughtThrow: Location | undefined;
	readonly #byId = new Map<string, RecordedFile>();
	readonly #byHash = new Map<string, RecordedFile>();
	/** The ids of the recorder's own scripts. */
	readonly #recorderIds = new Set<string>();
	/** By the key of a plain place to stop that V8 has listed, the running place where V8 really has it. */
	readonly #breakLocations = new Map<string, Location>();
	readonly #skipper: ProbeSkipper;
	#beforeNextPattern: Parameters<Send> | undefined;

	/** `send` makes a request that does not pass this filter. */
	constructor(private readonly send: Send, private readonly fileOf: (url: string) => string) {
		this.#skipper = new ProbeSkipper(send);
	}

	add(file: RecordedFile): void {
		this.files.push(file);
		this.#byHash.set(file.hash, file);
	}

	/** Nothing for a script that is not instrumented. */
	of(scriptId: string): RecordedFile | undefined {
		return this.#byId.get(scriptId);
	}

	/** The latest file that a breakpoint by URL is for. */
	matching(urlRegex: string): RecordedFile | undefined {
		// eslint-disable-next-line require-unicode-regexp -- it is read as V8 reads it
		const pattern = new RegExp(urlRegex);
		return this.files.findLast(({file, url = file}) => pattern.test(url) || pattern.test(pathToFileURL(file).href));
	}

	/** Whether the recorder itself began the last pause, as it does for a watchpoint. It says so only once. */
	takeWasPausedByRecorder(): boolean {
		return this.#skipper.takeWasInRecorder();
	}

	/** Has a request go out just ahead of the next breakpoint that is set by a pattern of URLs, if there is one. */
	sendBeforeNextPattern(method: string, parameters: Fields): void {
		this.#beforeNextPattern = [method, parameters];
	}

	/** Gives the parameters that V8 is to get. */
	request(method: string, parameters: Fields | undefined): Fields | undefined {
		if (method.startsWith('Debugger.step') || method === 'Debugger.resume') {
			const ranges = parameters?.skipList as Protocol.Debugger.LocationRange[] | undefined;
			const stepParameters = ranges && {skipList: ranges.map(range => this.#runningRange(range))};
			this.#skipper.noteRequest(method, stepParameters);
			return stepParameters ?? parameters;
		}

		if (method === 'Debugger.setBreakpointByUrl') {
			const {urlRegex, scriptHash} = parameters as Partial<Protocol.Debugger.SetBreakpointByUrlRequest>;
			if (urlRegex !== undefined && this.#beforeNextPattern) {
				this.send(...this.#beforeNextPattern);
				this.#beforeNextPattern = undefined;
			}

			const file = urlRegex === undefined ? this.#byHash.get(scriptHash!) : this.matching(urlRegex);
			return file?.toRunning(parameters as Fields & Location) ?? parameters;
		}

		const {location, start, end} = (parameters ?? {}) as {location?: Location; start?: Location; end?: Location};
		if (location) {
			return {...parameters, location: this.#running(location)};
		}

		return start ? {...parameters, start: this.#running(start), end: end && this.#running(end)} : parameters;
	}

	/** Gives the result that the debugger is to get. */
	reply(method: string, parameters: Fields | undefined, result: Fields): Fields {
		if (method === 'Debugger.getScriptSource') {
			return {scriptSource: this.of(parameters!.scriptId as string)?.plain.text ?? result.scriptSource};
		}

		const {internalProperties = []} = result as Partial<Protocol.Runtime.GetPropertiesResponse>;
		for (const {name, value} of internalProperties) {
			if (name === '[[FunctionLocation]]' && value) {
				value.value = this.plain(value.value as Location);
			}
		}

		const locations = result.locations as BreakLocation[] | undefined;
		if (!locations) {
			return result;
		}

		if (method === 'Debugger.getPossibleBreakpoints') {
			return {...result, locations: this.#plainBreakLocations(locations)};
		}

		return {...result, locations: locations.map(location => this.plain(location))};
	}

	/** Gives the event that the debugger is to get, or nothing to keep it from the debugger. */
	event(method: string, parameters: Fields): Fields | undefined {
		switch (method) {
			case 'Debugger.scriptParsed': {
				return this.#scriptParsed(parameters as Fields & Protocol.Debugger.ScriptParsedEvent);
			}

			case 'Debugger.breakpointResolved': {
				return {...parameters, location: this.plain(parameters.location as Location)};
			}

			case 'Debugger.paused': {
				return this.#paused(parameters as Fields & Protocol.Debugger.PausedEvent);
			}

			case 'Debugger.resumed': {
				return this.#skipper.isSkipping ? undefined : parameters;
			}

			default: {
				return parameters;
			}
		}
	}

	/** The plain place for a running one. */
	plain<Located extends Location>(location: Located): Located {
		return this.of(location.scriptId)?.toPlain(location).point ?? location;
	}

	/** The running place for a plain one. */
	#running(location: Location): Location {
		return this.#breakLocations.get(keyOf(location)) ?? this.of(location.scriptId)?.toRunning(location) ?? location;
	}

	/** Each range that the debugger has a step skip is a single place. */
	#runningRange({scriptId, start}: Protocol.Debugger.LocationRange): Protocol.Debugger.LocationRange {
		const {lineNumber, columnNumber = 0} = this.#running({scriptId, ...start});
		return {scriptId, start: {lineNumber, columnNumber}, end: {lineNumber, columnNumber: columnNumber + 1}};
	}

	/** The instrumented file that V8 has just compiled as this script, if it is one. */
	#fileCompiledAs({url, hash, length}: Protocol.Debugger.ScriptParsedEvent): RecordedFile | undefined {
		// V8's hash differs from the debugger's for a text that has a null character.
		const isAwaited = ({scriptId, file, running}: RecordedFile): boolean =>
			!scriptId && running.text.length === length && file === this.fileOf(url);
		return url ? this.#byHash.get(hash) ?? this.files.findLast(file => isAwaited(file)) : undefined;
	}

	#scriptParsed(info: Fields & Protocol.Debugger.ScriptParsedEvent): Fields {
		const file = this.#fileCompiledAs(info);
		if (!file) {
			if (info.url === recorderUrl) {
				this.#recorderIds.add(info.scriptId);
			}

			return info;
		}

		file.scriptId ??= info.scriptId;
		file.url ??= info.url;
		this.#byId.set(info.scriptId, file);
		this.#byHash.set(info.hash, file);
		return {
			...info,
			resolvedBreakpoints: info.resolvedBreakpoints?.map(hit => ({...hit, location: this.plain(hit.location)})),
		};
	}

	/** Of V8's places to stop, those that the plain code would have too. Each is remembered for `#running`. */
	#plainBreakLocations(locations: BreakLocation[]): Location[] {
		const all = locations.map(running => {
			const converted = this.of(running.scriptId)?.toPlain(running);
			return {running, plain: converted?.point ?? running, kind: converted?.kind};
		});
		const kept = all.filter(({running, kind}, index) => {
			// What is wrapped around a statement may have its place to stop, which is the first one after its probe.
			const isStatementStart = kind === 'opener' && (index === 0 || all[index - 1]!.kind === 'probe');
			return !kind || isStatementStart || running.type === 'return';
		});
		// Where several running places are one plain place, the first of them counts.
		for (const {plain, running: {scriptId, lineNumber, columnNumber}} of kept.toReversed()) {
			this.#breakLocations.set(keyOf(plain), {scriptId, lineNumber, columnNumber});
		}

		const distinct = new Map(kept.map(({plain}) => [keyOf(plain), plain]));
		return [...distinct.values()];
	}

	#paused(event: Fields & Protocol.Debugger.PausedEvent): Fields | undefined {
		const {callFrames} = event;
		const top = callFrames[0]?.location;
		const converted = top && this.of(top.scriptId)?.toPlain(top);
		const topFrames = callFrames.slice(0, recorderReach);
		const caller = topFrames.find(({location}) => this.of(location.scriptId))?.location;
		const verdict = this.#skipper.judge({
			key: top && `${keyOf(converted?.point ?? top)}:${callFrames.length}`,
			event,
			kind: converted?.kind,
			isWhole: converted?.isWhole,
			callerKind: caller && this.of(caller.scriptId)!.toPlain(caller).kind,
			isInRecorder: topFrames.some(({location}) => this.#recorderIds.has(location.scriptId)),
		});
		if (verdict.isSkipped) {
			return undefined;
		}

		if (top && event.reason === 'exception' && (event.data as {uncaught?: boolean}).uncaught) {
			this.lastUncaughtThrow = converted?.point ?? top;
		}

		return {
			...event,
			callFrames: callFrames.map(frame => this.#plainFrame(frame)),
			hitBreakpoints: verdict.hits,
			asyncStackTrace: this.#plainTrace(event.asyncStackTrace),
		};
	}

	#plainFrame(frame: Protocol.Debugger.CallFrame): Protocol.Debugger.CallFrame {
		if (!this.of(frame.location.scriptId)) {
			return frame;
		}

		const plain = (location?: Location): Location | undefined => location && this.plain(location);
		return {
			...frame,
			location: this.plain(frame.location),
			functionLocation: plain(frame.functionLocation),
			scopeChain: frame.scopeChain.map(scope => ({
				...scope,
				startLocation: plain(scope.startLocation),
				endLocation: plain(scope.endLocation),
			})),
		};
	}

	#plainTrace(trace: Protocol.Runtime.StackTrace | undefined): Protocol.Runtime.StackTrace | undefined {
		return trace && {
			...trace,
			callFrames: trace.callFrames.map(frame => this.plain(frame)),
			parent: this.#plainTrace(trace.parent),
		};
	}
}
