// The flame graph of a profile, and the way through it. A path is the index of each child from the root down.
import type {CallNode} from '../session/model.js';
import type {Distance} from './actions.js';
import {clamp} from './layout.js';

const narrowestChosen = 12;

export type Bar = {node: CallNode; start: number; width: number; isOnPath: boolean; isChosen: boolean};

/** The nodes that a path goes through, the root first. */
export function nodesOn(tree: CallNode, path: number[]): CallNode[] {
	const [index, ...rest] = path;
	return index === undefined ? [tree] : [tree, ...nodesOn(tree.children[index]!, rest)];
}

/** Up is the caller, and down the heaviest callee. */
export function climbed(tree: CallNode, path: number[], {by, direction}: Distance): number[] {
	const hasChild = nodesOn(tree, path).at(-1)!.children.length > 0;
	const isAtEnd = direction < 0 ? path.length === 0 : !hasChild;
	if (isAtEnd) {
		return path;
	}

	const next = direction < 0 ? path.slice(0, -1) : [...path, 0];
	return by === 'row' ? next : climbed(tree, next, {by, direction});
}

/** The path of the next callee of the same caller. */
export function beside(tree: CallNode, path: number[], direction: 1 | -1): number[] {
	const siblings = nodesOn(tree, path).at(-2)?.children ?? [];
	const last = path.at(-1);
	return last === undefined ? path : path.with(-1, clamp(last + direction, 0, siblings.length - 1));
}

/** The bars of each row. The view zooms in as far as it must for the chosen one to be read. */
export function flameRows(tree: CallNode, path: number[], columns: number): Bar[][] {
	const line = nodesOn(tree, path);
	const chosen = line.at(-1)!;
	const wanted = Math.min(narrowestChosen, columns);
	const leavesRoom = ({total}: CallNode): boolean => chosen.total * columns >= total * wanted;
	const fullWidthDepth = Math.max(0, line.findIndex(node => leavesRoom(node)));
	const barOf = (node: CallNode, start: number, width: number): Bar => ({
		node, start, width, isOnPath: line.includes(node), isChosen: node === chosen,
	});
	const barsUnder = ({node, start, width}: Bar): Bar[] => {
		const columnAt = (time: number): number => start + Math.round(width * time / Math.max(1, node.total));
		let time = 0;
		return node.children.map(child => {
			const from = columnAt(time);
			time += child.total;
			return barOf(child, from, columnAt(time) - from);
		});
	};

	const rows = line.slice(0, fullWidthDepth + 1).map(node => [barOf(node, 0, columns)]);
	while (rows.at(-1)!.length > 0) {
		const below = rows.at(-1)!.flatMap(bar => barsUnder(bar));
		rows.push(below.filter(bar => bar.width > 0));
	}

	return rows.slice(0, -1);
}
