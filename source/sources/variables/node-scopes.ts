// What single nodes of Babel's tree mean for scopes and variables. scope-reader.ts walks the tree with these.
import type {
	ClassPrivateMethod, ClassPrivateProperty, Function as FunctionNode, Identifier, ImportDeclaration, Node,
} from '@babel/types';
import type {Named} from './variable-table.js';
import {WrittenScope, type WrittenVariable} from './written-scopes.js';

/** The nodes of TypeScript that hold code. All its others are types. */
const typescriptCode = /^TS(?:As|Satisfies|NonNull|Instantiation)Expression$|^TS(?:TypeAssertion|ExportAssignment)$/v;
const notChildren = new Set(['loc', 'extra', 'leadingComments', 'trailingComments', 'innerComments', 'label']);

export const isType = ({type}: Node): boolean => type.startsWith('TS') && !typescriptCode.test(type);

export const namedBy = ({name, start}: Identifier): Named => ({name, at: start!});

/** The nodes inside a node, without the labels and plain keys, which are names but no variables. */
export function childrenOf(node: Node): Node[] {
	const isKeyed = 'computed' in node && !node.computed;
	return Object.entries(node)
		.filter(([key]) => !notChildren.has(key) && !(isKeyed && (key === 'key' || key === 'property')))
		.flatMap(([, value]) => value as unknown)
		.filter((child): child is Node => typeof (child as Partial<Node> | undefined)?.type === 'string');
}

export function decoratorsOf(node: Node): Node[] {
	return 'decorators' in node ? node.decorators ?? [] : [];
}

/** The names that a pattern gives values to. `visitCode` gets the code inside it, such as a default value. */
export function targetsOf(node: Node, visitCode: (code: Node) => void, isShorthand = false): Named[] {
	for (const decorator of decoratorsOf(node)) {
		visitCode(decorator);
	}

	switch (node.type) {
		case 'Identifier': {
			// In TypeScript, a parameter called `this` only gives a type.
			return node.name === 'this' ? [] : [{name: node.name, at: node.start!, isShorthand}];
		}

		case 'ObjectPattern': {
			return node.properties.flatMap(property => targetsOf(property, visitCode));
		}

		case 'ObjectProperty': {
			if (node.computed) {
				visitCode(node.key);
			}

			return targetsOf(node.value, visitCode, node.shorthand);
		}

		case 'ArrayPattern': {
			return node.elements.flatMap(element => element ? targetsOf(element, visitCode) : []);
		}

		case 'AssignmentPattern': {
			visitCode(node.right);
			return targetsOf(node.left, visitCode, isShorthand);
		}

		case 'RestElement': {
			return targetsOf(node.argument, visitCode);
		}

		case 'TSParameterProperty': {
			return targetsOf(node.parameter, visitCode);
		}

		default: {
			visitCode(node);
			return [];
		}
	}
}

/** The variables of an import, each with the name that its module exports, or `*`. Types are left out. */
export function importsOf({specifiers, importKind}: ImportDeclaration): Array<Named & {imported: string}> {
	if (importKind === 'type') {
		return [];
	}

	return specifiers.flatMap(specifier => {
		const local = namedBy(specifier.local);
		if (specifier.type !== 'ImportSpecifier') {
			return {...local, imported: specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*'};
		}

		const imported = specifier.imported.type === 'Identifier' ? specifier.imported.name : specifier.imported.value;
		return specifier.importKind === 'type' ? [] : {...local, imported};
	});
}

function kindOfFunction(node: FunctionNode): WrittenScope['kind'] {
	if ('key' in node) {
		return node.kind === 'constructor' ? 'constructor' : 'method';
	}

	return node.type === 'ArrowFunctionExpression' ? 'arrow' : 'function';
}

/** A function's scope, still empty. It reaches over the places where V8 stops inside the function. */
export function functionScope(node: FunctionNode, outer: WrittenScope): WrittenScope {
	// A stop at a function's first character is in the code that makes it.
	const start = (decoratorsOf(node).at(-1)?.end ?? node.start!) + 1;
	// An arrow without braces returns just after its last character.
	const end = node.body.type === 'BlockStatement' ? node.end! : node.end! + 1;
	return new WrittenScope(kindOfFunction(node), start, end, outer);
}

export function kindOfMember(member: ClassPrivateProperty | ClassPrivateMethod): WrittenVariable['member'] {
	if (member.type === 'ClassPrivateProperty') {
		return 'field';
	}

	return member.kind === 'method' ? 'method' : 'accessor';
}
