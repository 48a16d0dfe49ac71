// The flame graph of a profile, and the way through it. A path is the index of each child from the root down.
import type {CallNode} from '../session/model.js';
import type {Distance} from './actions.js';
import {clamp} from './layout.js';

export type Bar = {node: CallNode; start: number; width: number; isOnPath: boolean; isChosen: boolean};

export function nodesOn(tree: CallNode, path: number[]): CallNode[] {
	const [index, ...rest] = path;
	return index === undefined ? [tree] : [tree, ...nodesOn(tree.children[index]!, rest)];
}

/** Up is the caller, and down the heaviest callee. */
export function climbed(tree: CallNode, path: number[], {by, direction}: Distance): number[] {
	const hasChild = nodesOn(tree, path).at(-1)!.children.length > 0;
	const next = direction < 0 ? path.slice(0, -1) : (hasChild ? [...path, 0] : path);
	return by === 'row' || next.length === path.length ? next : climbed(tree, next, {by, direction});
}

export function beside(tree: CallNode, path: number[], direction: 1 | -1): number[] {
	const siblings = nodesOn(tree, path).at(-2)?.children ?? [];
	return path.length > 0 ? [...path.slice(0, -1), clamp(path.at(-1)! + direction, 0, siblings.length - 1)] : path;
}

/** The bars of each row. The view zooms in as far as it must for the chosen one to be read. */
export function flameRows(tree: CallNode, path: number[], columns: number): Bar[][] {
	const line = nodesOn(tree, path);
	const chosen = line.at(-1)!;
	const zoom = Math.max(0, line.findIndex(({total}) => chosen.total * columns >= total * Math.min(12, columns)));
	const barOf = (node: CallNode, start: number, width: number): Bar => ({
		node, start, width, isOnPath: line.includes(node), isChosen: node === chosen,
	});
	const rows = line.slice(0, zoom + 1).map(node => [barOf(node, 0, columns)]);
	while (rows.at(-1)!.length > 0) {
		rows.push(rows.at(-1)!.flatMap(({node, start, width}) => {
			let before = 0;
			const edge = (): number => start + Math.round(width * before / Math.max(1, node.total));
			return node.children.map(child => {
				const from = edge();
				before += child.total;
				return barOf(child, from, edge() - from);
			}).filter(bar => bar.width > 0);
		}));
	}

	return rows.slice(0, -1);
}
