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

/** What is known of a *routine*: a function, a field's initialiser, a static block, or the file itself. */
export type RoutineFacts = {
	/** The names in its own code. `this` counts as one. */
	mentions: Set<string>;
	/** The names that the routines inside it take from outside themselves. */
	captured: Set<string>;
	/** The names that it declares for the whole of its body. */
	declared: Set<string>;
	/** The names that code may write with no probe to see it. `*` stands for all. */
	unsure: Set<string>;
	/** The names that it assigns, or that the routines inside it do. Once it has been surveyed, not its own. */
	assignedOutside: Set<string>;
	canSuspend: boolean;
};

const shiftsArguments = /^(?:shift|unshift|splice|reverse|sort|fill)$/v;

/** Whether the code of the node's child runs in a call of its own. */
function isRoutine(node: AnyNode, child: AnyNode): boolean {
	if (node.type === 'PropertyDefinition') {
		return node.value === child;
	}

	if (node.type === 'FunctionDeclaration') {
		return node.id !== child;
	}

	return /^(?:Program|StaticBlock|(?:Arrow)?FunctionExpression)$/v.test(node.type);
}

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
			facts = {
				mentions: new Set(),
				captured: new Set(),
				declared: new Set(),
				unsure: new Set(),
				assignedOutside: new Set(),
				canSuspend: false,
			};
			this.#routines.set(routine, facts);
		}

		return facts;
	}

	/** The routine whose code the last of the ancestors is. */
	#routineAround(ancestors: AnyNode[]): AnyNode {
		for (let index = ancestors.length - 2; index > 0; index--) {
			if (isRoutine(ancestors[index]!, ancestors[index + 1]!)) {
				return ancestors[index]!;
			}
		}

		return ancestors[0]!;
	}

	#note(node: AnyNode, ancestors: AnyNode[]): void {
		const routine = this.#routineAround(ancestors);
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
		const awaitsItems = node.type === 'ForOfStatement' && node.await;
		const awaitsDisposal = node.type === 'VariableDeclaration' && node.kind === 'await using';
		around.canSuspend ||= /^(?:Await|Yield)/v.test(node.type) || awaitsItems || awaitsDisposal;
		if (/Function|StaticBlock|PropertyDefinition/v.test(node.type)) {
			this.#closeRoutine(node, around, ancestors);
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

	/** Passes on what a routine takes from outside to the routine around it. */
	#closeRoutine(node: AnyNode, around: RoutineFacts, ancestors: AnyNode[]): void {
		const {mentions, captured, declared, unsure, assignedOutside} = this.factsOf(node);
		const {params = []} = node as Partial<FunctionNode>;
		for (const name of params.flatMap(pattern => namesOf(pattern))) {
			declared.add(name);
		}

		if (node.type !== 'ArrowFunctionExpression') {
			declared.add('this');
		}

		for (const name of [...mentions, ...captured].filter(candidate => !declared.has(candidate))) {
			around.captured.add(name);
		}

		for (const name of [...unsure].filter(candidate => !declared.has(candidate))) {
			around.unsure.add(name);
		}

		for (const name of assignedOutside) {
			if (declared.has(name)) {
				assignedOutside.delete(name);
			} else {
				around.assignedOutside.add(name);
			}
		}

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
				const isForWholeBody = node.kind === 'var' || ancestors.at(-3) === this.#routineAround(ancestors);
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
				this.factsOf(this.#routineAround(ancestors)).assignedOutside.add(name);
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
			pairs.push(...declaration.declarations.flatMap(({id}) => namesOf(id)).map(name => [name, name] as const));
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
