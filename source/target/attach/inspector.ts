import type WebSocket from 'ws';
import {builtIns, leaveExpression, type Hello} from '../../agent/protocol.js';
import {InspectorClient} from '../../inspector/client.js';
import {eagerNudge} from '../../inspector/transport.js';
import {within} from '../../support/async.js';
import {UserError} from '../../support/errors.js';
import {Backlog, type Exit, type Target} from '../target.js';

const greetingTime = 5000;

async function valueOf<Value>(client: InspectorClient, expression: string): Promise<Value | undefined> {
	const {result} = await client.send('Runtime.evaluate', {expression, returnByValue: true, includeCommandLineAPI: true, silent: true});
	return result.value as Value | undefined;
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
	// Node will not end while a debugger is connected.
	client.on('NodeRuntime.waitingForDisconnect', () => {
		void valueOf<number>(client, 'Number(process.exitCode ?? 0)').catch(() => undefined).then(code => {
			exit = {kind: 'code', code: code ?? 0};
			client.close();
		});
	});

	const end = (): void => {
		exit = {kind: 'detached', lost: false};
		const closing = opened ? `, ${builtIns}('process')._debugEnd()` : '';
		client.send('Runtime.evaluate', {expression: leaveExpression + closing, includeCommandLineAPI: true, disableBreaks: true}).catch(() => undefined);
		client.close();
	};

	client.send('NodeRuntime.notifyWhenWaitingForDisconnect', {enabled: true}).catch(() => undefined);
	const hello = await within(greetingTime, valueOf<Hello>(client, '({pid: process.pid, argv: process.argv ?? [], execArgv: process.execArgv ?? []})'));
	if (!hello) {
		end();
		throw new UserError('The inspector is there, but the program does not answer as Node does. It may be blocked in a native call.');
	}

	emit({type: 'connection', connection: {client, hello}});
	return {listen, end, drain: async () => undefined};
}
