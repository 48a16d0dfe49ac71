// The scopes of the code being instrumented, and the records that shadow their variables.
import type {AnyNode, Pattern, VariableDeclaration} from 'acorn';
import {recursive} from 'acorn-walk';
import {
	firstSlot, probePrefix, type BindingInfo, type ScopeInfo,
} from '../agent/protocol-recording.js';
import {namesOf, unexported} from './nodes.js';

/** The array of one call, or of one turn of a loop. `slots` has the code for the first value of each variable. */
export type Shadow = {name: string; depth: number; slots: string[]};

/** For each probe that takes a record, the one that takes a flat frame in its place. */
const flatProbes = {
	line: 'step', set: 'store', update: 'bump', exit: 'close',
};

/** The start of a call of a probe, up to its first argument. */
export const call = (method: string): string => `${probePrefix}${method}(`;

export const unset = 'void 0';

/** A scope of the code. It gives each of its variables a slot in a record. */
export class Scope {
	readonly info: ScopeInfo;
	readonly shadow: Shadow;
	/** The scope of the function, or of the file. */
	readonly frame: Scope;
	/** Names that are declared here but have no slot. They hide the outer ones all the same. */
	readonly unshadowed = new Set<string>();
	/** Of a frame: how many temporaries its code needs, whether it has had a site, and whether it has a `finally`. */
	temporaries = 0;
	hasSite = false;
	hasFinally = false;
	/** Of a frame. */
	isAsyncGenerator = false;
	/**
	Of a frame: whether it is flat, which means that its variables go in the recorder's cells and not in a record. The
	probe that opens it then stands for its first moment too.
	*/
	isFlat = false;

	constructor(
		readonly id: number,
		kind: ScopeInfo['kind'],
		readonly extent: {start: number; end: number},
		readonly parent?: Scope,
	) {
		const depth = parent ? parent.shadow.depth + 1 : 0;
		this.info = {parent: parent?.id, kind, bindings: []};
		this.shadow = kind === 'block' ? parent!.shadow : {name: `tdbg$${depth}`, depth, slots: []};
		this.frame = kind === 'block' || kind === 'turn' ? parent!.frame : this;
	}

	/** `initial` is the code for the variable's first value. */
	declare(name: string, initial?: string, traits: Omit<BindingInfo, 'name' | 'slot'> = {}): void {
		const known = this.#bindingOf(name);
		if (!known) {
			this.info.bindings.push({name, slot: firstSlot + this.shadow.slots.length, ...traits});
			this.shadow.slots.push(initial ?? unset);
		} else if (initial) {
			this.shadow.slots[known.slot - firstSlot] = initial;
		}
	}

	/** The start of a call of a probe, of the kind that suits the frame. */
	call(probe: keyof typeof flatProbes): string {
		return call(this.frame.isFlat ? flatProbes[probe] : probe);
	}

	/** The start of a call that logs a variable, up to the value. Nothing for a global. */
	logOf(name: string, probe: 'set' | 'update' = 'set'): string | undefined {
		const binding = this.#bindingOf(name);
		if (binding) {
			return `${this.call(probe)}${this.shadow.name}, ${binding.slot}, `;
		}

		return this.unshadowed.has(name) ? undefined : this.parent?.logOf(name, probe);
	}

	/** False for a global. */
	declares(name: string): boolean {
		if (this.unshadowed.has(name) || this.#bindingOf(name)) {
			return true;
		}

		return this.parent ? this.parent.declares(name) : name === 'arguments';
	}

	/** Declares what a block's statements do. Gives the names of its functions, which have values from the start. */
	declareLexical(statements: AnyNode[]): string[] {
		const nodes = statements.map(node => unexported(node));
		for (const node of nodes) {
			if (node.type === 'VariableDeclaration' && node.kind !== 'var') {
				this.#declareLets(node);
			} else if (node.type === 'ClassDeclaration' && node.id) {
				this.declare(node.id.name, undefined, {readyAt: node.start});
			} else if (node.type === 'FunctionDeclaration' && node.id) {
				// A block's function is out of sight where the record is made, so a probe in the block logs it.
				this.declare(node.id.name, this.info.kind === 'block' ? undefined : node.id.name);
			} else if (node.type === 'ImportDeclaration') {
				for (const {local} of node.specifiers) {
					this.declare(local.name, `() => ${local.name}`, {isImport: true});
				}
			}
		}

		return nodes.flatMap(node => node.type === 'FunctionDeclaration' && node.id ? [node.id.name] : []);
	}

	declareParameters(patterns: Pattern[]): void {
		for (const name of patterns.flatMap(pattern => namesOf(pattern))) {
			this.declare(name, name, {isParameter: true});
		}
	}

	/** The `var`s of a function's body, wherever they stand in it. */
	declareVars(body: AnyNode): void {
		const skip = (): void => undefined;
		recursive(body, undefined, {
			Function: skip,
			Class: skip,
			Expression: skip,
			VariableDeclaration: ({kind, declarations}) => {
				if (kind !== 'var') {
					return;
				}

				for (const name of declarations.flatMap(({id}) => namesOf(id))) {
					this.declare(name);
				}
			},
		});
	}

	#declareLets({declarations}: VariableDeclaration): void {
		for (const {id, end} of declarations) {
			for (const name of namesOf(id)) {
				this.declare(name, undefined, {readyAt: end});
			}
		}
	}

	#bindingOf(name: string): BindingInfo | undefined {
		return this.info.bindings.find(binding => binding.name === name);
	}
}
