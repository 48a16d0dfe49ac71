import fs from 'node:fs';
import {recorderUrl, type FrameOrScope} from '../../../agent/protocol-recording.js';
import {bridgeName, type FatalError} from '../../../agent/protocol.js';
import {DisconnectedError} from '../../../inspector/client.js';
import {ProbeFilter} from '../../../recording/probe-filter.js';
import type {RecordedFile} from '../../../recording/recorded-file.js';
import {defer} from '../../../support/async.js';
import {loggedAs, logFailure} from '../../../support/log.js';
import {agentFile} from '../../../target/relay-server.js';
import type {Location, Place} from '../../model.js';
import {askedLimits} from '../../values/limits.js';
import type {ThreadAccess} from '../../values/thread-access.js';
import type {Activation} from '../activation.js';
import {Handle} from '../helper.js';
import {findInternalRequire} from '../loading/loader-functions.js';
import {notifyOnce} from '../notify-once.js';
import type {Pause} from '../pause.js';
import {Instrumenting} from './instrumenting.js';
import {excerptOf} from './throw-excerpt.js';

/** Where the recorder has its copies of a frame's variables. For a frame on the stack, they are in `record`. */
export type RecordedFrame = {where: FrameOrScope; record?: Handle};

const shiftedColumnsNotice = 'tdbg cannot reach the stack traces of this Node. In recorded code their columns are '
	+ 'shifted, so a source map or a test runner may show the wrong place.';

/**
One thread's recording.

A *site* is a numbered place in recorded code, such as a statement. The numbers run through all of a thread's files.
*/
export class Recording {
	readonly probeFilter: ProbeFilter;
	readonly #instrumenting: Instrumenting;
	#roaming: Promise<void> | undefined;

	constructor(private readonly access: ThreadAccess, private readonly notify: (text: string) => void) {
		const {client, scripts} = access;
		this.probeFilter = new ProbeFilter(client.post.bind(client), url => scripts.sources.fileOf(url));
		this.#instrumenting = new Instrumenting(access, this.probeFilter, notify);
	}

	async start(keptStatements: number, megabytes: number): Promise<void> {
		const {client, helper} = this.access;
		client.filter = this.probeFilter;
		await Promise.all([
			client.send('Debugger.setBlackboxPatterns', {patterns: [`^${recorderUrl}$`]}),
			helper.bridge(),
			helper.call('startRecorder', fs.readFileSync(agentFile('recorder'), 'utf8'), keptStatements, megabytes),
			this.#hideProbesFromNode(),
		]);
		// The recorder's memory brings on a full collection, and V8 crashes if that ends while it matches a
		// breakpoint's pattern against its scripts. A search of the heap is the only request that ends it at once.
		const {result} = await client.send('Runtime.evaluate', {expression: '({})', disableBreaks: true});
		this.probeFilter.sendBeforeNextPattern('Runtime.queryObjects', {prototypeObjectId: result.objectId});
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

	/** Call this once the traps on Node's loader functions are set, since it puts a proxy in the place of one. */
	async watchVmCompilers(): Promise<void> {
		await this.#instrumenting.watchVmCompilers();
	}

	/** Gives the compiler that V8 is paused in the instrumented text, in place of the user's, by the code `swap`. */
	async instrument(pause: Pause, swap: string, tellsValues: boolean): Promise<void> {
		await this.#instrumenting.atCompiler(pause, swap, tellsValues);
	}

	/** Node's report of a fatal error would show the probes, in its line of source. */
	async mendReport(fatal: FatalError): Promise<FatalError> {
		const {scripts, helper} = this.access;
		const excerpt = await excerptOf(fatal, this.probeFilter, scripts);
		return {...fatal, stack: await helper.call('mendCrashReport', fatal.stack, excerpt)};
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

	async #hideProbesFromNode(): Promise<void> {
		const {client, helper} = this.access;
		try {
			const internalRequire = await findInternalRequire(client);
			await helper.call('hideProbesFromNode', internalRequire && new Handle(internalRequire));
		} catch (error) {
			if (error instanceof DisconnectedError) {
				throw error;
			}

			logFailure('hiding the probes from stack traces', error);
			notifyOnce(this.notify, shiftedColumnsNotice);
		}
	}
}
