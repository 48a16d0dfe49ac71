import fs from 'node:fs';
import type {FrameOrCall} from '../../../agent/protocol-recording.js';
import {kind, recorderUrl, type SiteInfo} from '../../../agent/protocol-sites.js';
import {bridgeName, type FatalError} from '../../../agent/protocol.js';
import {DisconnectedError} from '../../../inspector/client.js';
import {ProbeFilter} from '../../../recording/probe-filter.js';
import type {RecordedFile} from '../../../recording/recorded-file.js';
import {tokenName} from '../../../recording/probe-text.js';
import {defer} from '../../../support/async.js';
import {loggedAs, logFailure} from '../../../support/log.js';
import {agentFile} from '../../../target/relay-server.js';
import type {Location, Place} from '../../model.js';
import {askedLimits} from '../../values/limits.js';
import type {ThreadAccess} from '../../values/thread-access.js';
import type {Activation, ThreadStop} from '../activation.js';
import {Handle} from '../helper.js';
import {findInternalRequire} from '../loading/loader-functions.js';
import {notifyOnce} from '../notify-once.js';
import type {Pause} from '../pause.js';
import {Instrumenting} from './instrumenting.js';
import {excerptOf} from './throw-excerpt.js';

/** How the helper finds a frame's variables. */
export type RecordedFrame = FrameOrCall;

const shiftedColumnsNotice = 'tdbg cannot reach the stack traces of this Node. In recorded code their columns are '
	+ 'shifted, so a source map or a test runner may show the wrong place.';

/**
One thread's recording.

A *site* is a numbered place in recorded code, such as a statement. The numbers run through all of a thread's files.
*/
export class Recording {
	readonly probeFilter: ProbeFilter;
	isOff = false;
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

	/** While it is off, it keeps no moments. It still adds its probes, by which it serves watchpoints and traces. */
	async setOff(isOff: boolean): Promise<void> {
		if (isOff !== this.isOff) {
			this.isOff = isOff;
			await this.access.helper.call('setOff', isOff);
		}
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

	infoOf(site: number): SiteInfo {
		const {instrumented, firstSite} = this.fileOf(site);
		return instrumented.tables.sites[site - firstSite]!;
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

	/** The entries of the recorded functions that the user wrote. */
	writtenEntries(): number[] {
		return this.probeFilter.files.filter(({scriptId}) => scriptId).flatMap(file =>
			file.instrumented.tables.sites
				.flatMap((info, index) => info.kind === kind.entry && info.line ? [file.firstSite + index] : [])
				.filter(entry => file.isWritten(entry)));
	}

	/** For an entry, the site of its function's first statement. Any other moment's site is its own. */
	firstMomentFrom(site: number): number {
		let next = site;
		const isMoment = ({line, kind: siteKind}: SiteInfo): boolean => line !== undefined && siteKind !== kind.entry;
		while (!isMoment(this.infoOf(next)) || this.entryOf(next) !== this.entryOf(site)) {
			next++;
		}

		return next;
	}

	/** The entry of the function that a site is in. */
	entryOf(site: number): number {
		const {scopes, sites: [first]} = this.fileOf(site).instrumented.tables;
		return scopes[this.infoOf(site).scope - first!.scope]!.entry;
	}

	/** For a frame of the present. Nothing if its code is not recorded. */
	async recordedFrameOf(activation: Activation): Promise<RecordedFrame | undefined> {
		const {evaluator, helper} = this.access;
		const scope = this.#scopeAt(activation);
		if (scope === undefined) {
			return undefined;
		}

		const handle = await evaluator.run(tokenName, activation, askedLimits)
			.catch(loggedAs('finding the token of a call'));
		const {value: token} = handle ? await helper.call('copy', handle) : {};
		return typeof token === 'number' ? {scope, token} : undefined;
	}

	/** Tells the recorder of the new values of variables that the user has assigned in a frame. */
	async noteAssigned(names: string[], activation: Activation): Promise<void> {
		const scope = this.#scopeAt(activation);
		if (scope !== undefined) {
			const noteOf = (name: string): string =>
				`${bridgeName}.assigned(${scope}, ${tokenName}, "${name}", ${name})`;
			const code = names.map(name => `try { ${noteOf(name)}; } catch {}`).join(' ');
			await this.access.evaluator.run(code, activation, askedLimits);
		}
	}

	/** Tells the helper which calls are still under way at a stop. The log cannot say which an error has ended. */
	async noteLiveCalls({reason, activations}: ThreadStop): Promise<void> {
		const live = reason.kind === 'uncaught exception' ? [] : activations;
		const points = live.flatMap(({callFrames, script}) =>
			callFrames.map(({location}) => ({point: location, script})));
		await this.access.helper.call('noteLiveScopes', points.flatMap(place => this.#scopeAt(place) ?? []));
	}

	/** The number of the scope that a frame is in. */
	#scopeAt({point, script}: Pick<Activation, 'point' | 'script'>): number | undefined {
		return point && this.probeFilter.of(point.scriptId)?.instrumented.scopeAt(script!.offsetOf(point));
	}

	async #siteIn(recorded: RecordedFile, {file, line, column = 0}: Place): Promise<number | undefined> {
		// A bundle may have a line of this number from each of many files.
		const onLine = [...recorded.instrumented.tables.sites.entries()]
			.filter(([, info]) => info.line === line && info.kind !== kind.entry)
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
