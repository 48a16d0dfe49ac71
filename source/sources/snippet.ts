// Reads one input of the console, and rewrites what cannot run as it stands in a frame. Lines keep their numbers.
import {
	parse, type AnyNode, type ImportDeclaration, type Pattern, type Program,
} from 'acorn';
import {fullAncestor} from 'acorn-walk';
import MagicString from 'magic-string';
import {UserError} from '../support/errors.js';
import {declarationsIn, functionTypes, namesIn} from './outliner.js';
import {faultOf, lenient, parseExpression} from './syntax.js';

/** The code that stands for what the input cannot have itself. */
export type StandIns = {
	/** A function, for `await`. Without one, the input really awaits. */
	await?: string;
	/** The start of a call, for `import(`. */
	import: string;
	/** A function that gives a module's export by its name. */
	exported: string;
	meta: string;
	this?: string;
};

export type Snippet = {
	/** An `expression`, `statements`, or the body of an `async` function that returns its value in an array of one. */
	form: 'expression' | 'statements' | 'async';
	code: string;
	/** The names that it declares at its top level. */
	declared: string[];
	/** Those of them that are a `var`, and the code that reads those that are imported. */
	vars: string[];
	live: Map<string, string>;
	/** The other names in it; those of them that it declares nowhere; and those that it assigns. */
	used: string[];
	free: string[];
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

const thisHolders = new Set(['FunctionDeclaration', 'FunctionExpression', 'ClassBody']);

function isOneExpression(code: string): boolean {
	const tree = parseExpression(code);
	const inner = tree?.type === 'ParenthesizedExpression' ? tree.expression : undefined;
	return inner !== undefined && !((inner.type === 'FunctionExpression' || inner.type === 'ClassExpression') && inner.id);
}

function awaited(code: string, standIns: StandIns): string {
	return standIns.await ? `${standIns.await}(${code})` : `await ${code}`;
}

/** The module is kept under a name of its own, which the imported names are later read from. */
function importText({specifiers, source, attributes, start: at}: ImportDeclaration, code: string, standIns: StandIns): {text: string; live: Array<[string, string]>} {
	const options = attributes.length > 0 ? `, {with: {${attributes.map(({start, end}) => code.slice(start, end)).join(', ')}}}` : '';
	const module = `tdbg$module${at}`;
	const live = specifiers.map((specifier): [string, string] => {
		const imported = specifier.type === 'ImportSpecifier' ? specifier.imported : {name: 'default'};
		const name = 'name' in imported ? imported.name : String(imported.value);
		return [specifier.local.name, specifier.type === 'ImportNamespaceSpecifier' ? module : `${standIns.exported}(${module}, ${JSON.stringify(name)}, ${source.raw})`];
	});
	return {text: `const ${[[module, awaited(`${standIns.import}${source.raw}${options})`, standIns)], ...live].map(pair => pair.join(' = ')).join(', ')};`, live};
}

function isRead(node: AnyNode, parent: AnyNode | undefined): boolean {
	const fields = (parent ?? node) as {left?: AnyNode; id?: AnyNode; params?: AnyNode[]};
	const isTarget = /^(?:Assignment|For)/v.test(parent?.type ?? '') && fields.left === node;
	return !isTarget && fields.id !== node && !fields.params?.includes(node) && !/^(?:UpdateExpression|(?:Array|Object)Pattern|RestElement|CatchClause)$/v.test(parent?.type ?? '');
}

class Rewriter {
	readonly text: MagicString;
	readonly names = new Set<string>();
	readonly assigned = new Set<string>();
	readonly vars = new Set<string>();
	readonly live: Array<[string, string]> = [];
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
		this.hasPrivateNames ||= node.type === 'MemberExpression' && node.property.type === 'PrivateIdentifier' && !outers.some(({type}) => type === 'ClassBody');
		const isFramesThis = node.type === 'ThisExpression' && !outers.some(({type}) => thisHolders.has(type));
		this.usesThis ||= isFramesThis && !this.standIns.this;
		if (isFramesThis && this.standIns.this) {
			this.#replace(node, this.standIns.this);
		} else if (node.type === 'MetaProperty' && node.meta.name === 'import') {
			this.#replace(node, `(${this.standIns.meta})`);
		} else if (node.type === 'ImportExpression') {
			this.#replace({start: node.start, end: this.code.indexOf('(', node.start) + 1}, this.standIns.import);
		} else if (isAtTop) {
			this.#atTop(node);
		}
	}

	#note(node: AnyNode, parent: AnyNode | undefined, isAtTop: boolean): void {
		if (node.type === 'Identifier') {
			this.names.add(node.name);
			this.reads.push(...(isRead(node, parent) ? [{...node, isShorthand: parent?.type === 'Property' && parent.shorthand}] : []));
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

	#atTop(node: AnyNode): void {
		const {standIns} = this;
		const isLoop = node.type === 'ForOfStatement' && node.await;
		this.awaits ||= !standIns.await && (isLoop || node.type === 'AwaitExpression' || node.type === 'ImportDeclaration');
		if (isLoop && standIns.await) {
			throw new UserError('"for await" cannot run while the program is stopped.');
		}

		if (node.type === 'AwaitExpression' && standIns.await) {
			this.text.update(node.start, node.start + 'await'.length, `${standIns.await}(`).appendLeft(node.end, ')');
		} else if (node.type === 'ImportDeclaration') {
			const {text, live} = importText(node, this.code, standIns);
			this.live.push(...live);
			this.#replace(node, text);
		} else if (node.type.startsWith('Export') && 'declaration' in node) {
			this.#replace({start: node.start, end: node.declaration?.start ?? node.end}, '');
		}
	}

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

function isAssigning(last: AnyNode | undefined): boolean {
	const inner = last?.type === 'ExpressionStatement' || last?.type === 'ParenthesizedExpression' ? last.expression : undefined;
	return inner ? isAssigning(inner) : last?.type === 'AssignmentExpression' || last?.type === 'VariableDeclaration';
}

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
	return {
		form: awaits ? 'async' : (isExpression ? 'expression' : 'statements'),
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
				copy.update(start, end, `${isShorthand ? `${name}: ` : ''}${replace(name) ?? name}`);
			}

			return copy.toString();
		},
	};
}
