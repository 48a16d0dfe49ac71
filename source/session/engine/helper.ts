import fs from 'node:fs';
import type {Protocol} from 'devtools-protocol';
import {
	bridgeName, builtIns, helperExpression, helperKey, helperUrl, type Helper,
} from '../../agent/protocol.js';
import type {InspectorClient} from '../../inspector/client.js';
import {cached} from '../../support/async.js';
import {UserError} from '../../support/errors.js';
import {agentFile} from '../../target/relay-server.js';

/** A value that stays in the program. A `boxed` one is inside an array of one, which keeps a huge string off the wire. */
export class Handle {
	constructor(readonly remote: Protocol.Runtime.RemoteObject, readonly boxed = false) {}

	get argument(): Protocol.Runtime.CallArgument {
		const {objectId, unserializableValue} = this.remote;
		return objectId ? {objectId} : {value: this.remote.value as unknown, unserializableValue};
	}
}

type Arguments<List> = {[Index in keyof List]: unknown extends List[Index] ? Handle | undefined : List[Index]};

const attempt = (process: string): string => `(() => { try { return ${process}[${JSON.stringify(helperKey)}]; } catch {} })()`;

/**
A sandbox may have a `process` and a `require` of its own that refuse all use, as Next's edge runtime has. Without such a `require`
the console's serves. With one, that function was made outside the sandbox, and so leads to the real `process`.
*/
const helperInAnyContext = `(${attempt('require("process")')} ?? ${attempt('require.constructor("return process")()')} ?? ${helperExpression})`;

let installer: string | undefined;

function installerText(): string {
	const code = `(function (require, module) {${fs.readFileSync(agentFile('helper'), 'utf8')}\nreturn module.exports;})`;
	const names = JSON.stringify({filename: helperUrl, contextName: helperUrl});
	// From Node 22 on DOMException is made when it is first read, and Node aborts if the helper's context is the first to read it.
	return `void globalThis.DOMException, ${helperExpression} ?? (load => Object.defineProperty(load('process'), ${JSON.stringify(helperKey)}, {
		configurable: true,
		value: load('vm').runInNewContext(${JSON.stringify(code)}, undefined, ${names})(load, {}),
	})[${JSON.stringify(helperKey)}])(${builtIns})`;
}

type Scoped = {scopes: Array<Pick<Protocol.Debugger.Scope, 'object'>>};

/** An object's id names the context that it was seen from. V8 refuses a call whose arguments differ in that. */
function contextOf(objectId: string | undefined): number | undefined {
	return objectId ? Number(objectId.split('.')[1]) : undefined;
}

export function contextOfFrame(frame: Scoped | undefined): number | undefined {
	return contextOf(frame?.scopes[0]?.object.objectId);
}

/** Calls the helper inside one thread of the program. */
export class HelperClient {
	readonly #idByContext = new Map<number | undefined, Promise<string>>();
	readonly #bridges = new Map<number | undefined, Promise<unknown>>();

	/** `unpaused` runs a request so that the thread cannot pause inside it, which can deadlock Node. */
	constructor(private readonly client: InspectorClient, private readonly unpaused: <Value>(request: () => Promise<Value>) => Promise<Value>) {}

	async install(): Promise<void> {
		await this.#idIn(undefined);
	}

	async mainContext(): Promise<number> {
		return contextOf(await this.#idIn(undefined))!;
	}

	/** Lets code in the frame's context, or else in the main one, reach the helper by name. */
	async bridge(frame: Scoped | undefined): Promise<void> {
		const contextId = contextOfFrame(frame) ?? await this.mainContext();
		// An earlier debugger may have declared the name, and then the first request fails.
		const steps = [`let ${bridgeName}`, `void (${bridgeName} = ${helperInAnyContext}.bridge)`];
		await cached(this.#bridges, contextId, async () => Promise.all(steps.map(async expression => this.client.send('Runtime.evaluate', {
			expression, contextId, includeCommandLineAPI: true, disableBreaks: true, silent: true,
		}))));
	}

	/** Gives the helper a function by which it reaches the debugger without a pause. The program cannot see it. */
	async addBinding(name: string): Promise<void> {
		await this.install();
		await this.client.send('Runtime.addBinding', {name, executionContextName: helperUrl});
	}

	/** Makes an idle thread run a little of Node's own JavaScript. */
	async wake(): Promise<void> {
		await this.client.send('Runtime.evaluate', {
			expression: `void ${builtIns}('timers').setImmediate(Object)`, includeCommandLineAPI: true, disableBreaks: true, silent: true,
		});
	}

	async call<Method extends keyof Helper>(method: Method, ...arguments_: Arguments<Parameters<Helper[Method]>>): Promise<ReturnType<Helper[Method]>> {
		const list = arguments_ as unknown[];
		const objectId = await this.#idIn(contextOf(list.map(argument => argument instanceof Handle ? argument.remote.objectId : undefined).find(Boolean)));
		const {result, exceptionDetails} = await this.unpaused(async () => this.client.send('Runtime.callFunctionOn', {
			objectId,
			functionDeclaration: 'function (...list) { return this.call(...list); }',
			arguments: [
				{value: method},
				{value: list.flatMap((argument, index) => argument instanceof Handle && argument.boxed ? [index] : [])},
				...list.map(argument => argument instanceof Handle ? argument.argument : {value: argument}),
			],
			silent: true,
		}));
		if (exceptionDetails) {
			throw new UserError(`Cannot read the value: ${result.description?.split('\n')[0] ?? exceptionDetails.text}`);
		}

		return (typeof result.value === 'string' ? JSON.parse(result.value) : undefined) as ReturnType<Helper[Method]>;
	}

	async #idIn(contextId: number | undefined): Promise<string> {
		return cached(this.#idByContext, contextId, async () => {
			installer ??= installerText();
			const {result, exceptionDetails} = await this.client.send('Runtime.evaluate', {
				expression: contextId === undefined ? installer : helperInAnyContext, contextId, includeCommandLineAPI: true, disableBreaks: true, silent: true,
			});
			if (exceptionDetails !== undefined || !result.objectId) {
				throw new UserError(`Cannot look inside the program: ${result.description?.split('\n')[0] ?? 'its helper is gone'}`);
			}

			return result.objectId;
		});
	}
}
