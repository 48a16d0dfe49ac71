// The scopes of the code being instrumented, and the records that shadow their variables.
import type {AnyNode, Pattern} from 'acorn';
import {recursive} from 'acorn-walk';
import {
	firstSlot, probePrefix, type BindingInfo, type ScopeInfo,
} from '../agent/protocol-recording.js';
import {namesIn} from '../sources/acorn-nodes.js';

/** The array of one call, or of one turn of a loop. `slots` has the code for the first value of each variable. */
export type Shadow = {name: string; depth: number; slots: string[]};

const flatProbes = {
	line: 'step', set: 'store', update: 'bump', exit: 'close',
};

export const call = (method: string): string => `${probePrefix}${method}(`;

export const unset = 'void 0';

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
	/** Of a frame: whether its variables go in the recorder's cells. The probe that opens it then stands for its first moment too. */
	isFlat = false;

	constructor(readonly id: number, kind: ScopeInfo['kind'], readonly extent: {start: number; end: number}, readonly parent?: Scope) {
		const depth = parent ? parent.shadow.depth + 1 : 0;
		this.info = {parent: parent?.id, kind, bindings: []};
		this.shadow = kind === 'block' ? parent!.shadow : {name: `tdbg$${depth}`, depth, slots: []};
		this.frame = kind === 'block' || kind === 'turn' ? parent!.frame : this;
	}

	declare(name: string, initial?: string, traits: Omit<BindingInfo, 'name' | 'slot'> = {}): void {
		const known = this.info.bindings.find(binding => binding.name === name);
		if (!known) {
			this.info.bindings.push({name, slot: firstSlot + this.shadow.slots.push(initial ?? unset) - 1, ...traits});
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
		const binding = this.info.bindings.find(candidate => candidate.name === name);
		return binding ? `${this.call(probe)}${this.shadow.name}, ${binding.slot}, ` : (this.unshadowed.has(name) ? undefined : this.parent?.logOf(name, probe));
	}

	/** False for a global. */
	declares(name: string): boolean {
		return this.unshadowed.has(name) || this.info.bindings.some(binding => binding.name === name) || (this.parent?.declares(name) ?? name === 'arguments');
	}

	/** What the statements of a block declare. Gives the names of its functions, which have their values from the start. */
	declareLexical(statements: AnyNode[]): string[] {
		const nodes = statements.map(node => ('declaration' in node ? node.declaration : undefined) ?? node);
		for (const node of nodes) {
			if (node.type === 'VariableDeclaration' && node.kind !== 'var') {
				for (const {name, readyAt} of node.declarations.flatMap(({id, end}) => namesIn(id).map(word => ({...word, readyAt: end})))) {
					this.declare(name, undefined, {readyAt});
				}
			} else if ((node.type === 'ClassDeclaration' || node.type === 'FunctionDeclaration') && node.id) {
				const isHoisted = node.type === 'FunctionDeclaration';
				this.declare(node.id.name, isHoisted && this.info.kind !== 'block' ? node.id.name : undefined, {readyAt: isHoisted ? undefined : node.start});
			} else if (node.type === 'ImportDeclaration') {
				for (const {local} of node.specifiers) {
					this.declare(local.name, `() => ${local.name}`, {isImport: true});
				}
			}
		}

		return nodes.flatMap(node => node.type === 'FunctionDeclaration' && node.id ? [node.id.name] : []);
	}

	declareParameters(patterns: Pattern[]): void {
		for (const {name} of patterns.flatMap(pattern => namesIn(pattern))) {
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
				for (const {name} of kind === 'var' ? declarations.flatMap(({id}) => namesIn(id)) : []) {
					this.declare(name);
				}
			},
		});
	}
}
