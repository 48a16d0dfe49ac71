// The scopes and variables of a file as the user wrote it. Places are offsets in its text.
import type {
	CatchClause, Class, ForInStatement, ForOfStatement, Function as FunctionNode, ImportDeclaration, Node,
	VariableDeclaration,
} from '@babel/types';
import type {Span} from '../outline.js';
import {parseSource} from '../tree.js';

/** One place where a variable's name is written. */
export type Use = {at: number; role: 'declaration' | 'read' | 'write'; isShorthand: boolean; scope: WrittenScope};

/** `this`, `arguments` and private names such as `#size` are variables too. */
export type WrittenVariable = {
	name: string;
	/** Where it is declared. */
	at: number;
	scope: WrittenScope;
	uses: Use[];
	/** For `let`, `const` and `class`: the offset before which it has no value. */
	readyAt?: number;
	/** For one that is declared in a pattern: where that ends. It has its value as soon as the pattern has passed it. */
	patternEnd?: number;
	/** For an import: the name that its module exports, or `*`. */
	imported?: string;
	isExported?: boolean;
	isClass?: boolean;
	/**
	Whether it exists without a declaration of its own, as `arguments` does, and so is listed only if the code uses it.
	*/
	isImplicit?: boolean;
	/** For a private name. */
	member?: 'field' | 'method' | 'accessor';
};

/** A `field` is a class field's initializer or a static block, each of which runs as a method does. */
type Kind = 'file' | 'function' | 'method' | 'constructor' | 'field' | 'static field' | 'arrow' | 'block';

export class WrittenScope implements Span {
	readonly inner: WrittenScope[] = [];
	readonly variables = new Map<string, WrittenVariable>();
	readonly parameters: WrittenVariable[] = [];
	/** The function that it is, or is a block of. */
	readonly function: WrittenScope;

	/** Code at `start` is inside it, and code at `end` is not. */
	constructor(readonly kind: Kind, readonly start: number, readonly end: number, readonly outer?: WrittenScope) {
		this.function = kind === 'block' ? outer!.function : this;
		if (start < end) {
			outer?.inner.push(this);
		}
	}

	/** Itself and the scopes around it, the innermost first. */
	get chain(): WrittenScope[] {
		return [this, ...this.outer?.chain ?? []];
	}

	/** The variable that a name means here. */
	lookUp(name: string): WrittenVariable | undefined {
		return this.variables.get(name) ?? this.outer?.lookUp(name);
	}

	innermostAt(offset: number): WrittenScope {
		return this.inner.find(({start, end}) => start <= offset && offset < end)?.innermostAt(offset) ?? this;
	}
}

export type WrittenFile = {top: WrittenScope; byName: Map<string, WrittenVariable[]>};

type Traits = Omit<WrittenVariable, 'name' | 'at' | 'scope' | 'uses'>;
type Named = {name: string; at: number; isShorthand?: boolean};

/** The nodes of TypeScript that hold code. All its others are types. */
const typescriptCode = /^TS(?:As|Satisfies|NonNull|Instantiation)Expression$|^TS(?:TypeAssertion|ExportAssignment)$/v;
const notChildren = new Set(['loc', 'extra', 'leadingComments', 'trailingComments', 'innerComments', 'label']);

function childrenOf(node: Node): Node[] {
	const isKeyed = 'computed' in node && !node.computed;
	return Object.entries(node)
		.filter(([key]) => !notChildren.has(key) && !(isKeyed && (key === 'key' || key === 'property')))
		.flatMap(([, value]) => value as unknown)
		.filter((child): child is Node => typeof (child as Partial<Node> | undefined)?.type === 'string');
}

/** A field has a `this` of its own, and hides the `arguments` of the function around its class. */
export function fieldScope(kind: 'field' | 'static field', {start, end}: Span, outer: WrittenScope): WrittenScope {
	const scope = new WrittenScope(kind, start, end, outer);
	for (const name of ['this', 'arguments']) {
		scope.variables.set(name, {
			name, at: start, scope, uses: [], isImplicit: true,
		});
	}

	return scope;
}

