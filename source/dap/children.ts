// Reads the children of a scope or a value in the ranges that an editor asks for.
//
// The session gives variables as a tree, opened at the paths that a `TreeRequest` names. So to read a value's children
// is to read its tree again, with a request that opens one more path.
import type {Page, TreeRequest, Variable} from '../session/model.js';

/** Reads the roots of a tree: the variables of a scope, or the one value of an expression. */
export type ReadTree = (request: TreeRequest) => Promise<Variable[]>;

/** A tree, with the request that opens it as far as some variables. */
export type OpenedTree = {read: ReadTree; request: TreeRequest};

/** Something that has children. */
export type Parent = OpenedTree & (
	| {
		kind: 'scope';
		/** How many of its variables the session does not list. */
		unlisted: number;
	}
	| {
		kind: 'value';
		path: string;
		/** How many elements or entries it has, if it is a collection. */
		size?: number;
	}
);

type ScopeParent = Extract<Parent, {kind: 'scope'}>;
type ValueParent = Extract<Parent, {kind: 'value'}>;

/** Neighbouring children, the request that opens the tree as far as them, and how many `more` follow them. */
export type Batch = {children: Variable[]; request: TreeRequest; more: number};

/** For an editor that does not say how many children it wants. */
export const pageSize = 1000;

export const isIndex = (name: string): boolean => /^\d+$/v.test(name);

/** A child's path is its parent's, a NUL, and a part of its own. */
function variableAt(path: string, variables: Variable[]): Variable | undefined {
	const next = variables.find(variable => path === variable.path || path.startsWith(`${variable.path}\0`));
	if (!next || next.path === path) {
		return next;
	}

	return variableAt(path, next.children ?? []);
}

/** The request that also opens each of `paths`, to at most `limit` children of the `page`. */
function alsoOpening(request: TreeRequest, paths: string[], limit: number, page: Page): TreeRequest {
	return {
		...request,
		expanded: {...request.expanded, ...Object.fromEntries(paths.map(path => [path, limit]))},
		pages: {...request.pages, ...Object.fromEntries(paths.map(path => [path, page]))},
	};
}

async function readPage(parent: ValueParent, page: Page, limit: number): Promise<Batch> {
	const request = alsoOpening(parent.request, [parent.path], limit, page);
	const roots = await parent.read(request);
	const {children = [], more = 0} = variableAt(parent.path, roots) ?? {};
	return {children, request, more};
}

async function readIndexed(parent: ValueParent, start: number, count: number): Promise<Batch> {
	const {children, request} = await readPage(parent, {from: start, only: 'indexed'}, count);
	// A page of a sparse array runs on past the holes, and so past the range.
	const inRange = children.filter(({name}) => !isIndex(name) || Number(name) < start + count);
	return {children: inRange, request, more: 0};
}

/** Reads from the first child, because fields and getters come with the properties but are not paged with them. */
async function readNamed(parent: ValueParent, start: number, count: number): Promise<Batch> {
	const {children, request} = await readPage(parent, {from: 0, only: 'named'}, start + count);
	return {children: children.slice(start, start + count), request, more: 0};
}

/** Without a `count`, it reads all that the session lists. A scope's variables are all named. */
async function readScope({read, request, unlisted}: ScopeParent, {from, only}: Page, count?: number): Promise<Batch[]> {
	if (only === 'indexed') {
		return [];
	}

	const variables = await read(request);
	if (count === undefined) {
		return [{children: variables.slice(from), request, more: unlisted}];
	}

	return [{children: variables.slice(from, from + count), request, more: 0}];
}

/** Exactly the `count` children of a range. In a page of both kinds, the named ones come after the indexed ones. */
export async function readRange(parent: Parent, page: Page, count: number): Promise<Batch[]> {
	if (parent.kind === 'scope') {
		return readScope(parent, page, count);
	}

	const {from, only} = page;
	const size = only === 'named' ? 0 : parent.size ?? 0;
	const indexedCount = Math.max(0, Math.min(count, size - from));
	const namedCount = only === 'indexed' ? 0 : count - indexedCount;
	const batches: Batch[] = [];
	if (indexedCount > 0) {
		batches.push(await readIndexed(parent, from, indexedCount));
	}

	if (namedCount > 0) {
		batches.push(await readNamed(parent, Math.max(0, from - size), namedCount));
	}

	return batches;
}

/** The children from the start of a page onwards. Of a value's, it reads at most `limit`. */
export async function readOnwards(parent: Parent, page: Page, limit: number): Promise<Batch[]> {
	if (parent.kind === 'scope') {
		return readScope(parent, page);
	}

	return [await readPage(parent, page, limit)];
}

/**
By path, how many named children each collection among the `variables` has. An editor asks for those children only if
it is told that there are some.
*/
export async function countNamed({read, request}: OpenedTree, variables: Variable[]): Promise<Map<string, number>> {
	const collections = variables.filter(({expandable, size}) => expandable && size !== undefined);
	const paths = new Set(collections.map(({path}) => path));
	const counts = new Map<string, number>();
	const collect = (list: Variable[]): void => {
		for (const {path, children = [], more = 0} of list) {
			if (paths.has(path)) {
				counts.set(path, children.length + more);
			} else {
				collect(children);
			}
		}
	};

	if (paths.size > 0) {
		const withNamed = alsoOpening(request, [...paths], pageSize, {from: 0, only: 'named'});
		collect(await read(withNamed));
	}

	return counts;
}
