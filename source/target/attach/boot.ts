import type {Protocol} from 'devtools-protocol';
import type {InspectorClient} from '../../inspector/client.js';
import {defer} from '../../support/async.js';

/**
A Node that was built without a startup snapshot waits for its debugger before it has made `process`.
This runs it to where any other Node waits, and leaves it paused there. Gives the scripts that V8 reported on the way,
and will not report again.
*/
export async function runThroughBoot(client: InspectorClient): Promise<Protocol.Debugger.ScriptParsedEvent[]> {
	const scripts: Protocol.Debugger.ScriptParsedEvent[] = [];
	const arrival = defer();
	const subscriptions = [
		client.on('Debugger.scriptParsed', script => {
			scripts.push(script);
		}),
		client.on('Debugger.paused', () => {
			arrival.resolve();
		}),
	];
	const [, {breakpointId}] = await Promise.all([
		client.send('Debugger.enable', {}),
		client.send('Debugger.setBreakpointByUrl', {urlRegex: '^node:internal/main/', lineNumber: 0}),
	]);
	await client.send('Runtime.runIfWaitingForDebugger');
	await arrival.promise;
	await client.send('Debugger.removeBreakpoint', {breakpointId});
	for (const unsubscribe of subscriptions) {
		unsubscribe();
	}

	return scripts;
}
