// Reads the children of a value in the ranges that an editor asks for.
import type {Page, TreeRequest, Variable} from '../session/model.js';

/** The variable at `path`, among those that `read` gives. `request` opens the way to it. */
export type Parent = {
	read: (request: TreeRequest) => Promise<Variable[]>;
	request: TreeRequest;
	path: string;
	/** How many elements or entries it has, if it is that kind of value. */
	size?: number;
};

/** Children, the request that opens the way to them, and how many follow them. */
export type Listing = {children: Variable[]; request: TreeRequest; more: number};

/** For an editor that does not say how many children it wants. */
export const pageSize = 1000;

function find(variables: Variable[], path: string): Variable | undefined {
	const next = variables.find(variable => path === variable.path || path.startsWith(`${variable.path}\0`));
	return next && next.path !== path ? find(next.children ?? [], path) : next;
}

function opening(request: TreeRequest, paths: string[], limit: number, page: Page): TreeRequest {
	return {
		...request,
		expanded: {...request.expanded, ...Object.fromEntries(paths.map(path => [path, limit]))},
		pages: {...request.pages, ...Object.fromEntries(paths.map(path => [path, page]))},
	};
}

export async function readPage({read, request: outer, path}: Parent, limit: number, page: Page): Promise<Listing> {
	const request = opening(outer, [path], limit, page);
	const {children = [], more = 0} = find(await read(request), path) ?? {};
	return {children, request, more};
}

async function readIndexed(parent: Parent, start: number, count: number): Promise<Listing> {
	const {children, request} = await readPage(parent, count, {from: start, only: 'indexed'});
	// A page of a sparse array runs on past the holes.
	const inRange = children.filter(({name}) => !/^\d+$/v.test(name) || Number(name) < start + count);
	return {children: inRange, request, more: 0};
}

/** They are read from the first, because fields and getters come with the properties but are not paged with them. */
async function readNamed(parent: Parent, start: number, count: number): Promise<Listing> {
	const {children, request} = await readPage(parent, start + count, {from: 0, only: 'named'});
	return {children: children.slice(start, start + count), request, more: 0};
}

/** Exactly the children in the range. Without a filter, the named ones are counted after the indexed ones. */
export async function readRange(
	parent: Parent,
	start: number,
	count: number,
	filter: Page['only'],
): Promise<Listing[]> {
	const size = filter === 'named' ? 0 : parent.size ?? 0;
	const indexed = Math.max(0, Math.min(count, size - start));
	const named = filter === 'indexed' ? 0 : count - indexed;
	return [
		...(indexed > 0 ? [await readIndexed(parent, start, indexed)] : []),
		...(named > 0 ? [await readNamed(parent, Math.max(0, start - size), named)] : []),
	];
}

/**
By path, how many named children each collection has. An editor asks for them only if it is told that there are
some.
*/
export async function countNamed(
	read: Parent['read'],
	request: TreeRequest,
	variables: Variable[],
): Promise<Map<string, number>> {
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
		collect(await read(opening(request, [...paths], pageSize, {from: 0, only: 'named'})));
	}

	return counts;
}
