import type {Socket} from 'node:net';
import type WebSocket from 'ws';
import type {Hello, Release} from '../../agent/protocol.js';
import {socketTransport, type Transport} from '../../inspector/transport.js';
import {onChannels, type Announcement} from '../attach/channels.js';

type Relay = {
	transport: Transport;
	hello?: Hello;
	/** Whether the relay still keeps its program from starting. */
	awaitsRelease: boolean;
	/** Until the relay confirms a reset, what it says is meant for the client that left. */
	pendingResets: number;
};

const release: Release = {blocking: []};
const resetId = -1;

/** Joins the relays of a served program to whichever client is attached, each on a channel of its own. */
export class RelayMultiplexer {
	readonly #relays = new Map<number, Relay>();
	#lastChannel = 0;
	#client: WebSocket | undefined;

	/** With `waitsForClient`, the program does not start until the first client has come. */
	constructor(private waitsForClient: boolean, private readonly main?: string) {}

	get hasClient(): boolean {
		return this.#client !== undefined;
	}

	addRelay(socket: Socket): void {
		const channel = ++this.#lastChannel;
		const relay: Relay = {transport: socketTransport(socket), awaitsRelease: true, pendingResets: 0};
		this.#relays.set(channel, relay);
		relay.transport.listen({
			message: text => {
				if (!relay.hello) {
					relay.hello = (JSON.parse(text) as {params: Hello}).params;
					this.#offer(channel, relay);
				} else if (relay.pendingResets === 0) {
					this.#client?.send(`${channel} ${text}`);
				} else if (text.startsWith(`{"id":${resetId},`)) {
					relay.pendingResets--;
				}
			},
			close: () => {
				this.#relays.delete(channel);
				this.announce({type: 'close', channel});
			},
		});
	}

	addClient(client: WebSocket): void {
		this.#client = client;
		this.waitsForClient = false;
		onChannels(client, (channel, text) => {
			const relay = this.#relays.get(channel);
			if (relay) {
				relay.awaitsRelease &&= !text.includes('"method":"Relay.release"');
				relay.transport.send(text);
			}
		});
		client.on('error', () => {
			client.terminate();
		}).on('close', () => {
			this.#client = undefined;
			for (const relay of this.#relays.values()) {
				this.#letRun(relay);
			}
		});
		for (const [channel, relay] of this.#relays) {
			this.#offer(channel, relay);
		}
	}

	announce(announcement: Announcement): void {
		this.#client?.send(`0 ${JSON.stringify(announcement)}`);
	}

	/** Tells the client of a relay that has said hello. With no client to wait for, lets its program run. */
	#offer(channel: number, relay: Relay): void {
		const {hello, awaitsRelease} = relay;
		if (hello && this.#client) {
			this.announce({
				type: 'open',
				channel,
				hello,
				release: awaitsRelease ? release : undefined,
				main: awaitsRelease && channel === 1 ? this.main : undefined,
			});
		} else if (hello && !this.waitsForClient) {
			this.#letRun(relay);
		}
	}

	/** Drops the last client's breakpoints, and resumes whatever it left paused or waiting to start. */
	#letRun(relay: Relay): void {
		relay.awaitsRelease = false;
		relay.pendingResets++;
		relay.transport.send(JSON.stringify({id: resetId, method: 'Relay.reset'}));
	}
}
