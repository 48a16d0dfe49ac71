// Which names each routine of a file uses, and which of them it shares with the routines around it.
import type {AnyNode, Function as FunctionNode} from 'acorn';
import {namesOf} from './nodes.js';

/** What is known of a *routine*: a function, a field's initialiser, a static block, or the file itself. */
export type RoutineFacts = {
	/** The names in its own code. `this` counts as one. */
	mentions: Set<string>;
	/** The names that the routines inside it take from outside themselves. */
	captured: Set<string>;
	/** The names that it declares for the whole of its body. */
	declared: Set<string>;
	/** The names that code may write with no probe to see it. `*` stands for all. */
	unsure: Set<string>;
	/** The names that it assigns, or that the routines inside it do. Once it has been surveyed, not its own. */
	assignedOutside: Set<string>;
	canSuspend: boolean;
};

export function emptyFacts(): RoutineFacts {
	return {
		mentions: new Set(),
		captured: new Set(),
		declared: new Set(),
		unsure: new Set(),
		assignedOutside: new Set(),
		canSuspend: false,
	};
}

/** Whether the code of the node's child runs in a call of its own. */
function isRoutine(node: AnyNode, child: AnyNode): boolean {
	if (node.type === 'PropertyDefinition') {
		return node.value === child;
	}

	if (node.type === 'FunctionDeclaration') {
		return node.id !== child;
	}

	return /^(?:Program|StaticBlock|(?:Arrow)?FunctionExpression)$/v.test(node.type);
}

/** The routine whose code the last of the ancestors is. */
export function routineAround(ancestors: AnyNode[]): AnyNode {
	for (let index = ancestors.length - 2; index > 0; index--) {
		if (isRoutine(ancestors[index]!, ancestors[index + 1]!)) {
			return ancestors[index]!;
		}
	}

	return ancestors[0]!;
}

/** Whether the node itself can suspend the call that it runs in. */
export function suspends(node: AnyNode): boolean {
	const awaitsItems = node.type === 'ForOfStatement' && node.await;
	const awaitsDisposal = node.type === 'VariableDeclaration' && node.kind === 'await using';
	return node.type === 'AwaitExpression' || node.type === 'YieldExpression' || awaitsItems || awaitsDisposal;
}

/** Once a routine has been surveyed, passes on what it takes from outside to the routine around it. */
export function passOutward(routine: AnyNode, facts: RoutineFacts, around: RoutineFacts): void {
	const {mentions, captured, declared, unsure, assignedOutside} = facts;
	const {params: parameters = []} = routine as Partial<FunctionNode>;
	for (const name of parameters.flatMap(pattern => namesOf(pattern))) {
		declared.add(name);
	}

	if (routine.type !== 'ArrowFunctionExpression') {
		declared.add('this');
	}

	const passOn = (names: Set<string>, outerNames: Set<string>): void => {
		for (const name of names) {
			if (!declared.has(name)) {
				outerNames.add(name);
			}
		}
	};

	passOn(mentions, around.captured);
	passOn(captured, around.captured);
	passOn(unsure, around.unsure);
	passOn(assignedOutside, around.assignedOutside);
	for (const name of declared) {
		assignedOutside.delete(name);
	}
}
