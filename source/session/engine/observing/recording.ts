import fs from 'node:fs';
import path from 'node:path';
import {recorderUrl, type FrameOrScope} from '../../../agent/protocol-recording.js';
import {bridgeName, type FatalError} from '../../../agent/protocol.js';
import {ProbeFilter} from '../../../recording/probe-filter.js';
import {RecordedFile} from '../../../recording/recorded-file.js';
import {shortPath} from '../../../sources/paths.js';
import {mapTextOf} from '../../../sources/script-maps.js';
import {programFault} from '../../../sources/input-syntax.js';
import {defer} from '../../../support/async.js';
import {messageOf} from '../../../support/errors.js';
import {loggedAs} from '../../../support/log.js';
import {agentFile} from '../../../target/relay-server.js';
import type {Location, Place} from '../../model.js';
import {askedLimits} from '../../values/limits.js';
import type {ThreadAccess} from '../../values/thread-access.js';
import type {Activation} from '../activation.js';
import type {Handle} from '../helper.js';
import type {CallFrame, Pause} from '../pause.js';

/** Where the recorder has its copies of a frame's variables. For a frame on the stack, they are in `record`. */
export type RecordedFrame = {where: FrameOrScope; record?: Handle};

/** A function of Node's that compiles a file, with the names of its parameters for the file and for the code. */
type Compiler = {file: string; code: string; isModule: boolean};

const compilers = new Map<string, Compiler>([
	['wrapSafe', {file: 'filename', code: 'content', isModule: false}],
	['compileSourceTextModule', {file: 'url', code: 'source', isModule: true}],
]);

/** What the comment at the end of the code gives for its source map. */
function mapReferenceOf(code: string): string | undefined {
	const tail = code.slice(code.lastIndexOf('//# sourceMappingURL='));
	return /\/\/# sourceMappingURL=(\S+)\s*(?:\/\/# sourceURL=.*\s*)?$/v.exec(tail)?.[1];
}

/**
One thread's recording. The user's code is instrumented while Node is paused on its way into the compiler. That is
after every loader and transpiler, and leaves no frame of the debugger's in the program's stack traces.

A *site* is a numbered place in recorded code, such as a statement. The numbers run through all of a thread's files.
*/
export class Recording {
	readonly probeFilter: ProbeFilter;
	/** The next free number of each kind. */
	readonly #counts = {sites: 1, scopes: 0, places: 1};
	#roaming: Promise<void> | undefined;

	constructor(private readonly access: ThreadAccess, private readonly notify: (text: string) => void) {
		const {client, scripts} = access;
		this.probeFilter = new ProbeFilter(client.post.bind(client), url => scripts.sources.fileOf(url));
	}

	async start(keptStatements: number, megabytes: number): Promise<void> {
		const {client, helper} = this.access;
		client.filter = this.probeFilter;
		await Promise.all([
			client.send('Debugger.setBlackboxPatterns', {patterns: [`^${recorderUrl}$`]}),
			helper.bridge(),
			helper.call('startRecorder', fs.readFileSync(agentFile('recorder'), 'utf8'), keptStatements, megabytes),
		]);
	}

	async setStopped(isStopped: boolean): Promise<void> {
		await this.access.helper.call('setStopped', isStopped);
	}

	/**
	Runs a task that moves the helper's cursor, and then puts that back at the moment in view: without one, the present.
	*/
	async roam<Result>(momentInView: number | undefined, task: () => Promise<Result>): Promise<Result> {
		const isBack = defer();
		this.#roaming = isBack.promise;
		try {
			return await task();
		} finally {
			await this.access.helper.call('standAt', momentInView).finally(isBack.resolve);
		}
	}

	/** Resolves when values can be read as they are at the moment in view. */
	async atRest(): Promise<void> {
		await this.#roaming;
	}

	timesInstrumented(file: string): number {
		return this.probeFilter.files.filter(recorded => recorded.file === file).length;
	}

