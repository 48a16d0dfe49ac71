// Reads the code of one link of an `origin`, and says where its value comes from.
import type {
	AnyNode, AssignmentExpression, CallExpression, Function as FunctionNode, NewExpression, Program,
} from 'acorn';
import {fullAncestor, recursive, type WalkerCallback} from 'acorn-walk';
import type {Passing, Source} from '../agent/protocol-origins.js';
import {kind, type SiteInfo} from '../agent/protocol-sites.js';
import {takesCallback} from './callee-kinds.js';
import {
	calledBy, computed, constant, either, ExpressionSources, itemOf, memberOf, untraced,
} from './expression-sources.js';
import {keyNameOf, namesOf, unbracketed} from './nodes.js';

type Call = CallExpression | NewExpression;

/** What one statement does itself: its calls, in the order in which they begin, and its plain assignments. */
type Statement = {calls: Call[]; assignments: AssignmentExpression[]; sources: ExpressionSources};

/** A parameter's index, and what it gets when its function is given a value there. */
export type Parameter = {index: number; from: (argument: Source) => Source};

/** Whether a node is the whole of the code that one moment runs. `parent` is the node around it. */
function isStatement(node: AnyNode, parent: AnyNode | undefined): boolean {
	if (parent?.type === 'ArrowFunctionExpression' || parent?.type === 'ForStatement') {
		return true;
	}

	return /(?:Statement|Declaration|PropertyDefinition)$/v.test(node.type);
}

function statementFrom(root: AnyNode | undefined): Statement {
	const calls: Call[] = [];
	const assignments: AssignmentExpression[] = [];
	const skip = (): void => undefined;
	const collect = (node: Call, _: undefined, visit: WalkerCallback<undefined>): void => {
		for (const child of [node.callee, ...node.arguments]) {
			visit(child, undefined);
		}

		calls.push(node);
	};

	if (root) {
		recursive(root, undefined, {
			Function: skip,
			Statement: skip,
			CallExpression: collect,
			NewExpression: collect,
			AssignmentExpression(node, _, visit) {
				visit(node.left, undefined);
				visit(node.right, undefined);
				assignments.push(node);
			},
		});
	}

	return {calls, assignments, sources: new ExpressionSources(calls)};
}

/** The target of a node that assigns. */
function targetOf(node: AnyNode): AnyNode | undefined {
	if (node.type === 'ForOfStatement' || node.type === 'ForInStatement') {
		return node.left.type === 'VariableDeclaration' ? node.left.declarations[0]!.id : node.left;
	}

	if (node.type === 'VariableDeclarator') {
		return node.id;
	}

	return node.type === 'AssignmentExpression' ? node.left : undefined;
}

/** What a node that assigns gives to its target. */
function assignedBy(node: AnyNode, sources: ExpressionSources): Source {
	if (node.type === 'VariableDeclarator') {
		return node.init ? sources.of(node.init) : computed;
	}

	if (node.type === 'ForOfStatement') {
		const list = unbracketed(node.right);
		const method = list.type === 'CallExpression' ? calledBy(list) : undefined;
		const isValues = method?.type === 'MemberExpression' && keyNameOf(method) === 'values';
		return itemOf(sources.of(isValues ? method.object : list));
	}

	const isCopy = node.type === 'AssignmentExpression' && /^(?:&&|\|\||\?\?)?=$/v.test(node.operator);
	return isCopy ? sources.of(node.right) : computed;
}

/** What a call of a built-in mutator may have put under a key. Nothing if it is no such call. */
function storedBy(call: Call, key: string | undefined, sources: ExpressionSources): Source | undefined {
	const called = calledBy(call);
	if (called.type !== 'MemberExpression') {
		return undefined;
	}

	const name = keyNameOf(called) ?? '';
	const given = (from: number, to?: number): Source => itemOf(sources.listOf(call.arguments.slice(from, to)));
	if (name === 'assign' && key !== undefined) {
		const parts = call.arguments.slice(1).map(node => ({spread: sources.of(node)}));
		return memberOf({kind: 'object', parts}, constant(key));
	}

	const stored = new Map([
		['push', given(0)],
		['unshift', given(0)],
		['splice', given(2)],
		['fill', given(0, 1)],
		['set', given(-1)],
		...['sort', 'reverse', 'copyWithin'].map(mover => [mover, itemOf(sources.of(called.object))] as const),
	]);
	return stored.get(name);
}

