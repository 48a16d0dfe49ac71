// Finds the *loader functions*: those of Node's that a script passes on its way to V8. Some are internal, so a version
// of Node may lack them, or name their parameters otherwise.
import type {Protocol} from 'devtools-protocol';
import {bridgeName, builtIns} from '../../../agent/protocol.js';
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
	/** Under a recording: gives the function the instrumented text. See agent/helper/text-swaps.ts. */
	swap?: string;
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

/** The further functions that only a recording needs a trap on. */
export type RecordingFunctions = {
	/** `loadCJSModule`, by which the ES module loader compiles CommonJS that comes from a hook. */
	hookedCommonJs?: LoaderFunction;
	/** The constructor of `vm.SourceTextModule`. */
	vmModule?: LoaderFunction;
	/** `post` of an inspector's session. Its `condition` tells the helper of coverage, and is never true. */
	coverageStart?: {objectId: string; condition: string};
};

/** A value inside the program, if it was found. */
type Remote = Protocol.Runtime.RemoteObject | undefined;

/** How a condition reads a loader function's arguments, and the names of the parameters that it uses for that. */
type Signature = Omit<LoaderFunction, 'objectId'> & {parameters: string[]};

const variablesByClient = new WeakMap<InspectorClient, Promise<Map<string, Remote>>>();
const swaps = `${bridgeName}.swaps`;

function fileSignature(kind: 'commonJs' | 'module', file: string, code: string): Signature {
	return {
		parameters: [file, code], file, code, swap: `${code} = ${swaps}.file("${kind}", ${file}, ${code})`,
	};
}

const vmSignature: Signature = {
	parameters: ['code', 'options'],
	file: '((typeof options === "string" ? options : options?.filename) ?? "")',
	code: 'code',
};
const vmModuleSignature: Signature = {
	parameters: ['sourceText', 'options'],
	file: '(options?.identifier ?? "")',
	code: 'sourceText',
	swap: `sourceText = ${swaps}.vmModule(sourceText, options)`,
};
const mapCacheSignature: Signature = {
	parameters: ['filename', 'content', 'moduleInstance', 'isGeneratedSource'],
	file: 'filename',
	code: 'content',
	// Only an ES module has `getNamespace`, and V8 itself pauses before one that names a map.
	precondition: '!isGeneratedSource && !moduleInstance?.getNamespace',
};

/** A condition that names a parameter which is not there throws, and V8 takes that as false without a word. */
function hasParameters(remote: Remote, parameters: string[]): boolean {
	const parameterList = /\([^\)]*\)/v.exec(remote?.description ?? '')?.[0];
	const declared = new Set(parameterList?.match(/\w+/gv));
	return parameters.every(name => declared.has(name));
}

/** Nothing unless the function has all the parameters. */
function matching(remote: Remote, {parameters, ...expressions}: Signature): LoaderFunction | undefined {
	const isMatch = hasParameters(remote, parameters);
	return remote?.objectId && isMatch ? {...expressions, objectId: remote.objectId} : undefined;
}

export async function builtInMember(client: InspectorClient, module: string, member: string): Promise<Remote> {
	const expression = `${builtIns}("${module}").${member}`;
	const {result} = await client.send('Runtime.evaluate', {
		expression, includeCommandLineAPI: true, disableBreaks: true, silent: true,
	});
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
export async function closureOf(client: InspectorClient, remote: Remote): Promise<Map<string, Remote>> {
	const properties = await propertiesOf(client, remote);
	const scopes = await propertiesOf(client, properties.get('[[Scopes]]'));
	return propertiesOf(client, scopes.get('0'));
}

/** `internalRequire` is the `require` of Node's own modules, which reaches those that a program cannot. */
async function internalMember(
	client: InspectorClient,
	internalRequire: Remote,
	module: string,
	member: string,
): Promise<Remote> {
	if (!internalRequire?.objectId) {
		return undefined;
	}

	const {result} = await client.send('Runtime.callFunctionOn', {
		objectId: internalRequire.objectId,
		functionDeclaration: `function () { return this("internal/${module}").${member}; }`,
		silent: true,
	});
	return result;
}

/** The CommonJS loader does not export its compiler, but a debugger can see into closures. */
async function loaderVariablesOf(client: InspectorClient): Promise<Map<string, Remote>> {
	const reading = variablesByClient.get(client)
		?? builtInMember(client, 'module', 'prototype._compile').then(async compile => closureOf(client, compile));
	variablesByClient.set(client, reading);
	return reading;
}

export async function findLoaderFunctions(client: InspectorClient): Promise<LoaderFunctions> {
	const [loaderVariables, vmFunction, vmScript, typescript] = await Promise.all([
		loaderVariablesOf(client),
		builtInMember(client, 'vm', 'compileFunction'),
		builtInMember(client, 'vm', 'Script'),
		builtInMember(client, 'process', 'features.typescript'),
	]);
	const wrapSafe = loaderVariables.get('wrapSafe');
	const internalRequire = wrapSafe && loaderVariables.get('require');
	const compileModule = await internalMember(client, internalRequire, 'modules/esm/utils', 'compileSourceTextModule');
	const callsMapCache = wrapSafe?.description?.includes('maybeCacheSourceMap(');
	const mapCache = callsMapCache ? loaderVariables.get('maybeCacheSourceMap') : undefined;
	return {
		commonJs: matching(wrapSafe, fileSignature('commonJs', 'filename', 'content')),
		mappedCommonJs: matching(mapCache, mapCacheSignature),
		module: matching(compileModule, fileSignature('module', 'url', 'source')),
		vmFunction: matching(vmFunction, vmSignature),
		vmScript: matching(vmScript, vmSignature),
		stripsTypes: Boolean(typescript?.value),
	};
}

/** The `require` of Node's own modules. */
export async function findInternalRequire(client: InspectorClient): Promise<Remote> {
	const loaderVariables = await loaderVariablesOf(client);
	return loaderVariables.get('require');
}

/** V8's own pause before every script must be off, since this runs one. */
export async function findRecordingFunctions(client: InspectorClient): Promise<RecordingFunctions> {
	const [internalRequire, vmModule, post] = await Promise.all([
		findInternalRequire(client),
		builtInMember(client, 'vm', 'SourceTextModule'),
		builtInMember(client, 'inspector', 'Session.prototype.post'),
	]);
	const translators = 'modules/esm/translators';
	const translator = await internalMember(client, internalRequire, translators, 'translators.get("json")');
	const translatorVariables = await closureOf(client, translator);
	const hookedSignature = fileSignature('commonJs', 'filename', 'source');
	const condition = `method === "Profiler.startPreciseCoverage" && ${swaps}.noteCoverage()`;
	const objectId = hasParameters(post, ['method']) ? post?.objectId : undefined;
	return {
		hookedCommonJs: matching(translatorVariables.get('loadCJSModule'), hookedSignature),
		vmModule: matching(vmModule, vmModuleSignature),
		coverageStart: objectId ? {objectId, condition} : undefined,
	};
}
