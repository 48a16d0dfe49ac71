// Where a live function comes from.
import type {Protocol} from 'devtools-protocol';
import type {Location} from '../../sources/script.js';
import type {Result} from '../console/console.js';
import type {Thread} from '../engine/thread.js';

export type LiveFunction = {
	thread: Thread;
	/** It lasts as long as the thread. */
	objectId: string;
	/** Its text as V8 has it. */
	source: string;
	isClass: boolean;
	/** Native code has none. */
	location?: Location;
};

async function describe(thread: Thread, {objectId, description: source = ''}: Protocol.Runtime.RemoteObject): Promise<LiveFunction> {
	const {internalProperties = []} = await thread.client.send('Runtime.getProperties', {objectId: objectId!, ownProperties: true});
	const slot = (name: string): Protocol.Runtime.RemoteObject | undefined => internalProperties.find(property => property.name === name)?.value;
	const inner = slot('[[TargetFunction]]') ?? slot('[[Target]]');
	if (inner?.objectId) {
		return describe(thread, inner);
	}

	const point = slot('[[FunctionLocation]]')?.value as Protocol.Debugger.Location | undefined;
	const script = point && thread.scripts.get(point.scriptId);
	await (script && thread.scripts.load(script));
	return {
		thread, objectId: objectId!, source, isClass: /^class\b/v.test(source), location: point && script!.locate(point),
	};
}

/** Nothing if the value is no function. A bound function or a proxy is taken for the function behind it. */
export async function liveFunction({thread, handle}: Result): Promise<LiveFunction | undefined> {
	const {objectId} = handle.remote;
	const reply = objectId && await thread.client.send('Runtime.callFunctionOn', {
		objectId, functionDeclaration: `function () { const value = this${handle.boxed ? '[0]' : ''}; return typeof value === "function" && value; }`, objectGroup: 'tdbg-functions', silent: true,
	});
	return reply && reply.result.objectId ? describe(thread, reply.result) : undefined;
}
