// At every line of a program, each of its names must evaluate through a compiler as it does in plain JavaScript.
import test from 'ava';
import {
	babel, compilers, esbuildBundle, swc, tsc, webpack,
} from '../helpers/compilers.js';
import {
	compiledRun, pairedStops, plainRun, textsOf,
} from '../helpers/differential.js';

const programs = ['blocks', 'receivers', 'exports', 'namesakes'];

const ways = {
	tsx: compilers.tsx,
	'tsc for ES5': tsc('es5'),
	'swc for ES5': swc('es5'),
	'Babel for ES5': babel({ie: '11'}),
	'a minified bundle': esbuildBundle({minify: true, keepNames: true}),
	'webpack with eval': webpack('eval-source-map'),
	'webpack with a map of lines': webpack('cheap-source-map'),
};

const keywords = new Set(`arguments as async await break case catch class const default export extends for from function
	if import in let new of return static super switch this throw true try yield`.split(/\s+/v));

/**
Code that gives `name=value` for each word of the program that has a string, a number or a boolean, wherever that word
is declared.
*/
function probeOf(program) {
	const code = Object.values(textsOf(program)).join('\n').replaceAll(/\/\*.*?\*\/|'[^']*'/gv, '');
	const words = [...new Set(code.match(/(?<![\w.])[a-z]\w*/gv))].filter(word => !keywords.has(word));
	const reads = [...words, 'this.name', 'arguments.length'].map(word => `["${word}", () => ${word}]`);
	const show = 'try { const $value = $read(); '
		+ 'return Object($value) === $value || $value === undefined ? [] : $name + "=" + $value '
		+ '} catch { return [] }';
	return `p [${reads.join(', ')}].flatMap(([$name, $read]) => { ${show} }).join("|")`;
}

function evaluated({lines}) {
	const text = lines.find(line => line.startsWith('=> ')).slice('=> \''.length, -1);
	return Object.fromEntries(text.split('|').filter(Boolean).map(pair => pair.split('=')));
}

/** What is wrong with one name at one stop. A value may be missing only where the list of variables says so too. */
function faultOf(name, expected, actual) {
	const [wanted, seen] = [evaluated(expected)[name], evaluated(actual)[name]];
	const listed = actual.locals[name]?.replaceAll(/^'|'$/gv, '');
	if (seen === undefined) {
		const isListedWithoutValue = listed === undefined || listed === 'undefined' || listed.startsWith('<');
		return isListedWithoutValue ? undefined : `${name} is listed as ${listed}, and does not evaluate`;
	}

	if (listed !== undefined && listed !== seen && listed !== '<uninitialized>') {
		return `${name} is listed as ${listed}, and evaluates to ${seen}`;
	}

	// A compiled closure may keep more than the plain one. It is then listed, or is the method's `this`.
	const isExtra = wanted === undefined && (listed !== undefined || name.includes('.'));
	return seen === wanted || isExtra || listed === '<uninitialized>' ? undefined : `${name} is ${seen}, not ${wanted}`;
}

for (const [title, way] of Object.entries(ways)) {
	test.serial(`${title}: no name has a value that it does not have in plain JavaScript`, async t => {
		const faults = [];
		let compared = 0;
		for (const program of programs) {
			const commands = `var all;; ${probeOf(program)}`;
			// eslint-disable-next-line no-await-in-loop -- each run keeps a core busy
			const [expected, actual] = await Promise.all([
				plainRun(t, program, commands),
				compiledRun(t, program, way, commands),
			]);
			for (const pair of pairedStops(expected, actual)) {
				const names = Object.keys({...evaluated(pair.expected), ...evaluated(pair.actual)});
				const same = names.filter(name => evaluated(pair.expected)[name] === evaluated(pair.actual)[name]);
				compared += same.length;
				const found = names.flatMap(name => faultOf(name, pair.expected, pair.actual) ?? []);
				faults.push(...found.map(fault => `${program} ${pair.place}: ${fault}`));
			}
		}

		t.deepEqual([...new Set(faults)], []);
		t.true(compared > 400, `only ${compared} values were the same`);
	});
}
