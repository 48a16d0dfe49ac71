import type {Traced} from '../../../agent/protocol-recording.js';
import type {Location} from '../../../sources/script.js';
import {placeText} from '../../intent/breakpoints.js';
import type {Displays} from '../../intent/displays.js';
import {activationsOf, spanOf} from '../frames.js';
import {Handle} from '../helper.js';
import type {Logbook} from '../logbook.js';
import type {Preferences, Trace} from '../../model.js';
import {functionKey, pointKey, type Pause} from '../pause.js';
import {automatic} from '../../values/evaluator.js';
import type {Scopes} from '../../values/scopes.js';
import type {Recording, RecordingGear} from './recording.js';
import {appendToFile} from './trace-file.js';
import {formulaOf} from './watchpoints.js';

export type TracingHost = {
	preferences: Preferences;
	displays: Displays;
	logbook: Logbook;
	scopes: Scopes;
	threadId: () => number | undefined;
	recording: () => Recording | undefined;
	/** Before the program sends any line. */
	openOutbox: () => Promise<void>;
};

const longestText = 400;
const deepestIndent = 40;

/** One thread's trace. Under a recording the program tells each line by itself. Otherwise the debugger steps through it. */
export class Tracing {
	/** What `trace()` in the program has asked for, which goes before the user's setting. */
	block: Trace | undefined;
	#sent = 'undefined';
	#lastFrame = '';
	readonly #entries = new Map<string, Promise<string>>();

	constructor(private readonly gear: RecordingGear, private readonly host: TracingHost) {}

	get trace(): Trace | undefined {
		const {trace} = this.host.preferences;
		return this.block ?? (trace?.thread === undefined || trace.thread === this.host.threadId() ? trace : undefined);
	}

	get needsSteps(): boolean {
		return !this.host.recording() && (this.trace?.lines === true || this.trace?.calls === true);
	}

	async sync(): Promise<void> {
		const {trace, host} = this;
		const displays = host.displays.list().filter(({enabled}) => enabled).map(({id, expression}) => formulaOf(id, expression));
		const request = trace && host.recording() && {lines: trace.lines, calls: trace.calls, displays};
		if (String(JSON.stringify(request)) !== this.#sent) {
			this.#sent = String(JSON.stringify(request));
			await host.openOutbox();
			await this.gear.helper.call('setTrace', request);
		}
	}

