import vm from 'node:vm';
import test from 'ava';
import fc from 'fast-check';
import {parseSource} from '../../source/sources/babel-tree.js';
import {readScopes} from '../../source/sources/variables/scope-reader.js';
import {forAll} from '../helpers/property.js';

const scopesOf = (code, file) => readScopes(parseSource(code, file, {lenient: true}), file);

const names = ['a', 'b', 'c'];

// Each gives NAME the value VALUE for BODY.
const forms = [
	'{ const NAME = VALUE; BODY }',
	'(function (NAME) { BODY })(VALUE);',
	'(({key: [NAME]}) => { BODY })({key: [VALUE]});',
	'(({NAME = VALUE}) => { BODY })({});',
	'for (const NAME of [VALUE]) { BODY }',
	'for (let NAME = VALUE, once = true; once; once = false) { BODY }',
	'try { throw VALUE; } catch (NAME) { BODY }',
	'(function () { { var NAME = VALUE; } BODY })();',
	'switch (0) { default: let NAME = VALUE; BODY }',
	'(class { static { let NAME = VALUE; BODY } });',
	'({run(NAME) { BODY }}).run(VALUE);',
];

const {statements} = fc.letrec(tie => ({
	statements: fc.array(tie('statement'), {maxLength: 3}).map(list => list.join(' ')),
	statement: fc.oneof(
		{maxDepth: 4},
		fc.constantFrom(...names).map(name => `see(${name}, PLACE);`),
		fc.tuple(fc.constantFrom(...forms), fc.constantFrom(...names), tie('statements')).map(([form, name, body]) => {
			const filled = form.replace('NAME', `${name}/*DECLARED*/`).replace('BODY', () => body);
			return `/*BEGIN*/${filled}/*END*/`;
		}),
	),
}));

/** Numbers the declarations, so that the value of a variable tells which one made it. */
function numbered(template) {
	const open = [];
	let count = 0;
	const code = template.replaceAll(/\/\*(?:BEGIN|END)\*\/|DECLARED|VALUE/gv, mark => {
		if (mark === '/*BEGIN*/') {
			open.push(++count);
		} else if (mark === '/*END*/') {
			open.pop();
		}

		return mark.startsWith('/') ? '' : String(open.at(-1));
	});
	return `const a/*0*/ = 0, b/*0*/ = 0, c/*0*/ = 0; ${code}`
		.replaceAll('PLACE', (_, offset) => String(offset - 'a, '.length).padStart('PLACE'.length));
}

test('a name means the declaration that JavaScript takes it for', t => {
	forAll(t, [statements], template => {
		const code = numbered(template);
		const seen = [];
		vm.runInNewContext(code, {see: (value, at) => seen.push({value, at})});
		const {top} = scopesOf(code, 'program.js');
		return seen.every(({value, at}) => {
			const variable = top.innermostAt(at).lookUp(code[at]);
			return code.startsWith(`/*${value}*/`, variable.at + 1) && variable.uses.some(use => use.at === at);
		});
	});
});

test('types declare no variable and use none', t => {
	const code = `import type {A} from "a"; import {type B, c} from "b";
		declare const d: A; type E = typeof c; let f: B = c as E;`;
	const {variables} = scopesOf(code, 'program.ts').top;
	t.deepEqual([...variables.keys()], ['this', 'c', 'f']);
	t.deepEqual(variables.get('c').uses.map(({role}) => role), ['declaration', 'read']);
});
