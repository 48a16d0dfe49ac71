import {setImmediate} from 'node:timers/promises';
import v8 from 'node:v8';
import vm from 'node:vm';
import test from 'ava';
import {originalPieces} from '../../source/sources/compiled/original-code.js';
import {originalTree} from '../../source/sources/original-tree.js';
import {SourceText} from '../../source/sources/text.js';
import {readScopes} from '../../source/sources/variables/scope-reader.js';

const code = 'export function total(prices: number[]) { return prices.reduce((a, b) => a + b); }';

test('the readers of an original share one tree', t => {
	const text = new SourceText(code);
	const tree = originalTree(text, 'a.ts');
	t.is(tree.program.body.length, 1);
	t.is(originalTree(text, 'a.ts'), tree);
});

test('the pieces and scopes of an original do not keep its tree alive', async t => {
	v8.setFlagsFromString('--expose-gc');
	const collectGarbage = vm.runInNewContext('gc');
	const text = new SourceText(code);
	const program = new WeakRef(originalTree(text, 'a.ts').program);
	const pieces = originalPieces(text, 'a.ts');
	const scopes = readScopes(originalTree(text, 'a.ts'), 'a.ts');
	// A `WeakRef` keeps its target until the task that made it has ended.
	await setImmediate();
	collectGarbage();
	t.is(program.deref(), undefined);
	t.is(pieces.routines[1].name, 'total');
	t.true(scopes.byName.has('prices'));
	t.is(originalTree(text, 'a.ts').program.body.length, 1);
});

test('an original in another language has no tree', t => {
	t.is(originalTree(new SourceText('total = (prices) -> prices.reduce (a, b) -> a + b'), 'a.coffee'), undefined);
});
