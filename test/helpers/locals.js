// Compares the variables that tdbg shows of a compiled program with those that it shows of the same as plain
// JavaScript.
import {compilers} from './compilers.js';
import {pairedStops} from './differential.js';
import {runtimeMajor} from './tdbg.js';

/**
A value's text without what a compiler really changes in the value: the kind and the name of a function, the name of a
class, and private fields.
*/
function comparable(text) {
	return text
		.replaceAll(/\[(?:class|(?:Async)?(?:Generator)?Function)\b[^\]]*\](?: \{[^\{\}]*\})?/gv, '[Function]')
		.replaceAll(/\b_([A-Z]\w*?)\d* \{/gv, '$1 {')
		.replaceAll(/(?:, )?#\w+: [^,\}]*?(?=,| \})/gv, '')
		.replaceAll(/\{ ?,? ?\}/gv, '{}')
		.replaceAll('{ , ', '{ ');
}

/** Whether it is a module or a generator, for which a compiler makes an object of its own. */
const isStandIn = text => /^(?:\[Module: |(?:Object \[)?(?:Async)?Generator\b)/v.test(text);

const hasNoValue = text => text === 'undefined' || text === '<uninitialized>';

function differenceOf(name, expected, actual) {
	if (expected === undefined) {
		// V8 drops a function that nothing calls from plain JavaScript, and lists a loop's variable only once the loop
		// has begun.
		const isHarmless = hasNoValue(actual) || comparable(actual) === '[Function]';
		return isHarmless ? undefined : `${name} is ${actual}, and should not be listed`;
	}

	if (actual === undefined || actual === '<unavailable>') {
		return `${name} is ${actual === undefined ? 'not listed' : 'unavailable'}`;
	}

	const isSame = comparable(expected) === comparable(actual) || isStandIn(expected);
	return isSame ? undefined : `${name} is ${actual}, not ${expected}`;
}

/** How the variables at the same stops differ, as sentences, each with the lines where it is so. */
export function localsDifferences(expected, actual) {
	const places = new Map();
	for (const pair of pairedStops(expected, actual)) {
		for (const name of Object.keys({...pair.expected.locals, ...pair.actual.locals})) {
			const difference = differenceOf(name, pair.expected.locals[name], pair.actual.locals[name]);
			if (difference) {
				places.set(difference, new Set([...places.get(difference) ?? [], pair.place]));
			}
		}
	}

	return [...places].map(([difference, lines]) => `${difference} at ${[...lines].join(', ')}`).toSorted();
}

const forEs5 = ['tsc for ES5', 'swc for ES5', 'Babel for ES5'];
const oldTargets = [...forEs5, 'esbuild for ES2015'];
const isNode20 = runtimeMajor < 22;

/** Since Node 22, plain JavaScript lists `this` at a static field. Lowered, that is an assignment after the class. */
const losingStaticThis = isNode20 ? [] : oldTargets;
const linesWithRest = [2, 3, 4, 5, 7, 8, 9, 12, 15, 16, 17, 18, 19, 22, 23, 24, 27];
const rack = 'Rack { name: \'rack\', report: [Function (anonymous)], rows: 4 }';

/** By program: the compilers, and the difference that each has. */
const known = {
	async: [
		// The map has no place for a catch variable that nothing reads, and the state machine has renamed it.
		[['tsc for ES5'], 'error is unavailable at main:28'],
	],
	blocks: [
		// Of a rest parameter whose length alone is read, Babel makes no array.
		[['Babel for ES5'], `rest is unavailable at ${linesWithRest.map(line => `main:${line}`).join(', ')}`],
	],
	classes: [
		[losingStaticThis, 'this is not listed at main:3'],
	],
	closures: [
		// Babel gathers a rest parameter only just before its first use.
		[['Babel for ES5'], 'extras is unavailable at main:38'],
	],
	exports: [
		// A bundle has no object for `import * as meters`.
		[
			['esbuild for ES2022'],
			'meters is unavailable at main:4, main:5, main:14, main:15, main:16, main:17, main:18',
		],
		[losingStaticThis, 'this is not listed at meter:11'],
	],
	forms: [
		// While a default runs, the place does not tell tdbg which names have their values, so it shows what V8 gives.
		// That is `undefined` for a `var`, which ES5 makes of each, and on Node 20 for a `const` too.
		[isNode20 ? Object.keys(compilers) : forEs5, 'limit is undefined, not <uninitialized> at main:27'],
		// Node 20 gives this parameter as `undefined` in plain JavaScript as well.
		[isNode20 ? [] : forEs5, 'fallback is undefined, not <uninitialized> at main:5'],
	],
	modules: [
		// The same for `tax`, which is also the `this` of `tax.withTax()`.
		[['esbuild for ES2022'], 'this is not listed at tax:5, tax:6, tax:7'],
		[['esbuild for ES2022'], 'tax is unavailable at main:9, main:10, main:11, main:12'],
	],
	namesakes: [
		// Of a rest parameter that is only indexed, Babel makes no array.
		[['Babel for ES5'], 'more is unavailable at main:57, main:58'],
	],
	receivers: [
		// The value is right. V8 does not give the `this` of a plain async arrow.
		[oldTargets, `this is ${rack}, and should not be listed at main:36, main:37`],
		// The lowered body does not capture a parameter that it never reads, and the call that had it is over.
		[['tsc for ES5', 'esbuild for ES2015', 'swc for ES5'], 'spare is unavailable at main:63'],
		[['Babel for ES5'], 'spare is unavailable at main:61, main:62, main:63'],
	],
};

/** What `localsDifferences` gives for a program and the name of one of `compilers`. */
export function knownLocalsDifferences(program, compiler) {
	const own = (known[program] ?? []).filter(([names]) => names.includes(compiler));
	return own.map(([, difference]) => difference).toSorted();
}