	/** From the program. */
	hear([kind, site, depth, text, functionSite]: Traced): void {
		const recording = this.host.recording()!;
		this.#tell(async () => {
			const location = await recording.locate(site);
			if (kind === 'value') {
				(recording.fileOf(site).isWritten(site) ? this.trace?.values : undefined)?.({...location, site}, text);
				return undefined;
			}

			if (kind === 'line') {
				return this.#line(location, JSON.parse(text) as Array<[number, string]>);
			}

			const point = recording.fileOf(site).pointOf(functionSite!);
			const script = this.gear.scripts.get(point.scriptId);
			const word = script.outline.functionAt(script.offsetOf(point))?.name;
			return callLine(kind, location, {depth, name: word && script.originalName(word), text});
		});
	}

	/** From a step. */
	async observe(pause: Pause, isNewLine: boolean): Promise<void> {
		const {trace, gear: {scripts, helper}} = this;
		const {top} = pause;
		const script = pause.scriptOf(top);
		const location = script.locate(top.location);
		const isCalled = await this.#isEntry(pause);
		const told = (kind: 'call' | 'return', where: Location, text: string): void => {
			const word = spanOf(script, top)?.name;
			const depth = pause.frames.slice(1).filter(frame => pause.ownershipOf(frame) === 'own' && !pause.isTopLevel(frame)).length;
			this.#tell(async () => callLine(kind, where, {depth, name: word && script.originalName(word), text}));
		};

		if (trace?.calls && isCalled) {
			const list = await this.host.scopes.argumentsOf(activationsOf(pause, scripts, 1)[0]!, false);
			told('call', script.locate(top.functionLocation!), list.map(({name, text}) => `${name}=${text}`).join(', '));
		}

		if (trace?.lines && isNewLine) {
			const values = await this.#displaysAt(pause);
			this.#tell(async () => this.#line(location, values));
		}

		if (trace?.calls && top.returnValue && !pause.isTopLevel(top)) {
			told('return', location, await helper.call('returned', Boolean(spanOf(script, top)?.async), new Handle(top.returnValue)));
		}
	}

	async thrown(pause: Pause): Promise<void> {
		const frame = this.trace?.exceptions ? pause.frames.find(candidate => pause.ownershipOf(candidate) === 'own') : undefined;
		const isLoading = frame && pause.frames.slice(0, pause.frames.indexOf(frame)).some(inner => pause.scriptOf(inner).file.startsWith('node:internal/modules/'));
		if (frame && !isLoading) {
			const [headline] = await Promise.all([this.gear.helper.call('headline', new Handle(pause.event.data as Handle['remote'])), this.gear.helper.call('flushOutbox')]);
			this.#tell(async () => `Exception ${placeText(pause.scriptOf(frame).locate(frame.location))} ${headline.split('\n')[0]}`);
		}
	}

	async #isEntry(pause: Pause): Promise<boolean> {
		const {top} = pause;
		const [key, last] = [functionKey(top), this.#lastFrame];
		this.#lastFrame = top.returnValue ? '' : `${pause.depth} ${key}`;
		if (!this.trace?.calls || pause.isTopLevel(top) || last === `${pause.depth} ${key}`) {
			return false;
		}

		// The first place that a function is met at, from outside it, is where its calls begin.
		this.#entries.set(key, this.#entries.get(key) ?? this.gear.client.send('Debugger.getPossibleBreakpoints', {start: top.functionLocation!, restrictToFunction: true})
			.then(({locations}) => {
				const isNearStart = locations.slice(0, 3).some(place => pointKey(place) === pointKey(top.location));
				return pointKey(isNearStart && !last.startsWith(`${pause.depth + 1} `) ? top.location : locations[0]!);
			}));
		return await this.#entries.get(key) === pointKey(top.location);
	}

	async #displaysAt(pause: Pause): Promise<Array<[number, string]>> {
		const {scripts, evaluator, helper} = this.gear;
		const values = await Promise.all(this.host.displays.list().filter(({enabled}) => enabled).map(async ({id, expression}): Promise<Array<[number, string]>> => {
			const handle = await evaluator.evaluate(expression, activationsOf(pause, scripts, 1)[0], automatic).catch(() => undefined);
			return handle ? [[id, await helper.call('returned', false, handle)]] : [];
		}));
		return values.flat();
	}

	async #line(location: Location, values: Array<[number, string]>): Promise<string> {
		const {lines} = await this.gear.scripts.sources.running(location.file);
		const shown = values.map(([id, text]) => `${this.host.displays.list().find(display => display.id === id)?.expression} = ${text}`);
		return `Trace ${placeText(location)} ${lines[location.line - 1]?.trim().slice(0, longestText) ?? ''}${shown.length > 0 ? `  // ${shown.join(', ')}` : ''}`;
	}

	#tell(make: () => Promise<string | undefined>): void {
		const {trace} = this;
		const {filter, into} = trace ?? {};
		const id = this.host.threadId() ?? 1;
		this.host.logbook.add(make().then(line => {
			const text = line && line + (id > 1 ? ` [thread ${id}]` : '');
			return text && filter?.test(text) === false ? undefined : text;
		}), into === undefined
			? undefined
			: lines => {
				appendToFile(trace!, lines, this.gear.notify);
			});
	}
}

function callLine(kind: 'call' | 'return', location: Location, {depth, name = '<anonymous>', text}: {depth: number; name?: string; text: string}): string {
	const head = `${placeText(location)} ${'  '.repeat(Math.min(depth, deepestIndent))}${name}`;
	return kind === 'call' ? `Call ${head}(${text})` : `Return ${head} => ${text}`;
}