class ScopeReader {
	readonly byName = new Map<string, WrittenVariable[]>();
	/** A name may be used above its declaration, so these are matched at the end. */
	readonly #uses: Array<[name: string, use: Use]> = [];

	constructor(private readonly isStrict: boolean) {}

	read(program: Node, length: number): WrittenScope {
		const top = new WrittenScope('file', 0, length + 1);
		this.#declare(top, {name: 'this', at: 0}, {isImplicit: true});
		this.#visitAll(childrenOf(program), top);
		for (const [name, use] of this.#uses) {
			use.scope.lookUp(name)?.uses.push(use);
		}

		return top;
	}

	#declare(scope: WrittenScope, {name, at, isShorthand = false}: Named, traits: Traits = {}): WrittenVariable {
		let variable = scope.variables.get(name);
		if (!variable || variable.isImplicit) {
			variable = {
				name, at, scope, uses: [], ...traits,
			};
			scope.variables.set(name, variable);
			const namesakes = this.byName.get(name) ?? [];
			namesakes.push(variable);
			this.byName.set(name, namesakes);
		}

		if (name !== 'this' && name !== 'arguments') {
			variable.uses.push({
				at, role: 'declaration', isShorthand, scope,
			});
		}

		return variable;
	}

	#use(scope: WrittenScope, {name, at, isShorthand = false}: Named, role: Use['role']): void {
		this.#uses.push([name, {
			at, role, isShorthand, scope,
		}]);
	}

	/** The names that a pattern gives values to. The code inside it, such as a default value, is visited. */
	#targetsOf(node: Node, scope: WrittenScope, isShorthand = false): Named[] {
		this.#visitAll('decorators' in node ? node.decorators ?? [] : [], scope);
		switch (node.type) {
			case 'Identifier': {
				return node.name === 'this' ? [] : [{name: node.name, at: node.start!, isShorthand}];
			}

			case 'ObjectPattern': {
				return node.properties.flatMap(property => this.#targetsOf(property, scope));
			}

			case 'ObjectProperty': {
				this.#visitAll(node.computed ? [node.key] : [], scope);
				return this.#targetsOf(node.value, scope, node.shorthand);
			}

			case 'ArrayPattern': {
				return node.elements.flatMap(element => element ? this.#targetsOf(element, scope) : []);
			}

			case 'AssignmentPattern': {
				this.#visit(node.right, scope);
				return this.#targetsOf(node.left, scope, isShorthand);
			}

			case 'RestElement': {
				return this.#targetsOf(node.argument, scope);
			}

			case 'TSParameterProperty': {
				return this.#targetsOf(node.parameter, scope);
			}

			default: {
				this.#visit(node, scope);
				return [];
			}
		}
	}

	#write(target: Node, scope: WrittenScope): void {
		for (const named of this.#targetsOf(target, scope)) {
			this.#use(scope, named, 'write');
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

		if (this.#visitDeclaration(node, scope, isExported) || this.#visitScope(node, scope) || this.#visitUse(node, scope)) {
			return;
		}

		if (!node.type.startsWith('TS') || typescriptCode.test(node.type)) {
			this.#visitAll(childrenOf(node), scope);
		}
	}

	/** This and the next two say whether the node was of their kind. */
	#visitDeclaration(node: Node, scope: WrittenScope, isExported: boolean): boolean {
		const declareId = (target: WrittenScope, traits?: Traits): void => {
			if ('id' in node && node.id?.type === 'Identifier') {
				this.#declare(target, {name: node.id.name, at: node.id.start!}, {isExported, ...traits});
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
				this.#visitImport(node, scope);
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
			this.#use(scope, {name, at, isShorthand}, 'read');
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
		for (const named of param ? this.#targetsOf(param, clause) : []) {
			this.#declare(clause, named, {readyAt: body.start!});
		}

		this.#visit(body, clause);
	}

	#visitVariables({kind, declarations}: VariableDeclaration, scope: WrittenScope, traits: Traits): void {
		for (const {id, init, end} of declarations) {
			for (const named of this.#targetsOf(id, scope)) {
				if (kind === 'var') {
					this.#declare(scope.function, named, {isExported: traits.isExported});
				} else {
					const patternEnd = id.type === 'Identifier' ? undefined : id.end!;
					// Of `let last;` a compiler makes `var last = void 0`, which stops just after the name.
					this.#declare(scope, named, {readyAt: init ? end! : end! + 1, patternEnd, ...traits});
				}
			}

			this.#visitAll(init ? [init] : [], scope);
		}
	}

	#visitImport({specifiers, importKind}: ImportDeclaration, scope: WrittenScope): void {
		for (const specifier of importKind === 'type' ? [] : specifiers) {
			const named = {name: specifier.local.name, at: specifier.local.start!};
			if (specifier.type !== 'ImportSpecifier') {
				this.#declare(scope, named, {imported: specifier.type === 'ImportDefaultSpecifier' ? 'default' : '*'});
			} else if (specifier.importKind !== 'type') {
				const {imported} = specifier;
				this.#declare(scope, named, {imported: imported.type === 'Identifier' ? imported.name : imported.value});
			}
		}
	}

	#visitFunction(node: FunctionNode, outer: WrittenScope): void {
		const isMethod = 'key' in node;
		const decorators = isMethod ? node.decorators ?? [] : [];
		this.#visitAll(isMethod && node.computed ? [...decorators, node.key] : decorators, outer);

		// A stop at a function's first character is in the code that makes it. An arrow without braces returns just after
		// its last.
		const start = (decorators.at(-1)?.end ?? node.start!) + 1;
		const end = node.end! + Number(node.body.type !== 'BlockStatement');
		const kindOfMethod = isMethod && node.kind === 'constructor' ? 'constructor' : 'method';
		const kindOfFunction = node.type === 'ArrowFunctionExpression' ? 'arrow' : 'function';
		const scope = new WrittenScope(isMethod ? kindOfMethod : kindOfFunction, start, end, outer);
		if (node.type === 'FunctionExpression' && node.id) {
			this.#declare(scope, {name: node.id.name, at: node.id.start!}, {isImplicit: true});
		}

		for (const named of node.params.flatMap(parameter => this.#targetsOf(parameter, scope))) {
			scope.parameters.push(this.#declare(scope, named));
		}

		for (const name of scope.kind === 'arrow' ? [] : ['this', 'arguments']) {
			if (!scope.variables.has(name)) {
				this.#declare(scope, {name, at: start}, {isImplicit: true});
			}
		}

		this.#visitAll(node.body.type === 'BlockStatement' ? node.body.body : [node.body], scope);
	}

	#visitClass(node: Class, outer: WrittenScope): void {
		this.#visitAll([...node.decorators ?? [], ...(node.superClass ? [node.superClass] : [])], outer);
		const scope = new WrittenScope('block', node.body.start!, node.end!, outer);
		if (node.type === 'ClassExpression' && node.id) {
			this.#declare(scope, {name: node.id.name, at: node.id.start!}, {isImplicit: true, isClass: true});
		}

		for (const member of node.body.body) {
			if (member.type === 'ClassPrivateProperty' || member.type === 'ClassPrivateMethod') {
				const kindOfMethod = 'kind' in member && member.kind === 'method' ? 'method' : 'accessor';
				const kind = member.type === 'ClassPrivateProperty' ? 'field' : kindOfMethod;
				this.#declare(scope, {name: `#${member.key.id.name}`, at: member.key.start!}, {member: kind});
			}

			this.#visit(member, scope);
		}
	}
}

/** Throws a `UserError` if the text is not JavaScript, JSX or TypeScript. */
export function readScopes(text: string, file: string): WrittenFile {
	const {program} = parseSource(text, file, {lenient: true});
	const isStrict = program.sourceType === 'module'
		|| /\.[cm]?tsx?$/v.test(file)
		|| program.directives.some(({value}) => value.value === 'use strict');
	const reader = new ScopeReader(isStrict);
	return {top: reader.read(program, text.length), byName: reader.byName};
}