/** What a call gives to a parameter, if it is the call of that parameter's function. */
function passingsOf(call: Call, parameter: Parameter, sources: ExpressionSources): Passing[] {
	const called = calledBy(call);
	const [first, second] = call.arguments;
	const from = (list: Source): Source => parameter.from(memberOf(list, constant(parameter.index)));
	const direct = {callee: sources.calleeOf(called), source: from(sources.listOf(call.arguments))};
	if (called.type !== 'MemberExpression') {
		return [direct];
	}

	const name = keyNameOf(called) ?? '';
	if (name === 'call' || name === 'apply') {
		const list = name === 'apply' && second ? sources.of(second) : sources.listOf(call.arguments.slice(1));
		return [{callee: sources.calleeOf(called.object), source: from(list)}];
	}

	if (!first || !takesCallback.test(name)) {
		return [direct];
	}

	const isItem = name === 'sort' || parameter.index === (name.startsWith('reduce') ? 1 : 0);
	const source = isItem ? parameter.from(itemOf(sources.of(called.object))) : untraced;
	return [direct, {callee: sources.calleeOf(first), source, isCallback: true}];
}

/** One file's syntax tree, read by the places of its sites. */
export class CopySources {
	/** By an offset: the nodes that start there, innermost first, and then those around them. */
	readonly #paths = new Map<number, AnyNode[]>();

	constructor(private readonly tree: Program) {}

	/** For a write, a literal, a `return`, or a statement that has called a mutator. `key` is what was written. */
	ofSite({kind: siteKind, at, name}: SiteInfo, key: string | undefined): Source {
		const {calls, sources} = this.#statementAt(at);
		if (siteKind === kind.exit) {
			const returned = this.#returnedAt(at);
			return returned ? sources.of(returned) : computed;
		}

		if (siteKind === kind.literal) {
			const literal = this.#pathAt(at).find(({type}) => /^(?:Object|Array)Expression$/v.test(type));
			return literal && key !== undefined ? memberOf(sources.of(literal), constant(key)) : untraced;
		}

		if (siteKind === kind.statement || siteKind === kind.resumableStatement) {
			return either(calls.flatMap(call => storedBy(call, key, sources) ?? []));
		}

		const isVariable = siteKind === kind.local || siteKind === kind.shared;
		return this.#assigned(at, isVariable ? name : undefined, sources);
	}

	/** A parameter of the function at an entry. */
	parameterOf({at}: SiteInfo, name: string): Parameter {
		const routine = this.#pathAt(at).find(({type}) => type.includes('Function')) as FunctionNode | undefined;
		const index = routine?.params.findIndex(pattern => namesOf(pattern).includes(name)) ?? -1;
		const pattern = routine?.params[index];
		const target = {is: (node: AnyNode) => node.type === 'Identifier' && node.name === name, isParameter: true};
		const sources = new ExpressionSources([]);
		return {index, from: argument => (pattern && sources.partFor(pattern, argument, target)) ?? untraced};
	}

	/** For a statement that has called the parameter's function: directly, through a built-in, or as a setter. */
	passingsAt({at}: SiteInfo, parameter: Parameter): Passing[] {
		const {calls, assignments, sources} = this.#statementAt(at);
		const toSetters = assignments.filter(({left}) => left.type === 'MemberExpression').map(node =>
			({callee: {name: keyNameOf(node.left)}, source: parameter.from(assignedBy(node, sources))}));
		return [...calls.flatMap(call => passingsOf(call, parameter, sources)), ...toSetters];
	}

	#returnedAt(at: number): AnyNode | undefined {
		const path = this.#pathAt(at);
		const statement = path.find(node => node.type === 'ReturnStatement');
		if (statement?.start === at) {
			return statement.argument ?? undefined;
		}

		const arrow = path.find(node => node.type === 'ArrowFunctionExpression' && node.body.start === at);
		return (arrow as FunctionNode | undefined)?.body;
	}

	/** `name` is that of a variable. Any other target starts at `at`. */
	#assigned(at: number, name: string | undefined, sources: ExpressionSources): Source {
		const path = this.#pathAt(at);
		const field = path.find(node => node.type === 'PropertyDefinition');
		if (field?.start === at) {
			return field.value ? sources.of(field.value) : computed;
		}

		const writer = path.find(node => node.type === 'UpdateExpression' || at < (targetOf(node)?.end ?? 0));
		const target = writer && targetOf(writer);
		if (!target) {
			// A `catch` is handed its error. An update, or the declaration of a function or a class, makes its value.
			return path.slice(0, 3).some(({type}) => type === 'CatchClause') && !writer ? untraced : computed;
		}

		const is = (node: AnyNode): boolean =>
			name ? node.type === 'Identifier' && node.name === name : node.start === at;
		return sources.partFor(target, assignedBy(writer, sources), {is}) ?? untraced;
	}

	#statementAt(at: number): Statement {
		const path = this.#pathAt(at);
		return statementFrom(path.find((node, index) => isStatement(node, path[index + 1])));
	}

	#pathAt(at: number): AnyNode[] {
		let path = this.#paths.get(at);
		if (!path) {
			// The first to be met is the innermost.
			fullAncestor(this.tree, (node, _state, ancestors) => {
				path ??= node.start === at ? ancestors.toReversed() : undefined;
			});
			this.#paths.set(at, path ?? []);
		}

		return path ?? [];
	}
}
