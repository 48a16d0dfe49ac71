/** Of `count` items with rising keys, the index of the last whose key is at most `limit`, or -1. */
export function lastUpTo(count: number, keyAt: (index: number) => number, limit: number): number {
	let low = -1;
	let high = count - 1;
	while (low < high) {
		const middle = Math.ceil((low + high) / 2);
		if (keyAt(middle) <= limit) {
			low = middle;
		} else {
			high = middle - 1;
		}
	}

	return low;
}
