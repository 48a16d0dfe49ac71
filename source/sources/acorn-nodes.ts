// Questions about the nodes of acorn's syntax trees. Acorn parses what runs; for Babel's trees see babel-tree.ts.
import type {AnyNode, ParenthesizedExpression, Pattern} from 'acorn';

export const functionTypes = new Set(['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression']);

/** The nodes inside which `this` is no longer that of the code around them. */
export const typesWithOwnThis = new Set(['FunctionDeclaration', 'FunctionExpression', 'ClassBody']);

/** The variables that a pattern gives values to. */
export function namesIn(pattern: Pattern | ParenthesizedExpression | undefined): Array<{name: string; start: number}> {
	switch (pattern?.type) {
		case 'Identifier': {
			return [pattern];
		}

		case 'ObjectPattern': {
			return pattern.properties.flatMap(property =>
				namesIn(property.type === 'Property' ? property.value : property));
		}

		case 'ArrayPattern': {
			return pattern.elements.flatMap(element => namesIn(element ?? undefined));
		}

		case 'RestElement': {
			return namesIn(pattern.argument);
		}

		case 'AssignmentPattern': {
			return namesIn(pattern.left);
		}

		case 'ParenthesizedExpression': {
			return namesIn(pattern.expression as Pattern);
		}

		case 'MemberExpression':
		case undefined: {
			return [];
		}
	}
}

/** What a declarator or an assignment stores its value in. Nothing for any other node. */
export function storageOf(node: AnyNode | undefined): AnyNode | undefined {
	if (node?.type === 'VariableDeclarator') {
		return node.id;
	}

	return node?.type === 'AssignmentExpression' ? node.left : undefined;
}
