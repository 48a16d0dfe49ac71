import type {
	Piece, PieceKind, Pieces, Routine, Surroundings,
} from './pieces.js';
import {
	callSpanOf, isClassField, isFunction, isLiteral, isNode, maySkipRight, type Fields, type TreeNode,
} from './tree-node.js';

/** The statements that are one piece each, since they hold no other statement. */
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

/** Gives a function its name. `outers` ends with its parent. */
export type Namer = (node: TreeNode, outers: TreeNode[]) => string | undefined;

/** Goes through a syntax tree, Babel's or acorn's, and adds its pieces to a `Pieces`. */
export class PieceCutter {
	/** The node that is being visited, last, and those around it. */
	readonly #outers: TreeNode[] = [];

	constructor(private readonly pieces: Pieces, private readonly code: string, private readonly nameOf?: Namer) {}

	/** Cuts up a statement of the routine, or a whole program, with the functions in it. */
	addStatement(node: TreeNode, routine: Routine): void {
		this.#visit(node, {routine, isInClass: false});
	}

	/** Makes a piece of a node that is part of another, and then visits the node. */
	#cut(kind: PieceKind, node: TreeNode | undefined, around: Surroundings): Piece | undefined {
		if (!node) {
			return undefined;
		}

		const piece = this.pieces.add(kind, node, around);
		piece.isOptional ||= kind === 'test' && isLiteral(node);
		this.#visit(node, {...around, piece});
		return piece;
	}

	#visit(node: TreeNode | undefined, around: Surroundings): void {
		if (!node || (node as Fields).declare) {
			return;
		}

		this.#outers.push(node);
		const fields = node as Fields;
		const isCut =
			this.#cutStatement(fields, around)
			|| this.#cutDeclaration(fields, around)
			|| this.#cutCompound(fields, around)
			|| this.#cutExpression(fields, around);
		if (!isCut) {
			this.#visitChildren(node, around);
		}

		this.#outers.pop();
	}

	#visitChildren(node: TreeNode, around: Surroundings, except?: unknown): void {
		for (const value of Object.values(node) as unknown[]) {
			for (const child of Array.isArray(value) ? value as unknown[] : [value]) {
				if (child !== except && isNode(child)) {
					this.#visit(child, around);
				}
			}
		}
	}

	/** Makes a piece of the node that is being visited, and goes on with its children. */
	#cutWhole(kind: PieceKind, node: TreeNode, around: Surroundings, value?: TreeNode): Piece {
		const piece = this.pieces.add(kind, node, around, value?.start);
		this.#visitChildren(node, {...around, piece});
		return piece;
	}

	/** Cuts a statement that holds no others. Like the next three, it gives whether the node was of its kind. */
	#cutStatement(node: Fields, around: Surroundings): boolean {
		const kind = statementKinds.get(node.type);
		if (kind) {
			const piece = this.#cutWhole(kind, node, around, node.argument);
			piece.isOptional =
				node.type === 'ExpressionStatement' ? isLiteral(node.expression) : optionalType.test(node.type);
		}

		return kind !== undefined;
	}

	#cutDeclaration(node: Fields, around: Surroundings): boolean {
		if (node.source && node.type.endsWith('Declaration')) {
			if ((node.importKind ?? node.exportKind) !== 'type') {
				this.pieces.imports.push({at: node.start, specifier: node.source.value});
			}
		} else if (node.type === 'ExportDefaultDeclaration' && !node.declaration!.type.includes('Declar')) {
			// V8 has no place to stop at an exported value, but for the calls in it.
			this.#cutWhole('branch', node, around, node.declaration);
		} else if (node.type === 'VariableDeclarator' && this.#givesValue(node)) {
			const isPattern = node.id!.type !== 'Identifier';
			const value = isPattern ? (node.id as Fields).properties?.[0] : node.init;
			const piece = this.#cutWhole('binding', node, around, value);
			piece.unpacked = isPattern ? node.init?.start : undefined;
		} else if (isClassField(node) && node.value) {
			const extent = {start: node.key!.start, end: node.end};
			const piece = this.pieces.add('binding', extent, around, node.value.start);
			this.#visitChildren(node, {...around, piece});
		} else {
			return false;
		}

		return true;
	}

	/** Whether the declarator that is being visited runs any code. `let a` does, and `var a` does not. */
	#givesValue({init}: Fields): boolean {
		return Boolean(init) || (this.#outers.at(-2) as Fields).kind !== 'var';
	}

	/** Cuts the head from a statement that holds others. */
	#cutCompound(node: Fields, outside: Surroundings): boolean {
		const around = {...outside, piece: undefined};
		if (node.type === 'IfStatement' || node.type === 'SwitchStatement') {
			const head = node.type === 'IfStatement' ? node.test : node.discriminant;
			const piece = this.pieces.add('test', {start: node.start, end: head.end}, around, head.start);
			piece.isOptional = isLiteral(head);
			this.#visit(head, {...around, piece});
			this.#visitChildren(node, around, head);
		} else if (node.type === 'SwitchCase') {
			this.#cut('branch', node.test, around);
			this.#visitChildren(node, around, node.test);
		} else if (/^(?:For|While|DoWhile)Statement$/v.test(node.type)) {
			if (node.init?.type === 'VariableDeclaration') {
				this.#visit(node.init, around);
			} else {
				this.#cut('statement', node.init, around);
			}

			this.#cut('test', node.test, around);
			this.#cut('update', node.update, around);
			this.#visit(node.body, around);
		} else if (node.type === 'ForOfStatement' || node.type === 'ForInStatement') {
			this.#cutItemLoop(node, around);
		} else {
			return false;
		}

		return true;
	}

	#cutItemLoop({type, left, right, body}: Fields, around: Surroundings): void {
		const target = left.type === 'VariableDeclaration' ? (left as Fields).declarations[0]! : left;
		const each = this.pieces.add(type === 'ForOfStatement' ? 'each-of' : 'each-in', target, around);
		this.#visitChildren(target, {...around, piece: each});
		each.partner = this.#cut('statement', right, around);
		this.#visit(body, around);
	}

	#cutExpression(node: Fields, around: Surroundings): boolean {
		if (isFunction(node)) {
			this.#cutFunction(node, around);
		} else if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') {
			this.#cutClass(node, around);
		} else if (node.type === 'ConditionalExpression') {
			this.#visit(node.test, around);
			this.#cut('branch', node.consequent, around);
			this.#cut('branch', node.alternate, around);
		} else if (maySkipRight(node)) {
			this.#visit(node.left, around);
			this.#cut('branch', node.right, around);
		} else if (node.type === 'SequenceExpression' && !isLiteral(node.expressions[0]!)) {
			// A literal comes first in `(0, module.name)()`, which is only how compilers call an import.
			this.#visit(node.expressions[0], around);
			for (const operand of node.expressions.slice(1)) {
				this.#cut('operand', operand, around);
			}
		} else {
			this.#noteCall(node, around);
			return false;
		}

		return true;
	}

	#noteCall(node: Fields, {piece}: Surroundings): void {
		const call = callSpanOf(node, this.code);
		if (call) {
			piece?.calls.push(call);
		}
	}

	#cutClass(node: Fields, outside: Surroundings): void {
		const around = {...outside, isInClass: true};
		const decoratorsEnd = node.decorators?.at(-1)?.end ?? node.start;
		const keyword = Math.max(node.start, this.code.indexOf('class', decoratorsEnd));
		// The first character of a class that is a value stays with the piece around it, as that of a function does.
		const start = node.type === 'ClassExpression' ? keyword + 1 : keyword;
		around.piece = this.pieces.add('class', {start, end: node.body.start + 1}, around);
		around.piece.partner = this.pieces.add('class-end', {start: node.end - 1, end: node.end}, around);
		this.#visitChildren(node, around);
	}

	#cutFunction(node: Fields, outside: Surroundings): void {
		// The first character stays with the piece around it: V8 stops there as it makes the function.
		const from = node.key?.end ?? node.start + 1;
		this.pieces.add('function', {start: from, end: node.end}, outside);
		const hasBlock = node.body.type === 'BlockStatement';
		const extent = {start: node.key?.start ?? node.start, end: node.end};
		const routine = this.pieces.open(extent, hasBlock ? node.body : undefined);
		routine.name = this.nameOf?.(node, this.#outers.slice(0, -1));
		const around = {routine, isInClass: false};
		this.#visitChildren(node, around, node.body);
		if (hasBlock) {
			this.#visit(node.body, around);
		} else {
			// The brackets around the body are part of it.
			const piece = this.pieces.add('return', {start: node.body.start, end: node.end}, around);
			this.#visit(node.body, {...around, piece});
		}
	}
}
