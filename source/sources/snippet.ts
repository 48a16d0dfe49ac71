// Reads one input of the console, and rewrites what cannot run as it stands in a frame. Lines keep their numbers.
import {
	parse, type AnyNode, type ImportDeclaration, type Pattern, type Program,
} from 'acorn';
import {fullAncestor} from 'acorn-walk';
import MagicString from 'magic-string';
import {UserError} from '../support/errors.js';
import {functionTypes, namesIn, typesWithOwnThis} from './acorn-nodes.js';
import {declarationsIn} from './outliner.js';
import {faultOf, lenient, parseExpression} from './input-syntax.js';

/** The code that stands for what the input cannot have itself. */
export type StandIns = {
	/** A function, for `await`. Without one, the input really awaits. */
	await?: string;
	/** The start of a call, for `import(`. */
	import: string;
	/** A function that gives a module's export by its name. */
	exported: string;
	/** For `import.meta`. */
	meta: string;
	this?: string;
};

export type Snippet = {
	/** An `expression`, `statements`, or the body of an `async` function that returns its value in an array of one. */
	form: 'expression' | 'statements' | 'async';
	code: string;
	/** The names that it declares at its top level. */
	declared: string[];
	/** Those of them that are a `var`. */
	vars: string[];
	/** Those of them that are imported, each with the code that reads its present value. */
	live: Map<string, string>;
	/** The other names in it. */
	used: string[];
	/** The names that it declares nowhere. */
	free: string[];
	/** The names that its top level assigns and does not declare. */
	assigned: string[];
	/** Whether it uses the frame's `this`. */
	usesThis: boolean;
	/** Whether its value is that of an assignment or a declaration. */
	isAssignment: boolean;
	/** Whether it is an expression that reaches for a private name from outside its class. */
	hasPrivateNames: boolean;
	/** The code, with another expression for each name that it reads, where `replace` gives one. */
	withReads: (replace: (name: string) => string | undefined) => string;
};

/** A function or a class with a name counts as a declaration. */
function isOneExpression(code: string): boolean {
	const tree = parseExpression(code);
	if (tree?.type !== 'ParenthesizedExpression') {
		return false;
	}

	const inner = tree.expression;
	const isNamed = (inner.type === 'FunctionExpression' || inner.type === 'ClassExpression') && Boolean(inner.id);
	return !isNamed;
}

/** A name, and the code for its value. */
type Definition = [name: string, code: string];

/** The call that loads an import's module, with its attributes. */
function loadingOf({source, attributes}: ImportDeclaration, code: string, standIns: StandIns): string {
	const attributeList = attributes.map(({start, end}) => code.slice(start, end)).join(', ');
	const options = attributes.length > 0 ? `, {with: {${attributeList}}}` : '';
	const promise = `${standIns.import}${source.raw}${options})`;
	return standIns.await ? `${standIns.await}(${promise})` : `await ${promise}`;
}

/** How each name of an import is read from the variable `module`. */
function importedNames({specifiers, source}: ImportDeclaration, module: string, standIns: StandIns): Definition[] {
	return specifiers.map(specifier => {
		if (specifier.type === 'ImportNamespaceSpecifier') {
			return [specifier.local.name, module];
		}

		const imported = specifier.type === 'ImportSpecifier' ? specifier.imported : {name: 'default'};
		const name = 'name' in imported ? imported.name : String(imported.value);
		return [specifier.local.name, `${standIns.exported}(${module}, ${JSON.stringify(name)}, ${source.raw})`];
	});
}

/** Whether a name is only read, and neither written nor declared. */
function isRead(node: AnyNode, parent: AnyNode | undefined): boolean {
	const type = parent?.type ?? '';
	const {left, id, params} = (parent ?? {}) as {left?: AnyNode; id?: AnyNode; params?: AnyNode[]};
	const isTarget = /^(?:Assignment|For)/v.test(type) && left === node;
	const isDeclared = id === node || params?.includes(node) === true;
	const isInWritingNode = /^(?:UpdateExpression|(?:Array|Object)Pattern|RestElement|CatchClause)$/v.test(type);
	return !isTarget && !isDeclared && !isInWritingNode;
}

/** Goes through an input's nodes. It notes what they use, and puts the stand-ins into `text`. */
class Rewriter {
	readonly text: MagicString;
	readonly names = new Set<string>();
	readonly assigned = new Set<string>();
	readonly vars = new Set<string>();
	readonly live: Definition[] = [];
	readonly reads: Array<{name: string; start: number; end: number; isShorthand: boolean}> = [];
	awaits = false;
	usesThis = false;
	hasPrivateNames = false;

	constructor(private readonly code: string, private readonly standIns: StandIns) {
		this.text = new MagicString(code);
	}

	/** `outers` are the nodes around it. Inner nodes come first. */
	visit(node: AnyNode, outers: AnyNode[]): void {
		const isAtTop = !outers.some(({type}) => functionTypes.has(type));
		this.#note(node, outers.at(-1), isAtTop);
		const isPrivateRead = node.type === 'MemberExpression' && node.property.type === 'PrivateIdentifier';
		this.hasPrivateNames ||= isPrivateRead && !outers.some(({type}) => type === 'ClassBody');
		const isFramesThis = node.type === 'ThisExpression' && !outers.some(({type}) => typesWithOwnThis.has(type));
		this.usesThis ||= isFramesThis && !this.standIns.this;
		if (isFramesThis && this.standIns.this) {
			this.#replace(node, this.standIns.this);
		} else if (node.type === 'MetaProperty' && node.meta.name === 'import') {
			this.#replace(node, `(${this.standIns.meta})`);
		} else if (node.type === 'ImportExpression') {
			this.#replace({start: node.start, end: this.code.indexOf('(', node.start) + 1}, this.standIns.import);
		} else if (isAtTop) {
			this.#rewriteAtTop(node);
		}
	}

