import type {Protocol} from 'devtools-protocol';
import {builtIns} from '../agent/protocol.js';
import type {InspectorClient} from '../inspector/client.js';
import type {Sources} from '../sources/sources.js';
import {Serial} from '../support/async.js';
import type {Pause} from './pause.js';

/** Which of the user's scripts to hold: every one, or those that have a source map. */
export type HoldScope = 'all' | 'mapped';

/** A function of Node's that is called for a script, its name for the file, and what else must be true there. */
type Gate = {objectId: string; file: string; test?: string};

/** A condition costs each call more than a small module takes to load, so the gates for `mapped` are ones that few scripts pass. */
type Gates = Record<HoldScope, Gate[]>;

const hasMap = (code: string): string => `${code}.includes("sourceMappingURL=")`;
const existing = (gates: Array<Partial<Gate>>): Gate[] => gates.filter((gate): gate is Gate => gate.objectId !== undefined);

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
	#isCompiling = false;
	/** Under a recording every one of the user's files is held, and before it is compiled, a module too. */
	#records = false;
	/** Where an ES module is being held. */
	#heldAt: {scriptHash: string; lineNumber: number; columnNumber?: number} | undefined;
	#anchor: Promise<{breakpointId: string}> | undefined;

	constructor(private readonly client: InspectorClient, private readonly sources: Sources) {}

	get isCompiling(): boolean {
		return this.#isCompiling;
	}

	/** `compiling` is to be answered with a step out. A `module` is held once more when it has been compiled. */
	classify(pause: Pause): 'compiling' | 'module' | 'held' | undefined {
		this.#heldAt = pause.event.reason === 'instrumentation'
			? {scriptHash: pause.scriptOf(pause.top).info.hash, lineNumber: pause.top.location.lineNumber, columnNumber: pause.top.location.columnNumber}
			: undefined;
		const wasCompiling = this.#isCompiling;
		const isCompiler = pause.hits.some(id => this.#known.has(id));
		this.#isCompiling = isCompiler && pause.top.functionName !== 'compileSourceTextModule';
		if (isCompiler) {
			return this.#isCompiling ? 'compiling' : 'module';
		}

		return pause.event.reason === 'instrumentation' || (wasCompiling && !pause.isException && pause.hits.length === 0) ? 'held' : undefined;
	}

	async record(): Promise<void> {
		this.#records = true;
		const gates = await this.without(async () => this.#findGates());
		this.#gates = Promise.resolve(gates);
		await this.want(this.#scope ?? 'mapped', true);
	}

	async want(scope: HoldScope, isForced = false): Promise<void> {
		if (scope === this.#scope && !isForced) {
			return;
		}

		const {client} = this;
		const isFirst = this.#scope === undefined;
		this.#scope = scope;
		// If a module loses its last breakpoint while it is held, V8 misses any that is then set on its first statement.
		this.#anchor ??= this.#heldAt && client.send('Debugger.setBreakpointByUrl', this.#heldAt);
		this.#anchor?.catch(() => undefined);
		this.#gates ??= this.#findGates();
		const finding = this.#gates;
		await this.#serial.run(async () => {
			const {[this.#records ? 'all' : scope]: gates} = await finding;
			const removals = this.#active.map(async breakpointId => client.send('Debugger.removeBreakpoint', {breakpointId}));
			const additions = Promise.all([
				...gates.map(async ({objectId, file, test = 'true'}) => client.send('Debugger.setBreakpointOnFunctionCall', {
					objectId, condition: `${test} && ${this.sources.owners.test(file)}`,
				})),
				...(scope === 'all' ? [client.send('Debugger.setInstrumentationBreakpoint', {instrumentation: 'beforeScriptExecution'})] : []),
			]);
			// An instrument reaches only the scripts compiled after it is set, so this one stays.
			const lasting = isFirst && client.send('Debugger.setInstrumentationBreakpoint', {instrumentation: 'beforeScriptWithSourceMapExecution'});
			const [added] = await Promise.all([additions, lasting, ...removals]);
			this.#active = added.map(({breakpointId}) => breakpointId);
			for (const id of this.#active.slice(0, gates.length)) {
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

	/** Before the thread goes on. */
	async leave(): Promise<void> {
		const anchor = this.#anchor;
		this.#heldAt = undefined;
		this.#anchor = undefined;
		await anchor?.then(async ({breakpointId}) => this.client.send('Debugger.removeBreakpoint', {breakpointId})).catch(() => undefined);
	}

	async #findGates(): Promise<Gates> {
		const find = async (path: string): Promise<string | undefined> => {
			const {result} = await this.client.send('Runtime.evaluate', {expression: `${builtIns}${path}`, includeCommandLineAPI: true, silent: true});
			return result.objectId;
		};

		const [compile, compileFunction] = await Promise.all([find('("module").prototype._compile'), find('("vm").compileFunction')]);
		// The loader keeps its compiler to itself, but a debugger can see into closures.
		const closure = await this.#properties(await this.#property(await this.#property(compile, '[[Scopes]]'), '0'));
		const [wrapSafe, load] = [closure.get('wrapSafe'), this.#records ? closure.get('require')?.objectId : undefined];
		const functionDeclaration = 'function () { return this("internal/modules/esm/utils").compileSourceTextModule; }';
		const ofModules = load ? await this.client.send('Runtime.callFunctionOn', {objectId: load, functionDeclaration}) : undefined;
		const [commonJs, vm] = [{objectId: wrapSafe?.objectId, file: 'filename'}, {objectId: compileFunction, file: 'options.filename'}];
		// The loader calls this for a compiled script that names a map. An ES module is held by V8.
		const cacheMap = wrapSafe?.description?.includes('maybeCacheSourceMap(') ? closure.get('maybeCacheSourceMap')?.objectId : undefined;
		const mapped = cacheMap ? {objectId: cacheMap, file: 'filename', test: '!isGeneratedSource && !moduleInstance?.getNamespace'} : {...commonJs, test: hasMap('content')};
		return {
			all: existing([commonJs, vm, {objectId: ofModules?.result.objectId, file: 'url'}]),
			mapped: existing([mapped, {...vm, test: hasMap('code')}]),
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
