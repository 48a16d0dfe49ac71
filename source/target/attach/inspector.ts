import type WebSocket from 'ws';
import {builtIns, leaveExpression, type Hello} from '../../agent/protocol.js';
import {InspectorClient} from '../../inspector/client.js';
import {eagerNudge} from '../../inspector/transport.js';
import {within} from '../../support/async.js';
import {UserError} from '../../support/errors.js';
import {
	Backlog, type Connection, type Exit, type Target,
} from '../target.js';
import {runThroughBoot} from './boot.js';

const greetingTime = 5000;

/** By the time that Node says it is ending, it may run no more JavaScript. So a listener notes the status on itself, where it can be read without any. */
const exitListener = '(() => { const note = code => { note.code = code; }; process.on("exit", note); return note; })()';

async function exitCodeOf(client: InspectorClient, objectId: string): Promise<number> {
	const {result} = await client.send('Runtime.getProperties', {objectId, ownProperties: true});
	return Number(result.find(({name}) => name === 'code')?.value?.value ?? 0);
}

/** `process.pid` is not yet set while Node waits for a debugger, but the name of its context has it, as in `node[123]`. */
async function pidOfUnstarted(client: InspectorClient): Promise<number> {
	let pid = 0;
	const unsubscribe = client.on('Runtime.executionContextCreated', ({context}) => {
		pid ||= Number(/\[(\d+)\]$/v.exec(context.name)?.[1] ?? 0);
	});
	await Promise.all([client.send('Runtime.enable'), client.send('Runtime.disable')]);
	unsubscribe();
	return pid;
}

type Greeting = Partial<Pick<Connection, 'hello' | 'bootScripts'>> & {objectId?: string};

async function greet(client: InspectorClient, bootScripts?: Connection['bootScripts']): Promise<Greeting> {
	const [identity, listener] = await Promise.all([
		client.send('Runtime.evaluate', {expression: '({pid: process.pid, argv: process.argv ?? [], flags: ""})', returnByValue: true, silent: true}),
		client.send('Runtime.evaluate', {expression: exitListener, silent: true}),
		client.send('NodeRuntime.notifyWhenWaitingForDisconnect', {enabled: true}),
	]);
	if (identity.result.className === 'ReferenceError' && !bootScripts) {
		return greet(client, await runThroughBoot(client));
	}

	const hello = identity.result.value as Hello | undefined;
	return {hello: hello && {...hello, pid: hello.pid || await pidOfUnstarted(client)}, objectId: listener.result.objectId, bootScripts};
}

/** A process behind Node's own WebSocket. If tdbg `opened` the inspector, it closes it again. */
export async function inspectorTarget(socket: WebSocket, opened: boolean): Promise<Target> {
	const {emit, listen} = new Backlog();
	const client = new InspectorClient({
		nudgeAfter: eagerNudge,
		listen(receiver) {
			socket.on('message', (data: Uint8Array) => {
				receiver.message(data.toString());
			}).on('close', receiver.close).resume();
		},
		send(text) {
			socket.send(text);
		},
		close() {
			socket.close();
		},
	});

	let exit: Exit = {kind: 'detached', lost: true};
	void client.closed.then(() => {
		emit({type: 'exit', exit});
	});
	const {hello, objectId, bootScripts} = await within(greetingTime, greet(client).catch(() => undefined)) ?? {};
	let isOver = false;
	const end = (): void => {
		// Node crashes if it is asked for the console's API while it is ending.
		if (!isOver) {
			// Closing the inspector from inside one of its own requests can crash Node.
			const expression = leaveExpression + (opened ? `, void ${builtIns}('timers').setImmediate(() => process._debugEnd())` : '');
			exit = {kind: 'detached', lost: false};
			client.send('Runtime.callFunctionOn', {objectId, functionDeclaration: 'function () { process.off("exit", this); }'}).catch(() => undefined);
			client.send('Runtime.evaluate', {expression, includeCommandLineAPI: true, disableBreaks: true}).catch(() => undefined);
		}

		client.close();
	};

	if (!hello || !objectId) {
		end();
		throw new UserError('The inspector is there, but the program does not answer as Node does. It may be blocked in a native call.');
	}

	// Node will not end while a debugger is connected.
	client.on('NodeRuntime.waitingForDisconnect', () => {
		isOver = true;
		void exitCodeOf(client, objectId).catch(() => 0).then(code => {
			exit = {kind: 'code', code};
			client.close();
		});
	});
	emit({type: 'connection', connection: {client, hello, bootScripts}});
	return {listen, end, drain: async () => undefined};
}
