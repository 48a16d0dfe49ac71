// How `tdbg serve` carries every process of a program over one WebSocket.
// Each process has a channel. A message is a channel's number, a space, and JSON.
import type WebSocket from 'ws';
import type {Hello, Release} from '../../agent/protocol.js';
import {InspectorClient} from '../../inspector/client.js';
import {lazyNudge, type Receiver} from '../../inspector/transport.js';
import {Backlog, type Exit, type Target} from '../target.js';

/** The WebSocket's path. Its number is the version of what is said over it. */
export const serveResource = '/tdbg/1';

/** What the server says on channel 0. */
export type Announcement =
	| {type: 'open'; channel: number; hello: Hello; release?: Release; main?: string}
	| {type: 'close'; channel: number}
	| {type: 'exit'; exit: Exit};

export function onChannels(socket: WebSocket, listener: (channel: number, text: string) => void): void {
	socket.on('message', (data: Uint8Array) => {
		const message = data.toString();
		const space = message.indexOf(' ');
		listener(Number(message.slice(0, space)), message.slice(space + 1));
	});
}

/** The target behind a WebSocket to `tdbg serve`. */
export function servedTarget(socket: WebSocket): Target {
	const {emit, listen} = new Backlog();
	const receivers = new Map<number, Receiver>();
	let exit: Exit = {kind: 'detached', lost: true};

	const hear = (announcement: Announcement): void => {
		if (announcement.type === 'open') {
			const {channel, hello, release, main} = announcement;
			const client = new InspectorClient({
				nudgeAfter: lazyNudge,
				listen(receiver) {
					receivers.set(channel, receiver);
				},
				send(text) {
					socket.send(`${channel} ${text}`);
				},
				close() {
					receivers.delete(channel);
				},
			});
			emit({
				type: 'connection', connection: {
					client, hello, release, main,
				},
			});
		} else if (announcement.type === 'close') {
			receivers.get(announcement.channel)?.close();
		} else {
			exit = announcement.exit;
		}
	};

	onChannels(socket, (channel, text) => {
		if (channel === 0) {
			hear(JSON.parse(text) as Announcement);
		} else {
			receivers.get(channel)?.message(text);
		}
	});
	socket.on('close', () => {
		emit({type: 'exit', exit});
		for (const receiver of receivers.values()) {
			receiver.close();
		}
	}).resume();
	return {
		listen,
		drain: async () => undefined,
		end() {
			exit = {kind: 'detached', lost: false};
			socket.close();
		},
	};
}
