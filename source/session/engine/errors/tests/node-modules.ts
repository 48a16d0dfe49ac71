import {ignoreRefusal, type InspectorClient} from '../../../../inspector/client.js';
import {builtInMember, closureOf} from '../../loading/loader-functions.js';

/** Runs as a method of the registry. Every timer moves by the same amount, so the queue of lists stays in order. */
const postponeTimers = `function (delay) {
	for (const list of Object.values(this.map.get("internal/timers").exports.timerListMap)) {
		list.expiry += delay;
		for (let timer = list._idleNext; timer && timer !== list; timer = timer._idleNext) {
			timer._idleStart += delay;
		}
	}
}`;

/** Reaches Node's internal modules in one thread, through its registry of them. A method that cannot does nothing. */
export class NodeModules {
	#registry: Promise<string | undefined> | undefined;

	constructor(private readonly client: InspectorClient) {}

	/** Has V8 pause when the program asks for a built-in module, before it is loaded. Gives the trap's id. */
	async trapRequestFor(name: string): Promise<string | undefined> {
		const objectId = await this.#run('function () { return this.prototype.compileForPublicLoader; }');
		return this.#trap(objectId, `this.id === "${name}"`);
	}

	async isLoaded(name: string): Promise<boolean> {
		return await this.#run(`function () { return this.map.get("${name}")?.loaded && this; }`) !== undefined;
	}

	/** Loads a module, and has V8 pause at the call of a function that it exports. The thread must be paused. */
	async trapCall(name: string, member: string, condition?: string): Promise<string | undefined> {
		const code = `function () { return this.map.get("${name}").compileForInternalLoader()${member}; }`;
		return this.#trap(await this.#run(code), condition);
	}

	/** Makes each of the thread's timers fire so many milliseconds later. */
	async postponeTimers(delay: number): Promise<void> {
		await this.#run(postponeTimers, Math.ceil(delay));
	}

	async #trap(objectId: string | undefined, condition: string | undefined): Promise<string | undefined> {
		if (!objectId) {
			return undefined;
		}

		const reply = await this.client
			.send('Debugger.setBreakpointOnFunctionCall', {objectId, condition})
			.catch(ignoreRefusal);
		return reply?.breakpointId;
	}

	/** Calls a function on the registry, and gives the id of the object that it returns. */
	async #run(functionDeclaration: string, value?: number): Promise<string | undefined> {
		this.#registry ??= this.#findRegistry();
		const objectId = await this.#registry;
		if (!objectId) {
			return undefined;
		}

		const {result, exceptionDetails} = await this.client.send('Runtime.callFunctionOn', {
			objectId, functionDeclaration, arguments: [{value}], silent: true,
		});
		return exceptionDetails ? undefined : result.objectId;
	}

	async #findRegistry(): Promise<string | undefined> {
		const compile = await builtInMember(this.client, 'module', 'prototype._compile');
		const variables = await closureOf(this.client, compile);
		return variables.get('BuiltinModule')?.objectId;
	}
}
