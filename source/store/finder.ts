import fuzzysort from 'fuzzysort';
import type {Overlay} from './state.js';

export type FinderItem = {label: string; note?: string} & (
	| {kind: 'file' | 'symbol'; file: string; line?: number}
	/** One that `isWhole` needs no arguments. */
	| {kind: 'command'; isWhole: boolean});

export type Found = FinderItem & {matched: readonly number[]};

const limit = 200;
const kindByMark = new Map([['@', 'symbol'], ['>', 'command']]);
/** Of two matches that are as good, a file is the likelier one to be meant. */
const weights = {file: 1, symbol: 0.85, command: 0.75};

/** What a query such as `crt`, `cart:12`, `@total` or `>restart` finds, and the line that it asks for. */
export function find({query, items}: Extract<Overlay, {kind: 'finder'}>): {found: Found[]; line?: number} {
	const [, mark = '', name = '', line] = /^([@>]?)\s*(.*?)(?::(\d*))?$/sv.exec(query.trim())!;
	const kind = kindByMark.get(mark) ?? (line === undefined && name ? undefined : 'file');
	const candidates = kind ? items.filter(item => item.kind === kind) : items;
	const found = name
		? fuzzysort.go(name, candidates, {key: 'label', limit, threshold: 0})
			.toSorted((a, b) => (b.score * weights[b.obj.kind]) - (a.score * weights[a.obj.kind]))
			.map(({obj, indexes}) => ({...obj, matched: indexes}))
		: candidates.slice(0, limit).map(item => ({...item, matched: []}));
	return {found, line: Number(line) || undefined};
}
