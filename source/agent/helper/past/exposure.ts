// Says which objects unrecorded code could reach. Where no fact vouches for a value of one, it is marked as not
// recorded. Any other object has been written only by recorded code.
import {types} from 'node:util';
import type {Recorder} from '../../recorder/recorder.js';
import {isReference, type Reference} from '../reflect.js';
import type {Subject} from './history.js';
import type {EventWindow} from './window.js';

const mostFollowed = 500_000;

export class Exposure {
	/** For each object that was handed over with no snapshot, or that one of those leads to: the address of that. */
	#unwatched: Map<Reference, number> | undefined;
	/** The address from which there were too many of those to follow. */
	#overflow = Infinity;
	readonly #lastForeign: number;

	/** `exposedEvents` gives the addresses of the events of the kind `exposed`, oldest first. */
	constructor(
		private readonly window: EventWindow,
		private readonly recorder: Recorder,
		private readonly exposedEvents: () => number[],
	) {
		const position = recorder.boundary.lastForeignPosition;
		this.#lastForeign = position === Infinity ? Infinity : window.addressOf(position);
	}

	/** Whether its state is kept by unrecorded code, or by another thread. */
	isForeign(object: Reference): boolean {
		const bytes = ArrayBuffer.isView(object) ? this.recorder.snapshots.extentOf(object).buffer : object;
		return types.isSharedArrayBuffer(bytes) || this.recorder.callees.isOfForeignClass(object);
	}

	isExposed(object: Reference): boolean {
		return this.isForeign(object) || this.#exposedFrom(object) < Infinity;
	}

	hasForeignCodeRunAfter(address: number): boolean {
		return this.#lastForeign >= address;
	}

	questionsAbout(object: Reference): Pick<Subject, 'mayHaveBeenWritten' | 'isExposed'> {
		const isForeign = this.isForeign(object);
		const exposedFrom = this.#exposedFrom(object);
		const wasSeen = this.recorder.sightings.firstSightOf(object) !== undefined;
		return {
			isExposed: () => isForeign || exposedFrom < Infinity || wasSeen,
			mayHaveBeenWritten: (from, to, key) => {
				// Only its own class can write a private field.
				const isPrivate = typeof key === 'string' && key.startsWith('#');
				return isForeign || (!isPrivate && exposedFrom < to && this.hasForeignCodeRunAfter(from));
			},
		};
	}

	/** A first sight that is kept has a snapshot, and so needs no suspicion. */
	#exposedFrom(object: Reference): number {
		const position = this.recorder.sightings.firstSightOf(object);
		if (position !== undefined && this.window.addressOf(position) < 0) {
			return -Infinity;
		}

		this.#unwatched ??= this.#followUnwatched();
		return this.#unwatched.get(object) ?? this.#overflow;
	}

	#followUnwatched(): Map<Reference, number> {
		const {window, recorder: {snapshots, callees}} = this;
		const found = new Map<Reference, number>();
		for (const address of this.exposedEvents()) {
			const queue = [window.valueAt(address, 0)];
			for (const [index, object] of queue.entries()) {
				if (typeof object !== 'object' || !object || found.has(object) || !isPlainToRead(object)) {
					continue;
				}

				found.set(object, address);
				const isEntered = !ArrayBuffer.isView(object) && (index === 0 || !callees.isOfForeignClass(object));
				const snapshot = isEntered ? snapshots.of(object, mostFollowed) : undefined;
				for (const value of snapshot && 'keys' in snapshot ? [...snapshot.values, ...snapshot.keys] : []) {
					if (isReference(value)) {
						queue.push(value);
					}
				}

				if (found.size > mostFollowed) {
					this.#overflow = address;
					return found;
				}
			}
		}

		return found;
	}
}

function isPlainToRead(object: Reference): boolean {
	return !types.isProxy(object) && !types.isModuleNamespaceObject(object);
}
