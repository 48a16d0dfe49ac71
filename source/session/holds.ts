import path from 'node:path';
import type {Protocol} from 'devtools-protocol';
import {builtIns, helperExpression} from '../agent/protocol.js';
import type {InspectorClient} from '../inspector/client.js';
import type {Sources} from '../sources/sources.js';
import {Serial} from '../support/async.js';
import type {Pause} from './pause.js';

/** Which of the user's scripts to hold: every one, or those with a source map that may lead to a breakpoint. */
export type HoldScope = 'all' | 'mapped';

/** A function of Node's that is called for a script, its names for the file and the code, and what else must be true there. */
type Gate = {objectId: string; file: string; code: string; test?: string};

/** A condition costs each call more than a small module takes to load, so the gates for `mapped` are ones that few scripts pass. */
type Gates = Record<HoldScope, Gate[]>;

const existing = (gates: Array<Partial<Gate>>): Gate[] => gates.filter((gate): gate is Gate => gate.objectId !== undefined);

/** The longest part of a file's name that no source map would escape. */
const plainPart = (file: string): string => path.basename(file).split(/[^\w.\-]/v).toSorted((a, b) => b.length - a.length)[0]!;

/** In doubt, the script is held. */
function mentionTest({file, code}: Gate, names: string[]): string {
	return `(() => { try { return ${helperExpression}.bridge.mapMentions(${file}, ${code}, ${JSON.stringify(names)}); } catch { return true; } })()`;
}

/**
Pauses a thread between a script's compiling and its running, when the debugger has work to do there.

V8's break-before-script misses code that is compiled as a function, as CommonJS is. Nor can a line of Node's own get a
breakpoint, because it comes from a snapshot. But a call can: so such a hold is a break in the compiler, and a step out.
*/
export class Holds {
	readonly #serial = new Serial();
	readonly #known = new Set<string>();
	#active: string[] = [];
	#scope: HoldScope | undefined;
	#gates: Promise<Gates> | undefined;
	/** Of the files that have breakpoints. */
	#names: string[] = [];
	#lasting: Promise<{breakpointId: string}> | undefined;
	#isCompiling = false;
	/** Under a recording every one of the user's files is held, and before it is compiled, a module too. */
	#records = false;
	/** Where an ES module is being held. */
	#heldAt: {scriptHash: string; lineNumber: number; columnNumber?: number} | undefined;
	#anchor: Promise<{breakpointId: string}> | undefined;

	constructor(private readonly client: InspectorClient, private readonly sources: Sources, readonly notify: (text: string) => void) {}

	get isCompiling(): boolean {
		return this.#isCompiling;
	}

