// What must be known of a file before its first probe is added.
import type {AnyNode, Program} from 'acorn';
import {ancestor} from 'acorn-walk';
import {namesIn} from '../sources/acorn-nodes.js';

export type Survey = {
	/** The nodes that have a function in them. */
	holders: Set<AnyNode>;
	/** For each function, how many variables its body declares. */
	variables: Map<AnyNode, number>;
	/** The names of the properties that the file deletes. */
	deleted: Set<string>;
};

export function surveyOf(tree: Program): Survey {
	const survey: Survey = {holders: new Set(), variables: new Map(), deleted: new Set()};
	ancestor(tree, {
		Function(_node, _state, ancestors) {
			for (const holder of ancestors.slice(0, -1)) {
				survey.holders.add(holder);
			}
		},
		VariableDeclarator({id}, _state, ancestors) {
			const owner = ancestors.findLast(({type}) => type.includes('Function')) ?? tree;
			survey.variables.set(owner, (survey.variables.get(owner) ?? 0) + namesIn(id).length);
		},
		UnaryExpression({operator, argument}) {
			if (operator === 'delete' && argument.type === 'MemberExpression' && argument.property.type === 'Identifier') {
				survey.deleted.add(argument.property.name);
			}
		},
	});
	return survey;
}
