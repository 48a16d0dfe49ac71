import type {Socket} from 'node:net';
import type WebSocket from 'ws';
import type {Hello, Release} from '../../agent/protocol.js';
import {socketTransport, type Transport} from '../../inspector/transport.js';
import {onChannels, type Announcement} from '../attach/channels.js';

type Relay = {
	transport: Transport;
	hello?: Hello;
	isHeld: boolean;
	/** Until the relay confirms a reset, what it says is meant for the client that left. */
	resets: number;
};

const release: Release = {blocking: []};
const resetId = -1;

/** Joins the relays of a served program to whichever client is attached. */
export class Switchboard {
	readonly #relays = new Map<number, Relay>();
	#lastChannel = 0;
	#client: WebSocket | undefined;

	/** While `waits`, the program is held until a client comes. */
	constructor(private waits: boolean, private readonly main?: string) {}

	get isTaken(): boolean {
		return this.#client !== undefined;
	}

	addRelay(socket: Socket): void {
		const channel = ++this.#lastChannel;
		const relay: Relay = {transport: socketTransport(socket), isHeld: true, resets: 0};
		this.#relays.set(channel, relay);
		relay.transport.listen({
			message: text => {
				if (!relay.hello) {
					relay.hello = (JSON.parse(text) as {params: Hello}).params;
					this.#offer(channel, relay);
				} else if (relay.resets > 0) {
					relay.resets -= Number(text.startsWith(`{"id":${resetId},`));
				} else {
					this.#client?.send(`${channel} ${text}`);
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
		this.waits = false;
		onChannels(client, (channel, text) => {
			const relay = this.#relays.get(channel);
			if (relay) {
				relay.isHeld &&= !text.includes('"method":"Relay.release"');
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

	#offer(channel: number, relay: Relay): void {
		const {hello, isHeld} = relay;
		if (hello && this.#client) {
			this.announce({
				type: 'open', channel, hello, release: isHeld ? release : undefined, main: isHeld && channel === 1 ? this.main : undefined,
			});
		} else if (hello && !this.waits) {
			this.#letRun(relay);
		}
	}

	/** Drops the last client's breakpoints, and resumes whatever it left paused or held. */
	#letRun(relay: Relay): void {
		relay.isHeld = false;
		relay.resets++;
		relay.transport.send(JSON.stringify({id: resetId, method: 'Relay.reset'}));
	}
}
