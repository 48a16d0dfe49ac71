// What instrumented code calls. It runs in the program's own context, where V8 can inline it.
import type {Tables} from '../protocol-recording.js';
import {createFlatProbes} from './flat.js';
import type {Hooks} from './hooks.js';
import {messageProbes} from './messages.js';
import {createModeSwitch} from './mode-switch.js';
import {absent, creation, createObjectProbes} from './objects.js';
import {createRecordProbes} from './records.js';
import {createRings} from './rings.js';

export type Recorder = ReturnType<typeof createRecorder>;

// The program may replace this later.
const {fill} = Array.prototype;

/** `size` is how many moments and writes to keep, and is a power of two. */
export function createRecorder(size: number, hooks: Hooks) {
	const known: unknown[] = [];
	const references: number[] = [];
	const rings = createRings(size, forgetKnown);
	const modeSwitch = createModeSwitch();
	const {write, ...objectProbes} = createObjectProbes(rings, modeSwitch, hooks, {known, references, forgetKnown});
	const slow = createRecordProbes(rings, modeSwitch, hooks);

	/** Has each write to a property examine its object afresh. The array itself stands for "no object". */
	function forgetKnown(): void {
		fill.call(known, known);
	}

	/** Makes room for the sites and places of a file that has been instrumented. */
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

	// Real sites and places count from 1, so that 0 can mean none.
	learn({sites: [{at: 0, line: 0, scope: 0}], scopes: [], places: ['']});
	return {
		...rings,
		...modeSwitch,
		absent,
		creation,
		write,
		forgetKnown,
		learn,
		probes: {
			...slow, ...createFlatProbes(rings, modeSwitch, slow), ...objectProbes, ...messageProbes(hooks), known,
		},
	};
}
