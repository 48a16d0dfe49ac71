// Questions about statements, for choosing where their probes go.
import type {AnyNode} from 'acorn';
import {unexported} from './nodes.js';

/** The statement that does the work, under any labels and `export`. */
export function coreOf(node: AnyNode): AnyNode {
	const inner = node.type === 'LabeledStatement' ? node.body : unexported(node);
	return inner === node ? node : coreOf(inner);
}

/** Whether V8 has a place to stop at the statement's start. */
export function isStop(node: AnyNode): boolean {
	const core = coreOf(node);
	if (core.type === 'VariableDeclaration') {
		return core.kind !== 'var' || core.declarations.some(({init}) => init);
	}

	return !/^(?:Import|Export|Function|Class|Empty|Block|Try|DoWhile|Arrow)/v.test(core.type);
}

/** Whether the first moment of some statements may be in a loop, and so may come again. */
export function startsInLoop(statements: AnyNode[]): boolean {
	for (const node of statements.filter(statement => !('directive' in statement))) {
		const core = coreOf(node);
		const inner = core.type === 'TryStatement' ? core.block : core;
		if (inner.type === 'BlockStatement') {
			return !inner.body.some(statement => isStop(statement)) || startsInLoop(inner.body);
		}

		if (isStop(node)) {
			return false;
		}

		if (/^(?:DoWhile|Class)/v.test(core.type)) {
			return true;
		}
	}

	return false;
}
