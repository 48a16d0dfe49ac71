// Gives the recorder's probes to each context that runs recorded code: the program's own, and those of `vm`.
import {runInContext, runInThisContext, type Context} from 'node:vm';
import {probePrefix, recorderUrl} from '../protocol-sites.js';
import {withoutAdditions} from './additions.js';
import type {Reference} from './reflect.js';

type Probes = Record<string, unknown>;
/** Runs a script in one context, and gives its value. */
type Run = (code: string) => unknown;

export type Global = Record<string, unknown>;

/** The global `let` through which the probes enter a context. Unlike a property, the program cannot list it. */
const carrier = 'tdbg$probes';

/** The global object of each context that has the probes. That is another object than the one which `vm` takes. */
const globals = new WeakMap<Context, Global>();
/** Real functions, by the proxies that stand in their place. */
const originals = new WeakMap<Reference, Reference>();
const recorder: {probes: Probes; latestMoment: () => number} = {probes: {}, latestMoment: () => 0};

/** A number that no moment so far is above, and that every later one is. */
export const latestMoment = (): number => recorder.latestMoment();

/** Has a proxy give the text of the function that it stands for. */
export function showTextOf(original: Reference, proxy: Reference): void {
	originals.set(proxy, original);
}

/** Takes the probes out of each function's text, since code that sends it elsewhere must get what the user wrote. */
function hideAdditions(functionPrototype: {toString: () => string}): void {
	const {toString} = functionPrototype;
	const replacement = new Proxy(toString, {
		apply(target, self: Reference) {
			return withoutAdditions(Reflect.apply<unknown, never[], string>(target, originals.get(self) ?? self, []));
		},
	});
	showTextOf(toString, replacement);
	// This fails, and does not throw, in a context that has frozen its built-ins.
	Reflect.set(functionPrototype, 'toString', replacement);
}

function prepare(run: Run): void {
	const carry = run(`let ${carrier}; probes => { ${carrier} = probes; }`) as (probes: Probes) => void;
	carry(recorder.probes);
	const names = Object.keys(recorder.probes).map(name => `${name}: ${probePrefix}${name}`);
	run(`const {${names.join(', ')}} = ${carrier}`);
	hideAdditions(Object.getPrototypeOf(carry) as Reference);
}

/** Declares each probe as a global `const` of the program's own context. */
export function declareProbes(probes: Probes, latest: () => number): void {
	recorder.probes = probes;
	recorder.latestMoment = latest;
	prepare(code => runInThisContext(code, {filename: recorderUrl}));
}

/** Declares the probes in a context of `vm`, unless it has them. Gives its global object. */
export function declareProbesIn(context: Context): Global {
	let global = globals.get(context);
	if (!global) {
		const run: Run = code => runInContext(code, context, {filename: recorderUrl});
		global = run('this') as Global;
		globals.set(context, global);
		prepare(run);
	}

	return global;
}
