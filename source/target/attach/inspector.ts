// Attaches to a process through Node's own inspector, with no relay in it.
import type WebSocket from 'ws';
import {builtIns, leaveExpression, type Hello} from '../../agent/protocol.js';
import {InspectorClient} from '../../inspector/client.js';
import {eagerNudge} from '../../inspector/transport.js';
import {within} from '../../support/async.js';
import {UserError} from '../../support/errors.js';
import {loggedAs} from '../../support/log.js';
import {
	Backlog, type Connection, type Exit, type Target,
} from '../target.js';
import {runThroughBoot} from './boot.js';

const greetingTime = 5000;

const identityExpression = '({pid: process.pid, argv: process.argv ?? [], flags: ""})';

/**
By the time that Node says it is ending, it may run no more JavaScript. So an `exit` listener notes the status on
itself, where it can be read without running any.
*/
const exitListener = '(() => { const note = code => { note.code = code; }; process.on("exit", note); return note; })()';
const removeExitListener = 'function () { process.off("exit", this); }';

/** It waits for a later turn, since closing the inspector from inside one of its own requests can crash Node. */
const closeInspector = `void ${builtIns}('timers').setImmediate(() => process._debugEnd())`;

async function exitCodeOf(client: InspectorClient, objectId: string): Promise<number> {
	const {result} = await client.send('Runtime.getProperties', {objectId, ownProperties: true});
	return Number(result.find(({name}) => name === 'code')?.value?.value ?? 0);
}

/** `process.pid` is not set while Node waits for a debugger, but its context's name has it, as in `node[123]`. */
async function pidOfUnstarted(client: InspectorClient): Promise<number> {
	let pid = 0;
	const unsubscribe = client.on('Runtime.executionContextCreated', ({context}) => {
		pid ||= Number(/\[(\d+)\]$/v.exec(context.name)?.[1] ?? 0);
	});
	await Promise.all([client.send('Runtime.enable'), client.send('Runtime.disable')]);
	unsubscribe();
	return pid;
}

type Greeting = Partial<Pick<Connection, 'hello' | 'bootScripts'>> & {exitListenerId?: string};

/** Learns what a relay would say in its hello, and sets the `exitListener`. */
async function greet(client: InspectorClient, bootScripts?: Connection['bootScripts']): Promise<Greeting> {
	const [identity, listener] = await Promise.all([
		client.send('Runtime.evaluate', {expression: identityExpression, returnByValue: true, silent: true}),
		client.send('Runtime.evaluate', {expression: exitListener, silent: true}),
		client.send('NodeRuntime.notifyWhenWaitingForDisconnect', {enabled: true}),
	]);
	if (identity.result.className === 'ReferenceError' && !bootScripts) {
		return greet(client, await runThroughBoot(client));
	}

	const hello = identity.result.value as Hello | undefined;
	if (hello && !hello.pid) {
		hello.pid = await pidOfUnstarted(client);
	}

	return {hello, exitListenerId: listener.result.objectId, bootScripts};
}

/** Takes out of the program all that tdbg put there. Nobody waits for the answers, as the socket closes next. */
function cleanUp(client: InspectorClient, exitListenerId: string | undefined, closesInspector: boolean): void {
	const expression = closesInspector ? `${leaveExpression}, ${closeInspector}` : leaveExpression;
	client.send('Runtime.callFunctionOn', {objectId: exitListenerId, functionDeclaration: removeExitListener})
		.catch(loggedAs('removing the exit listener'));
	client.send('Runtime.evaluate', {expression, includeCommandLineAPI: true, disableBreaks: true})
		.catch(loggedAs('removing the helper'));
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
	const greeting = await within(greetingTime, greet(client).catch(loggedAs('greeting the inspector')));
	const {hello, exitListenerId, bootScripts} = greeting ?? {};
	let isOver = false;
	const end = (): void => {
		// Node crashes if it is asked for the console's API while it is ending.
		if (!isOver) {
			exit = {kind: 'detached', lost: false};
			cleanUp(client, exitListenerId, opened);
		}

		client.close();
	};

	if (!hello || !exitListenerId) {
		end();
		throw new UserError('The inspector is there, but the program does not answer as Node does. '
			+ 'It may be blocked in a native call.');
	}

	// Node will not end while a debugger is connected.
	client.on('NodeRuntime.waitingForDisconnect', () => {
		isOver = true;
		void exitCodeOf(client, exitListenerId).catch(loggedAs('reading the exit status')).then(code => {
			exit = {kind: 'code', code: code ?? 0};
			client.close();
		});
	});
	emit({type: 'connection', connection: {client, hello, bootScripts}});
	return {listen, end, drain: async () => undefined};
}
