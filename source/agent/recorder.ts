// What instrumented code calls. It runs in the program's own context, where V8 can inline it.
// Two rings hold the past: moments, each a site and a record, and writes, each with the value that it replaced.
/* eslint-disable no-bitwise -- the rings are indexed by masks, and the mode is a set of flags */
import {
	added, field, mode, type Operation, type ScopeRecord,
} from './protocol-recording.js';

/** What the recorder asks of the helper. */
export type Hooks = {
	isProxy: (value: unknown) => boolean;
	/** Logs what it takes to undo a call of a built-in mutator. */
	mutating: (target: unknown, method: string, first: unknown, second: unknown) => void;
	/** At a moment, if a watch is due or a trace is on. */
	attend: (kind: 'line' | 'call' | 'return', site: number, record: ScopeRecord, value?: unknown) => void;
};

export type Recorder = ReturnType<typeof createRecorder>;

type Target = Record<PropertyKey, unknown>;

// The program may replace these later.
const {hasOwn, getOwnPropertyDescriptor} = Object;
const {isArray} = Array;
const {apply} = Reflect;

/** Code that sends a function's text elsewhere must get what the user wrote. */
function hideAdditions(): void {
	const {toString} = Function.prototype;
	const stripped = (text: string): string => text.split(added.start).map((part, index) => index === 0 ? part : part.slice(part.indexOf(added.end) + added.end.length)).join('');
	const replacement: typeof toString = new Proxy(toString, {
		apply: (target, self: unknown) => stripped(apply<unknown, never[], string>(target, self === replacement ? target : self, [])),
	});
	// eslint-disable-next-line no-extend-native -- see above
	Function.prototype.toString = replacement;
}

