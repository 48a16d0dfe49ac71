// Cuts code into pieces, each of which runs as a whole or not at all. It takes the trees of both Babel's parser and
// acorn.
import {lastUpTo} from '../../support/search.js';
import {Nest, type Span} from '../outline.js';

export type TreeNode = Span & {type: string};

/** What has pieces of its own: a function, or a whole file. */
export type Routine = Span & {
	/** In the order of the text, without those of the functions inside it. */
	pieces: Piece[];
	/** The closing brace, where it returns if it has not before. */
	exit?: Piece;
	name?: string;
};

export type PieceKind =
	| 'statement'
	/** A `return` statement, or the expression that is an arrow function's body. */
	| 'return'
	/** A `break` or a `continue`. */
	| 'jump'
	/** The head of an `if` or a `switch`, or a loop's condition. */
	| 'test'
	/** A variable or a field, with its value. */
	| 'binding'
	/** The last part of the head of a `for`. */
	| 'update'
	/** What a `for...of` or a `for...in` assigns to. */
	| 'each-of' | 'each-in'
	/** What follows a comma, and so runs whenever the piece around it does. */
	| 'operand'
	/**
	What may be skipped while the piece around it runs: a side of `?:`, the right of `&&`, a default value, a `case`'s
	label.
	*/
	| 'branch'
	| 'decorator'
	| 'exit'
	/** V8 stops at the head and at the end of a class, in the functions that it makes for the class. */
	| 'class' | 'class-end'
	/** Keeps a function's own text apart from the piece around it. */
	| 'function';

export type Piece = Span & {
	kind: PieceKind;
	routine: Routine;
	/** Where the code that it evaluates begins, after a keyword or a name. */
	value: number;
	/** For an operand or a branch, the piece around it. */
	outer?: Piece;
	/** For the variable of a `for...of`, what it loops over. For the head of a class, its end. */
	partner?: Piece;
	/** Whether plain JavaScript may well have no place to stop in it. */
	isOptional: boolean;
	/**
	If it binds by destructuring, where the value begins that it takes apart. Its own `value` is then the first name.
	*/
	unpacked?: number;
	/** Whether it is part of a class but of none of its methods. */
	isInClass: boolean;
	/** Its calls: where V8 stops for each, and where the arguments end. */
	calls: Span[];
};

/** The fields of all kinds of node. Which of them a node has follows from its type. */
type Fields = TreeNode
	& Record<
		'body' | 'test' | 'left' | 'right' | 'callee' | 'property' | 'discriminant' | 'quasi' | 'expression',
		TreeNode
	>
	& Partial<
		Record<
			'id' | 'key' | 'init' | 'value' | 'update' | 'argument' | 'consequent' | 'alternate' | 'declaration',
			TreeNode
		>
	>
	& Record<'expressions' | 'declarations', TreeNode[]>
	& Partial<Record<'kind' | 'operator' | 'importKind' | 'exportKind', string>> & {
		computed?: boolean;
		declare?: boolean;
		properties?: TreeNode[];
		source?: {value: string};
	};

type Setting = {routine: Routine; piece?: Piece; isInClass: boolean};

const functionType =
	/^(?:Function(?:Declaration|Expression)|ArrowFunctionExpression|(?:Object|Class|ClassPrivate)Method)$/v;
const statementKinds = new Map<string, PieceKind>([
	['ExpressionStatement', 'statement'],
	['ThrowStatement', 'statement'],
	['DebuggerStatement', 'statement'],
	['TSExportAssignment', 'statement'],
	['TSEnumDeclaration', 'statement'],
	['TSImportEqualsDeclaration', 'statement'],
	['ReturnStatement', 'return'],
	['BreakStatement', 'jump'],
	['ContinueStatement', 'jump'],
	['Decorator', 'decorator'],
]);
/** Plain JavaScript has none of these, and a compiler may make nothing of them. */
const optionalType = /^(?:Decorator|TS\w+Declaration)$/v;
const fieldType = /^(?:Class(?:Private|Accessor)?Property|PropertyDefinition)$/v;
const castType = /^TS(?:As|Satisfies|NonNull)Expression$/v;
const isLiteral = ({type}: TreeNode): boolean => type.endsWith('Literal') && type !== 'TemplateLiteral';
const isNode = (value: unknown): value is TreeNode =>
	typeof (value as Partial<TreeNode> | undefined)?.type === 'string';