	/** `compiling` is to be answered with a step out. A `module` is held once more when it has been compiled. */
	classify(pause: Pause): 'compiling' | 'module' | 'held' | undefined {
		this.#heldAt = pause.event.reason === 'instrumentation'
			? {scriptHash: pause.scriptOf(pause.top).info.hash, lineNumber: pause.top.location.lineNumber, columnNumber: pause.top.location.columnNumber}
			: undefined;
		const wasCompiling = this.#isCompiling;
		const isGate = pause.hits.some(id => this.#known.has(id));
		const isCompiler = isGate && pause.top.functionName !== 'maybeCacheSourceMap';
		this.#isCompiling = isCompiler && pause.top.functionName !== 'compileSourceTextModule';
		if (isCompiler) {
			return this.#isCompiling ? 'compiling' : 'module';
		}

		return isGate || pause.event.reason === 'instrumentation' || (wasCompiling && !pause.isException && pause.hits.length === 0) ? 'held' : undefined;
	}

	async record(): Promise<void> {
		this.#records = true;
		const gates = await this.without(async () => this.#findGates());
		this.#gates = Promise.resolve(gates);
		await this.want(this.#scope ?? 'mapped', true);
	}

	/** Takes the files that have breakpoints. */
	async follow(files: string[]): Promise<void> {
		const names = [...new Set(files.flatMap(file => this.sources.namesOf(file)).map(name => plainPart(name)))].toSorted();
		if (JSON.stringify(names) !== JSON.stringify(this.#names)) {
			this.#names = names;
			// An instrument reaches only the scripts compiled after it is set, so this one stays.
			this.#lasting ??= this.#holdMapped();
			await Promise.all([this.#lasting, this.#scope === 'mapped' && !this.#records && this.want('mapped', true)]);
		}
	}

	async want(scope: HoldScope, isForced = false): Promise<void> {
		if (scope === this.#scope && !isForced) {
			return;
		}

		const {client} = this;
		this.#scope = scope;
		// If a module loses its last breakpoint while it is held, V8 misses any that is then set on its first statement.
		this.#anchor ??= this.#heldAt && client.send('Debugger.setBreakpointByUrl', this.#heldAt);
		this.#anchor?.catch(() => undefined);
		this.#gates ??= this.#findGates();
		const finding = this.#gates;
		await this.#serial.run(async () => {
			const conditions = this.#conditions(await finding, scope);
			const removals = this.#active.map(async breakpointId => client.send('Debugger.removeBreakpoint', {breakpointId}));
			const additions = Promise.all([
				...conditions.map(async condition => client.send('Debugger.setBreakpointOnFunctionCall', condition)),
				...(scope === 'all' ? [client.send('Debugger.setInstrumentationBreakpoint', {instrumentation: 'beforeScriptExecution'})] : []),
			]);
			const [added] = await Promise.all([additions, ...removals]);
			this.#active = added.map(({breakpointId}) => breakpointId);
			for (const id of this.#active.slice(0, conditions.length)) {
				this.#known.add(id);
			}
		});
	}

	/** The code of a request is a script like any other, and would be held. */
	async without<Value>(request: () => Promise<Value>): Promise<Value> {
		if (this.#scope !== 'all') {
			return request();
		}

		const [, value] = await Promise.all([this.want('mapped'), this.#serial.run(request), this.want('all')]);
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
		const anchor = this.#anchor;
		this.#heldAt = undefined;
		this.#anchor = undefined;
		await anchor?.then(async ({breakpointId}) => this.client.send('Debugger.removeBreakpoint', {breakpointId})).catch(() => undefined);
	}

	async #holdMapped(): Promise<{breakpointId: string}> {
		return this.client.send('Debugger.setInstrumentationBreakpoint', {instrumentation: 'beforeScriptWithSourceMapExecution'});
	}

	#conditions(gates: Gates, scope: HoldScope): Array<{objectId: string; condition: string}> {
		const isAll = this.#records || scope === 'all';
		return (isAll ? gates.all : (this.#names.length > 0 ? gates.mapped : [])).map(gate => ({
			objectId: gate.objectId, condition: [gate.test, this.sources.owners.test(gate.file), !isAll && mentionTest(gate, this.#names)].filter(Boolean).join(' && '),
		}));
	}

	async #findGates(): Promise<Gates> {
		const find = async (member: string): Promise<string | undefined> => {
			const {result} = await this.client.send('Runtime.evaluate', {expression: `${builtIns}${member}`, includeCommandLineAPI: true, silent: true});
			return result.objectId;
		};

		const [compile, compileFunction] = await Promise.all([find('("module").prototype._compile'), find('("vm").compileFunction')]);
		// The loader keeps its compiler to itself, but a debugger can see into closures.
		const closure = await this.#properties(await this.#property(await this.#property(compile, '[[Scopes]]'), '0'));
		const [wrapSafe, load] = [closure.get('wrapSafe'), this.#records ? closure.get('require')?.objectId : undefined];
		const functionDeclaration = 'function () { return this("internal/modules/esm/utils").compileSourceTextModule; }';
		const ofModules = load ? await this.client.send('Runtime.callFunctionOn', {objectId: load, functionDeclaration}) : undefined;
		const [commonJs, vm] = [{objectId: wrapSafe?.objectId, file: 'filename', code: 'content'}, {objectId: compileFunction, file: 'options.filename', code: 'code'}];
		// The loader calls this for a compiled script that names a map. An ES module is held by V8.
		const cacheMap = wrapSafe?.description?.includes('maybeCacheSourceMap(') ? closure.get('maybeCacheSourceMap')?.objectId : undefined;
		const mapped = cacheMap ? {...commonJs, objectId: cacheMap, test: '!isGeneratedSource && !moduleInstance?.getNamespace'} : commonJs;
		return {
			all: existing([commonJs, vm, {objectId: ofModules?.result.objectId, file: 'url', code: 'source'}]),
			mapped: existing([mapped, vm]),
		};
	}

	async #property(objectId: string | undefined, name: string): Promise<string | undefined> {
		const properties = await this.#properties(objectId);
		return properties.get(name)?.objectId;
	}

	async #properties(objectId: string | undefined): Promise<Map<string, Protocol.Runtime.RemoteObject | undefined>> {
		const {result = [], internalProperties = []} = objectId ? await this.client.send('Runtime.getProperties', {objectId, ownProperties: true}) : {};
		return new Map([...result, ...internalProperties].map(({name, value}) => [name, value]));
	}
}
