import test from 'ava';
import fc from 'fast-check';
import {GeneratedCode} from '../../source/sources/compiled/generated-code.js';
import {originalPieces} from '../../source/sources/compiled/original-code.js';
import {outlineOf} from '../../source/sources/outliner.js';
import {SourceText} from '../../source/sources/text.js';

const {statement} = fc.letrec(tie => {
	const shapes = (parts, ...makers) =>
		makers.map(make => fc.tuple(...parts.map(part => tie(part))).map(texts => make(...texts)));
	return {
		expression: fc.oneof({maxDepth: 3}, fc.constantFrom('a', '1', 'b.c'), ...shapes(
			['expression', 'expression', 'statement'],
			(a, b) => `f(${a}, ${b})`,
			(a, b) => `(${a} && ${b})`,
			(a, b) => `(x ? ${a} : ${b})`,
			(a, b) => `(${a}, ${b})`,
			a => `(() => [${a}])`,
			(a, _, body) => `(function (p = ${a}) { ${body} return p; })`,
		)),
		statement: fc.oneof({maxDepth: 3}, fc.constant('n++;'), ...shapes(
			['expression', 'statement', 'statement'],
			a => `var v = ${a};`,
			(a, b, c) => `if (${a}) { ${b} } else { ${c} }`,
			(a, b) => `for (const e of ${a}) { ${b} continue; }`,
			(a, b) => `switch (x) { case ${a}: ${b} break; }`,
			(_, b, c) => `try { ${b} } finally { ${c} }`,
		)),
	};
});

test('generated code, read lazily and in stretches, is cut as the original is', t => {
	// The padding is long enough for a stretch to end in it.
	const padding = `g('${'x'.repeat(50_000)}');`;
	fc.assert(fc.property(statement, statement, fc.boolean(), (first, second, isWrapped) => {
		const body = first + padding + second;
		const code = isWrapped ? `(() => {${body}})();` : body;
		const original = originalPieces(new SourceText(code), 'a.js');
		const generated = new GeneratedCode(code, outlineOf(code), false);
		const shapeOf = piece => piece && [piece.kind, piece.start, piece.end, piece.calls];
		for (const {start} of original.all) {
			t.deepEqual(shapeOf(generated.at(start)), shapeOf(original.at(start)));
		}
	}), {seed: 1, numRuns: 40});
});
