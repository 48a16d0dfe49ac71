// Finds where a function of the running program comes from, and remembers V8's id for it.
import type {Protocol} from 'devtools-protocol';
import type {InspectorClient} from '../../inspector/client.js';
import type {Scripts} from '../../sources/scripts.js';
import type {LiveFunction} from '../model.js';
import type {Handle} from './helper.js';

type RemoteObject = Protocol.Runtime.RemoteObject;
type Owner = {client: InspectorClient; scripts: Scripts};

/** This group of objects is never released, so an id in it lasts as long as its thread. */
const objectGroup = 'tdbg-functions';

const ids = new WeakMap<LiveFunction, {client: InspectorClient; objectId: string}>();

/** V8's id for the function, if it lives in the client's thread. */
export function objectIdIn(client: InspectorClient, live: LiveFunction): string | undefined {
	const known = ids.get(live);
	return known?.client === client ? known.objectId : undefined;
}

async function describe(remote: RemoteObject, owner: Owner): Promise<LiveFunction> {
	const {client, scripts} = owner;
	const objectId = remote.objectId!;
	const {internalProperties = []} = await client.send('Runtime.getProperties', {objectId, ownProperties: true});
	const internals = new Map(internalProperties.map(({name, value}) => [name, value]));
	// A bound function has the first of these, and a proxy the second.
	const inner = internals.get('[[TargetFunction]]') ?? internals.get('[[Target]]');
	if (inner?.objectId) {
		return describe(inner, owner);
	}

	const source = remote.description ?? '';
	const live: LiveFunction = {source, isClass: /^class\b/v.test(source)};
	const point = internals.get('[[FunctionLocation]]')?.value as Protocol.Debugger.Location | undefined;
	if (point) {
		const script = scripts.get(point.scriptId);
		await scripts.load(script);
		live.location = script.locate(point);
	}

	ids.set(live, {client, objectId});
	return live;
}

/** Nothing if the value is no function. A bound function or a proxy is taken for the function behind it. */
export async function describeFunction({remote, boxed}: Handle, owner: Owner): Promise<LiveFunction | undefined> {
	if (!remote.objectId) {
		return undefined;
	}

	const value = boxed ? 'this[0]' : 'this';
	const {result} = await owner.client.send('Runtime.callFunctionOn', {
		objectId: remote.objectId,
		functionDeclaration: `function () { const value = ${value}; return typeof value === "function" && value; }`,
		objectGroup,
		silent: true,
	});
	return result.objectId ? describe(result, owner) : undefined;
}
