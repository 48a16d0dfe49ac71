/** How many of some rising numbers are below a limit. Only the first `length` are looked at. */
export function countBelow(numbers: ArrayLike<number>, limit: number, length = numbers.length): number {
	let least = 0;
	let most = length;
	while (least < most) {
		const middle = Math.floor((least + most) / 2);
		if (numbers[middle]! < limit) {
			least = middle + 1;
		} else {
			most = middle;
		}
	}

	return least;
}