/** Gives a function its name. `outers` ends with its parent. */
export type Namer = (node: TreeNode, outers: TreeNode[]) => string | undefined;

/** The pieces of some code, and of the functions in it. */
export class Pieces {
	readonly all: Piece[] = [];
	readonly routines: Routine[] = [];
	/** Where each import of another module's values is, and what it names. */
	readonly imports: Array<{at: number; specifier: string}> = [];
	readonly #outers: TreeNode[] = [];
	readonly #returnsByEnd = new Map<number, Piece>();
	#nest: Nest<Piece> | undefined;

	constructor(private readonly code: string, private readonly nameOf?: Namer) {}

	/** Gives the routine to which the statements of a file, or of a function whose `body` it is, are then added. */
	open(span: Span, body?: Span): Routine {
		const routine: Routine = {start: span.start, end: span.end, pieces: []};
		this.routines.push(routine);
		if (body) {
			routine.exit = this.#add('exit', {start: body.end - 1, end: body.end}, {routine, isInClass: false});
		}

		return routine;
	}

	/** The routine may be one that other `Pieces` have opened, for another stretch of it. */
	addStatement(node: TreeNode, routine: Routine): void {
		if (this.routines.length === 0) {
			this.routines.push(routine);
		}

		this.#visit(node, {routine, isInClass: false});
	}

	/** For when all statements have been added. */
	close(): void {
		for (const pieces of [this.all, ...this.routines.map(routine => routine.pieces)]) {
			pieces.sort((a, b) => a.start - b.start || b.end - a.end);
		}

		this.#nest = new Nest(this.all);
	}

	/** The innermost piece that has the character at the offset. */
	at(offset: number): Piece | undefined {
		const piece = this.#nest!.around(offset).find(({end}) => offset < end);
		return piece?.kind === 'function' ? undefined : piece;
	}

	/** The pieces that have some of the span, and the functions that do. */
	touching({start, end}: Span): Piece[] {
		const indexAfter = (offset: number): number =>
			lastUpTo(this.all.length, index => this.all[index]!.start, offset) + 1;
		return [...this.#nest!.around(start).toReversed(), ...this.all.slice(indexAfter(start), indexAfter(end))];
	}

	/** V8 has a place to stop just past each `return`, where the value is known. */
	returnEndingAt(offset: number): Piece | undefined {
		return this.#returnsByEnd.get(offset);
	}

	#add(kind: PieceKind, {start, end}: Span, {routine, piece: outer, isInClass}: Setting, value = start): Piece {
		const isPart = kind === 'operand' || kind === 'branch';
		const isOptional = isPart || kind === 'exit' || kind.startsWith('class');
		const piece: Piece = {
			kind, start, end, value, routine, outer: isPart ? outer : undefined, isOptional, isInClass, calls: [],
		};
		this.all.push(piece);
		if (kind !== 'function' && kind !== 'exit') {
			routine.pieces.push(piece);
		}

		if (kind === 'return') {
			this.#returnsByEnd.set(end, piece);
		}

		return piece;
	}

	/** Makes a piece of the whole node. */
	#cut(kind: PieceKind, node: TreeNode | undefined, setting: Setting): Piece | undefined {
		if (!node) {
			return undefined;
		}

