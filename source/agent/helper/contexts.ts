// Gives the recorder's probes to each context that runs recorded code: the program's own, and those of `vm`.
import {runInContext, runInThisContext, type Context} from 'node:vm';
import {additionMarks, probePrefix, recorderUrl} from '../protocol-recording.js';
import type {Reference} from './reflect.js';

type Probes = Record<string, unknown>;
type Run = (code: string) => unknown;

/** The global `let` through which the probes enter a context. Unlike a property, the program cannot list it. */
const carrier = 'tdbg$probes';

const prepared = new WeakSet<Context>();
/** The real `toString` of each context, by the proxy that stands in its place. */
const originals = new WeakMap<Reference, Reference>();
let allProbes: Probes = {};

export function withoutAdditions(text: string): string {
	const [head, ...rest] = text.split(additionMarks.start);
	// Each of the other parts begins with an addition.
	const tails = rest.map(part => part.slice(part.indexOf(additionMarks.end) + additionMarks.end.length));
	return head + tails.join('');
}

/** Takes the probes out of each function's text, since code that sends it elsewhere must get what the user wrote. */
function hideAdditions(functionPrototype: {toString: () => string}): void {
	const {toString} = functionPrototype;
	const replacement = new Proxy(toString, {
		apply(target, self: Reference) {
			// Asked for its own text, a replacement gives that of the original.
			return withoutAdditions(Reflect.apply<unknown, never[], string>(target, originals.get(self) ?? self, []));
		},
	});
	originals.set(replacement, toString);
	// This fails, and does not throw, in a context that has frozen its built-ins.
	Reflect.set(functionPrototype, 'toString', replacement);
}

function prepare(run: Run): void {
	const carry = run(`let ${carrier}; probes => { ${carrier} = probes; }`) as (probes: Probes) => void;
	carry(allProbes);
	const names = Object.keys(allProbes).map(name => `${name}: ${probePrefix}${name}`);
	run(`const {${names.join(', ')}} = ${carrier}`);
	hideAdditions(Object.getPrototypeOf(carry) as Reference);
}

/** Declares each probe as a global `const` of the program's own context. */
export function declareProbes(probes: Probes): void {
	allProbes = probes;
	prepare(code => runInThisContext(code, {filename: recorderUrl}));
}

/** Does the same, once, in a context of `vm`. */
export function declareProbesIn(context: Context): void {
	if (!prepared.has(context)) {
		prepared.add(context);
		prepare(code => runInContext(code, context, {filename: recorderUrl}));
	}
}
