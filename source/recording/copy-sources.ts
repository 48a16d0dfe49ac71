// Reads the code of one link of an `origin`, and names what its value may have been copied from.
import type {
	AnyNode, CallExpression, Function as FunctionNode, NewExpression, Program,
} from 'acorn';
import {fullAncestor, recursive} from 'acorn-walk';
import type {OriginCandidate, Source} from '../agent/protocol-origins.js';
import {kind, type SiteInfo} from '../agent/protocol-sites.js';
import {takesCallback} from './callee-kinds.js';
import {keyNameOf, namesOf, unbracketed} from './nodes.js';

/** An expression, or something that is reached from one. */
type Value = AnyNode | Source;
type Call = CallExpression | NewExpression;

const isNode = (value: Value): value is AnyNode => 'type' in value;
const constant = (value: unknown): Source => ({kind: 'constant', value});

/** The expressions whose value one may have, as it is. */
function branchesOf(written: AnyNode): AnyNode[] {
	const node = unbracketed(written);
	const children: Partial<Record<string, string[]>> = {
		ChainExpression: ['expression'],
		AwaitExpression: ['argument'],
		ConditionalExpression: ['consequent', 'alternate'],
		LogicalExpression: ['left', 'right'],
	};
	if (node.type === 'SequenceExpression' || (node.type === 'AssignmentExpression' && node.operator === '=')) {
		return branchesOf(node.type === 'SequenceExpression' ? node.expressions.at(-1)! : node.right);
	}

	return children[node.type]?.flatMap(name => branchesOf(Reflect.get(node, name) as AnyNode)) ?? [node];
}

function callSourcesOf({callee: written, arguments: [first, ...others]}: CallExpression): Source[] {
	const [callee] = branchesOf(written) as [AnyNode];
	const result: Source = {kind: 'call', callee: sourcesOf(callee)[0], name: keyNameOf(callee)};
	if (callee.type !== 'MemberExpression') {
		return [result];
	}

	const name = keyNameOf(callee) ?? '';
	const holders = sourcesOf(callee.object);
	if (name === 'get' && first && others.length === 0) {
		const entries = holders.flatMap(holder => readingsOf(first).map((key): Source => ({kind: 'entry', holder, key})));
		return [...entries, result];
	}

	const isPromised = name === 'resolve' && first !== undefined && keyNameOf(callee.object) === 'Promise';
	const items = /^(?:pop|shift|at|find|findLast)$/v.test(name) ? holders.map(holder => ({kind: 'item', holder} as const)) : [];
	return [...items, result, ...isPromised ? sourcesOf(first) : []];
}

/** None for an expression that computes its value. */
function sourcesOf(value: Value): Source[] {
	if (!isNode(value)) {
		return [value];
	}

	return branchesOf(value).flatMap((node): Source[] => {
		if (node.type === 'Identifier' || node.type === 'ThisExpression') {
			const name = node.type === 'Identifier' ? node.name : 'this';
			return name === 'undefined' ? [] : [{kind: 'variable', name}];
		}

		if (node.type === 'MemberExpression') {
			const name = keyNameOf(node);
			const keys = name === undefined ? readingsOf(node.property) : [constant(name)];
			return keys.flatMap(key => memberOf(node.object, key)).flatMap(member => sourcesOf(member));
		}

		return node.type === 'CallExpression' ? callSourcesOf(node) : [];
	});
}

/** The same for a key, which may be a literal. */
function readingsOf(written: AnyNode): Source[] {
	const node = unbracketed(written);
	const isPlain = node.type === 'Literal' && /^(?:string|number|boolean)$/v.test(typeof node.value);
	return isPlain ? [constant(node.value)] : sourcesOf(node);
}

