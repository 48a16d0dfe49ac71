// The probes that run just before a call. Each is wrapped around the last argument, which it gives back. `root` leads
// to the callee, and the earlier arguments follow it.
/* eslint-disable max-params -- a probe allocates nothing on its quick path */
import {mutatorNames} from '../../protocol-sites.js';
import type {CallSites, Given} from '../call-sites.js';
import type {Recorder} from '../recorder.js';

/** As in frames.ts, what the quickest probe uses comes as parameters. */
function callingOver(attention: Uint8Array, known: unknown[], callSites: CallSites) {
	return <Value>(site: number, last: Value, root: unknown, a?: unknown, b?: unknown, c?: unknown): Value => {
		if (attention[site] !== 0 && known[site] !== root) {
			callSites.examine(site, root, last, a, b, c);
		}

		return last;
	};
}

export function callProbes({callSites, quickMutators, known}: Recorder) {
	const calling = callingOver(callSites.attention, known.bySite, callSites);
	const isMutatorName = mutatorNames.has.bind(mutatorNames);

	function mutating<Value>(site: number, last: Value, receiver: unknown, a?: Given, b?: Given, c?: Given): Value {
		if (!quickMutators.log(site, receiver, last, a)) {
			callSites.examine(site, receiver, last, a, b, c);
		}

		return last;
	}

	function callingKey<Value>(
		site: number,
		last: Value,
		receiver: unknown,
		key: unknown,
		a?: Given,
		b?: Given,
		c?: Given,
	): Value {
		if (callSites.attention[site] !== 0 || isMutatorName(key)) {
			callSites.examine(site, receiver, last, a, b, c, key);
		}

		return last;
	}

	return {
		calling,
		mutating,
		callingKey,
		/** These three are for a call with no argument. They are wrapped around its receiver, or its key. */
		callingAlone: <Value>(site: number, receiver: Value): Value => calling(site, receiver, receiver),
		mutatingAlone: <Value>(site: number, receiver: Value): Value => mutating(site, receiver, receiver),
		callingKeyAlone: <Key>(site: number, receiver: unknown, key: Key): Key => callingKey(site, key, receiver, key),
	};
}
