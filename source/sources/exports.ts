// What a file exports, as an ES module or as CommonJS, read without running it.
import type {File, Node} from '@babel/types';
import {wordsOf} from './symbols.js';
import {idOf, walk} from './babel-tree.js';

export type Export = {
	/** It is `default` for the default export, and for the whole of `module.exports`. */
	name: string;
	/** The file's own name for it. */
	local?: string;
	isFunction: boolean;
	methods: string[];
};

type Binding = [name: string, value: Node | undefined];

/** `a.b = value`, with the left side as its words. */
type Assignment = {path: string[]; value: Node};

/** The values of the file's top-level names. */
type Locals = Map<string, Node | undefined>;

const functionType = /^(?:(?:Arrow)?Function(?:Declaration|Expression)|ObjectMethod)$/v;
const isFunction = (node: Node | undefined): boolean => functionType.test(node?.type ?? '');

/** What a declaration declares, but for the names in patterns. */
function bindingsOf(node: Node | undefined): Binding[] {
	if (node?.type === 'VariableDeclaration') {
		return node.declarations.flatMap(({id, init}): Binding[] =>
			id.type === 'Identifier' ? [[id.name, init ?? undefined]] : []);
	}

	const isNamedValue = node?.type === 'FunctionDeclaration' || node?.type === 'ClassDeclaration';
	return isNamedValue && node.id ? [[node.id.name, node]] : [];
}

function publicBindingOf(member: Node): Binding[] {
	const isRestricted = 'accessibility' in member && ['private', 'protected'].includes(member.accessibility ?? '');
	const isComputed = 'computed' in member && member.computed === true;
	const isConstructor = 'kind' in member && member.kind === 'constructor';
	if (!('key' in member) || isRestricted || isComputed || isConstructor) {
		return [];
	}

	const [name] = wordsOf(member.key);
	const value = 'value' in member ? member.value ?? undefined : member;
	return name && !name.startsWith('#') ? [[name, value]] : [];
}

/** The members of a class or an object that are meant for others. */
function membersOf(node: Node | undefined): Binding[] {
	if (node?.type === 'ObjectExpression') {
		return node.properties.flatMap(member => publicBindingOf(member));
	}

	if (node?.type === 'ClassDeclaration' || node?.type === 'ClassExpression') {
		return node.body.body.flatMap(member => publicBindingOf(member));
	}

	return [];
}

function assignmentsIn(tree: File): Assignment[] {
	const found: Assignment[] = [];
	walk(tree.program, node => {
		if (node.type === 'AssignmentExpression' && node.operator === '=') {
			found.push({path: wordsOf(node.left), value: node.right});
		}
	});
	return found;
}

/** Follows names, assignments and casts to the value itself. `local` is the first name on the way. */
function resolve(node: Node | undefined, locals: Locals, local?: string, depth = 0): {node?: Node; local?: string} {
	if (node?.type === 'Identifier') {
		// A longer chain than there are names goes in a circle.
		return depth < locals.size ? resolve(locals.get(node.name), locals, local ?? node.name, depth + 1) : {};
	}

	if (node?.type === 'AssignmentExpression') {
		return resolve(node.right, locals, local, depth);
	}

	if (node?.type === 'TSAsExpression' || node?.type === 'TSSatisfiesExpression') {
		return resolve(node.expression, locals, local, depth);
	}

	return {node, local: local ?? wordsOf(idOf(node))[0]};
}

function moduleExports(statement: Node): Binding[] {
	if (statement.type === 'ExportDefaultDeclaration' || statement.type === 'TSExportAssignment') {
		return [['default', 'declaration' in statement ? statement.declaration : statement.expression]];
	}

	if (statement.type !== 'ExportNamedDeclaration' || statement.source) {
		return [];
	}

	const listed = statement.specifiers.flatMap((specifier): Binding[] =>
		'local' in specifier ? [[wordsOf(specifier.exported)[0]!, specifier.local]] : []);
	return [...bindingsOf(statement.declaration ?? undefined), ...listed];
}

function commonJsExports({path, value}: Assignment, locals: Locals): Binding[] {
	const [object, name = 'default', deeper] = path[0] === 'module' ? path.slice(1) : path;
	if (object !== 'exports' || deeper) {
		return [];
	}

	const whole = name === 'default' ? resolve(value, locals).node : undefined;
	return whole?.type === 'ObjectExpression' ? membersOf(whole) : [[name, value]];
}

/** The members that are given by `owner.name = value` or `owner.prototype.name = value`. */
function assignedMembersOf(owner: string, assignments: Assignment[]): Binding[] {
	return assignments
		.filter(({path}) => path[0] === owner && path.length === (path[1] === 'prototype' ? 3 : 2))
		.map(({path, value}) => [path.at(-1)!, value]);
}

/** The exports that can be called, or that have methods. */
export function exportsOf(tree: File): Export[] {
	const {body} = tree.program;
	const declarations = body.map(node => ('declaration' in node ? node.declaration : undefined) ?? node);
	const locals: Locals = new Map(declarations.flatMap(declaration => bindingsOf(declaration)));
	const assignments = assignmentsIn(tree);
	const exported = new Map([
		...body.flatMap(statement => moduleExports(statement)),
		...assignments.flatMap(assignment => commonJsExports(assignment, locals)),
	]);
	const isMethod = ([key, member]: Binding): boolean =>
		!key.startsWith('_') && (member?.type === 'ClassMethod' || isFunction(resolve(member, locals).node));
	const all = [...exported].map(([name, value]): Export => {
		const {node, local} = resolve(value, locals);
		const members = [...membersOf(node), ...assignedMembersOf(local ?? name, assignments)];
		const methods = new Set(members.filter(member => isMethod(member)).map(([key]) => key));
		return {
			name, local, isFunction: isFunction(node), methods: [...methods],
		};
	});
	return all.filter(entry => entry.isFunction || entry.methods.length > 0);
}
