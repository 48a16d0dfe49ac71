import fs from 'node:fs';
import path from 'node:path';
import {recorderUrl, type Whereabouts} from '../../../agent/protocol-recording.js';
import type {Fatal} from '../../../agent/protocol.js';
import type {InspectorClient} from '../../../inspector/client.js';
import {ProbeFilter} from '../../../recording/probe-filter.js';
import {RecordedFile} from '../../../recording/recorded-file.js';
import {shortPath} from '../../../sources/paths.js';
import type {Location} from '../../../sources/script.js';
import {mapTextOf} from '../../../sources/script-maps.js';
import type {Scripts} from '../../../sources/scripts.js';
import {programFault} from '../../../sources/syntax.js';
import {messageOf} from '../../../support/errors.js';
import {agentFile} from '../../../target/relay-server.js';
import type {Activation} from '../frames.js';
import type {Handle, HelperClient} from '../helper.js';
import type {Place} from '../../model.js';
import type {Pause} from '../pause.js';
import {typed, type Evaluator} from '../../values/evaluator.js';

export type RecordingGear = {
	client: InspectorClient;
	scripts: Scripts;
	helper: HelperClient;
	evaluator: Evaluator;
	notify: (text: string) => void;
};

/** Node's compilers, by their names, with their own names for the file and the code. */
const compilers = new Map([
	['wrapSafe', {file: 'filename', code: 'content', isModule: false}],
	['compileSourceTextModule', {file: 'url', code: 'source', isModule: true}],
]);

/**
One thread's recording. The user's code is instrumented while Node is paused on its way into the compiler, which is after
every loader and transpiler, and leaves no frame of the debugger's in the program's stack traces.
*/
export class Recording {
	readonly probeFilter: ProbeFilter;
	readonly #counts = {sites: 1, scopes: 0, places: 1};

	constructor(private readonly gear: RecordingGear) {
		const {client, scripts} = gear;
		this.probeFilter = new ProbeFilter(client.post.bind(client), url => scripts.sources.fileOf(url));
	}

	async start(statements: number): Promise<void> {
		const {client, helper} = this.gear;
		client.filter = this.probeFilter;
		await Promise.all([
			client.send('Debugger.setBlackboxPatterns', {patterns: [`^${recorderUrl}$`]}),
			helper.bridge(undefined),
			helper.call('startRecorder', fs.readFileSync(agentFile('recorder'), 'utf8'), statements),
		]);
	}

	/** Gives the compiler that V8 is paused in the instrumented text, in place of the user's. */
	async instrument({top: {callFrameId, functionName}}: Pause, tellsValues: boolean): Promise<void> {
		const {client, scripts: {sources}, helper, notify} = this.gear;
		const compiler = compilers.get(functionName);
		const evaluate = async (expression: string): Promise<unknown> => client.send('Debugger.evaluateOnCallFrame', {
			callFrameId, expression, returnByValue: true, silent: true,
		}).then(({result}) => result.value as unknown);
		const [url, code] = (compiler && await evaluate(`[${compiler.file}, typeof ${compiler.code} === "string" ? ${compiler.code} : new TextDecoder().decode(${compiler.code})]`) as string[]) ?? [];
		const file = url && sources.fileOf(url);
		if (!file || code === undefined || !path.isAbsolute(file) || !sources.owners.isProject(file)) {
			return;
		}

		try {
			const reference = /\/\/# sourceMappingURL=(\S+)\s*(?:\/\/# sourceURL=.*\s*)?$/v.exec(code.slice(code.lastIndexOf('//# sourceMappingURL=')))?.[1];
			const json = reference && await mapTextOf(url, reference, async name => helper.call('readFile', name)).then(map => map.json).catch(() => undefined);
			const recorded = new RecordedFile(file, code, {
				isModule: compiler!.isModule, counts: this.#counts, tellsValues, map: json ? {json, reference} : undefined,
			});
			const {tables} = recorded.instrumented;
			Object.assign(this.#counts, {sites: this.#counts.sites + tables.sites.length, scopes: this.#counts.scopes + tables.scopes.length, places: this.#counts.places + tables.places.length});
			this.probeFilter.files.push(recorded);
			await Promise.all([helper.call('addTables', tables), evaluate(`void (${compiler!.code} = ${JSON.stringify(recorded.running.text)})`)]);
		} catch (error) {
			// Node first tries a file of unknown kind as CommonJS, and then as a module.
			if (compiler!.isModule || !(error instanceof SyntaxError) || programFault(code, 'module')) {
				notify(`${shortPath(file)} is not recorded: ${messageOf(error)}. It runs as it is.`);
			}
		}
	}

	/** Node's report of a fatal error would show the probes, in its line of source and in its columns. */
	async mendReport(fatal: Fatal): Promise<Fatal> {
		const stack = this.probeFilter.plainStack(fatal.stack, fatal.stackIsOriginal);
		await this.gear.helper.call('reportWith', stack);
		return {...fatal, stack};
	}

	fileOf(site: number): RecordedFile {
		return this.probeFilter.files.findLast(({firstSite}) => firstSite <= site)!;
	}

	async locate(site: number): Promise<Location> {
		const {scripts} = this.gear;
		const point = this.fileOf(site).pointOf(site);
		await scripts.load(scripts.get(point.scriptId));
		return scripts.get(point.scriptId).locate(point);
	}

	/** The first site of a line, from a column on, in each script that has the file. */
	async sitesAt({file, line, column = 0}: Place): Promise<number[]> {
		const found = await Promise.all(this.probeFilter.files.filter(({scriptId}) => scriptId).map(async ({firstSite, instrumented: {tables}}) => {
			const candidates = [...tables.sites.entries()].filter(([, site]) => site.line === line && !site.isFunction).toSorted(([, a], [, b]) => a.at - b.at).map(([index]) => firstSite + index);
			const locations = await Promise.all(candidates.map(async site => this.locate(site)));
			const inFile = candidates.filter((_, index) => locations[index]!.file === file);
			return candidates.find((_, index) => locations[index]!.file === file && locations[index]!.column >= column) ?? inFile.at(-1);
		}));
		return found.filter(site => site !== undefined);
	}

	/** Where a frame's variables are shadowed. Nothing if its code is not recorded. */
	async whereaboutsOf(activation: Activation | undefined): Promise<{where: Whereabouts; record?: Handle} | undefined> {
		if (activation?.past) {
			return {where: {frame: activation.past.frame}};
		}

		const spot = this.spotOf(activation);
		const record = spot && await this.gear.evaluator.run(spot.record, activation, typed).catch(() => undefined);
		return record && {where: {scope: spot.scope}, record};
	}

	spotOf(activation: Activation | undefined): {scope: number; record: string} | undefined {
		const point = activation?.point;
		return point && this.probeFilter.of(point.scriptId)?.instrumented.scopeAt(this.gear.scripts.get(point.scriptId).offsetOf(point));
	}
}
