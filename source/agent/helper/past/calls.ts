// The calls of a timeline: who made each, how it ended, and what its slots held.
/* eslint-disable no-bitwise -- a token is a position cut by a mask */
import {
	field, firstSlot, type ScopeRecord,
} from '../../protocol-sites.js';
import type {Recorder} from '../../recorder/recorder.js';
import {tokenMask} from '../../recorder/site-table.js';
import {siteInfo} from '../recording-state.js';
import type {Decoder} from './decoder.js';
import {ending, type Runs} from './index-tables.js';
import {countBelow} from './search.js';
import type {EventWindow} from './window.js';

/** The values that a slot has had, oldest first, with the address from which it had each. See `valueIn`. */
export type SlotValues = {addresses: number[]; values: unknown[]; lastCount: number};

/** How a call has ended. `address` is that of the event which has the value. */
export type Outcome =
	| {kind: 'returned'; value: unknown; address: number}
	| {kind: 'threw'; address: number | undefined; isSure: boolean}
	| {kind: 'suspended'; operand: unknown}
	| {kind: 'running' | 'unknown'};

const mostIndexedCalls = 1000;
/** In slots of the log. */
const longestShortCall = 2000;
const mostThrows = 10_000;

/** A search reads a slot at rising addresses, so the value that was read last and the next one are tried first. */
function valueIn(list: SlotValues, address: number): unknown {
	const {addresses, lastCount} = list;
	const count = addresses[lastCount]! < address ? lastCount + 1 : lastCount;
	const isRight = addresses[count - 1]! < address && addresses[count]! >= address;
	list.lastCount = isRight ? count : countBelow(addresses, address);
	return list.values[list.lastCount - 1];
}

export class Calls {
	readonly runs: Runs;
	readonly #slotsByCall = new Map<number, SlotValues[]>();
	#lastFound = 0;

	constructor(
		private readonly decoded: Decoder,
		private readonly window: EventWindow,
		private readonly recorder: Recorder,
	) {
		this.runs = decoded.runs;
		this.#mendCallers();
	}

	/**
	The log ends with some runs under way. Those that V8's stack lacks were ended by errors. `live` has the entries of
	the recorded functions on that, innermost first.
	*/
	noteLive(live: number[]): void {
		const {runs, decoded, window} = this;
		const lastThrow = decoded.throws.at(-1) ?? -1;
		let next = 0;
		for (const run of decoded.stack.splice(0).toReversed()) {
			const found = live.indexOf(runs.entries[runs.calls[run]!]!, next);
			if (found !== -1) {
				next = found + 1;
			} else if (lastThrow > runs.starts[run]!) {
				runs.endings[run] = ending.unwound;
				decoded.unwoundBy.set(run, window.end);
			}
		}

		this.#mendCallers();
	}

