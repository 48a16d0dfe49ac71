// Finds where a built-in has put a value in the place of an equal one. That changes nothing, so a history leaves it
// out, but the value has another origin from then on.
import {kind} from '../../protocol-sites.js';
import type {KeyedSnapshot, Snapshot} from '../../recorder/snapshots.js';
import {isIndex} from '../../recorder/writes.js';
import type {Reference} from '../reflect.js';
import {isMove, spliceAt} from './splices.js';
import type {Arrival, Storage} from './storage.js';
import type {Timeline} from './timeline.js';

/** One that `isDoubtful` is the call of a built-in, such as `sort`, that may also have left the value where it was. */
export type Delivery = Arrival & {isDoubtful?: boolean};

const knownEvents = new WeakMap<Timeline, Map<Reference, number[]>>();

/** The addresses at which built-ins have moved or rewritten parts of an object, latest first. */
function bulkEventsOf(timeline: Timeline, holder: Reference): number[] {
	const {window, histories} = timeline;
	const known = knownEvents.get(timeline) ?? new Map<Reference, number[]>();
	const addresses = known.get(holder) ?? histories.eventsOf(holder).filter(address => {
		const splice = spliceAt(window, address);
		return splice ? isMove(splice) : window.siteAt(address) === kind.rewritten;
	});
	knownEvents.set(timeline, known.set(holder, addresses));
	return addresses;
}

function countOf(value: unknown, {keys, values}: KeyedSnapshot): number {
	return values.filter((other, index) => keys[index] !== 'length' && Object.is(other, value)).length;
}

/** Nothing if the event at the address has not written to the storage. */
function deliveryAt({window}: Timeline, {holder, key}: Storage, address: number): Delivery | undefined {
	const write: Delivery = {how: 'write', from: address, to: address};
	const splice = spliceAt(window, address);
	if (splice) {
		return isIndex(String(key)) && Number(key) >= splice.start ? write : undefined;
	}

	const after = window.valueAt(address, 2) as Snapshot | undefined;
	if (!after || 'bytes' in after || after.areEntries || (key === 'length' && Array.isArray(holder))) {
		return undefined;
	}

	const index = after.keys.findIndex(other => other === key || String(other) === String(key));
	if (index === -1) {
		return undefined;
	}

	// A snapshot of some keys has just those that the built-in writes.
	if (!after.isWhole) {
		return write;
	}

	// An element that has no equal among the others has stayed in its place. A lone one may have been filled in.
	const before = window.valueAt(address, 1) as KeyedSnapshot;
	const hasEqual = [before, after].some(snapshot => countOf(after.values[index], snapshot) > 1);
	const hasOthers = after.keys.filter(other => other !== 'length').length > 1;
	const hasStayed = Array.isArray(holder) && hasOthers && !hasEqual;
	return hasStayed ? undefined : {...write, isDoubtful: true};
}

/** How a storage last got a value before an address, even an equal one. Those before `since` may be missed. */
export function lastDelivery(timeline: Timeline, storage: Storage, address: number, since = 0): Delivery | undefined {
	const [arrival] = storage.arrivals(address);
	const earliest = Math.max(arrival?.to ?? 0, since);
	for (const event of storage.holder ? bulkEventsOf(timeline, storage.holder) : []) {
		if (event <= earliest) {
			break;
		}

		const delivery = event < address ? deliveryAt(timeline, storage, event) : undefined;
		if (delivery) {
			return delivery;
		}
	}

	return arrival;
}
