// Where control can enter or leave a function without V8 stopping. `ancestors` are a node's, and end with the node.
import type {AnyNode, ReturnStatement} from 'acorn';
import {functionTypes} from './acorn-nodes.js';
import type {BlindSpot} from './outline.js';

function withinFunction(ancestors: AnyNode[]): AnyNode[] {
	return ancestors.slice(ancestors.findLastIndex(({type}) => functionTypes.has(type)) + 1);
}

/** Where V8 stops in a loop's head after each turn. A trap gets there only by that very offset. */
function turnOf(loop: AnyNode): number[] {
	if (loop.type === 'ForStatement' && loop.update?.type === 'UpdateExpression' && !loop.update.prefix) {
		return [loop.update.argument.end];
	}

	if (loop.type === 'ForOfStatement' && loop.left.type === 'VariableDeclaration') {
		return [loop.left.declarations[0]!.start];
	}

	return [];
}

/** What may run first after an `await` or a `yield`: the code that follows it, the top of a loop, or a handler. */
export function waysAfter(suspension: AnyNode, ancestors: AnyNode[]): number[] {
	const ways = [suspension.end];
	for (const outer of withinFunction(ancestors)) {
		if (/^(?:For|While|DoWhile)/v.test(outer.type) && 'body' in outer) {
			ways.push((outer.body as AnyNode).start, ...turnOf(outer));
		} else if (outer.type === 'TryStatement') {
			ways.push(outer.block.end);
		}
	}

	return ways;
}

/** If clean-up code runs after a `return`: the statement itself, and the head of each `for...of` that it leaves. */
export function blindSpotsOf({start, end, argument}: ReturnStatement, ancestors: AnyNode[]): BlindSpot[] {
	const heads: BlindSpot[] = [];
	let passesFinally = false;
	for (const outer of withinFunction(ancestors)) {
		if (outer.type === 'ForOfStatement') {
			heads.push({kind: 'head', start: outer.start, end: outer.body.start});
		} else if (outer.type === 'TryStatement' && outer.finalizer && start < outer.finalizer.start) {
			passesFinally = true;
		}
	}

	if (heads.length === 0 && !passesFinally) {
		return [];
	}

	const statement: BlindSpot = {
		kind: 'return', start, end, argument: argument ? {start: argument.start, end: argument.end} : undefined,
	};
	return [statement, ...heads];
}