	/** The call that has a token, or 0 if none of its events is kept. */
	withToken(token: number): number {
		const {runs, window} = this;
		if (runs.tokens[this.#lastFound] === token) {
			return this.#lastFound;
		}

		// A token is the low bits of the position at which its call's entry starts.
		const now = this.recorder.log.position;
		const address = window.addressOf(now - (((now & tokenMask) - token) & tokenMask));
		const run = countBelow(runs.starts, address, runs.length);
		return runs.tokens[run] === token && runs.calls[run] === run ? run : this.decoded.olderCalls.get(token) ?? 0;
	}

	/** Its token, which is also the quickest to find again. */
	tokenOf(call: number): number {
		this.#lastFound = call;
		return this.runs.tokens[call]!;
	}

	ownRecordOf(call: number): ScopeRecord | undefined {
		return this.decoded.ownRecords.get(call);
	}

	/** The call that a run's caller is a run of. */
	callerOf(run: number): number {
		return this.runs.calls[this.runs.callers[run]!]!;
	}

	/** The last run of a call to have begun by an address. */
	runAt(call: number, address: number): number {
		let run = this.runs.lastRuns[call]!;
		while (run && this.runs.starts[run]! > address) {
			run = this.runs.previous[run]!;
		}

		return run;
	}

	/** The site at which a call is suspended at an address, or 0 if it is not. */
	suspensionAt(call: number, address: number): number {
		const {endings, lastEvents} = this.runs;
		const run = this.runAt(call, address);
		const {moments} = this.decoded;
		if (endings[run] !== ending.suspended || lastEvents[run]! > address) {
			return 0;
		}

		let moment = countBelow(moments.addresses, lastEvents[run]!, moments.length) - 1;
		while (moment > 0 && moments.runs[moment] !== run) {
			moment--;
		}

		return Math.max(moments.codes[moment]!, ~moments.codes[moment]!);
	}

	outcomeOf(call: number): Outcome {
		const {runs, window, decoded} = this;
		const run = runs.lastRuns[call]!;
		const address = runs.lastEvents[run]!;
		switch (runs.endings[run]) {
			case ending.returned: {
				return {kind: 'returned', value: window.valueAt(address, 0), address};
			}

			case ending.suspended: {
				return {kind: 'suspended', operand: window.valueAt(address, 1)};
			}

			case ending.unwound: {
				return {kind: 'threw', ...this.#throwThatEnded(run, decoded.unwoundBy.get(run)!)};
			}

			default: {
				return {kind: runs.endings[run] === ending.none ? 'running' : 'unknown'};
			}
		}
	}

	/** What a slot of a call that cannot be suspended held at an address. */
	valueAt(call: number, slot: number, address: number): unknown {
		const {runs, window, decoded: {writes, checkpoints}} = this;
		const entry = runs.entryEvents[call]!;
		// A search reads thousands of short calls once each. To go through their writes is quicker than to index them.
		const isShort = entry >= 0 && runs.lastEvents[call]! - entry < longestShortCall;
		if (isShort && entry <= address && !checkpoints.has(call)) {
			for (let write = runs.lastWrites[call]!; write > 0; write = writes.previous[write]!) {
				const written = writes.addresses[write]!;
				if (written < address && siteInfo(window.siteAt(written)).slot === slot) {
					return window.valueAt(written, 0);
				}
			}

			// An entry has the parent, the receiver and the first arguments.
			const index = slot === field.parent ? 0 : slot - 1;
			const isInEntry = slot !== field.token && index < 2 + siteInfo(runs.entries[call]!).count!;
			return isInEntry ? window.valueAt(entry, index) : undefined;
		}

		const list = this.valuesOf(call, slot);
		return list && valueIn(list, address);
	}

	/** For a call that cannot be suspended. A slot that has never been written has no values. */
	valuesOf(call: number, slot: number): SlotValues | undefined {
		let slots = this.#slotsByCall.get(call);
		if (!slots) {
			if (this.#slotsByCall.size > mostIndexedCalls) {
				this.#slotsByCall.clear();
			}

			slots = this.#index(call);
			this.#slotsByCall.set(call, slots);
		}

		return slots[slot];
	}

	/** A throw has ended an async function by the time that an older call resumes, though the log may say so later. */
	#endOfTask(run: number, end: number): number {
		const {runs, decoded: {throws}} = this;
		const thrown = throws[countBelow(throws, runs.lastEvents[run]!)] ?? end;
		const first = countBelow(runs.starts, thrown, runs.length);
		for (let later = first; later < runs.length && runs.starts[later]! < end; later++) {
			if (runs.calls[later]! < run) {
				return runs.starts[later]!;
			}
		}

		return end;
	}

	/** Whether the run, or a call that began after it, caught what was thrown at an address. */
	#isCaughtInside(thrown: number, run: number, end: number): boolean {
		const {runs, decoded: {throws, catches, moments}} = this;
		const caught = catches[countBelow(catches, thrown)] ?? end;
		if (caught >= end || caught > (throws[countBelow(throws, thrown + 1)] ?? end)) {
			return false;
		}

		const catcher = runs.calls[moments.runs[countBelow(moments.addresses, caught + 1, moments.length) - 1]!]!;
		return catcher >= run || catcher === runs.calls[run];
	}

