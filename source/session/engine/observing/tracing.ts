import type {Traced} from '../../../agent/protocol-recording.js';
import {cached} from '../../../support/async.js';
import {loggedAs} from '../../../support/log.js';
import {
	placeText, type Display, type Location, type Trace,
} from '../../model.js';
import {unaskedLimits} from '../../values/limits.js';
import type {ThreadAccess} from '../../values/thread-access.js';
import type {Activation} from '../activation.js';
import {isModuleLoader} from '../errors/exceptions.js';
import {activationsOf, spanOf} from '../frames.js';
import {Handle} from '../helper.js';
import type {Logbook} from '../logbook.js';
import {functionKey, pointKey, type Pause} from '../pause.js';
import type {Wishes} from '../thread-host.js';
import {formulaOf} from './formulas.js';
import type {Recording} from './recording.js';
import {appendToFile} from './trace-file.js';

export type TracingHost = {
	logbook: Logbook;
	notify: (text: string) => void;
	threadId: () => number | undefined;
	recording: () => Recording | undefined;
	/** Opens the way by which the program sends lines without a pause. */
	openOutbox: () => Promise<void>;
};

/** The text of each display's value, by the display's id. */
type DisplayValues = Array<[id: number, text: string]>;

/** `text` is the arguments of a call, or the value of a return. */
type CallEvent = {kind: 'call' | 'return'; location: Location; depth: number; name?: string; text: string};

const longestText = 400;
const deepestIndent = 40;

function callLine({kind, location, depth, name = '<anonymous>', text}: CallEvent): string {
	const head = `${placeText(location)} ${'  '.repeat(Math.min(depth, deepestIndent))}${name}`;
	return kind === 'call' ? `Call ${head}(${text})` : `Return ${head} => ${text}`;
}

/** One thread's trace. Under a recording the program sends each line by itself. Otherwise it is run by steps. */
export class Tracing {
	/** What `trace()` in the program has asked for, which goes before the user's setting. */
	#programsTrace: Trace | undefined;
	/** The request that the recorder was last given, as JSON. */
	#sent: string | undefined;
	/** The depth and the function of the last step, unless that was at a return. */
	#lastCall = '';
	/** For each function, the place at which its calls begin. */
	readonly #entryPoints = new Map<string, Promise<string>>();

	constructor(
		private readonly access: ThreadAccess,
		private readonly wishes: Pick<Wishes, 'preferences' | 'displays'>,
		private readonly host: TracingHost,
	) {}

	get trace(): Trace | undefined {
		const {trace} = this.wishes.preferences;
		const isForThisThread = trace?.thread === undefined || trace.thread === this.host.threadId();
		return this.#programsTrace ?? (isForThisThread ? trace : undefined);
	}

	get needsSteps(): boolean {
		return !this.host.recording() && (this.trace?.lines === true || this.trace?.calls === true);
	}

