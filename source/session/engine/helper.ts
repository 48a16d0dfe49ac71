// The debugger's side of the helper: the part of tdbg that reads values inside the program (agent/helper/).
import fs from 'node:fs';
import type {Protocol} from 'devtools-protocol';
import {
	bridgeName, builtIns, helperExpression, helperKey, helperUrl, withQuickGlobals, type Helper,
} from '../../agent/protocol.js';
import type {InspectorClient} from '../../inspector/client.js';
import {cached} from '../../support/async.js';
import {UserError} from '../../support/errors.js';
import {agentFile} from '../../target/relay-server.js';

/**
A value that stays in the program. A `boxed` one is inside an array of one, since V8 would send a string whole, however
long it is.
*/
export class Handle {
	constructor(readonly remote: Protocol.Runtime.RemoteObject, readonly boxed = false) {}

	get argument(): Protocol.Runtime.CallArgument {
		const {objectId, unserializableValue} = this.remote;
		return objectId ? {objectId} : {value: this.remote.value as unknown, unserializableValue};
	}
}

/** Where a method of the helper takes any value, the debugger passes a handle. */
type Arguments<List> = {[Index in keyof List]: unknown extends List[Index] ? Handle | undefined : List[Index]};

/** Runs a request so that the thread cannot pause inside it, which can deadlock Node. */
type WithoutPauses = <Value>(request: () => Promise<Value>) => Promise<Value>;

/** For tdbg's own evaluations: they can use the console's `require`, and make no pause. */
const unseen = {includeCommandLineAPI: true, disableBreaks: true, silent: true};

const quotedKey = JSON.stringify(helperKey);
const helperVia = (process: string): string => `(() => { try { return ${process}[${quotedKey}]; } catch {} })()`;

/**
An expression for the helper that works in a sandbox too, such as Next's edge runtime, whose own `process` refuses all
use. The console's `require` gives the real `process`. If the sandbox hides that with a `require` of its own, then that
function was made outside, and its constructor leads there.
*/
const helperInAnyContext = `(${[
	helperVia('require("process")'),
	helperVia('require.constructor("return process")()'),
	helperExpression,
].join(' ?? ')})`;

let installer: string | undefined;

/** An expression that gives the helper, and first loads it into a `vm` context of its own if it is not there yet. */
function installerText(): string {
	const bundle = fs.readFileSync(agentFile('helper'), 'utf8');
	const code = JSON.stringify(withQuickGlobals(`function (require, module) {${bundle}\nreturn module.exports;}`));
	const names = JSON.stringify({filename: helperUrl, contextName: helperUrl});
	const install = `load => Object.defineProperty(load('process'), ${quotedKey}, {
		configurable: true,
		value: load('vm').runInNewContext(${code}, undefined, ${names})(load, {}),
	})[${quotedKey}]`;
	// From Node 22 on DOMException is made when it is first read. Node aborts if the helper's context reads it first.
	return `void globalThis.DOMException, ${helperExpression} ?? (${install})(${builtIns})`;
}

/** An object's id names the context that it was seen from. V8 refuses a call whose arguments differ in that. */
function contextOf(objectId: string | undefined): number | undefined {
	return objectId ? Number(objectId.split('.')[1]) : undefined;
}

export function contextOfFrame(frame: Protocol.Debugger.CallFrame | undefined): number | undefined {
	return contextOf(frame?.scopeChain[0]?.object.objectId);
}

const firstLineOf = ({description}: Protocol.Runtime.RemoteObject): string | undefined => description?.split('\n')[0];

/** Calls the helper inside one thread of the program. */
export class HelperClient {
	/** The helper's object id, as seen from each context. The main context has no number here. */
	readonly #idByContext = new Map<number | undefined, Promise<string>>();
	readonly #bridges = new Map<number | undefined, Promise<unknown>>();

	constructor(private readonly client: InspectorClient, private readonly withoutPauses: WithoutPauses) {}

	async install(): Promise<void> {
		await this.#idIn(undefined);
	}

	/** For a new inspector session, in which the ids of objects mean nothing. */
	forgetObjects(): void {
		this.#idByContext.clear();
	}

	/** Declares the bridge, by which code reaches the helper, in the frame's context or else in the main one. */
	async bridge(frame?: Protocol.Debugger.CallFrame): Promise<void> {
		const contextId = contextOfFrame(frame) ?? contextOf(await this.#idIn(undefined));
		const evaluate = async (expression: string): Promise<unknown> =>
			this.client.send('Runtime.evaluate', {...unseen, expression, contextId});
		// These are two requests because the first fails if an earlier debugger has declared the name.
		await cached(this.#bridges, contextId, async () => Promise.all([
			evaluate(`let ${bridgeName}`),
			evaluate(`void (${bridgeName} = ${helperInAnyContext}.bridge)`),
		]));
	}

	/** Gives the helper a function by which it reaches the debugger without a pause. The program cannot see it. */
	async addBinding(name: string): Promise<void> {
		await this.install();
		await this.client.send('Runtime.addBinding', {name, executionContextName: helperUrl});
	}

	/** Makes an idle thread run a little of Node's own JavaScript. */
	async wake(): Promise<void> {
		const expression = `void ${builtIns}('timers').setImmediate(Object)`;
		await this.client.send('Runtime.evaluate', {...unseen, expression});
	}

	async call<Method extends keyof Helper>(
		method: Method,
		...arguments_: Arguments<Parameters<Helper[Method]>>
	): Promise<ReturnType<Helper[Method]>> {
		const list = arguments_ as unknown[];
		const firstObject = list.filter(item => item instanceof Handle).find(({remote}) => remote.objectId);
		const objectId = await this.#idIn(contextOf(firstObject?.remote.objectId));
		const boxedIndexes = [...list.keys()].filter(index => list[index] instanceof Handle && list[index].boxed);
		const values = list.map(item => item instanceof Handle ? item.argument : {value: item});
		const request = {
			objectId,
			functionDeclaration: 'function (...list) { return this.call(...list); }',
			arguments: [{value: method}, {value: boxedIndexes}, ...values],
			silent: true,
		};
		const {result, exceptionDetails} = await this.withoutPauses(async () =>
			this.client.send('Runtime.callFunctionOn', request));
		if (exceptionDetails) {
			throw new UserError(`Cannot read the value: ${firstLineOf(result) ?? exceptionDetails.text}`);
		}

		const reply: unknown = typeof result.value === 'string' ? JSON.parse(result.value) : undefined;
		return reply as ReturnType<Helper[Method]>;
	}

	async #idIn(contextId: number | undefined): Promise<string> {
		return cached(this.#idByContext, contextId, async () => {
			installer ??= installerText();
			const expression = contextId === undefined ? installer : helperInAnyContext;
			const reply = await this.client.send('Runtime.evaluate', {...unseen, expression, contextId});
			if (reply.exceptionDetails !== undefined || !reply.result.objectId) {
				const cause = firstLineOf(reply.result) ?? 'its helper is gone';
				throw new UserError(`Cannot look inside the program: ${cause}`);
			}

			return reply.result.objectId;
		});
	}
}
