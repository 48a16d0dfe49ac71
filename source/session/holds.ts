import {builtIns} from '../agent/protocol.js';
import type {InspectorClient} from '../inspector/client.js';
import type {Sources} from '../sources/sources.js';
import {Serial} from '../support/async.js';
import type {Pause} from './pause.js';

/** Which of the user's scripts to hold: every one, or those that have a source map. */
export type HoldScope = 'all' | 'mapped';

/** A function of Node's that compiles a script, and its names for the file and the code. */
type Compiler = {objectId: string; file: string; code: string};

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
	#compilers: Promise<Compiler[]> | undefined;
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
		const compilers = await this.without(async () => this.#findCompilers());
		this.#compilers = Promise.resolve(compilers);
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
		this.#compilers ??= this.#findCompilers();
		const finding = this.#compilers;
		await this.#serial.run(async () => {
			const compilers = await finding;
			const removals = this.#active.map(async breakpointId => client.send('Debugger.removeBreakpoint', {breakpointId}));
			const additions = Promise.all([
				...compilers.map(async ({objectId, file, code}) => client.send('Debugger.setBreakpointOnFunctionCall', {
					objectId, condition: `${this.sources.owners.test(file)}${scope === 'mapped' && !this.#records ? ` && ${code}.includes("sourceMappingURL=")` : ''}`,
				})),
				...(scope === 'all' ? [client.send('Debugger.setInstrumentationBreakpoint', {instrumentation: 'beforeScriptExecution'})] : []),
			]);
			// An instrument reaches only the scripts compiled after it is set, so this one stays.
			const lasting = isFirst && client.send('Debugger.setInstrumentationBreakpoint', {instrumentation: 'beforeScriptWithSourceMapExecution'});
			const [added] = await Promise.all([additions, lasting, ...removals]);
			this.#active = added.map(({breakpointId}) => breakpointId);
			for (const id of this.#active.slice(0, compilers.length)) {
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

	async #findCompilers(): Promise<Compiler[]> {
		const find = async (path: string): Promise<string | undefined> => {
			const {result} = await this.client.send('Runtime.evaluate', {expression: `${builtIns}${path}`, includeCommandLineAPI: true, silent: true});
			return result.objectId;
		};

		const [compile, compileFunction] = await Promise.all([find('("module").prototype._compile'), find('("vm").compileFunction')]);
		// The loader keeps its compiler to itself, but a debugger can see into closures.
		const loader = await this.#property(await this.#property(compile, '[[Scopes]]'), '0');
		const [wrapSafe, load] = await Promise.all([this.#property(loader, 'wrapSafe'), this.#records ? this.#property(loader, 'require') : undefined]);
		const functionDeclaration = 'function () { return this("internal/modules/esm/utils").compileSourceTextModule; }';
		const ofModules = load && await this.client.send('Runtime.callFunctionOn', {objectId: load, functionDeclaration});
		return [
			{objectId: wrapSafe, file: 'filename', code: 'content'},
			{objectId: compileFunction, file: 'options.filename', code: 'code'},
			{objectId: ofModules && ofModules.result.objectId, file: 'url', code: 'source'},
		]
			.filter((compiler): compiler is Compiler => Boolean(compiler.objectId));
	}

	async #property(objectId: string | undefined, name: string): Promise<string | undefined> {
		const {result = [], internalProperties = []} = objectId ? await this.client.send('Runtime.getProperties', {objectId, ownProperties: true}) : {};
		return [...result, ...internalProperties].find(property => property.name === name)?.value?.objectId;
	}
}