export function createRecorder(size: number, hooks: Hooks) {
	const mask = size - 1;
	const ring = (length = size): unknown[] => new Array<unknown>(length).fill(undefined); // eslint-disable-line unicorn/no-new-array -- Array.from is many times slower
	/** A site, or its complement where a call returns or resumes within it. */
	const codes = new Int32Array(size);
	const records = ring() as Array<ScopeRecord | undefined>;
	/** How many writes came before each moment. The counts wrap around. */
	const marks = new Int32Array(size);
	const [targets, keys, olds] = [ring(), ring(), ring()];
	const state = {moments: 0, writes: 0, mode: 0};
	const triggers = {keys: [] as unknown[], targets: [] as unknown[], all: false};
	const absent = Symbol('absent');
	const born: Operation = {name: 'born'};
	const nothing: unknown[] = [];
	/** For each place that writes a property, the object that last had it as plain data. */
	const checked = ring(4096);
	let lastPlain: unknown;

	function mark(code: number, record: ScopeRecord | undefined): void {
		const at = state.moments & mask;
		codes[at] = code;
		records[at] = record;
		marks[at] = state.writes;
		state.moments = (state.moments + 1) | 0; // eslint-disable-line unicorn/prefer-math-trunc -- it is meant to wrap
	}

	function notice(target: unknown, key: unknown): void {
		if (triggers.all || triggers.keys.includes(key) || triggers.targets.includes(target)) {
			state.mode |= mode.due;
		}
	}

	function write(target: unknown, key: unknown, old: unknown): void {
		const at = state.writes & mask;
		targets[at] = target;
		keys[at] = key;
		olds[at] = old;
		state.writes = (state.writes + 1) | 0; // eslint-disable-line unicorn/prefer-math-trunc -- it is meant to wrap
		if (state.mode & mode.watching) {
			notice(target, key);
		}
	}

	function attend(kind: 'line' | 'call' | 'return', site: number, record: ScopeRecord, value?: unknown): void {
		if (!(state.mode & mode.hushed)) {
			hooks.attend(kind, site, record, value);
		}
	}

	function lastSite(): number {
		const code = codes[(state.moments - 1) & mask]!;
		return code < 0 ? ~code : code;
	}

	function line(site: number, record: ScopeRecord): void {
		if (!(state.mode & mode.hushed)) {
			mark(site, record);
			if (state.mode & (mode.due | mode.tracing)) {
				hooks.attend('line', site, record);
			}
		}
	}

	/** What runs next is the caller's statement, or else something that the event loop calls. */
	function leave(frame: ScopeRecord): void {
		if (!(state.mode & mode.hushed)) {
			const isCalled = frame[field.suspendedAt] === 0;
			mark(~(isCalled ? frame[field.callSite] as number : 0), isCalled ? frame[field.caller] as ScopeRecord : undefined);
		}
	}

	function set<Value>(record: ScopeRecord, slot: number, value: Value): Value {
		if (!(state.mode & mode.off)) {
			write(record, slot, record[slot]);
			record[slot] = value;
		}

		return value;
	}

	/** Reads the old value without running a getter or a trap. */
	function examine(place: number, target: Target, key: PropertyKey): void {
		if (target !== lastPlain && hooks.isProxy(target)) {
			return;
		}

		lastPlain = target;
		if (isArray(target) && key === 'length') {
			hooks.mutating(target, key, undefined, undefined);
		} else if (hasOwn(target, key)) {
			const descriptor = getOwnPropertyDescriptor(target, key)!;
			if ('value' in descriptor) {
				checked[place & 4095] = place < 4096 ? target : undefined;
				write(target, key, descriptor.value);
			}
		} else {
			if (isArray(target)) {
				write(target, 'length', target.length);
			}

			write(target, key, absent);
		}
	}

	/** `place` is negative where the key is not always the same. */
	function before<Holder>(place: number, target: Holder, key: unknown): Holder {
		if (state.mode & mode.off || target === null || (typeof target !== 'object' && typeof target !== 'function')) {
			return target;
		}

		if (place >= 0 && checked[place & 4095] === target && place < 4096) {
			write(target, key, (target as Target)[key as string]);
		} else if (typeof key !== 'object' && typeof key !== 'function') {
			examine(place < 0 ? 4096 : place, target as Target, key as PropertyKey);
		}

		return target;
	}

	const probes = {
		line,
		set,
		before,
		enter(frame: ScopeRecord): ScopeRecord {
			frame[field.caller] = records[(state.moments - 1) & mask];
			frame[field.callSite] = lastSite();
			if (state.mode & mode.tracing) {
				attend('call', frame[field.site] as number, frame);
			}

			return frame;
		},
		exit<Value>(frame: ScopeRecord, value?: Value): Value | undefined {
			if (state.mode & (mode.due | mode.tracing)) {
				attend('return', 0, frame, value);
			}

			leave(frame);
			return value;
		},
		leave,
		/** Nobody knows yet where the error will be caught. */
		raise<Value>(error: Value): Value {
			if (!(state.mode & mode.hushed)) {
				mark(~0, undefined);
			}

			return error;
		},
		suspend<Value>(frame: ScopeRecord, site: number, value?: Value): Value | undefined {
			leave(frame);
			set(frame, field.suspendedAt, site);
			return value;
		},
		/** A generator's `frame` is called anew, by whoever asked for its next value. */
		resume<Value>(site: number, record: ScopeRecord, frame: ScopeRecord | 0, value?: Value): Value | undefined {
			if (frame && !(state.mode & mode.hushed)) {
				set(frame, field.caller, records[(state.moments - 1) & mask]);
				set(frame, field.callSite, lastSite());
				set(frame, field.suspendedAt, 0);
			}

			if (!(state.mode & mode.hushed)) {
				mark(~site, record);
			}

			return value;
		},
		update<Value>(record: ScopeRecord, slot: number, result: Value, value: unknown): Value {
			set(record, slot, value);
			return result;
		},
		put<Value>(place: number, target: unknown, key: unknown, value: Value): Value {
			before(place, target, key);
			return value;
		},
		key<Key>(target: unknown, key: Key): Key {
			before(-1, target, key);
			return key;
		},
		/** Only its class can read a private field, so the old value is passed in. */
		secret<Value>(target: unknown, name: string, value: Value, old: unknown): Value {
			if (!(state.mode & mode.off)) {
				write(target, name, old);
			}

			return value;
		},
		/** Its result is spread after the call's own arguments, so that it runs last. */
		mutate(target: unknown, method: string, first?: unknown, second?: unknown): unknown[] {
			if (!(state.mode & mode.off)) {
				hooks.mutating(target, method, first, second);
			}

			return nothing;
		},
		made<Value>(value: Value): Value {
			if (!(state.mode & mode.off)) {
				write(value, born, undefined);
			}

			return value;
		},
		first: <Value>(value: Value): Value => value,
		copy: (record: ScopeRecord): ScopeRecord => [...record],
	};
	hideAdditions();
	return {
		probes: Object.freeze(probes), codes, records, marks, targets, keys, olds, state, triggers, absent, born, write,
	};
}
