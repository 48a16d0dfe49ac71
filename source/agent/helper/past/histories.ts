// Finds the events of each object, and keeps the histories that have been made from them.
import {types} from 'node:util';
import {kind, type ScopeRecord} from '../../protocol-sites.js';
import {absent} from '../../recorder/markers.js';
import type {Recorder} from '../../recorder/recorder.js';
import {ownValueOf} from '../../recorder/snapshots.js';
import {isIndex} from '../../recorder/writes.js';
import {notRecorded} from '../absent.js';
import {ownPrivateFieldsOf} from '../hidden.js';
import {siteInfo} from '../recording-state.js';
import {describe, type Reference} from '../reflect.js';
import {BytePast} from './byte-past.js';
import {Exposure} from './exposure.js';
import {History, type Subject} from './history.js';
import type {Writes} from './index-tables.js';
import {KeyedPast} from './keyed-past.js';
import type {EventWindow} from './window.js';

/** A variable that a module exports and assigns. */
export type Exported = {record: ScopeRecord; slot: number; names: string[]};

export const isPrivateName = (key: unknown): key is string => typeof key === 'string' && key.startsWith('#');

const collectionKinds = [
	[types.isMap, Map], [types.isSet, Set], [types.isWeakMap, WeakMap], [types.isWeakSet, WeakSet],
] as const;

/** The prototype whose methods work on a collection, whichever context it is of. */
export function collectionPrototypeOf(object: Reference): Map<unknown, unknown> | undefined {
	const [, Kind] = collectionKinds.find(([test]) => test(object)) ?? [];
	return Kind?.prototype as Map<unknown, unknown> | undefined;
}

function propertiesSubject(object: Reference): Pick<Subject, 'presentValue' | 'presentKeys' | 'isListed'> {
	const isArray = Array.isArray(object);
	let fields: Map<string, unknown> | undefined;
	return {
		presentValue(key) {
			if (isPrivateName(key) && !Object.hasOwn(object, key)) {
				fields ??= ownPrivateFieldsOf(object);
				if (!fields) {
					return notRecorded;
				}

				return fields.has(key) ? fields.get(key) : absent;
			}

			return typeof key === 'number' && key < 0 ? absent : ownValueOf(object, key);
		},
		presentKeys() {
			const keys = types.isTypedArray(object) ? [] : Reflect.ownKeys(object);
			return isArray ? keys.map(key => isIndex(key) ? Number(key) : key) : keys;
		},
		isListed(key) {
			if (isArray) {
				return typeof key === 'number' || key === 'length';
			}

			return typeof key === 'string' && !isPrivateName(key) && describe(object, key)?.enumerable !== false;
		},
	};
}

function entriesSubject(collection: Reference): Pick<Subject, 'presentValue' | 'presentKeys' | 'isListed'> {
	const prototype = collectionPrototypeOf(collection)!;
	return {
		presentValue(key) {
			if (!prototype.has.call(collection, key)) {
				return absent;
			}

			return 'get' in prototype ? prototype.get.call(collection, key) : key;
		},
		presentKeys: () => 'keys' in prototype ? [...prototype.keys.call(collection)] : [],
		isListed: () => true,
	};
}

export class Histories {
	readonly exposure: Exposure;
	/** For `prototypeForCopyOf`. */
	readonly shadowPrototypes = new Map<Reference, Reference>();
	/** The number of each object's last event. A typed array's bytes are its buffer's. */
	#lastEvents: Map<unknown, number> | undefined;
	readonly #exposed: number[] = [];
	readonly #exported = new Map<number, ScopeRecord>();
	readonly #properties = new Map<Reference, KeyedPast>();
	readonly #entries = new Map<Reference, KeyedPast>();
	readonly #bytes = new Map<Reference, BytePast>();

	constructor(readonly window: EventWindow, private readonly writes: Writes, readonly recorder: Recorder) {
		this.exposure = new Exposure(window, recorder, () => {
			this.#index();
			return this.#exposed;
		});
	}

	/** The addresses of an object's events, latest first. */
	eventsOf(object: unknown): number[] {
		const addresses: number[] = [];
		for (let write = this.#index().get(object) ?? 0; write > 0; write = this.writes.previous[write]!) {
			addresses.push(this.writes.addresses[write]!);
		}

		return addresses;
	}