/** A literal's member is the expression that it is made from. */
function memberOf(holder: Value, key: Source): Value[] {
	const name = key.kind === 'constant' ? String(key.value) : undefined;
	return (isNode(holder) ? branchesOf(holder) : [holder]).flatMap((value): Value[] => {
		if (isNode(value) && value.type === 'ObjectExpression') {
			return value.properties.toReversed().flatMap(property => {
				if (property.type === 'SpreadElement') {
					return memberOf(property.argument, key);
				}

				return [name, undefined].includes(keyNameOf(property)) ? [property.value] : [];
			});
		}

		if (isNode(value) && value.type === 'ArrayExpression') {
			const hasSpread = value.elements.some(element => element?.type === 'SpreadElement');
			return hasSpread ? itemsOf(value) : [value.elements[Number(name)]].filter(element => element !== null && element !== undefined);
		}

		return sourcesOf(value).map(source => ({kind: 'member', holder: source, key}));
	});
}

/** What any element of a list may be. */
function itemsOf(list: Value): Value[] {
	const node = isNode(list) ? unbracketed(list) : undefined;
	if (node?.type === 'ArrayExpression') {
		return node.elements.flatMap(element => element?.type === 'SpreadElement' ? itemsOf(element.argument) : element ?? []);
	}

	const isValues = node?.type === 'CallExpression' && node.callee.type === 'MemberExpression' && keyNameOf(node.callee) === 'values';
	return sourcesOf(isValues ? (node.callee as AnyNode & {object: AnyNode}).object : list).map(holder => ({kind: 'item', holder}));
}

/** What a target inside a pattern gets, when the pattern is given one of some values. */
function partFor(written: AnyNode, values: Value[], isTarget: (node: AnyNode) => boolean): Value[] {
	const pattern = unbracketed(written);
	const members = (key: Source): Value[] => values.flatMap(value => memberOf(value, key));
	switch (pattern.type) {
		case 'AssignmentPattern': {
			return partFor(pattern.left, [...values, pattern.right], isTarget);
		}

		case 'ArrayPattern': {
			return pattern.elements.flatMap((element, index) => element ? partFor(element, members(constant(index)), isTarget) : []);
		}

		case 'ObjectPattern': {
			return pattern.properties.filter(property => property.type === 'Property').flatMap(property => {
				const name = keyNameOf(property);
				const keys = name === undefined ? readingsOf(property.key) : [constant(name)];
				return partFor(property.value, keys.flatMap(key => members(key)), isTarget);
			});
		}

		default: {
			return isTarget(pattern) ? values : [];
		}
	}
}

/** The target and the values of a node that assigns. */
function assignmentOf(node: AnyNode): [target: AnyNode, values: Value[]] | undefined {
	switch (node.type) {
		case 'VariableDeclarator': {
			return node.init ? [node.id, [node.init]] : undefined;
		}

		case 'AssignmentExpression': {
			return [node.left, /^(?:|&&|\|\||\?\?)=$/v.test(node.operator) ? [node.right] : []];
		}

		case 'ForOfStatement': {
			return [node.left.type === 'VariableDeclaration' ? node.left.declarations[0]!.id : node.left, itemsOf(node.right)];
		}

		default: {
			return undefined;
		}
	}
}

/** One file's syntax tree, read by the places of its sites. */
export class CopySources {
	/** By an offset: the nodes that start there, innermost first, and then those around them. */
	readonly #paths = new Map<number, AnyNode[]>();

	constructor(private readonly tree: Program) {}

	/** For a write, a literal, a `return`, or a statement that has called a mutator. `key` is the name that was written. */
	ofSite({kind: siteKind, at, name}: SiteInfo, key: string | undefined): OriginCandidate[] {
		const path = this.#pathAt(at);
		const here = path.filter(({start}) => start === at);
		let values: Value[];
		if (siteKind === kind.exit) {
			const statement = here.find(node => node.type === 'ReturnStatement');
			const arrow = path.find(node => node.type === 'ArrowFunctionExpression' && node.body.start === at) as FunctionNode | undefined;
			values = [statement?.argument ?? arrow?.body ?? []].flat();
		} else if (siteKind === kind.literal) {
			values = here.filter(({type}) => /^(?:Object|Array)Expression$/v.test(type)).slice(-1).flatMap(node => memberOf(node, constant(key)));
		} else if (siteKind === kind.statement || siteKind === kind.resumableStatement) {
			const given = this.#callsAt(at).flatMap(call => call.arguments);
			values = given.flatMap(node => node.type === 'SpreadElement' ? itemsOf(node.argument) : [node, ...memberOf(node, constant(key)), ...itemsOf(node)]);
		} else {
			values = this.#assigned(path, at, siteKind === kind.local || siteKind === kind.shared ? name : undefined);
		}

		return values.flatMap(value => sourcesOf(value)).map(source => ({source}));
	}

