import path from 'node:path';
import type {Wanted} from '../../../agent/helper/maps.js';
import {helperExpression} from '../../../agent/protocol.js';
import {ignoreDisconnect, ignoreRefusal, type InspectorClient} from '../../../inspector/client.js';
import {unmappedModulesIn} from '../../../sources/eval-modules.js';
import type {Script} from '../../../sources/script.js';
import type {Sources} from '../../../sources/sources.js';
import {cached, Serial} from '../../../support/async.js';
import {escapeRegExp} from '../../../support/text.js';
import {findGates, type Gate, type Gates} from './loader-functions.js';
import {notifyOnce} from '../notify-once.js';
import type {Pause} from '../pause.js';

/** Which of the user's scripts to hold: every one, or those that may have a breakpoint, by their names or their maps. */
export type PauseScope = 'all' | 'mapped';

type GateCondition = {objectId: string; condition: string};

/** The longest part of a file's name that no source map would escape. */
const plainPart = (file: string): string => path.basename(file).split(/[^\w.\-]/v).toSorted((a, b) => b.length - a.length)[0]!;

/** A script is held if any of the tests is true. It is held too if one throws, since a missed breakpoint is worse than a pause. */
function conditionAt(gate: Gate | undefined, tests: (gate: Gate) => Array<string | false>): GateCondition[] {
	const any = gate && tests(gate).filter(Boolean).join(' || ');
	return any ? [{objectId: gate.objectId, condition: `try { ${gate.test ?? 'true'} && (${any}) } catch { true }`}] : [];
}

/**
Pauses a thread between a script's compiling and its running, when the debugger has work to do there.

V8's break-before-script misses code that is compiled as a function, as CommonJS is. Nor can a line of Node's own get a
breakpoint, because it comes from a snapshot. But a call can: so such a hold is a break in the compiler, and a step out.
*/
export class ScriptLoadPauses {
	readonly #serial = new Serial();
	readonly #known = new Set<string>();
	#active: string[] = [];
	#scope: PauseScope | undefined;
	#gates: Promise<Gates> | undefined;
	/** The files that have breakpoints, and all that the helper needs to know of them. */
	#files = new Set<string>();
	#wanted: Wanted = {files: [], words: []};
	#lasting: Promise<{breakpointId: string}> | undefined;
	#isCompiling = false;
	/** The frame of Node's compiler of ES modules, if the thread is paused there. */
	#moduleFrame: string | undefined;
	/** Under a recording every one of the user's files is held, and before it is compiled, a module too. */
	#records = false;
	/** Where an ES module is being held. */
	#heldAt: {urlRegex: string; lineNumber: number; columnNumber?: number} | undefined;
	#anchor: Promise<{breakpointId: string} | undefined> | undefined;
	/** The modules of each bundle that have no break before their `eval` yet, and the breaks that others have. */
	readonly #evalModules = new Map<Script, ReturnType<typeof unmappedModulesIn>>();
	readonly #evalBreaks = new Set<string>();
	/** Whether the thread is paused just before such an `eval`, and whether V8 has been asked to hold the next script for that. */
	#isAtEval = false;
	#holdsNext = false;

	constructor(private readonly client: InspectorClient, private readonly sources: Sources, private readonly notify: (text: string) => void) {}

	get isCompiling(): boolean {
		return this.#isCompiling;
	}