	#note(node: AnyNode, parent: AnyNode | undefined, isAtTop: boolean): void {
		if (node.type === 'Identifier') {
			this.names.add(node.name);
			if (isRead(node, parent)) {
				this.reads.push({...node, isShorthand: parent?.type === 'Property' && parent.shorthand});
			}
		} else if (isAtTop && (node.type === 'AssignmentExpression' || node.type === 'UpdateExpression')) {
			for (const {name} of namesIn((node.type === 'UpdateExpression' ? node.argument : node.left) as Pattern)) {
				this.assigned.add(name);
			}
		} else if (isAtTop && node.type === 'VariableDeclaration' && node.kind === 'var') {
			for (const {name} of node.declarations.flatMap(({id}) => namesIn(id))) {
				this.vars.add(name);
			}
		}
	}

	/** Deals with `await`, `import` and `export` outside any function. */
	#rewriteAtTop(node: AnyNode): void {
		const {standIns} = this;
		const isAwaitLoop = node.type === 'ForOfStatement' && node.await;
		const waits = isAwaitLoop || node.type === 'AwaitExpression' || node.type === 'ImportDeclaration';
		this.awaits ||= waits && !standIns.await;
		if (isAwaitLoop && standIns.await) {
			throw new UserError('"for await" cannot run while the program is stopped.');
		}

		if (node.type === 'AwaitExpression' && standIns.await) {
			this.text.update(node.start, node.start + 'await'.length, `${standIns.await}(`).appendLeft(node.end, ')');
		} else if (node.type === 'ImportDeclaration') {
			this.#rewriteImport(node);
		} else if (node.type.startsWith('Export') && 'declaration' in node) {
			this.#replace({start: node.start, end: node.declaration?.start ?? node.end}, '');
		}
	}

	/** The module is kept under a name of its own, which the imported names are later read from. */
	#rewriteImport(node: ImportDeclaration): void {
		const module = `tdbg$module${node.start}`;
		const names = importedNames(node, module, this.standIns);
		const definitions: Definition[] = [[module, loadingOf(node, this.code, this.standIns)], ...names];
		this.live.push(...names);
		this.#replace(node, `const ${definitions.map(([name, value]) => `${name} = ${value}`).join(', ')};`);
	}

	/** Keeps the line ends of what it replaces. */
	#replace({start, end}: {start: number; end: number}, text: string): void {
		this.text.update(start, end, text + this.code.slice(start, end).replaceAll(/[^\n]/gv, ''));
	}
}

function parsed(code: string): Program {
	try {
		return parse(code, {...lenient, preserveParens: true});
	} catch (error) {
		throw new UserError(`SyntaxError: ${faultOf(error, code).message}`);
	}
}

function isAssigning(node: AnyNode | undefined): boolean {
	if (node?.type === 'ExpressionStatement' || node?.type === 'ParenthesizedExpression') {
		return isAssigning(node.expression);
	}

	return node?.type === 'AssignmentExpression' || node?.type === 'VariableDeclaration';
}

/** Throws a `UserError` for input that cannot run. */
export function readSnippet(input: string, standIns: StandIns): Snippet {
	const isExpression = isOneExpression(input);
	const code = isExpression ? `(${input}\n)` : input;
	const tree = parsed(code);
	const rewriter = new Rewriter(code, standIns);
	fullAncestor(tree, (node, _state, ancestors: AnyNode[]) => {
		rewriter.visit(node, ancestors.slice(0, -1));
	});

	const {text, awaits, names, assigned} = rewriter;
	const last = tree.body.at(-1);
	if (awaits && last?.type === 'ExpressionStatement') {
		text.prependLeft(last.start, ';return [(').appendRight(last.expression.end, ')]');
	}

	// The semicolons keep a lone block or loop from having the extent of the whole.
	const declarations = declarationsIn(`;${code.replace(/^#!/v, '//')}\n;`);
	const declared = [...new Set(declarations.filter(({scope}) => scope.start === 0).map(({name}) => name))];
	const plainForm = isExpression ? 'expression' : 'statements';
	return {
		form: awaits ? 'async' : plainForm,
		code: text.toString() + (awaits ? '\n;return [];' : ''),
		declared,
		vars: [...rewriter.vars],
		live: new Map(rewriter.live),
		used: [...names].filter(name => !declared.includes(name)),
		free: [...names].filter(name => !declarations.some(declaration => declaration.name === name)),
		assigned: [...assigned].filter(name => !declared.includes(name)),
		usesThis: rewriter.usesThis,
		isAssignment: isAssigning(last),
		hasPrivateNames: isExpression && !awaits && rewriter.hasPrivateNames,
		withReads(replace) {
			const copy = text.clone();
			for (const {name, start, end, isShorthand} of rewriter.reads) {
				const key = isShorthand ? `${name}: ` : '';
				copy.update(start, end, key + (replace(name) ?? name));
			}

			return copy.toString();
		},
	};
}