	/** False if the object is surely as it was at an address, which is far quicker to know than its history. */
	mayHaveChanged(object: Reference, address: number): boolean {
		const buffer = this.#bufferOf(object);
		return this.#index().has(object)
			|| this.#index().has(buffer)
			|| this.window.gapsBetween(address, Infinity).length > 0
			|| this.exposure.isExposed(object);
	}

	/**
	Whether a property has its value from a literal before an address, and nothing else has happened to the object. A
	search asks that of thousands of objects, and could not make a history for each.
	*/
	isAsInLiteral(object: Reference, key: unknown, address: number): boolean {
		const {window, writes} = this;
		const write = this.#index().get(object) ?? 0;
		const bornAt = writes.addresses[write]!;
		if (write === 0 || writes.previous[write] !== 0 || bornAt >= address || Array.isArray(object)) {
			return false;
		}

		const {kind: eventKind, keys} = siteInfo(window.siteAt(bornAt));
		const place = eventKind === kind.literal ? keys?.lastIndexOf(key as string) ?? -1 : -1;
		const values = place === -1 ? undefined : window.valueAt(bornAt, 1);
		return Array.isArray(values) && Object.is(values[place], ownValueOf(object, key));
	}

	/** The exported variables that are written in the log. */
	exported(): Exported[] {
		this.#index();
		return [...this.#exported].flatMap(([site, record]) => {
			const {slot, scope, name} = siteInfo(site);
			const names = this.#exportedNames(scope, name);
			return names ? [{record, slot: slot!, names}] : [];
		});
	}

	propertiesOf(object: Reference): KeyedPast {
		return this.#keyed(this.#properties, object, false);
	}

	entriesOf(collection: Reference): KeyedPast {
		return this.#keyed(this.#entries, collection, true);
	}

	/** For a buffer, or for one of its views. */
	bytesOf(object: Reference): BytePast {
		let past = this.#bytes.get(object);
		if (!past) {
			const buffer = this.#bufferOf(object) as ArrayBufferLike;
			past = new BytePast(buffer, this.window, this.eventsOf(buffer), presentValue => new History({
				presentValue, presentKeys: () => [], isListed: () => false, ...this.exposure.questionsAbout(object),
			}, this.window));
			this.#bytes.set(object, past);
		}

		return past;
	}

	#exportedNames(start: number, name: string | undefined): string[] | undefined {
		const {scopes} = this.recorder.table;
		for (let scope = scopes[start]; scope; scope = scopes[scope.parent ?? -1]) {
			const binding = scope.bindings.find(candidate => candidate.name === name);
			if (binding) {
				return binding.exported;
			}
		}

		return undefined;
	}

	#keyed(known: Map<Reference, KeyedPast>, object: Reference, areEntries: boolean): KeyedPast {
		let past = known.get(object);
		if (!past) {
			const subject = areEntries ? entriesSubject(object) : propertiesSubject(object);
			const history = new History({...subject, ...this.exposure.questionsAbout(object)}, this.window);
			// A buffer also has the events of its views, whose keys are not its own.
			const isOwn = (address: number): boolean => this.window.valueAt(address, 0) === object;
			const events = this.eventsOf(object);
			const own = types.isAnyArrayBuffer(object) ? events.filter(address => isOwn(address)) : events;
			past = new KeyedPast(history, {object, areEntries}, this.window, own);
			known.set(object, past);
		}

		return past;
	}

	#bufferOf(object: Reference): Reference {
		return ArrayBuffer.isView(object) ? this.recorder.snapshots.extentOf(object).buffer : object;
	}

	/** Links each event to the one before it of the same object. */
	#index(): Map<unknown, number> {
		if (this.#lastEvents) {
			return this.#lastEvents;
		}

		const {window, writes: {addresses, previous, length}, recorder: {table: {kinds}}} = this;
		const lastEvents = new Map<unknown, number>();
		for (let write = 1; write < length; write++) {
			const address = addresses[write]!;
			const site = window.siteAt(address);
			const eventKind = kinds[site]!;
			const written = window.valueAt(address, 0) as Reference;
			if (eventKind === kind.exposed) {
				this.#exposed.push(address);
			} else if (eventKind !== kind.local) {
				const isByName = eventKind === kind.property || eventKind === kind.shared;
				const target = isByName ? written : this.#bufferOf(written);
				previous[write] = lastEvents.get(target) ?? 0;
				lastEvents.set(target, write);
			}

			if (eventKind === kind.shared && (written as ScopeRecord)[0] === undefined) {
				this.#exported.set(site, written as ScopeRecord);
			}
		}

		this.#lastEvents = lastEvents;
		return lastEvents;
	}
}
