// What a file exports, as an ES module or as CommonJS, read without running it.
import type {File, Node} from '@babel/types';
import {wordsOf} from './symbols.js';
import {walk} from './tree.js';

/** `name` is `default` for the default export, or for the whole of `module.exports`. `local` is the file's own name for it. */
export type Export = {name: string; local?: string; isFunction: boolean; methods: string[]};

type Binding = [name: string, value: Node | undefined];

const isFunction = (node: Node | undefined): boolean => /^(?:(?:Arrow)?Function(?:Declaration|Expression)|ObjectMethod)$/v.test(node?.type ?? '');

function bindingsOf(node: Node | undefined): Binding[] {
	if (node?.type === 'VariableDeclaration') {
		return node.declarations.flatMap(({id, init}): Binding[] => id.type === 'Identifier' ? [[id.name, init ?? undefined]] : []);
	}

	return (node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration') && node.id ? [[node.id.name, node]] : [];
}

/** The members of a class or an object that are meant for others. */
function membersOf(node: Node | undefined): Binding[] {
	const members = node?.type === 'ObjectExpression' ? node.properties : (node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression' ? node.body.body : []);
	return members.flatMap((member): Binding[] => {
		const isRestricted = 'accessibility' in member && (member.accessibility ?? '').startsWith('pr');
		const isHidden = !('key' in member) || ('computed' in member && member.computed === true) || isRestricted || ('kind' in member && member.kind === 'constructor');
		const [name] = isHidden ? [] : wordsOf(member.key);
		return name && !name.startsWith('#') ? [[name, 'value' in member ? member.value ?? undefined : member]] : [];
	});
}

/** `a.b = c = value` as the paths on the left, and the value. */
function assignmentsIn(tree: File): Array<{path: string[]; value: Node}> {
	const found: Array<{path: string[]; value: Node}> = [];
	walk(tree.program, node => {
		if (node.type === 'AssignmentExpression' && node.operator === '=') {
			found.push({path: wordsOf(node.left), value: node.right});
		}
	});
	return found;
}

function moduleExports(statement: Node): Binding[] {
	if (statement.type === 'ExportDefaultDeclaration' || statement.type === 'TSExportAssignment') {
		return [['default', 'declaration' in statement ? statement.declaration : statement.expression]];
	}

	return statement.type === 'ExportNamedDeclaration' && !statement.source
		? [
			...bindingsOf(statement.declaration ?? undefined),
			...statement.specifiers.flatMap((specifier): Binding[] => 'local' in specifier ? [[wordsOf(specifier.exported)[0]!, specifier.local]] : []),
		]
		: [];
}

export function exportsOf(tree: File): Export[] {
	const {body} = tree.program;
	const locals = new Map(body.flatMap(statement => bindingsOf(('declaration' in statement ? statement.declaration : undefined) ?? statement)));
	const assignments = assignmentsIn(tree);
	const resolve = (node: Node | undefined, local?: string, depth = 0): {node?: Node; local?: string} => {
		if (node?.type === 'Identifier') {
			return depth < locals.size ? resolve(locals.get(node.name), local ?? node.name, depth + 1) : {};
		}

		const inner = node?.type === 'AssignmentExpression' ? node.right : (node?.type === 'TSAsExpression' || node?.type === 'TSSatisfiesExpression' ? node.expression : undefined);
		return inner ? resolve(inner, local, depth) : {node, local: local ?? wordsOf(node && 'id' in node ? node.id ?? undefined : undefined)[0]};
	};

	const commonJs = assignments.flatMap(({path, value}): Binding[] => {
		const [holder, name = 'default', more] = path[0] === 'module' ? path.slice(1) : path;
		const whole = name === 'default' ? resolve(value).node : undefined;
		return holder !== 'exports' || more ? [] : (whole?.type === 'ObjectExpression' ? membersOf(whole) : [[name, value]]);
	});
	return [...new Map([...body.flatMap(statement => moduleExports(statement)), ...commonJs])].map(([name, value]) => {
		const {node, local} = resolve(value);
		const added = assignments.flatMap(({path, value: member}): Binding[] => path[0] === (local ?? name) && path.length === (path[1] === 'prototype' ? 3 : 2) ? [[path.at(-1)!, member]] : []);
		const methods = [...membersOf(node), ...added].filter(([key, member]) => !key.startsWith('_') && (member?.type === 'ClassMethod' || isFunction(resolve(member).node))).map(([key]) => key);
		return {
			name, local, isFunction: isFunction(node), methods: [...new Set(methods)],
		};
	}).filter(({isFunction: isOne, methods}) => isOne || methods.length > 0);
}
