// Finds the functions of Node's that every script passes on its way to V8. Some are internal, and a Node may lack them.
import type {Protocol} from 'devtools-protocol';
import {builtIns} from '../../../agent/protocol.js';
import type {InspectorClient} from '../../../inspector/client.js';

/** A function of Node's that is called for a script. `file` and `code` are expressions there, and `test` must be true too. */
export type Gate = {objectId: string; file: string; code: string; test?: string};

export type Gates = {
	commonJs?: Gate;
	/** Only CommonJS scripts that name a source map pass it. */
	mappedCommonJs?: Gate;
	module?: Gate;
	vmFunction?: Gate;
	vmScript?: Gate;
	/** Whether Node runs TypeScript files itself. */
	stripsTypes: boolean;
};

type Remote = Protocol.Runtime.RemoteObject | undefined;

const vmFile = '((typeof options === "string" ? options : options?.filename) ?? "")';

/** A condition that names a parameter which is not there throws, and V8 takes that as false without a word. */
function gateOf(remote: Remote, parameters: string[], gate: Omit<Gate, 'objectId'>): Gate | undefined {
	const head = new Set(/\([^\)]*\)/v.exec(remote?.description ?? '')?.[0].match(/\w+/gv));
	return remote?.objectId && parameters.every(name => head.has(name)) ? {...gate, objectId: remote.objectId} : undefined;
}

export async function findGates(client: InspectorClient): Promise<Gates> {
	const find = async (member: string): Promise<Remote> => {
		const {result} = await client.send('Runtime.evaluate', {expression: `${builtIns}${member}`, includeCommandLineAPI: true, silent: true});
		return result;
	};

	const propertiesOf = async (remote: Remote): Promise<Map<string, Remote>> => {
		const objectId = remote?.objectId;
		const {result = [], internalProperties = []} = objectId ? await client.send('Runtime.getProperties', {objectId, ownProperties: true}) : {};
		return new Map([...result, ...internalProperties].map(({name, value}) => [name, value]));
	};

	const members = ['("module").prototype._compile', '("vm").compileFunction', '("vm").Script', '("process").features.typescript'];
	const [compile, compileFunction, vmScript, typescript] = await Promise.all(members.map(async member => find(member)));
	// The loader keeps its compiler to itself, but a debugger can see into closures.
	const slots = await propertiesOf(compile);
	const scopes = await propertiesOf(slots.get('[[Scopes]]'));
	const closure = await propertiesOf(scopes.get('0'));
	const [wrapSafe, internalRequire] = [closure.get('wrapSafe'), closure.get('require')?.objectId];
	const functionDeclaration = 'function () { return this("internal/modules/esm/utils").compileSourceTextModule; }';
	const ofModules = wrapSafe && internalRequire
		? await client.send('Runtime.callFunctionOn', {objectId: internalRequire, functionDeclaration, silent: true})
		: undefined;

	const inLoader = {file: 'filename', code: 'content'};
	const cacheMap = wrapSafe?.description?.includes('maybeCacheSourceMap(') ? closure.get('maybeCacheSourceMap') : undefined;
	return {
		commonJs: gateOf(wrapSafe, ['filename', 'content'], inLoader),
		// V8 itself holds an ES module that names a map.
		mappedCommonJs: gateOf(cacheMap, ['filename', 'content', 'moduleInstance', 'isGeneratedSource'], {
			...inLoader, test: '!isGeneratedSource && !moduleInstance?.getNamespace',
		}),
		module: gateOf(ofModules?.result, ['url', 'source'], {file: 'url', code: 'source'}),
		vmFunction: gateOf(compileFunction, ['code', 'options'], {file: vmFile, code: 'code'}),
		vmScript: gateOf(vmScript, ['code', 'options'], {file: vmFile, code: 'code'}),
		stripsTypes: Boolean(typescript?.value),
	};
}