	/**
	The address of the event that has the error, if one has. A `finally` may have run since the throw. No event tells
	what a library catches, so of several different errors none is sure.
	*/
	#throwThatEnded(run: number, end: number): {address: number | undefined; isSure: boolean} {
		const {runs, window, decoded: {throws, catches}} = this;
		const lastEvent = runs.lastEvents[run]!;
		const uncaughtBetween = (from: number, to: number): number[] => {
			const first = countBelow(throws, from);
			const some = throws.slice(first, Math.min(countBelow(throws, to), first + mostThrows));
			return some.filter(address => !this.#isCaughtInside(address, run, end));
		};

		const after = uncaughtBetween(lastEvent, this.#endOfTask(run, end));
		if (catches[countBelow(catches, end)] === end && window.valueAt(end, 0) !== undefined && after.length <= 1) {
			return {address: end, isSure: true};
		}

		const possible = after.length > 0 ? after : uncaughtBetween(runs.starts[run]!, lastEvent).toReversed();
		return {address: possible[0], isSure: new Set(possible.map(address => window.valueAt(address, 0))).size === 1};
	}

	#index(call: number): SlotValues[] {
		const {runs, window, decoded: {writes, checkpoints}} = this;
		const found: Array<[address: number, slot: number, value: unknown]> = [];
		for (let write = runs.lastWrites[call]!; write > 0; write = writes.previous[write]!) {
			const address = writes.addresses[write]!;
			found.push([address, siteInfo(window.siteAt(address)).slot!, window.valueAt(address, 0)]);
		}

		// An entry's values, like a checkpoint's, are there already at its own address.
		const entry = runs.entryEvents[call]!;
		const count = entry < 0 ? 0 : 2 + siteInfo(runs.entries[call]!).count!;
		for (let index = 0; index < count; index++) {
			const slot = [field.parent, field.receiver][index] ?? firstSlot + index - 2;
			found.push([entry - 0.5, slot, window.valueAt(entry, index)]);
		}

		found.reverse();
		for (const {address, slots} of checkpoints.get(call) ?? []) {
			found.push(...slots.flatMap((value, slot): typeof found => [[address - 0.5, slot, value]]));
			found.sort(([a], [b]) => a - b);
		}

		const slots: SlotValues[] = [];
		for (const [address, slot, value] of found) {
			slots[slot] ??= {addresses: [], values: [], lastCount: 0};
			slots[slot].addresses.push(address);
			slots[slot].values.push(value);
		}

		return slots;
	}

	/**
	A call that began after its caller's last event may have come after the error that ended that caller. Unless it is
	known to have come before, it is given to the nearest caller that was surely still under way.
	*/
	#mendCallers(): void {
		const {runs, decoded: {doubtful, unwoundBy, throws}} = this;
		const unsure = new Set(doubtful);
		for (const [run, end] of unwoundBy) {
			const isThrowSeen = countBelow(throws, end) > countBelow(throws, runs.lastEvents[run]!);
			if (isThrowSeen) {
				continue;
			}

			const first = countBelow(runs.starts, runs.lastEvents[run]! + 1, runs.length);
			for (let callee = first; callee < runs.length && runs.starts[callee]! < end; callee++) {
				if (runs.callers[callee] === run) {
					unsure.add(callee);
				}
			}
		}

		for (const run of unsure) {
			const isGone = (caller: number): boolean =>
				runs.endings[caller] === ending.unwound && runs.lastEvents[caller]! < runs.starts[run]!;
			for (let caller = runs.callers[run]!; isGone(caller); caller = runs.callers[run]!) {
				runs.callers[run] = runs.callers[caller]!;
				runs.callerSites[run] = runs.callerSites[caller]!;
				runs.callerMoments[run] = runs.callerMoments[caller]!;
			}
		}
	}
}
