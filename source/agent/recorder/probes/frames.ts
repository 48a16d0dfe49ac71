// The probes for statements, calls and variables, where a program spends most of its time. Each writes its event at
// the cursor, or else takes the slow path. They repeat themselves so that V8 has little to inline.
/* eslint-disable no-bitwise, max-params -- a header is two numbers in one. A probe allocates nothing */
import type {ScopeRecord} from '../../protocol-sites.js';
import type {Given} from '../call-sites.js';
import type {Events} from '../events.js';
import type {Cursor} from '../log.js';
import type {Recorder} from '../recorder.js';

/**
V8 checks a `const` of a closure at each use, but not a parameter. For the same reason the numbers are written out:
22 is `siteBits`, and 0x3F_FF_FF_FF is `tokenMask`.
*/
function probesOver(cursor: Cursor, events: Events, watched: Uint8Array) {
	function line(site: number, token: number): void {
		const {next} = cursor;
		if (next < cursor.limit) {
			cursor.slots[next] = site | (token << 22);
			cursor.next = next + 1;
		} else {
			events.add(site, token);
		}
	}

	function exit<Value>(site: number, token: number, value?: Value): Value | undefined {
		const {slots, next} = cursor;
		if (next < cursor.limit && token !== cursor.guest) {
			slots[next] = value;
			slots[next + 1] = token;
			slots[next + 2] = site | (token << 22);
			cursor.next = next + 3;
		} else {
			events.add(site, token, value, token);
		}

		return value;
	}

	return {
		line,
		/** As `line`, in a call that can be suspended. Its record tells which call has gone on. */
		lineIn(site: number, token: number, own: ScopeRecord): void {
			const {slots, next} = cursor;
			if (next < cursor.limit) {
				slots[next] = own;
				slots[next + 1] = site | (token << 22);
				cursor.next = next + 2;
			} else {
				events.add(site, token, own);
			}
		},
		turn: line,
		/** Each of these begins a call with so many arguments to log, and gives its token. */
		enter0(site: number, parent: unknown, receiver: unknown): number {
			const {slots, next} = cursor;
			if (next >= cursor.limit) {
				return events.add(site, 0, parent, receiver);
			}

			slots[next] = parent;
			slots[next + 1] = receiver;
			slots[next + 2] = site;
			cursor.next = next + 3;
			return (cursor.base + next) & 0x3F_FF_FF_FF;
		},
		enter1(site: number, parent: unknown, receiver: unknown, a: unknown): number {
			const {slots, next} = cursor;
			if (next >= cursor.limit) {
				return events.add(site, 0, parent, receiver, a);
			}

			slots[next] = parent;
			slots[next + 1] = receiver;
			slots[next + 2] = a;
			slots[next + 3] = site;
			cursor.next = next + 4;
			return (cursor.base + next) & 0x3F_FF_FF_FF;
		},
		enter2(site: number, parent: unknown, receiver: unknown, a: unknown, b: unknown): number {
			const {slots, next} = cursor;
			if (next >= cursor.limit) {
				return events.add(site, 0, parent, receiver, a, b);
			}

			slots[next] = parent;
			slots[next + 1] = receiver;
			slots[next + 2] = a;
			slots[next + 3] = b;
			slots[next + 4] = site;
			cursor.next = next + 5;
			return (cursor.base + next) & 0x3F_FF_FF_FF;
		},
		enter3(site: number, parent: unknown, receiver: unknown, a: unknown, b: unknown, c: unknown): number {
			const {slots, next} = cursor;
			if (next >= cursor.limit) {
				return events.add(site, 0, parent, receiver, a, b, c);
			}

			slots[next] = parent;
			slots[next + 1] = receiver;
			slots[next + 2] = a;
			slots[next + 3] = b;
			slots[next + 4] = c;
			slots[next + 5] = site;
			cursor.next = next + 6;
			return (cursor.base + next) & 0x3F_FF_FF_FF;
		},
		enter4(site: number, parent: unknown, receiver: unknown, a: Given, b: Given, c: Given, d: Given): number {
			const {slots, next} = cursor;
			if (next >= cursor.limit) {
				return events.add(site, 0, parent, receiver, a, b, c, d);
			}

			slots[next] = parent;
			slots[next + 1] = receiver;
			slots[next + 2] = a;
			slots[next + 3] = b;
			slots[next + 4] = c;
			slots[next + 5] = d;
			slots[next + 6] = site;
			cursor.next = next + 7;
			return (cursor.base + next) & 0x3F_FF_FF_FF;
		},
		exit,
		/** For a `return` that has a `finally` still to run. A trace tells of it now, and `leave` logs it later. */
		returning<Value>(_site: number, _token: number, value: Value): Value {
			events.report('return', 0, value);
			return value;
		},
		leave(site: number, token: number, value: unknown): void {
			events.add(site, token, value);
		},
		/** For a write to a variable that only its call can reach. */
		set<Value>(site: number, token: number, value: Value): Value {
			const {slots, next} = cursor;
			if (next < cursor.limit && watched[site] === 0) {
				slots[next] = value;
				slots[next + 1] = site | (token << 22);
				cursor.next = next + 2;
			} else {
				events.add(site, token, value);
			}

			return value;
		},
		/** For a write to a variable in a record, which has its new value from then on. */
		share<Value>(site: number, token: number, record: ScopeRecord, slot: number, value: Value): Value {
			const {slots, next} = cursor;
			const old = record[slot];
			record[slot] = value;
			if (next < cursor.limit && watched[site] === 0) {
				slots[next] = record;
				slots[next + 1] = old;
				slots[next + 2] = value;
				slots[next + 3] = site | (token << 22);
				cursor.next = next + 4;
			} else {
				events.add(site, token, record, old, value);
			}

			return value;
		},
		suspend<Value>(site: number, token: number, own: ScopeRecord, value?: Value): Value | undefined {
			events.add(site, token, own, value);
			return value;
		},
		resume<Value>(site: number, token: number, own: ScopeRecord, value: Value): Value {
			events.add(site, token, own, value);
			return value;
		},
		raise<Value>(error: Value): Value {
			events.thrown(error);
			return error;
		},
		caught(site: number, token: number, error?: unknown): void {
			events.mend(error);
			events.add(site, token, error);
		},
		/** Tells a trace of a statement's value. */
		tell(site: number, value: unknown): void {
			events.report('value', site, value);
		},
	};
}

export function frameProbes({log, events, triggers, elementsFrom}: Recorder) {
	return {
		...probesOver(log.cursor, events, triggers.sites),
		/** Makes the record for the next turn of a loop. */
		copy: (record: ScopeRecord): ScopeRecord => elementsFrom(record, 0),
	};
}
