// Finds the *loader functions*: those of Node's that a script passes on its way to V8. Some are internal, so a version
// of Node may lack them, or name their parameters otherwise.
import type {Protocol} from 'devtools-protocol';
import {builtIns} from '../../../agent/protocol.js';
import type {InspectorClient} from '../../../inspector/client.js';

/** A function that Node calls for a script. All but its id are expressions, which a condition there can use. */
export type LoaderFunction = {
	objectId: string;
	/** Gives the script's path or URL. */
	file: string;
	/** Gives the script's text. */
	code: string;
	/** Is false for the calls that never need a pause. */
	precondition?: string;
};

export type LoaderFunctions = {
	/** `wrapSafe`, which compiles a CommonJS module. */
	commonJs?: LoaderFunction;
	/** `maybeCacheSourceMap`. Of CommonJS modules, only those that name a source map pass it, once compiled. */
	mappedCommonJs?: LoaderFunction;
	/** `compileSourceTextModule`, which compiles an ES module. */
	module?: LoaderFunction;
	/** `vm.compileFunction`. */
	vmFunction?: LoaderFunction;
	/** The constructor of `vm.Script`. */
	vmScript?: LoaderFunction;
	/** Whether Node runs TypeScript files itself. */
	stripsTypes: boolean;
};

/** A value inside the program, if it was found. */
type Remote = Protocol.Runtime.RemoteObject | undefined;

/** How a condition reads a loader function's arguments, and the names of the parameters that it uses for that. */
type Signature = Omit<LoaderFunction, 'objectId'> & {parameters: string[]};

const commonJsSignature: Signature = {parameters: ['filename', 'content'], file: 'filename', code: 'content'};
const mapCacheSignature: Signature = {
	parameters: ['filename', 'content', 'moduleInstance', 'isGeneratedSource'],
	file: 'filename',
	code: 'content',
	// Only an ES module has `getNamespace`, and V8 itself pauses before one that names a map.
	precondition: '!isGeneratedSource && !moduleInstance?.getNamespace',
};
const moduleSignature: Signature = {parameters: ['url', 'source'], file: 'url', code: 'source'};
const vmSignature: Signature = {
	parameters: ['code', 'options'],
	file: '((typeof options === "string" ? options : options?.filename) ?? "")',
	code: 'code',
};

/**
Nothing unless the function has all the parameters. A condition that names one which is not there throws, and V8 takes
that as false without a word.
*/
function matching(remote: Remote, {parameters, ...expressions}: Signature): LoaderFunction | undefined {
	const parameterList = /\([^\)]*\)/v.exec(remote?.description ?? '')?.[0];
	const declared = new Set(parameterList?.match(/\w+/gv));
	const hasAll = parameters.every(name => declared.has(name));
	return remote?.objectId && hasAll ? {...expressions, objectId: remote.objectId} : undefined;
}

async function builtInMember(client: InspectorClient, module: string, member: string): Promise<Remote> {
	const expression = `${builtIns}("${module}").${member}`;
	const {result} = await client.send('Runtime.evaluate', {expression, includeCommandLineAPI: true, silent: true});
	return result;
}

/** With the internal ones, such as `[[Scopes]]`. */
async function propertiesOf(client: InspectorClient, remote: Remote): Promise<Map<string, Remote>> {
	if (!remote?.objectId) {
		return new Map();
	}

	const reply = await client.send('Runtime.getProperties', {objectId: remote.objectId, ownProperties: true});
	const {result, internalProperties = []} = reply;
	return new Map([...result, ...internalProperties].map(({name, value}) => [name, value]));
}

/** The variables of the innermost scope that a function closes over. */
async function closureOf(client: InspectorClient, remote: Remote): Promise<Map<string, Remote>> {
	const properties = await propertiesOf(client, remote);
	const scopes = await propertiesOf(client, properties.get('[[Scopes]]'));
	return propertiesOf(client, scopes.get('0'));
}

/** `internalRequire` is the `require` of Node's own modules, which reaches those that a program cannot. */
async function moduleCompiler(client: InspectorClient, internalRequire: Remote): Promise<Remote> {
	if (!internalRequire?.objectId) {
		return undefined;
	}

	const {result} = await client.send('Runtime.callFunctionOn', {
		objectId: internalRequire.objectId,
		functionDeclaration: 'function () { return this("internal/modules/esm/utils").compileSourceTextModule; }',
		silent: true,
	});
	return result;
}

export async function findLoaderFunctions(client: InspectorClient): Promise<LoaderFunctions> {
	const [compile, vmFunction, vmScript, typescript] = await Promise.all([
		builtInMember(client, 'module', 'prototype._compile'),
		builtInMember(client, 'vm', 'compileFunction'),
		builtInMember(client, 'vm', 'Script'),
		builtInMember(client, 'process', 'features.typescript'),
	]);
	// The CommonJS loader does not export its compiler, but a debugger can see into closures.
	const loaderVariables = await closureOf(client, compile);
	const wrapSafe = loaderVariables.get('wrapSafe');
	const compileModule = wrapSafe ? await moduleCompiler(client, loaderVariables.get('require')) : undefined;
	const callsMapCache = wrapSafe?.description?.includes('maybeCacheSourceMap(');
	const mapCache = callsMapCache ? loaderVariables.get('maybeCacheSourceMap') : undefined;
	return {
		commonJs: matching(wrapSafe, commonJsSignature),
		mappedCommonJs: matching(mapCache, mapCacheSignature),
		module: matching(compileModule, moduleSignature),
		vmFunction: matching(vmFunction, vmSignature),
		vmScript: matching(vmScript, vmSignature),
		stripsTypes: Boolean(typescript?.value),
	};
}
