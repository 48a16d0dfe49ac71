import type {
	CatchClause, Class, File, ForInStatement, ForOfStatement, Function as FunctionNode, Node, VariableDeclaration,
} from '@babel/types';
import {
	childrenOf, decoratorsOf, functionScope, importsOf, isType, kindOfMember, namedBy, targetsOf,
} from './node-scopes.js';
import {VariableTable, type Named, type Traits} from './variable-table.js';
import {fieldScope, WrittenScope, type WrittenFile} from './written-scopes.js';

/** Walks an original's syntax tree, and finds its scopes, its variables and their uses. */
class ScopeReader {
	readonly #table = new VariableTable();

	constructor(private readonly isStrict: boolean) {}

	read(tree: File): WrittenFile {
		const top = new WrittenScope('file', 0, tree.end! + 1);
		this.#table.declare(top, {name: 'this', at: 0}, {isImplicit: true});
		this.#visitAll(childrenOf(tree.program), top);
		this.#table.matchUses();
		return {top, byName: this.#table.byName};
	}

	/** The names that a pattern gives values to. The code inside it is visited. */
	#targetsOf(pattern: Node, scope: WrittenScope): Named[] {
		return targetsOf(pattern, code => {
			this.#visit(code, scope);
		});
	}

	#write(target: Node, scope: WrittenScope): void {
		for (const named of this.#targetsOf(target, scope)) {
			this.#table.use(scope, named, 'write');
		}
	}

	#visitAll(nodes: Node[], scope: WrittenScope): void {
		for (const node of nodes) {
			this.#visit(node, scope);
		}
	}

	#visit(node: Node, scope: WrittenScope, isExported = false): void {
		if ('declare' in node && node.declare) {
			return;
		}

		const isDone = this.#visitDeclaration(node, scope, isExported)
			|| this.#visitScope(node, scope)
			|| this.#visitUse(node, scope);
		if (!isDone && !isType(node)) {
			this.#visitAll(childrenOf(node), scope);
		}
	}

	/** This and the next two give whether they have dealt with the node, and with all that is inside it. */
	#visitDeclaration(node: Node, scope: WrittenScope, isExported: boolean): boolean {
		const declareId = (target: WrittenScope, traits?: Traits): void => {
			if ('id' in node && node.id?.type === 'Identifier') {
				this.#table.declare(target, namedBy(node.id), {isExported, ...traits});
			}
		};

		switch (node.type) {
			case 'VariableDeclaration': {
				this.#visitVariables(node, scope, {isExported});
				return true;
			}

			case 'FunctionDeclaration': {
				declareId(this.isStrict ? scope : scope.function);
				this.#visitFunction(node, scope);
				return true;
			}

			case 'ClassDeclaration': {
				declareId(scope, {isClass: true, readyAt: node.start!});
				this.#visitClass(node, scope);
				return true;
			}

			case 'ImportDeclaration': {
				for (const {imported, ...named} of importsOf(node)) {
					this.#table.declare(scope, named, {imported});
				}

				return true;
			}

			case 'ExportNamedDeclaration': {
				if (node.declaration) {
					this.#visit(node.declaration, scope, true);
				}

				return true;
			}

			case 'TSEnumDeclaration':
			case 'TSImportEqualsDeclaration': {
				declareId(scope);
				return true;
			}

			case 'TSModuleDeclaration': {
				declareId(scope);
				if (node.body) {
					const parts = node.body.type === 'TSModuleBlock' ? node.body.body : [node.body];
					this.#visitAll(parts, new WrittenScope('function', node.body.start!, node.end!, scope));
				}

				return true;
			}

			default: {
				return false;
			}
		}
	}

	#visitScope(node: Node, scope: WrittenScope): boolean {
		const block = (start = node.start!): WrittenScope => new WrittenScope('block', start, node.end!, scope);
		switch (node.type) {
			case 'FunctionExpression':
			case 'ArrowFunctionExpression':
			case 'ObjectMethod':
			case 'ClassMethod':
			case 'ClassPrivateMethod': {
				this.#visitFunction(node, scope);
				return true;
			}

			case 'ClassExpression': {
				this.#visitClass(node, scope);
				return true;
			}

			case 'ClassProperty':
			case 'ClassPrivateProperty':
			case 'ClassAccessorProperty':
			case 'StaticBlock': {
				const kind = node.type === 'StaticBlock' || node.static ? 'static field' : 'field';
				const field = fieldScope(kind, {start: node.start!, end: node.end!}, scope);
				this.#visitAll(childrenOf(node).filter(({type}) => type !== 'PrivateName'), field);
				return true;
			}

			case 'BlockStatement':
			case 'ForStatement': {
				this.#visitAll(childrenOf(node), block());
				return true;
			}

			case 'ForInStatement':
			case 'ForOfStatement': {
				this.#visitItemLoop(node, block());
				return true;
			}

			case 'SwitchStatement': {
				this.#visit(node.discriminant, scope);
				this.#visitAll(node.cases, block(node.discriminant.end!));
				return true;
			}

			case 'CatchClause': {
				this.#visitCatch(node, block());
				return true;
			}

			default: {
				return false;
			}
		}
	}

	#visitUse(node: Node, scope: WrittenScope): boolean {
		const read = (name: string, at = node.start!, isShorthand = false): true => {
			this.#table.use(scope, {name, at, isShorthand}, 'read');
			return true;
		};

		switch (node.type) {
			case 'Identifier': {
				return read(node.name);
			}

			case 'ThisExpression': {
				return read('this');
			}

			case 'PrivateName': {
				return read(`#${node.id.name}`);
			}

			case 'MemberExpression':
			case 'OptionalMemberExpression': {
				const isPropertyCode = node.computed || node.property.type === 'PrivateName';
				this.#visitAll(isPropertyCode ? [node.object, node.property] : [node.object], scope);
				return true;
			}

			case 'ObjectProperty': {
				return node.shorthand && node.value.type === 'Identifier' && read(node.value.name, node.start!, true);
			}

			case 'JSXOpeningElement': {
				if (node.name.type === 'JSXIdentifier' && /^[A-Z]/v.test(node.name.name)) {
					read(node.name.name, node.name.start!);
				}

				return false;
			}

			case 'AssignmentExpression': {
				this.#write(node.left, scope);
				this.#visit(node.right, scope);
				return true;
			}

			case 'UpdateExpression': {
				this.#write(node.argument, scope);
				return true;
			}

			default: {
				return node.type === 'MetaProperty' || node.type === 'ExportAllDeclaration';
			}
		}
	}

	#visitItemLoop({left, right, body}: ForInStatement | ForOfStatement, loop: WrittenScope): void {
		this.#visit(right, loop);
		if (left.type === 'VariableDeclaration') {
			this.#visitVariables(left, loop, {readyAt: body.start!});
		} else {
			this.#write(left, loop);
		}

		this.#visit(body, loop);
	}

	#visitCatch({param, body}: CatchClause, clause: WrittenScope): void {
		const caught = param ? this.#targetsOf(param, clause) : [];
		for (const named of caught) {
			this.#table.declare(clause, named, {readyAt: body.start!});
		}

		this.#visit(body, clause);
	}

	#visitVariables({kind, declarations}: VariableDeclaration, scope: WrittenScope, traits: Traits): void {
		for (const {id, init, end} of declarations) {
			for (const named of this.#targetsOf(id, scope)) {
				if (kind === 'var') {
					this.#table.declare(scope.function, named, {isExported: traits.isExported});
				} else {
					const patternEnd = id.type === 'Identifier' ? undefined : id.end!;
					// Of `let last;` a compiler makes `var last = void 0`, which stops just after the name.
					this.#table.declare(scope, named, {readyAt: init ? end! : end! + 1, patternEnd, ...traits});
				}
			}

			if (init) {
				this.#visit(init, scope);
			}
		}
	}

	#visitFunction(node: FunctionNode, outer: WrittenScope): void {
		this.#visitAll(decoratorsOf(node), outer);
		if ('key' in node && node.computed) {
			this.#visit(node.key, outer);
		}

		const scope = functionScope(node, outer);
		if (node.type === 'FunctionExpression' && node.id) {
			this.#table.declare(scope, namedBy(node.id), {isImplicit: true});
		}

		for (const named of node.params.flatMap(parameter => this.#targetsOf(parameter, scope))) {
			scope.parameters.push(this.#table.declare(scope, named));
		}

		if (scope.kind !== 'arrow') {
			for (const name of ['this', 'arguments'].filter(implicit => !scope.variables.has(implicit))) {
				this.#table.declare(scope, {name, at: scope.start}, {isImplicit: true});
			}
		}

		this.#visitAll(node.body.type === 'BlockStatement' ? node.body.body : [node.body], scope);
	}

	#visitClass(node: Class, outer: WrittenScope): void {
		this.#visitAll(decoratorsOf(node), outer);
		if (node.superClass) {
			this.#visit(node.superClass, outer);
		}

		const scope = new WrittenScope('block', node.body.start!, node.end!, outer);
		if (node.type === 'ClassExpression' && node.id) {
			this.#table.declare(scope, namedBy(node.id), {isImplicit: true, isClass: true});
		}

		for (const member of node.body.body) {
			if (member.type === 'ClassPrivateProperty' || member.type === 'ClassPrivateMethod') {
				const named = {name: `#${member.key.id.name}`, at: member.key.start!};
				this.#table.declare(scope, named, {member: kindOfMember(member)});
			}

			this.#visit(member, scope);
		}
	}
}

/** The scopes of a file, from the tree of its whole text. */
export function readScopes(tree: File, file: string): WrittenFile {
	const {sourceType, directives} = tree.program;
	const isStrict = sourceType === 'module'
		|| /\.[cm]?tsx?$/v.test(file)
		|| directives.some(({value}) => value.value === 'use strict');
	return new ScopeReader(isStrict).read(tree);
}
