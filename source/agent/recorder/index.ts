// What instrumented code calls. It runs in the program's own context, where V8 can inline it.
import {
	added, type FrameReference, type Operation, type Tables, type Traced,
} from '../protocol-recording.js';
import {createFlatProbes} from './flat.js';
import {createGate} from './gate.js';
import {messageProbes} from './messages.js';
import {absent, born, createObjectProbes} from './objects.js';
import {createRecordProbes} from './records.js';
import {createRings} from './rings.js';

/** What the recorder asks of the helper. */
export type Hooks = {
	isProxy: (value: unknown) => boolean;
	/** Whether it is `ok` of node:assert, by any of its names. */
	isAssert: (value: unknown) => boolean;
	/** Logs what it takes to undo a call of a built-in mutator. */
	mutating: (target: unknown, method: string, first: unknown, second: unknown) => void;
	/** The keys for the two commonest, which the recorder logs itself. */
	operations: {push: Operation; pop: Operation};
	/** At a moment, if a watch is due or a trace is on. */
	attend: (kind: Traced[0], site: number, frame: FrameReference, value?: unknown) => void;
};

export type Recorder = ReturnType<typeof createRecorder>;

// The program may replace these later.
const {apply} = Reflect;
const {fill} = Array.prototype;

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

/** `size` is a power of two. */
export function createRecorder(size: number, hooks: Hooks) {
	const known: unknown[] = [];
	const references: number[] = [];
	const rings = createRings(size, forgetKnown);
	const gate = createGate();
	const {write, ...objectProbes} = createObjectProbes(rings, gate, hooks, {known, references, forgetKnown});
	const long = createRecordProbes(rings, gate, hooks);

	/** Has each place look at its object afresh. */
	function forgetKnown(): void {
		fill.call(known, known);
	}

	function learn({sites, places}: Tables): void {
		for (const site of sites) {
			rings.sizes.push(site.size ?? 0);
		}

		for (const name of places) {
			known.push(known);
			references.push(0);
			rings.names.push(name);
		}
	}

	// Site 0 is no site, and place 0 no place.
	learn({sites: [{at: 0, line: 0, scope: 0}], scopes: [], places: ['']});
	hideAdditions();
	return {
		...rings,
		...gate,
		absent,
		born,
		write,
		forgetKnown,
		learn,
		probes: {
			...long, ...createFlatProbes(rings, gate, long), ...objectProbes, ...messageProbes(hooks), known,
		},
	};
}