	/** Gives the compiler that V8 is paused in the instrumented text, in place of the user's. */
	async instrument({top}: Pause, tellsValues: boolean): Promise<void> {
		const {scripts: {sources}, helper} = this.access;
		const compiler = compilers.get(top.functionName);
		if (!compiler) {
			return;
		}

		const {isModule, code: codeName} = compiler;
		const asText = `typeof ${codeName} === "string" ? ${codeName} : new TextDecoder().decode(${codeName})`;
		const [url, code] = await this.#evaluateIn(top, `[${compiler.file}, ${asText}]`) as string[] | undefined ?? [];
		const file = url && sources.fileOf(url);
		if (!file || code === undefined || !path.isAbsolute(file) || !sources.owners.isProject(file)) {
			return;
		}

		try {
			const map = await this.#mapOf(url, code);
			const recorded = new RecordedFile(file, code, {
				isModule, counts: this.#counts, tellsValues, map,
			});
			const {tables} = recorded.instrumented;
			this.#counts.sites += tables.sites.length;
			this.#counts.scopes += tables.scopes.length;
			this.#counts.places += tables.places.length;
			this.probeFilter.files.push(recorded);
			await Promise.all([
				helper.call('addTables', tables),
				this.#evaluateIn(top, `void (${codeName} = ${JSON.stringify(recorded.running.text)})`),
			]);
		} catch (error) {
			// Node first tries a file of unknown kind as CommonJS, and then as a module.
			const getsAnotherTry = !isModule && error instanceof SyntaxError && !programFault(code, 'module');
			if (!getsAnotherTry) {
				this.notify(`${shortPath(file)} is not recorded: ${messageOf(error)}. It runs as it is.`);
			}
		}
	}

	/** Node's report of a fatal error would show the probes, in its line of source and in its columns. */
	async mendReport(fatal: FatalError): Promise<FatalError> {
		const stack = this.probeFilter.plainStack(fatal.stack, fatal.stackIsOriginal);
		await this.access.helper.call('setFatalStack', stack);
		return {...fatal, stack};
	}

	fileOf(site: number): RecordedFile {
		return this.probeFilter.files.findLast(({firstSite}) => firstSite <= site)!;
	}

	async locate(site: number): Promise<Location> {
		const {scripts} = this.access;
		const point = this.fileOf(site).pointOf(site);
		const script = scripts.get(point.scriptId);
		await scripts.load(script);
		return script.locate(point);
	}

	/** The first site of a line, from a column on, in each script that has the file. */
	async sitesAt(place: Place): Promise<number[]> {
		const compiled = this.probeFilter.files.filter(({scriptId}) => scriptId);
		const sites = await Promise.all(compiled.map(async recorded => this.#siteIn(recorded, place)));
		return sites.filter(site => site !== undefined);
	}

	/** For a frame of the present. Nothing if its code is not recorded. */
	async recordedFrameOf(activation: Activation): Promise<RecordedFrame | undefined> {
		const scope = this.#scopeAt(activation);
		const record = scope && await this.access.evaluator.run(scope.record, activation, askedLimits)
			.catch(loggedAs('finding the record of a frame'));
		return record && {where: {scope: scope.scope}, record};
	}

	/** Tells the recorder of the new values of variables that the user has assigned in a frame. */
	async noteAssigned(names: string[], activation: Activation): Promise<void> {
		const found = this.#scopeAt(activation);
		if (found) {
			const {scope, record} = found;
			const noteOf = (name: string): string => `${bridgeName}.assigned(${scope}, ${record}, "${name}", ${name})`;
			const code = names.map(name => `try { ${noteOf(name)}; } catch {}`).join(' ');
			await this.access.evaluator.run(code, activation, askedLimits);
		}
	}

	/** The number of the scope that a frame is in, and the code that gives the record of its variables there. */
	#scopeAt({point, script}: Activation): {scope: number; record: string} | undefined {
		return point && this.probeFilter.of(point.scriptId)?.instrumented.scopeAt(script!.offsetOf(point));
	}

	async #siteIn(recorded: RecordedFile, {file, line, column = 0}: Place): Promise<number | undefined> {
		// A bundle may have a line of this number from each of many files.
		const onLine = [...recorded.instrumented.tables.sites.entries()]
			.filter(([, info]) => info.line === line && !info.isFunction)
			.toSorted(([, a], [, b]) => a.at - b.at)
			.map(([index]) => recorded.firstSite + index);
		const located = await Promise.all(onLine.map(async site => ({site, ...await this.locate(site)})));
		const inFile = located.filter(candidate => candidate.file === file);
		return (inFile.find(candidate => candidate.column >= column) ?? inFile.at(-1))?.site;
	}

	async #mapOf(url: string, code: string): Promise<{json: string; reference: string} | undefined> {
		const reference = mapReferenceOf(code);
		if (!reference) {
			return undefined;
		}

		const readFile = async (name: string): Promise<string | undefined> => this.access.helper.call('readFile', name);
		const map = await mapTextOf(url, reference, readFile).catch(loggedAs('reading the map of a file to record'));
		return map?.json ? {json: map.json, reference} : undefined;
	}

	async #evaluateIn({callFrameId}: CallFrame, expression: string): Promise<unknown> {
		const {result} = await this.access.client.send('Debugger.evaluateOnCallFrame', {
			callFrameId, expression, returnByValue: true, silent: true,
		});
		return result.value;
	}
}
