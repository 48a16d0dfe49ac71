import {Buffer} from 'node:buffer';
import net from 'node:net';
import {leaveExpression, summonerDescriptor} from '../../agent/protocol.js';
import {InspectorClient} from '../../inspector/client.js';
import {socketTransport} from '../../inspector/transport.js';
import {loggedAs} from '../../support/log.js';
import {
	attachedProgram, Backlog, type Exit, type Program,
} from '../target.js';

/** The program that started this tdbg, by `breakpoint()` or `tdbg/post-mortem`. They share a terminal. */
export function summonerProgram(): Program & {captureOutput: (on: boolean) => Promise<void>} {
	const {emit, listen} = new Backlog();
	const client = new InspectorClient(socketTransport(new net.Socket({fd: summonerDescriptor})));
	let exit: Exit = {kind: 'detached', lost: true};
	let isCapturing = false;
	client.on('Relay.hello', hello => {
		emit({type: 'connection', connection: {client, hello, release: {blocking: []}}});
	});
	client.on('Relay.output', ({stream, data}) => {
		emit({type: 'output', stream, data: Buffer.from(data, 'base64')});
	});
	client.on('Relay.exit', ({code}) => {
		exit = {kind: 'code', code};
	});
	void client.closed.then(() => {
		emit({type: 'exit', exit});
	});

	// The relay answers only after it has passed on all the output that it has, so this also serves as a drain.
	const sendCaptureState = async (): Promise<void> => {
		await client.send('Relay.capture', {on: isCapturing}).catch(loggedAs('capturing the program\'s output'));
	};

	return {
		...attachedProgram('this program', async () => ({
			listen,
			async drain() {
				if (isCapturing) {
					await sendCaptureState();
				}
			},
			end() {
				exit = {kind: 'detached', lost: false};
				const request = {expression: leaveExpression, includeCommandLineAPI: true, disableBreaks: true};
				client.send('Runtime.evaluate', request).catch(loggedAs('removing the helper'));
				client.close();
			},
		})),
		async captureOutput(on) {
			isCapturing = on;
			await sendCaptureState();
		},
	};
}