	/** `compiling` is to be answered with a step out. A `module` is yet to be compiled: an ES module, or one that a bundle hands to `eval`. */
	classify(pause: Pause): 'compiling' | 'module' | 'loaded' | undefined {
		const isBeforeScript = pause.event.reason === 'instrumentation';
		const {lineNumber, columnNumber} = isBeforeScript ? pause.top.location : {lineNumber: 0};
		this.#heldAt = isBeforeScript ? {urlRegex: `^${escapeRegExp(pause.scriptOf(pause.top).info.url)}$`, lineNumber, columnNumber} : undefined;
		const wasCompiling = this.#isCompiling;
		const isGate = pause.hits.some(id => this.#known.has(id));
		const isCompiler = isGate && pause.top.functionName !== 'maybeCacheSourceMap';
		this.#isCompiling = isCompiler && pause.top.functionName !== 'compileSourceTextModule';
		this.#moduleFrame = isCompiler && !this.#isCompiling ? pause.top.callFrameId : undefined;
		this.#isAtEval = pause.hits.some(id => this.#evalBreaks.has(id));
		if (isCompiler) {
			return this.#isCompiling ? 'compiling' : 'module';
		}

		if (isGate || isBeforeScript || (wasCompiling && !pause.isException && pause.hits.length === 0)) {
			return 'loaded';
		}

		return this.#isAtEval ? 'module' : undefined;
	}

	/**
	The ES module that the thread is paused on its way to compile, unless V8 will hold it for its source map.
	V8 tells of a module only when its whole graph is about to run, so this is the last chance to put breakpoints in it.
	*/
	async upcomingModule(): Promise<{url: string; code: string} | undefined> {
		const callFrameId = this.#moduleFrame;
		this.#moduleFrame = undefined;
		if (!callFrameId || this.#records) {
			return undefined;
		}

		const expression = String.raw`typeof source === "string" && !/\/\/# sourceMappingURL=\S+\s*$/m.test(source) ? {url, code: source} : undefined`;
		const {result, exceptionDetails} = await this.client.send('Debugger.evaluateOnCallFrame', {
			callFrameId, expression, returnByValue: true, silent: true,
		});
		return exceptionDetails ? undefined : result.value as {url: string; code: string} | undefined;
	}

	async record(): Promise<void> {
		this.#records = true;
		await this.setScope(this.#scope ?? 'mapped', true);
	}

	/** Takes the files that have breakpoints. */
	async follow(files: Set<string>): Promise<void> {
		if (files.size === this.#files.size && [...files].every(file => this.#files.has(file))) {
			return;
		}

		const names = [...files].flatMap(file => this.sources.namesOf(file));
		this.#files = files;
		this.#wanted = {files: names, words: [...new Set(names.map(name => plainPart(name)))]};
		// An instrument reaches only the scripts compiled after it is set, so this one stays.
		this.#lasting ??= this.#holdMapped();
		await Promise.all([this.#lasting, this.#scope && this.#replace(this.#scope)]);
	}

	/** V8 holds only an `eval` whose code names a map. Any other module with a breakpoint gets a break before its `eval`. */
	async followEvalsIn(bundle: Script): Promise<void> {
		const modules = cached(this.#evalModules, bundle, () => bundle.text ? unmappedModulesIn(bundle.text) : []);
		const due = new Set(modules.filter(({name}) => this.#wanted.words.some(word => name.includes(word))));
		this.#evalModules.set(bundle, modules.filter(module => !due.has(module)));
		await Promise.all([...due].map(async ({lineNumber}) => {
			const reply = await this.client.send('Debugger.setBreakpoint', {location: {scriptId: bundle.id, lineNumber}}).catch(ignoreRefusal);
			if (reply) {
				this.#evalBreaks.add(reply.breakpointId);
			}
		}));
	}

	async setScope(scope: PauseScope, isForced = false): Promise<void> {
		if (scope === this.#scope && !isForced) {
			return;
		}

		this.#scope = scope;
		await this.#replace(scope);
	}

	/** The code of a request is a script like any other, and would be held. */
	async without<Value>(request: () => Promise<Value>): Promise<Value> {
		if (this.#scope !== 'all') {
			return request();
		}

		const [, value] = await Promise.all([this.setScope('mapped'), this.#serial.run(request), this.setScope('all')]);
		return value;
	}

	/** For when the breakpoints are in all that has been compiled. A graph of ES modules is compiled whole before any runs, so one hold serves it. */
	async spareCompiled(): Promise<void> {
		if (this.#lasting && this.#heldAt && this.#scope === 'mapped' && !this.#records) {
			const {breakpointId} = await this.#lasting;
			const removal = this.client.send('Debugger.removeBreakpoint', {breakpointId});
			this.#lasting = this.#holdMapped();
			await Promise.all([removal, this.#lasting]);
		}
	}

	/** Before the thread goes on. */
	async leave(): Promise<void> {
		if (this.#holdsNext !== this.#isAtEval) {
			this.#holdsNext = this.#isAtEval;
			await this.#replace(this.#scope ?? 'mapped');
		}

		const anchoring = this.#anchor;
		this.#moduleFrame = undefined;
		this.#heldAt = undefined;
		this.#anchor = undefined;
		const anchor = anchoring && await anchoring;
		if (anchor) {
			await this.client.send('Debugger.removeBreakpoint', {breakpointId: anchor.breakpointId});
		}
	}

	/** Puts the breaks that the scope needs in place of those that V8 has. */
	async #replace(scope: PauseScope): Promise<void> {
		const {client} = this;
		// If a module loses its last breakpoint while it is held, V8 misses any that is then set on its first statement.
		this.#anchor ??= this.#heldAt && client.send('Debugger.setBreakpointByUrl', this.#heldAt).catch(ignoreRefusal).catch(ignoreDisconnect);
		this.#gates ??= findGates(client);
		const finding = this.#gates;
		await this.#serial.run(async () => {
			const conditions = this.#conditions(await finding, scope);
			const removals = this.#active.map(async breakpointId => client.send('Debugger.removeBreakpoint', {breakpointId}));
			const holdsEvery = scope === 'all' || this.#holdsNext;
			const additions = Promise.all([
				...conditions.map(async condition => client.send('Debugger.setBreakpointOnFunctionCall', condition)),
				...(holdsEvery ? [client.send('Debugger.setInstrumentationBreakpoint', {instrumentation: 'beforeScriptExecution'})] : []),
			]);
			const [added] = await Promise.all([additions, ...removals]);
			this.#active = added.map(({breakpointId}) => breakpointId);
			for (const id of this.#active.slice(0, conditions.length)) {
				this.#known.add(id);
			}
		});
	}

	async #holdMapped(): Promise<{breakpointId: string}> {
		return this.client.send('Debugger.setInstrumentationBreakpoint', {instrumentation: 'beforeScriptWithSourceMapExecution'});
	}

	/** A condition costs each call more than a small module takes to load, so a gate gets one only if it may matter. */
	#conditions(gates: Gates, scope: PauseScope): GateCondition[] {
		const {owners} = this.sources;
		const isAll = this.#records || scope === 'all';
		const hasFiles = this.#files.size > 0;
		const mayRunAsWritten = [...this.#files].some(file => gates.stripsTypes || !/\.(?:[cm]?ts|[jt]sx)$/v.test(file));
		const wanted = JSON.stringify(JSON.stringify(this.#wanted));
		const own = ({file}: Gate): string => owners.test(file);
		const named = ({file, code}: Gate): string | false => mayRunAsWritten && `${helperExpression}.bridge.hasBreakpointIn(${file}, ${code}, ${wanted})`;
		const mapped = (gate: Gate): string | false => hasFiles && `${helperExpression}.bridge.mapMentions(${gate.file}, ${gate.code}, ${wanted}, ${own(gate)})`;
		if (isAll || hasFiles) {
			this.#checkGates(gates);
		}

		return [
			...conditionAt(gates.commonJs, gate => [isAll && own(gate), named(gate), (isAll || !gates.mappedCommonJs) && mapped(gate)]),
			// The loader of ES modules compiles CommonJS that a hook has given it by itself, and names it by its URL.
			...conditionAt(gates.mappedCommonJs, gate => [isAll ? `${gate.file}.startsWith("file:") && ${own(gate)}` : mapped(gate)]),
			...conditionAt(gates.module, gate => [this.#records && own(gate), named(gate)]),
			...conditionAt(gates.vmFunction, gate => [isAll && `${gate.file} !== "" && ${own(gate)}`, named(gate), mapped(gate)]),
			...conditionAt(gates.vmScript, gate => [named(gate)]),
		];
	}

	#checkGates({commonJs, module}: Gates): void {
		const kinds = [...(commonJs ? [] : ['CommonJS']), ...(module ? [] : ['ES'])];
		if (kinds.length > 0) {
			const fault = `tdbg cannot pause this Node as it loads ${kinds.join(' and ')} modules: the loader is not one that it knows`;
			notifyOnce(this.notify, `${fault}. A stop may be missed in code that runs just after its file is loaded.`);
		}
	}
}