	get #displays(): Display[] {
		return this.wishes.displays.list().filter(({enabled}) => enabled);
	}

	/** The program has entered a `trace()`, or left it. */
	followProgram(wish: 'lines' | 'calls' | 'off'): void {
		const trace = {lines: wish === 'lines', calls: wish === 'calls', exceptions: false};
		this.#programsTrace = wish === 'off' ? undefined : trace;
	}

	/** Tells the recorder what to send. */
	async sync(): Promise<void> {
		const {trace, host} = this;
		const displays = this.#displays.map(({id, expression}) => formulaOf(id, expression));
		const request = trace && host.recording() && {lines: trace.lines, calls: trace.calls, displays};
		const json = request && JSON.stringify(request);
		if (json !== this.#sent) {
			this.#sent = json;
			await host.openOutbox();
			await this.access.helper.call('setTrace', request);
		}
	}

	/** Takes what the recorder has sent. */
	hear(traced: Traced): void {
		this.#tell(this.#lineFromRecorder(traced));
	}

	/** Takes one step of a thread that runs by steps. */
	async observe(pause: Pause, isNewLine: boolean): Promise<void> {
		const {trace, access: {helper, scopes}} = this;
		const {top} = pause;
		const script = pause.scriptOf(top);
		const location = script.locate(top.location);
		if (await this.#beginsCall(pause)) {
			const parameters = await scopes.argumentsOf(this.#topOf(pause));
			const text = parameters.map(parameter => `${parameter.name}=${parameter.text}`).join(', ');
			this.#tellCall(pause, {kind: 'call', location: script.locate(top.functionLocation!), text});
		}

		if (trace?.lines && isNewLine) {
			this.#tell(this.#sourceLine(location, await this.#displaysAt(pause)));
		}

		if (trace?.calls && top.returnValue && !pause.isTopLevel(top)) {
			const isAsync = Boolean(spanOf(script, top)?.async);
			const text = await helper.call('returnText', isAsync, new Handle(top.returnValue));
			this.#tellCall(pause, {kind: 'return', location, text});
		}
	}

	/** Takes a pause at a throw. */
	async thrown(pause: Pause): Promise<void> {
		const index = this.trace?.exceptions ? pause.frames.findIndex(frame => pause.ownershipOf(frame) === 'own') : -1;
		const frame = pause.frames[index];
		if (!frame || pause.frames.slice(0, index).some(inner => isModuleLoader(pause, inner))) {
			return;
		}

		const {helper} = this.access;
		const error = new Handle(pause.event.data as Handle['remote']);
		// The lines that the program has yet to send come before this one.
		const [headline] = await Promise.all([helper.call('headline', error), helper.call('flushOutbox')]);
		const place = placeText(pause.scriptOf(frame).locate(frame.location));
		this.#tell(`Exception ${place} ${headline.split('\n')[0]}`);
	}

	async #lineFromRecorder([kind, site, depth, text, functionSite]: Traced): Promise<string | undefined> {
		const recording = this.host.recording()!;
		const location = await recording.locate(site);
		const file = recording.fileOf(site);
		if (kind === 'value') {
			if (file.isWritten(site)) {
				this.trace?.values?.({...location, site}, text);
			}

			return undefined;
		}

		if (kind === 'line') {
			return this.#sourceLine(location, JSON.parse(text) as DisplayValues);
		}

		const point = file.pointOf(functionSite!);
		const script = this.access.scripts.get(point.scriptId);
		const word = script.outline.functionAt(script.offsetOf(point))?.name;
		return callLine({
			kind, location, depth, name: word && script.originalName(word), text,
		});
	}

	#tellCall(pause: Pause, event: Pick<CallEvent, 'kind' | 'location' | 'text'>): void {
		const script = pause.scriptOf(pause.top);
		const word = spanOf(script, pause.top)?.name;
		const callers = pause.frames.slice(1);
		const depth = callers.filter(frame => pause.ownershipOf(frame) === 'own' && !pause.isTopLevel(frame)).length;
		this.#tell(callLine({...event, depth, name: word && script.originalName(word)}));
	}

	/** Whether calls are traced, and this step is the first of one. V8 does not say. */
	async #beginsCall(pause: Pause): Promise<boolean> {
		const {top, depth} = pause;
		const call = `${depth} ${functionKey(top)}`;
		const lastCall = this.#lastCall;
		this.#lastCall = top.returnValue ? '' : call;
		if (!this.trace?.calls || pause.isTopLevel(top) || lastCall === call) {
			return false;
		}

		const isBackFromCallee = lastCall.startsWith(`${depth + 1} `);
		const finding = cached(this.#entryPoints, functionKey(top), async () => this.#entryOf(pause, isBackFromCallee));
		return await finding === pointKey(top.location);
	}

	/** The first place to run need not be the first in the text. So a place near the start that is met first counts. */
	async #entryOf({top}: Pause, isBackFromCallee: boolean): Promise<string> {
		const {locations} = await this.access.client.send('Debugger.getPossibleBreakpoints', {
			start: top.functionLocation!, restrictToFunction: true,
		});
		const isNearStart = locations.slice(0, 3).some(place => pointKey(place) === pointKey(top.location));
		return pointKey(isNearStart && !isBackFromCallee ? top.location : locations[0]!);
	}

	#topOf(pause: Pause): Activation {
		return activationsOf(pause, this.access.scripts, 1)[0]!;
	}

	/** A display that has no value at the line is left out. */
	async #displaysAt(pause: Pause): Promise<DisplayValues> {
		const {evaluator, helper} = this.access;
		const values = await Promise.all(this.#displays.map(async ({id, expression}): Promise<DisplayValues> => {
			const handle = await evaluator.evaluate(expression, this.#topOf(pause), unaskedLimits)
				.catch(loggedAs('reading a display for a trace'));
			return handle ? [[id, await helper.call('returnText', false, handle)]] : [];
		}));
		return values.flat();
	}

	async #sourceLine(location: Location, values: DisplayValues): Promise<string> {
		const {lines} = await this.access.scripts.sources.running(location.file);
		const source = lines[location.line - 1]?.trim().slice(0, longestText) ?? '';
		const expressions = new Map(this.wishes.displays.list().map(({id, expression}) => [id, expression]));
		const shown = values.map(([id, text]) => `${expressions.get(id)} = ${text}`);
		const comment = shown.length > 0 ? `  // ${shown.join(', ')}` : '';
		return `Trace ${placeText(location)} ${source}${comment}`;
	}

	/** The line takes its turn now, even if it is still being put together. */
	#tell(line: string | Promise<string | undefined>): void {
		const {trace, host} = this;
		const id = host.threadId() ?? 1;
		const finished = Promise.resolve(line).then(text => {
			const marked = text && id > 1 ? `${text} [thread ${id}]` : text;
			return marked && trace?.filter?.test(marked) === false ? undefined : marked;
		});
		const toFile = (lines: string[]): void => {
			appendToFile(trace!, lines, host.notify);
		};

		host.logbook.add(finished, trace?.into === undefined ? undefined : toFile);
	}
}
