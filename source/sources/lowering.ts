// Recognises the functions that a compiler makes of the user's for an old target.
import type {AnyNode, Identifier} from 'acorn';
import type {FunctionSpan, Word} from './outline.js';

export type Lowering = {
	kind: NonNullable<FunctionSpan['lowered']>;
	isAsync: boolean;
	/**
	Babel keeps the result in a variable, and calls it from a stub. The function then has the user's parameters itself.
	*/
	stored?: {name: Word | undefined};
};

// An imported helper has its name somewhere in a longer one, such as `(0, _asyncToGenerator2.default)`.
const asyncHelper = /__awaiter|__async(?![A-Z][a-z])|__asyncGenerator|async_?to_?generator|wrap_?async_?generator/iv;
const machineHelper = /__generator|ts_generator|regenerator.*(?:\.w|\.wrap|"wrap"\])\)?$/iv;
const markingHelper = /regenerator.*(?:\.m|\.mark|"mark"\])\)?$/iv;
const longestCallee = 400;

/** The text of what is called, if `node` is an argument of `call`. */
function calleeOf(call: AnyNode | undefined, node: AnyNode, code: string): string {
	if (call?.type !== 'CallExpression' || call.callee === node || call.callee.end - call.callee.start > longestCallee) {
		return '';
	}

	const callee = code.slice(call.callee.start, call.callee.end);
	// In `helper(function () {}).then(callback)`, the callback is not the helper's.
	return callee.includes('{') ? '' : callee;
}

/** The variable that a declaration or an assignment gives a value. */
function variableOf(node: AnyNode | undefined): Identifier | undefined {
	const target =
		node?.type === 'VariableDeclarator' ? node.id : (node?.type === 'AssignmentExpression' ? node.left : undefined);
	return target?.type === 'Identifier' ? target : undefined;
}

/** The variable that holds a lowered function is the user's name with an underscore, or `_ref` if it had none. */
function storedName({name, start}: Identifier): Word | undefined {
	const text = /^_(?!ref\d*$)(.+?)\d*$/v.exec(name)?.[1];
	return text === undefined ? undefined : {text, at: start};
}

/** The function is at `index` among its ancestors. */
export function loweringOf(ancestors: AnyNode[], index: number, code: string): Lowering | undefined {
	const parent = ancestors[index - 1];
	const variable = variableOf(parent);
	if (variable) {
		const isLoopBody = /^_loop_?\d*$/v.test(variable.name);
		return isLoopBody && code.includes('sourceMappingURL=') ? {kind: 'loop', isAsync: false} : undefined;
	}

	const callee = calleeOf(parent, ancestors[index]!, code);
	if (machineHelper.test(callee)) {
		return {kind: 'machine', isAsync: false};
	}

	const call = markingHelper.test(callee) ? index - 2 : index - 1;
	if (!asyncHelper.test(calleeOf(ancestors[call], ancestors[call + 1]!, code))) {
		return call === index - 2 ? loweringOf(ancestors, index - 1, code) : undefined;
	}

	const holder = variableOf(ancestors[call - 1]);
	return {kind: 'generator', isAsync: true, stored: holder && {name: storedName(holder)}};
}
