// What instrumented code calls. It runs in the program's own context, where V8 can inline it.
import {additionMarks, type Tables} from '../protocol-recording.js';
import {createFlatProbes} from './flat.js';
import type {Hooks} from './hooks.js';
import {messageProbes} from './messages.js';
import {createModeSwitch} from './mode-switch.js';
import {absent, creation, createObjectProbes} from './objects.js';
import {createRecordProbes} from './records.js';
import {createRings} from './rings.js';

export type Recorder = ReturnType<typeof createRecorder>;

// The program may replace these later.
const {apply} = Reflect;
const {fill} = Array.prototype;

function withoutAdditions(text: string): string {
	// Each part but the first begins with an addition.
	const afterAddition = (part: string): string =>
		part.slice(part.indexOf(additionMarks.end) + additionMarks.end.length);
	return text.split(additionMarks.start).map((part, index) => index === 0 ? part : afterAddition(part)).join('');
}

/** Takes the probes out of each function's text, since code that sends it elsewhere must get what the user wrote. */
function hideAdditions(): void {
	const {toString} = Function.prototype;
	const replacement: typeof toString = new Proxy(toString, {
		apply(target, self: unknown) {
			// Asked for its own text, the replacement gives that of the original.
			const subject = self === replacement ? target : self;
			return withoutAdditions(apply<unknown, never[], string>(target, subject, []));
		},
	});
	// eslint-disable-next-line no-extend-native -- see above
	Function.prototype.toString = replacement;
}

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
	hideAdditions();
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
