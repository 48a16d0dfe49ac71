// What must be known of a file before its first probe is added.
import type {
	AnyNode, CallExpression, Function as FunctionNode, Program,
} from 'acorn';
import {fullAncestor} from 'acorn-walk';
import {NameSpans} from './name-spans.js';
import {
	isFunction, keyNameOf, namesOf, unbracketed, unexported,
} from './nodes.js';
import {quotedChildrenOf, quotedRootsOf} from './quoted-nodes.js';
import {
	emptyFacts, passOutward, routineAround, suspends, type RoutineFacts,
} from './routine-facts.js';

const shiftsArguments = /^(?:shift|unshift|splice|reverse|sort|fill)$/v;

const isArguments = (node: AnyNode | undefined): boolean => node?.type === 'Identifier' && node.name === 'arguments';

/** The names that a direct `eval` may assign. */
function namesInEval({arguments: [code]}: CallExpression): string[] {
	const isFixed = code?.type === 'Literal' && typeof code.value === 'string';
	return isFixed ? (code.value as string).match(/[\w$]+/gv) ?? [] : ['*'];
}

export class Survey {
	/** The nodes that have a routine in them. */
	readonly withRoutines = new Set<AnyNode>();
	/** The expressions that V8 may quote in an error. */
	readonly quoted = new Set<AnyNode>();
	/** The names that are assigned anywhere in the file. */
	readonly assigned = new Set<string>();
	/** The name that a function or a class gets from where it stands. */
	readonly functionNames = new Map<AnyNode, string>();
	/** The names of the methods that the file defines. */
	readonly methodNames = new Set<string>();
	/** By a variable's name, the names that the file exports it by. */
	readonly exported = new Map<string, string[]>();
	readonly nameSpans = new NameSpans();
	readonly #routines = new Map<AnyNode, RoutineFacts>();

	constructor(tree: Program) {
		// A node comes after its children, and is the last of its own ancestors.
		fullAncestor(tree, (node, _state, ancestors) => {
			this.#note(node, ancestors);
		});
		this.nameSpans.finish();
	}

	factsOf(routine: AnyNode): RoutineFacts {
		let facts = this.#routines.get(routine);
		if (!facts) {
			facts = emptyFacts();
			this.#routines.set(routine, facts);
		}

		return facts;
	}

	#note(node: AnyNode, ancestors: AnyNode[]): void {
		const routine = routineAround(ancestors);
		const around = this.factsOf(routine);
		if (node.type === 'Identifier' || node.type === 'ThisExpression') {
			around.mentions.add(node.type === 'Identifier' ? node.name : 'this');
			return;
		}

		for (const root of quotedRootsOf(node)) {
			this.#markQuoted(root);
		}

		this.#noteWrites(node, around, ancestors);
		this.#noteName(node);
		this.nameSpans.note(node, ancestors.at(-2) ?? node, routine);
		this.#noteExports(node);
		around.canSuspend ||= suspends(node);
		if (/Function|StaticBlock|PropertyDefinition/v.test(node.type)) {
			passOutward(node, this.factsOf(node), around);
			this.#markHolders(ancestors);
		}
	}

	#markQuoted(node: AnyNode): void {
		if (!this.quoted.has(node)) {
			this.quoted.add(node);
			for (const child of quotedChildrenOf(node)) {
				this.#markQuoted(child);
			}
		}
	}

	#markHolders(ancestors: AnyNode[]): void {
		for (let index = ancestors.length - 2; index >= 0 && !this.withRoutines.has(ancestors[index]!); index--) {
			this.withRoutines.add(ancestors[index]!);
		}
	}

	#noteWrites(node: AnyNode, around: RoutineFacts, ancestors: AnyNode[]): void {
		switch (node.type) {
			case 'AssignmentExpression':
			case 'ForInStatement':
			case 'ForOfStatement': {
				this.#noteTarget(node.left, ancestors);
				break;
			}

			case 'UpdateExpression': {
				this.#noteTarget(node.argument, ancestors);
				break;
			}

			case 'VariableDeclaration': {
				const names = node.declarations.flatMap(({id}) => namesOf(id));
				// The parent of the body's block is the routine.
				const isForWholeBody = node.kind === 'var' || ancestors.at(-3) === routineAround(ancestors);
				for (const name of isForWholeBody ? names : []) {
					around.declared.add(name);
				}

				break;
			}

			case 'CallExpression': {
				this.#noteCall(node, around, ancestors);
				break;
			}

			default:
		}
	}

	#noteTarget(written: AnyNode, ancestors: AnyNode[]): void {
		const target = unbracketed(written);
		if (target.type === 'MemberExpression' && isArguments(target.object)) {
			this.#doubtParameters(ancestors);
		} else if (target.type !== 'VariableDeclaration') {
			for (const name of namesOf(target)) {
				this.assigned.add(name);
				this.factsOf(routineAround(ancestors)).assignedOutside.add(name);
			}
		}
	}

	#noteCall(node: CallExpression, around: RoutineFacts, ancestors: AnyNode[]): void {
		const {callee, arguments: [first]} = node;
		if (callee.type === 'Identifier' && callee.name === 'eval') {
			for (const name of namesInEval(node)) {
				around.unsure.add(name);
			}
		} else if (isArguments(first) && callee.type === 'MemberExpression') {
			const method = callee.object.type === 'MemberExpression' ? keyNameOf(callee.object) : undefined;
			if (shiftsArguments.test(method ?? '')) {
				this.#doubtParameters(ancestors);
			}
		}
	}

	/** In sloppy code, a write to `arguments` is one to a parameter. */
	#doubtParameters(ancestors: AnyNode[]): void {
		const owner = ancestors.findLast(({type}) => type.startsWith('Function')) as FunctionNode | undefined;
		for (const name of owner?.params.flatMap(pattern => namesOf(pattern)) ?? []) {
			this.factsOf(owner as AnyNode).unsure.add(name);
		}
	}

	#noteName(node: AnyNode): void {
		const [target, value] = namedPartsOf(node);
		const name = target && (target.type === 'Identifier' ? target.name : keyNameOf(target));
		if (name !== undefined && value && isFunction(value)) {
			this.functionNames.set(unbracketed(value), name);
			if (target!.type !== 'Identifier') {
				this.methodNames.add(name);
			}
		}
	}

	#noteExports(node: AnyNode): void {
		if (node.type !== 'ExportNamedDeclaration' || node.source) {
			return;
		}

		const declaration = unexported(node);
		const pairs = node.specifiers.map(({local, exported}) => [keyNameOf(local)!, keyNameOf(exported)!] as const);
		if (declaration.type === 'VariableDeclaration') {
			const names = declaration.declarations.flatMap(({id}) => namesOf(id));
			pairs.push(...names.map(name => [name, name] as const));
		}

		for (const [local, name] of pairs) {
			this.exported.set(local, [...this.exported.get(local) ?? [], name]);
		}
	}
}

/** What gives a value its name, and that value. */
function namedPartsOf(node: AnyNode): [target?: AnyNode, value?: AnyNode] {
	switch (node.type) {
		case 'VariableDeclarator': {
			return [node.id, node.init ?? undefined];
		}

		case 'AssignmentExpression': {
			return [node.left, node.right];
		}

		case 'Property':
		case 'PropertyDefinition':
		case 'MethodDefinition': {
			return [node, node.value ?? undefined];
		}

		default: {
			return [];
		}
	}
}
