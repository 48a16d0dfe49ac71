// Acorn, made to read a script a statement at a time, and to skip the bodies of functions.
import {
	Parser, tokTypes, type AnyNode, type Function as FunctionNode, type Options, type TokenType,
} from 'acorn';
import {Skimmer} from './skim.js';

/** What is used here of acorn's parser, beyond its public interface. */
type Internals = {
	pos: number;
	start: number;
	end: number;
	type: TokenType;
	context: unknown[];
	exprAllowed: boolean;
	parse(): unknown;
	next(): void;
	nextToken(): void;
	enterScope(flags: number): void;
	parseBlock(): AnyNode;
	parseStatement(context: unknown, isTopLevel?: boolean, exports?: unknown): AnyNode;
	parseFunctionBody(node: FunctionNode, isArrow: boolean, isMethod: boolean, forInit: unknown): void;
};

const ParserWithInternals = Parser as unknown as new (options: Options, code: string) => Internals;

/** Acorn's own numbers. A `method` may use `super` in any way. */
const scopeFlags = {method: 2 + 64 + 128, async: 4, generator: 8};

/** Stands in for a node that is not kept, or was never read. */
const forgotten: AnyNode = {type: 'EmptyStatement', start: 0, end: 0};

const plainHead = /function ([\w$]+) ?\(/vy;

/** Whether it is a declaration of which only the name and the extent were read. */
export function isSkipped(node: AnyNode): boolean {
	return node.type === 'FunctionDeclaration' && node.body as AnyNode === forgotten;
}

export type FunctionFlags = Pick<FunctionNode, 'async' | 'generator'>;

export type Reading = {
	code: string;
	options: Options;
	/** Whether to give each function's body as an empty block of the true extent. */
	skips: boolean;
	/** A reader that `skips` also skips the parameters of a function declaration where it can, unless this is set. */
	readsParameters?: boolean;
};

/** A parser for code that V8 has compiled. It looks for no clash of declarations, which takes acorn quadratic time. */
export class Reader extends ParserWithInternals {
	readonly #code: string;
	readonly #skimmer: Skimmer | undefined;
	readonly #readsParameters: boolean;
	#hear: ((statement: AnyNode) => void) | undefined;

	constructor({code, options, skips, readsParameters = false}: Reading) {
		super(options, code);
		this.#code = code;
		this.#readsParameters = readsParameters;
		this.#skimmer = skips ? new Skimmer(code) : undefined;
	}

	/** Hands over each statement of the top level, and forgets it. */
	readScript(hear: (statement: AnyNode) => void): void {
		this.#hear = hear;
		this.parse();
	}

	/** Reads the block that begins at `start`, as the body of a function. */
	readBody(start: number, flags: FunctionFlags): AnyNode {
		this.#enterFunction(flags);
		this.pos = start;
		this.nextToken();
		return this.parseBlock();
	}

	/** Hands over each statement that begins in a stretch of a function's body, or of the top level. */
	readStatements(
		{start, end}: {start: number; end: number},
		flags: FunctionFlags | undefined,
		hear: (statement: AnyNode) => void,
	): void {
		if (flags) {
			this.#enterFunction(flags);
		}

		this.pos = Math.max(this.pos, start);
		this.nextToken();
		while (this.start < end && this.type !== tokTypes.eof) {
			hear(this.parseStatement(undefined));
		}
	}

	/** Reads a function declaration that was skipped, with its parameters. */
	readDeclaration(start: number): AnyNode {
		this.pos = start;
		this.nextToken();
		return super.parseStatement(undefined);
	}

	override parseStatement(context: unknown, isTopLevel?: boolean, exports?: unknown): AnyNode {
		const skipped = this.#readsParameters ? undefined : this.#skipDeclaration();
		const statement = skipped ?? super.parseStatement(context, isTopLevel, exports);
		if (isTopLevel) {
			this.#hear!(statement);
			return forgotten;
		}

		return statement;
	}

	override parseFunctionBody(node: FunctionNode, isArrow: boolean, isMethod: boolean, forInit: unknown): void {
		if (this.#skimmer && this.#code[this.start] === '{') {
			this.pos = this.#skimmer.closerOf(this.start);
		}

		super.parseFunctionBody(node, isArrow, isMethod, forInit);
	}

	/** This and the next override acorn's checks of declarations. */
	declareName(): undefined {
		return undefined;
	}

	checkLocalExport(): undefined {
		return undefined;
	}

	#enterFunction({async, generator}: FunctionFlags): void {
		this.enterScope(scopeFlags.method + (async ? scopeFlags.async : 0) + (generator ? scopeFlags.generator : 0));
		// The tokenizer must know too, to tell a slash after `yield` from a division.
		this.context.push({token: 'function', isExpr: false, generator});
	}

	/** If a plain `function name(…) {…}` begins here, goes past it and gives a node with only its name and extent. */
	#skipDeclaration(): AnyNode | undefined {
		const {start} = this;
		plainHead.lastIndex = start;
		const name = this.#skimmer && plainHead.exec(this.#code)?.[1];
		if (!name) {
			return undefined;
		}

		const parametersEnd = this.#skimmer.closerOf(plainHead.lastIndex - 1) + 1;
		const opener = this.#code[parametersEnd] === ' ' ? parametersEnd + 1 : parametersEnd;
		if (this.#code[opener] !== '{') {
			return undefined;
		}

		// The tokenizer goes on as after a semicolon.
		const end = this.#skimmer.closerOf(opener) + 1;
		this.context.pop();
		this.type = tokTypes.semi;
		this.exprAllowed = true;
		this.pos = end;
		this.end = end;
		this.next();
		const at = start + 'function '.length;
		const id = {
			type: 'Identifier', name, start: at, end: at + name.length,
		};
		return {
			type: 'FunctionDeclaration', start, end, id, params: [], body: forgotten,
		} as unknown as AnyNode;
	}
}
