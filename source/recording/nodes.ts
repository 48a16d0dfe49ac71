// Questions about a node of the syntax tree.
import type {AnyNode, MemberExpression} from 'acorn';

export const bare = (node: AnyNode): AnyNode => node.type === 'ParenthesizedExpression' ? bare(node.expression) : node;
export const isFunction = (node: AnyNode): boolean => /^(?:(?:Arrow)?Function|Class)Expression$/v.test(bare(node).type);
export const nameOf = ({property}: MemberExpression): string => (property as {name: string}).name;
export const isSimple = (node: AnyNode): boolean => node.type === 'ThisExpression' || node.type === 'Identifier';

/** Brackets around a part of an optional chain would end its short cut. */
export function isChained(node: AnyNode): boolean {
	const inner = node.type === 'MemberExpression' ? node.object : (node.type === 'CallExpression' ? node.callee : undefined);
	return inner !== undefined && (('optional' in node && node.optional) || isChained(inner));
}
