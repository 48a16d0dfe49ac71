// Describes one function of a script for its outline.
import type {AnyNode, Function as FunctionNode} from 'acorn';
import {functionTypes, namesIn, storageOf} from './acorn-nodes.js';
import {loweringOf} from './lowering.js';
import type {FunctionSpan, Word} from './outline.js';

/** A name, or the last one in `a.b.c`. */
function wordOf(node: AnyNode | undefined): Word | undefined {
	if (node?.type === 'Identifier') {
		return {text: node.name, at: node.start};
	}

	if (node?.type === 'PrivateIdentifier') {
		return {text: `#${node.name}`, at: node.start};
	}

	return node?.type === 'MemberExpression' && !node.computed ? wordOf(node.property) : undefined;
}

/** The name of a function or a class: the one that it is given, or else the one that it is stored under. */
function nameOf(node: AnyNode | undefined, parent: AnyNode | undefined): Word | undefined {
	const stored = storageOf(parent);
	const key = parent && 'computed' in parent && 'key' in parent && !parent.computed ? parent.key : undefined;
	const given = node && 'id' in node ? node.id ?? undefined : undefined;
	// Compilers give a class expression a private name, such as _Cart, for its own use.
	return node?.type === 'ClassExpression' ? wordOf(stored) ?? wordOf(given) : wordOf(given ?? stored ?? key);
}

function plainSpan(ancestors: AnyNode[], index: number): FunctionSpan {
	const node = ancestors[index] as FunctionNode & AnyNode;
	const parameters = node.params.flatMap(parameter => namesIn(parameter));
	const isMethod = ancestors[index - 2]?.type === 'ClassBody';
	return {
		start: node.start,
		end: node.end,
		body: node.body.start,
		async: node.async,
		generator: node.generator,
		parameters: parameters.map(({name, start}) => ({text: name, at: start})),
		name: nameOf(node, ancestors[index - 1]),
		owner: isMethod ? nameOf(ancestors[index - 3], ancestors[index - 4]) : undefined,
		layers: 0,
	};
}

/**
The function is at `index` among its ancestors, all of which are inside `enclosing`. A body that a compiler has lowered
into a function is described as the function that the user wrote: it takes the name and parameters of the one around it.
*/
export function functionSpan(
	ancestors: AnyNode[],
	index: number,
	enclosing: FunctionSpan | undefined,
	code: string,
): FunctionSpan {
	const span = plainSpan(ancestors, index);
	const lowering = loweringOf(ancestors, index, code);
	if (!lowering) {
		return span;
	}

	const {kind: lowered, isAsync, stored} = lowering;
	const outerIndex = ancestors.findLastIndex(({type}, at) => at < index && functionTypes.has(type));
	const outer = outerIndex === -1 ? enclosing : functionSpan(ancestors, outerIndex, enclosing, code);
	if (stored !== undefined || !outer) {
		return {
			...span, lowered, async: isAsync, generator: false, name: stored?.name,
		};
	}

	return {
		...span,
		lowered,
		async: outer.async || isAsync,
		generator: false,
		parameters: outer.parameters,
		name: outer.name,
		owner: outer.owner,
		layers: outer.layers + 1,
	};
}