		const piece = this.#add(kind, node, setting);
		piece.isOptional ||= kind === 'test' && isLiteral(node);
		this.#visit(node, {...setting, piece});
		return piece;
	}

	#visit(node: TreeNode | undefined, setting: Setting): void {
		if (!node || (node as Fields).declare) {
			return;
		}

		this.#outers.push(node);
		const fields = node as Fields;
		const isCut =
			this.#cutStatement(fields, setting)
			|| this.#cutDeclaration(fields, setting)
			|| this.#cutCompound(fields, setting)
			|| this.#cutExpression(fields, setting);
		if (!isCut) {
			this.#visitChildren(node, setting);
		}

		this.#outers.pop();
	}

	#visitChildren(node: TreeNode, setting: Setting, except?: unknown): void {
		for (const value of Object.values(node) as unknown[]) {
			for (const child of Array.isArray(value) ? value as unknown[] : [value]) {
				if (child !== except && isNode(child)) {
					this.#visit(child, setting);
				}
			}
		}
	}

	#cutWhole(kind: PieceKind, node: TreeNode, setting: Setting, value?: TreeNode): Piece {
		const piece = this.#add(kind, node, setting, value?.start);
		this.#visitChildren(node, {...setting, piece});
		return piece;
	}

	/** Makes one piece of a statement that holds no others. */
	#cutStatement(node: Fields, setting: Setting): boolean {
		const kind = statementKinds.get(node.type);
		if (kind) {
			const piece = this.#cutWhole(kind, node, setting, node.argument);
			piece.isOptional =
				node.type === 'ExpressionStatement' ? isLiteral(node.expression) : optionalType.test(node.type);
		}

		return kind !== undefined;
	}

	#cutDeclaration(node: Fields, setting: Setting): boolean {
		if (node.source && node.type.endsWith('Declaration')) {
			if ((node.importKind ?? node.exportKind) !== 'type') {
				this.imports.push({at: node.start, specifier: node.source.value});
			}
		} else if (node.type === 'ExportDefaultDeclaration' && !node.declaration!.type.includes('Declar')) {
			// V8 has no place for it, but for its calls.
			this.#cutWhole('branch', node, setting, node.declaration);
		} else if (node.type === 'VariableDeclarator' && (node.init ?? (this.#outers.at(-2) as Fields).kind !== 'var')) {
			const isPattern = node.id!.type !== 'Identifier';
			const piece = this.#cutWhole(
				'binding',
				node,
				setting,
				isPattern ? (node.id as Fields).properties?.[0] : node.init,
			);
			piece.unpacked = isPattern ? node.init?.start : undefined;
		} else if (fieldType.test(node.type) && node.value) {
			const piece = this.#add('binding', {start: node.key!.start, end: node.end}, setting, node.value.start);
			this.#visitChildren(node, {...setting, piece});
		} else {
			return false;
		}

		return true;
	}

	/** Cuts the head from a statement that holds others. */
	#cutCompound(node: Fields, outside: Setting): boolean {
		const setting = {...outside, piece: undefined};
		if (node.type === 'IfStatement' || node.type === 'SwitchStatement') {
			const head = node.type === 'IfStatement' ? node.test : node.discriminant;
			const piece = this.#add('test', {start: node.start, end: head.end}, setting, head.start);
			piece.isOptional = isLiteral(head);
			this.#visit(head, {...setting, piece});
			this.#visitChildren(node, setting, head);
		} else if (node.type === 'SwitchCase') {
			this.#cut('branch', node.test, setting);
			this.#visitChildren(node, setting, node.test);
		} else if (/^(?:For|While|DoWhile)Statement$/v.test(node.type)) {
			if (node.init?.type === 'VariableDeclaration') {
				this.#visit(node.init, setting);
			} else {
				this.#cut('statement', node.init, setting);
			}

			this.#cut('test', node.test, setting);
			this.#cut('update', node.update, setting);
			this.#visit(node.body, setting);
		} else if (node.type === 'ForOfStatement' || node.type === 'ForInStatement') {
			const target = node.left.type === 'VariableDeclaration' ? (node.left as Fields).declarations[0]! : node.left;
			const each = this.#add(node.type === 'ForOfStatement' ? 'each-of' : 'each-in', target, setting);
			this.#visitChildren(target, {...setting, piece: each});
			each.partner = this.#cut('statement', node.right, setting);
			this.#visit(node.body, setting);
		} else {
			return false;
		}

		return true;
	}

	#cutExpression(node: Fields, setting: Setting): boolean {
		if (functionType.test(node.type)) {
			this.#cutFunction(node, setting);
		} else if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
			this.#cutClass(node, setting);
		} else if (node.type === 'ConditionalExpression') {
			this.#visit(node.test, setting);
			this.#cut('branch', node.consequent, setting);
			this.#cut('branch', node.alternate, setting);
		} else if (
			node.type === 'LogicalExpression'
			|| node.type === 'AssignmentPattern'
			|| /^(?:&&|\|\||\?\?)=$/v.test(node.operator ?? '')
		) {
			this.#visit(node.left, setting);
			this.#cut('branch', node.right, setting);
		} else if (node.type === 'SequenceExpression' && !isLiteral(node.expressions[0]!)) {
			// A literal comes first in `(0, module.name)()`, which is only how compilers call an import.
			this.#visit(node.expressions[0], setting);
			for (const operand of node.expressions.slice(1)) {
				this.#cut('operand', operand, setting);
			}
		} else {
			this.#noteCall(node, setting);
			return false;
		}

		return true;
	}

	#noteCall(node: Fields, {piece}: Setting): void {
		if (node.type.endsWith('CallExpression')) {
			let callee = node.callee as Fields;
			while (castType.test(callee.type)) {
				callee = callee.expression as Fields;
			}

			const isNamedMember = callee.type.endsWith('MemberExpression') && !callee.computed;
			piece?.calls.push({
				start: isNamedMember ? callee.property.start : Math.max(callee.end - 1, this.code.indexOf('(', callee.end)),
				end: node.end,
			});
		} else if (/^(?:NewExpression|JSXElement|JSXFragment)$/v.test(node.type)) {
			piece?.calls.push({start: node.start, end: node.end});
		} else if (node.type === 'TaggedTemplateExpression') {
			piece?.calls.push({start: node.quasi.start, end: node.end});
		}
	}

	#cutClass(node: Fields, outside: Setting): void {
		const setting = {...outside, isInClass: true};
		const decorated = (node as {decorators?: TreeNode[]}).decorators?.at(-1)?.end ?? node.start;
		// The first character of a class that is a value stays with the piece around it, as that of a function does.
		const start =
			Math.max(node.start, this.code.indexOf('class', decorated)) + Number(node.type === 'ClassExpression');
		setting.piece = this.#add('class', {start, end: node.body.start + 1}, setting);
		setting.piece.partner = this.#add('class-end', {start: node.end - 1, end: node.end}, setting);
		this.#visitChildren(node, setting);
	}

	#cutFunction(node: Fields, outside: Setting): void {
		// The first character stays with the piece around it: V8 stops there as it makes the function.
		const from = node.key?.end ?? node.start + 1;
		this.#add('function', {start: from, end: node.end}, outside);
		if (node.body.end === 0) {
			return;
		}

		const hasBlock = node.body.type === 'BlockStatement';
		const routine = this.open({start: node.key?.start ?? node.start, end: node.end}, hasBlock ? node.body : undefined);
		routine.name = this.nameOf?.(node, this.#outers.slice(0, -1));
		const setting = {routine, isInClass: false};
		this.#visitChildren(node, setting, node.body);
		if (hasBlock) {
			this.#visit(node.body, setting);
		} else {
			// The brackets around the body are part of it.
			const piece = this.#add('return', {start: node.body.start, end: node.end}, setting);
			this.#visit(node.body, {...setting, piece});
		}
	}
}
