import fc from 'fast-check';

/** Checks a property on the same generated cases every time. */
export function forAll(t, arbitraries, predicate, numberOfRuns = 200) {
	t.notThrows(() => fc.assert(fc.property(...arbitraries, predicate), {seed: 20_261, numRuns: numberOfRuns}));
}

const direction = fc.constantFrom(1, -1);
const typedText = fc.oneof(fc.string({unit: 'grapheme', maxLength: 4}), fc.constantFrom('\n', '{', '}', '`', 'ca'));
const destination = fc.constantFrom('left', 'right', 'word left', 'word right', 'start', 'end');
const record = fields => fc.record(fields, {noNullPrototype: true});

/** Whatever can be done to the console's input. */
export const inputActions = fc.oneof(
	record({kind: fc.constant('insert'), text: typedText, indents: fc.boolean()}),
	record({kind: fc.constantFrom('move', 'delete'), to: destination}),
	record({kind: fc.constantFrom('vertical', 'search', 'cycle'), direction}),
	record({kind: fc.constantFrom('yank', 'transpose', 'undo', 'cancel')}),
	record({kind: fc.constant('history'), history: fc.array(fc.constantFrom('cart', 'a\nb', 'next'))}),
	record({kind: fc.constant('set'), text: fc.constantFrom('', 'ca')}),
	fc.constant({kind: 'suggest', at: {text: 'ca', cursor: 2}, completions: {start: 0, items: ['cart', 'catch']}}),
);
