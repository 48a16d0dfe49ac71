// What must be known of a file before its first probe is added.
import type {AnyNode, Program} from 'acorn';
import {ancestor} from 'acorn-walk';
import {namesIn} from '../sources/acorn-nodes.js';

export type Survey = {
	/** The nodes that have a function in them. */
	withFunctions: Set<AnyNode>;
	/** For each function, how many variables its body declares. */
	variables: Map<AnyNode, number>;
	/** The names of the properties that the file deletes. */
	deleted: Set<string>;
};

export function surveyOf(tree: Program): Survey {
	const survey: Survey = {withFunctions: new Set(), variables: new Map(), deleted: new Set()};
	ancestor(tree, {
		Function(_node, _state, ancestors) {
			for (const outer of ancestors.slice(0, -1)) {
				survey.withFunctions.add(outer);
			}
		},
		VariableDeclarator({id}, _state, ancestors) {
			const owner = ancestors.findLast(({type}) => type.includes('Function')) ?? tree;
			survey.variables.set(owner, (survey.variables.get(owner) ?? 0) + namesIn(id).length);
		},
		UnaryExpression({operator, argument}) {
			const key = operator === 'delete' && argument.type === 'MemberExpression' ? argument.property : undefined;
			if (key?.type === 'Identifier') {
				survey.deleted.add(key.name);
			}
		},
	});
	return survey;
}
