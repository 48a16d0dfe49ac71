// What the finder's query matches, among files, symbols and commands.
import fuzzysort from 'fuzzysort';

export type FinderItem = {label: string; note?: string} & (
	| {kind: 'file' | 'symbol'; file: string; line?: number}
	/** One that `isWhole` needs no arguments. */
	| {kind: 'command'; isWhole: boolean});

/** `matched` has the index of each character of the label that the query matched. */
export type Found = FinderItem & {matched: readonly number[]};

const limit = 200;
const kindByMark = new Map<string, FinderItem['kind']>([['@', 'symbol'], ['>', 'command']]);
/** Of two matches that are as good, a file is the likelier one to be meant. */
const weights = {file: 1, symbol: 0.85, command: 0.75};

function bestMatches(name: string, candidates: FinderItem[]): Found[] {
	if (!name) {
		return candidates.slice(0, limit).map(item => ({...item, matched: []}));
	}

	return fuzzysort.go(name, candidates, {key: 'label', limit, threshold: 0})
		.toSorted((a, b) => (b.score * weights[b.obj.kind]) - (a.score * weights[a.obj.kind]))
		.map(({obj, indexes}) => ({...obj, matched: indexes}));
}

/** What a query such as `crt`, `cart:12`, `@total` or `>restart` finds, and the line that it asks for. */
export function find(query: string, items: FinderItem[]): {found: Found[]; line?: number} {
	const [, mark = '', name = '', line] = /^([@>]?)\s*(.*?)(?::(\d*))?$/sv.exec(query.trim())!;
	const isBareName = name !== '' && line === undefined;
	const kind = kindByMark.get(mark) ?? (isBareName ? undefined : 'file');
	const candidates = kind ? items.filter(item => item.kind === kind) : items;
	return {found: bestMatches(name, candidates), line: Number(line) || undefined};
}
