// A node of either parser's tree: Babel's for an original, and acorn's for generated code.
import type {Span} from '../outline.js';

export type TreeNode = Span & {type: string};

type RequiredChild =
	'body' | 'test' | 'left' | 'right' | 'callee' | 'property' | 'discriminant' | 'quasi' | 'expression';
type OptionalChild =
	'id' | 'key' | 'init' | 'value' | 'update' | 'argument' | 'consequent' | 'alternate' | 'declaration';

/** The fields of all kinds of node. Which of them a node has follows from its type. */
export type Fields = TreeNode
	& Record<RequiredChild, TreeNode>
	& Partial<Record<OptionalChild, TreeNode>>
	& Record<'expressions' | 'declarations', TreeNode[]>
	& Partial<Record<'kind' | 'operator' | 'importKind' | 'exportKind', string>> & {
		computed?: boolean;
		declare?: boolean;
		decorators?: TreeNode[];
		properties?: TreeNode[];
		source?: {value: string};
	};

const functionType =
	/^(?:Function(?:Declaration|Expression)|ArrowFunctionExpression|(?:Object|Class|ClassPrivate)Method)$/v;
const fieldType = /^(?:Class(?:Private|Accessor)?Property|PropertyDefinition)$/v;
const castType = /^TS(?:As|Satisfies|NonNull)Expression$/v;

export const isFunction = ({type}: TreeNode): boolean => functionType.test(type);
export const isClassField = ({type}: TreeNode): boolean => fieldType.test(type);
export const isLiteral = ({type}: TreeNode): boolean => type.endsWith('Literal') && type !== 'TemplateLiteral';
export const isNode = (value: unknown): value is TreeNode =>
	typeof (value as Partial<TreeNode> | undefined)?.type === 'string';

/** Whether the node evaluates its right side only for some values of its left. */
export function maySkipRight({type, operator = ''}: Fields): boolean {
	return type === 'LogicalExpression' || type === 'AssignmentPattern' || /^(?:&&|\|\||\?\?)=$/v.test(operator);
}

/** For a node that calls something: from where V8 stops for the call, to where its arguments end. */
export function callSpanOf(node: Fields, code: string): Span | undefined {
	const {type, end} = node;
	if (type.endsWith('CallExpression')) {
		let callee = node.callee as Fields;
		while (castType.test(callee.type)) {
			callee = callee.expression as Fields;
		}

		const isNamedMember = callee.type.endsWith('MemberExpression') && !callee.computed;
		const start = isNamedMember ? callee.property.start : Math.max(callee.end - 1, code.indexOf('(', callee.end));
		return {start, end};
	}

	if (/^(?:NewExpression|JSXElement|JSXFragment)$/v.test(type)) {
		return {start: node.start, end};
	}

	return type === 'TaggedTemplateExpression' ? {start: node.quasi.start, end} : undefined;
}
