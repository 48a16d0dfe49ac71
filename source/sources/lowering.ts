// For an old target, a compiler *lowers* the body of an async function, a generator or a loop into a function of its
// own. This recognises those functions, by the helpers that they are passed to.
import type {AnyNode, Identifier} from 'acorn';
import {storageOf} from './acorn-nodes.js';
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
	if (call?.type !== 'CallExpression' || call.callee === node) {
		return '';
	}

	const {start, end} = call.callee;
	const callee = end - start > longestCallee ? '' : code.slice(start, end);
	// In `helper(function () {}).then(callback)`, the callback is not the helper's.
	return callee.includes('{') ? '' : callee;
}

/** The variable that a declaration or an assignment gives a value. */
function variableOf(node: AnyNode | undefined): Identifier | undefined {
	const target = storageOf(node);
	return target?.type === 'Identifier' ? target : undefined;
}

/** The variable that holds a lowered function is the user's name with an underscore, or `_ref` if it had none. */
function storedName({name, start}: Identifier): Word | undefined {
	const text = /^_(?!ref\d*$)(.+?)\d*$/v.exec(name)?.[1];
	return text === undefined ? undefined : {text, at: start};
}

/** How the function at `index` among the ancestors was lowered. Nothing for an ordinary function. */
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

	// Regenerator's `mark(function)` stands between the function and the async helper.
	const isMarked = markingHelper.test(callee);
	const callIndex = isMarked ? index - 2 : index - 1;
	if (!asyncHelper.test(calleeOf(ancestors[callIndex], ancestors[callIndex + 1]!, code))) {
		return isMarked ? loweringOf(ancestors, index - 1, code) : undefined;
	}

	const storage = variableOf(ancestors[callIndex - 1]);
	return {kind: 'generator', isAsync: true, stored: storage && {name: storedName(storage)}};
}
