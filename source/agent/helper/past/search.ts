/** A binary search: how many indexes pass a test, where all that do come first. */
export function countWhile(length: number, passes: (index: number) => boolean): number {
	let least = 0;
	let most = length;
	while (least < most) {
		const middle = Math.floor((least + most) / 2);
		if (passes(middle)) {
			least = middle + 1;
		} else {
			most = middle;
		}
	}

	return least;
}

/** How many of some rising numbers are below a limit. Only the first `length` are looked at. */
export function countBelow(numbers: ArrayLike<number>, limit: number, length = numbers.length): number {
	return countWhile(length, index => numbers[index]! < limit);
}
