/**
The elements of a list, from an index on. The built-in `slice` is slow on a list of another context, and the program can
replace that of its own.
*/
export function elementsFrom(list: unknown[], start: number): unknown[] {
	// eslint-disable-next-line unicorn/no-new-array -- Array.from is many times slower
	const copy = new Array<unknown>(list.length - start);
	for (let index = start; index < list.length; index++) {
		copy[index - start] = list[index];
	}

	return copy;
}
