import fs from 'node:fs';
import test from 'ava';
import fc from 'fast-check';
import {outlineOf} from '../../source/sources/outliner.js';
import {Skimmer} from '../../source/sources/skim.js';
import {forAll} from '../helpers/property.js';

const answersAt = (outline, offset) => JSON.stringify([
	outline.functionsAround(offset),
	outline.handlersAt(offset),
	outline.blindSpotsAt(offset),
	[...outline.declarationsAt(offset).values()].toSorted((a, b) => a.at - b.at),
]);

function differences(code, isModule, offsets) {
	const [whole, folded] = [false, true].map(folds => outlineOf(code, isModule, folds));
	const [ways, foldedWays] = [whole, folded].map(outline => String([...outline.ways()].toSorted((a, b) => a - b)));
	return [
		...offsets.filter(offset => answersAt(whole, offset) !== answersAt(folded, offset)),
		...(ways && ways === foldedWays && whole.firstStatement === folded.firstStatement ? [] : ['ways']),
	];
}

// Each holds a bracket, a quote or a slash that is not what it seems.
const tricky = [
	String.raw`a = "}\"" + '{\'';`,
	'a = "\\\n}";',
	// eslint-disable-next-line no-template-curly-in-string -- it is code
	'a = `}${{b: `${"`"}\\``}.b}\\${`;',
	'// } " \n',
	'/* } \' * / */',
	String.raw`a = /[}/"]\/{/.test(b);`,
	'a = b / 2 + "/}";',
	'a = (b) / 2 + "/}";',
	'a = b[0] / 2 + "/}";',
	'a = b++ / 2 + "/}";',
	'a = b + /}/;',
	'a = b / /}/;',
	'a = /b/ / 2 + "/}";',
	'a = b.return / 2 + "/}";',
	'a = 1. / 2 + "/}";',
	'a = é / 2 + "/}";',
	'a = b /* ( */ / 2 + "/}";',
	'a = [.../}/.source];',
	'a = typeof /}/;',
	'a = // b\n /}/;',
	'if (a(b)) /}/.test(b);',
	'while /* a */ (b) /"/.test(b);',
	'{} /}/.test(b);',
	'let c = 1; var d;',
	'try { for (const e of a) return e; } finally { b(); }',
];
const wrappers = [
	body => `function f(p, {q = () => { r; }}) {${body}}`,
	body => `function g (p)\n{${body}} /}/.test(b);`,
	body => `function h(){${body}}{a}`,
	body => `async function * i() { await a; yield /}/; ${body} }`,
	body => `a = async p => { for await (const q of p) {${body}} };`,
	body => `a = class B extends C { #p; constructor() { super(); this.#p = new.target; ${body} } };`,
	body => `function j(p) { return __awaiter(this, function * () { ${body} }); }`,
];
const {block} = fc.letrec(tie => ({
	statement: fc.oneof({maxDepth: 3}, fc.constantFrom(...tricky), tie('wrapped')),
	block: fc.array(tie('statement'), {maxLength: 4}).map(parts => parts.join('')),
	wrapped: fc.tuple(fc.constantFrom(...wrappers), tie('block')).map(([wrap, body]) => wrap(body)),
}));

test('skimming finds the end of any block', t => {
	forAll(t, [block], body => new Skimmer(`{${body}} } "`).closerOf(0) === body.length + 1, 1000);
});

test('an outline that is read fold by fold answers as a whole one does', t => {
	// Where one function ends and the next begins, the later one answers.
	const offsetsIn = code => Array.from(code, (_, offset) => offset).filter(offset => code[offset - 1] !== '}');
	forAll(t, [block.map(body => `a;${body}`)], code => differences(code, false, offsetsIn(code)).length === 0, 100);
});

for (const file of ['acorn/dist/acorn.mjs', '@babel/parser/lib/index.js', 'esquery/dist/esquery.min.js']) {
	test(`and so it does for ${file}`, t => {
		const code = fs.readFileSync(new URL(`../../node_modules/${file}`, import.meta.url), 'utf8');
		const offsets = Array.from({length: 300}, (_, index) => Math.floor(index * code.length / 300));
		t.deepEqual(differences(code, file.endsWith('.mjs'), offsets), []);
	});
}

test('a script that skimming misreads is read whole', t => {
	const code = 'function f() { return {} / 2; }\nfunction g() { }';
	t.is(outlineOf(code, false, true).functionAt(code.length - 2).name.text, 'g');
	t.is(outlineOf(code, false, true).functionAt(20).name.text, 'f');
});