	/** Gives a function for what a parameter gets, from the expressions for the arguments of a call. */
	parameterOf(entry: SiteInfo, name: string): (argumentsAt: (index: number) => Value[]) => Value[] {
		const node = this.#pathAt(entry.at).find(({type, start}) => start === entry.at && type.includes('Function')) as FunctionNode | undefined;
		const index = node?.params.findIndex(pattern => namesOf(pattern).includes(name)) ?? -1;
		const isTarget = (target: AnyNode): boolean => target.type === 'Identifier' && target.name === name;
		return argumentsAt => index === -1 ? [] : partFor(node!.params[index]!, argumentsAt(index), isTarget);
	}

	/** For a statement that has called the function at the site `entry`, directly or through a built-in. */
	ofArgument({at}: SiteInfo, entry: number, parameter: ReturnType<CopySources['parameterOf']>): OriginCandidate[] {
		const direct: OriginCandidate[] = [];
		const passedOn: OriginCandidate[] = [];
		for (const call of this.#callsAt(at)) {
			const [callee] = branchesOf(call.callee) as [AnyNode];
			const receiver = callee.type === 'MemberExpression' ? callee.object : undefined;
			const isByCall = receiver !== undefined && keyNameOf(callee) === 'call';
			const given = call.arguments.slice(isByCall ? 1 : 0);
			const called = isByCall ? receiver : callee;
			const sources = parameter(index => memberOf({...call, type: 'ArrayExpression', elements: given}, constant(index)));
			const check = {source: sourcesOf(called)[0], name: keyNameOf(called)};
			direct.push(...sources.flatMap(value => sourcesOf(value)).map(source => ({source, callee: check, entry})));

			const passesItems = receiver !== undefined && takesCallback.test(keyNameOf(callee) ?? '');
			const items = passesItems ? parameter(() => itemsOf(receiver)) : [];
			passedOn.push(...items.flatMap(value => sourcesOf(value)).map(source => ({source})));
		}

		return [...direct, ...passedOn];
	}

	/** `name` is that of a variable. Any other target starts at `at`. */
	#assigned(path: AnyNode[], at: number, name: string | undefined): Value[] {
		const field = path.find(({type, start}) => type === 'PropertyDefinition' && start === at);
		if (field) {
			return [(field as {value?: AnyNode}).value ?? []].flat();
		}

		const isTarget = (node: AnyNode): boolean => name ? node.type === 'Identifier' && node.name === name : node.start === at;
		const writer = path.find(node => {
			const [target] = assignmentOf(node) ?? [];
			return node.type === 'UpdateExpression' || (target !== undefined && at < target.end);
		});
		const [target, values] = (writer && assignmentOf(writer)) ?? [];
		return target ? partFor(target, values!, isTarget) : [];
	}

	/** The calls that a statement makes itself. */
	#callsAt(at: number): Call[] {
		const root = this.#pathAt(at).findLast(({start, type}) => start === at && type !== 'Program' && type !== 'BlockStatement');
		const calls: Call[] = [];
		const collect = (node: Call, _: unknown, visit: (node: AnyNode, state: unknown) => void): void => {
			calls.push(node);
			for (const child of [node.callee, ...node.arguments]) {
				visit(child, undefined);
			}
		};

		const skip = (): void => undefined;
		if (root) {
			recursive(root, undefined, {
				Function: skip, Statement: skip, CallExpression: collect, NewExpression: collect,
			});
		}

		return calls;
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
