// The scopes and variables of a file as the user wrote it. Places are offsets in its text.
import type {Span} from '../outline.js';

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
	/** For one that is declared in a pattern: where that ends. It has its value once the pattern has passed it. */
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

/** The scope of the top level, and all the file's variables by name. */
export type WrittenFile = {top: WrittenScope; byName: Map<string, WrittenVariable[]>};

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

