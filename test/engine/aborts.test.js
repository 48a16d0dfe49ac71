// Node aborts a process if an inspector message reaches one of its threads while that is being taken down.
// That moment is too short to hit at will, so these tests take the debugger's place at the socket, and check what
// avoids it.
import {EventEmitter, once} from 'node:events';
import net from 'node:net';
import path from 'node:path';
import test from 'ava';
import {phase, sharedKey, slot} from '../../source/agent/protocol.js';
import {InspectorClient} from '../../source/inspector/client.js';
import {socketTransport} from '../../source/inspector/transport.js';
import {watchWorkers} from '../../source/inspector/workers.js';
import {root, waitFor} from '../helpers/process.js';
import {project, Running, runtime} from '../helpers/tdbg.js';

/** Starts a program under the preload, and gives the socket of its relay. */
async function underRelay(t, code) {
	const cwd = project(t, {'app.js': code});
	const address = path.join(cwd, 'relay');
	const server = net.createServer().listen(address);
	t.teardown(() => server.close());
	const command = [runtime, '--require', path.join(root, 'dist/agent/preload.cjs'), 'app.js'];
	const program = new Running(t, command, {cwd, env: {TDBG_SOCKET: address}});
	const [socket] = await once(server, 'connection');
	return {program, socket};
}

// This program's main thread stays away from the event loop, so the inspector may still have messages for the relay.
// It tells whether the relay's thread then ends, or waits.
const outlastsRelay = String.raw`const threads = () => require('node:fs').readdirSync('/proc/self/task').length;
	const shared = require('node:worker_threads').getEnvironmentData('${sharedKey}');
	const before = threads();
	require('node:fs').writeSync(1, 'ready\n');
	Atomics.wait(shared, ${slot.phase}, ${phase.released});
	let relay;
	while (!relay) {
		relay = threads() < before ? 'was taken down' : Atomics.notify(shared, ${slot.phase}) > 0 && 'waits';
	}
	console.log('The relay', relay);`;

test.serial('a relay that has ended keeps its thread for as long as the main thread may send to it', async t => {
	const {program, socket} = await underRelay(t, outlastsRelay);
	socket.resume().write(`${JSON.stringify({id: 1, method: 'Relay.release', params: {blocking: []}})}\n`);
	await program.says(/ready/v);
	socket.write('This is no JSON, and ends the relay.\n');
	t.like(await program.exit(), {status: 0, stdout: 'ready\nThe relay waits\n', stderr: ''});
});

test.serial('a worker that was let go, and so may be ending, is sent nothing while its answer is late', async t => {
	const {program, socket} = await underRelay(t, 'new (require("worker_threads").Worker)("", {eval: true});\n');
	const transport = socketTransport(socket);
	const events = new EventEmitter();
	const sent = [];
	const parent = new InspectorClient({
		...transport,
		send(text) {
			sent.push(JSON.parse(text));
			transport.send(text);
			events.emit('sent');
		},
	});
	const arrival = once(events, 'worker');
	await watchWorkers(parent, client => events.emit('worker', client));
	await parent.send('Relay.release', {blocking: []});
	const [worker] = await arrival;

	program.child.kill('SIGSTOP');
	t.teardown(() => program.child.kill('SIGCONT'));
	sent.length = 0;
	const answer = Promise.allSettled([worker.send('Runtime.runIfWaitingForDebugger')]);
	await waitFor(events, 'sent', () => sent.length >= 6, () => 'nudges');
	const envelopes = sent.filter(({method}) => method === 'NodeWorker.sendMessageToWorker');
	const toWorker = envelopes.map(({params}) => JSON.parse(params.message).method);
	t.deepEqual(toWorker, ['Runtime.runIfWaitingForDebugger']);

	program.child.kill('SIGCONT');
	await answer;
	t.like(await program.exit(), {status: 0, stderr: ''});
});
