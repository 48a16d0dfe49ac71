import fc from 'fast-check';

/** Checks a property on the same generated cases every time. */
export function holds(t, arbitraries, predicate, numberOfRuns = 200) {
	t.notThrows(() => fc.assert(fc.property(...arbitraries, predicate), {seed: 20_261, numRuns: numberOfRuns}));
}
