import fuzzysort from 'fuzzysort';
import type {Overlay} from './state.js';

export type Found = {file: string; label: string; matched: readonly number[]};

const limit = 200;

/** The files that a query such as `crt` or `cart:12` finds, and the line that it asks for. */
export function findFiles({query, files}: Extract<Overlay, {kind: 'finder'}>): {found: Found[]; line?: number} {
	const [, name = '', line] = /^(.*?)(?::(\d*))?$/sv.exec(query.trim())!;
	const found = name
		? fuzzysort.go(name, files, {key: 'label', limit, threshold: 0}).map(({obj, indexes}) => ({...obj, matched: indexes}))
		: files.slice(0, limit).map(file => ({...file, matched: []}));
	return {found, line: Number(line) || undefined};
}
