/** Where a search or a filter finds its query in a text. Case counts only if the query has a capital. */
export function indexOfQuery(text: string, query: string, from = 0): number {
	const ignoresCase = query === query.toLowerCase();
	const searched = ignoresCase ? text.toLowerCase() : text;
	return searched.indexOf(query, from);
}
