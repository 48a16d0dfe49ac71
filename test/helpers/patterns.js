/** A pattern that is too long for a line, made of its parts in order. It has the flags of the first. */
export function joinPatterns(...parts) {
	return new RegExp(parts.map(({source}) => source).join(''), parts[0].flags);
}
