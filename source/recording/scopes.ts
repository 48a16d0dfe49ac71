// The scopes of the code being instrumented, and the slots in which the recording keeps their variables.
import type {AnyNode, ImportDeclaration, VariableDeclaration} from 'acorn';
import {recursive} from 'acorn-walk';
import {
	field, firstSlot, type BindingInfo, type ScopeInfo,
} from '../agent/protocol-sites.js';
import {
	isFunction, keyNameOf, namesOf, unexported,
} from './nodes.js';
import {nothing, uninitialized} from './probe-text.js';
import type {RoutineFacts} from './routine-facts.js';

/** A record, by its variable. `slots` has the code for the first value of each slot from `field.receiver` on. */
export type Shadow = {name: string; depth: number; slots: string[]};

/** What all the scopes of one routine share. */
export class Frame {
	/** As in a `Shadow`, for the slots of the call itself. */
	readonly slots = [nothing];
	/** The variables that its probes need, such as `tdbg$t0`. */
	readonly temporaries = new Set<string>();
	isAsyncGenerator = false;
	isField = false;
	/** The site of its first moment. */
	firstMoment: number | undefined;

	constructor(readonly entry: number, readonly facts: RoutineFacts) {}
}

type Traits = Omit<BindingInfo, 'name' | 'slot' | 'isShared'>;

/** A variable, and the scope that declares it. */
export type Resolved = {binding: BindingInfo; scope: Scope};

export class Scope {
	readonly info: ScopeInfo;
	/** The innermost record in view. Only in a file's outermost scope is there none before it is given one. */
	shadow: Shadow;
	/** Names that are declared here but have no slot. They hide the outer ones all the same. */
	readonly unshadowed = new Set<string>();
	/** The names that are declared here as functions of the user's. */
	readonly functions = new Set<string>();
	readonly #bindings = new Map<string, BindingInfo>();

	constructor(
		readonly id: number,
		kind: ScopeInfo['kind'],
		readonly extent: {start: number; end: number},
		readonly around: {frame: Frame; parent?: Scope},
	) {
		const {frame, parent} = around;
		this.info = {
			parent: parent?.id, kind, bindings: [], entry: frame.entry,
		};
		this.shadow = parent?.shadow ?? {name: nothing, depth: -1, slots: []};
	}

	get frame(): Frame {
		return this.around.frame;
	}

	/** Gives the scope a record of its own, for the variables that closures use. */
	addShadow(): void {
		const depth = this.shadow.depth + 1;
		this.shadow = {name: `tdbg$${depth}`, depth, slots: [nothing]};
	}

	/** Gives the call a slot in which to keep that record. */
	addRecordSlot(): void {
		this.info.record = field.receiver + this.frame.slots.length;
		this.frame.slots.push(nothing);
	}

	/** `initial` is the code for the variable's first value. */
	declare(name: string, initial?: string, traits: Traits = {}): BindingInfo {
		const {captured, unsure} = this.frame.facts;
		const isShared = this.info.kind === 'top' || captured.has(name);
		const {slots} = isShared ? this.shadow : this.frame;
		let binding = this.#bindings.get(name);
		if (binding) {
			binding.isFixed = undefined;
		} else {
			const slot = name === 'this' ? field.receiver : firstSlot + slots.length - 1;
			const isUnsure = name !== 'this' && (unsure.has(name) || unsure.has('*'));
			binding = {
				name, slot, isShared: isShared || undefined, isUnsure: isUnsure || undefined, ...traits,
			};
			this.#bindings.set(name, binding);
			this.info.bindings.push(binding);
		}

		const index = binding.slot - field.receiver;
		slots[index] = initial ?? slots[index] ?? nothing;
		return binding;
	}

	/** Nothing for a global, and for a name that has no slot. */
	resolve(name: string): Resolved | undefined {
		const binding = this.#bindings.get(name);
		if (binding) {
			return {binding, scope: this};
		}

		return this.unshadowed.has(name) ? undefined : this.around.parent?.resolve(name);
	}

	/** False for a global. */
	declares(name: string): boolean {
		if (this.unshadowed.has(name) || this.#bindings.has(name)) {
			return true;
		}

		return this.around.parent?.declares(name) ?? name === 'arguments';
	}

	/** Declares what a block's statements do. Gives the names of its functions, which have values from the start. */
	declareLexical(statements: AnyNode[]): string[] {
		const functions: string[] = [];
		for (const node of statements.map(statement => unexported(statement))) {
			if (node.type === 'VariableDeclaration' && node.kind !== 'var') {
				this.#declareLets(node);
			} else if (node.type === 'ClassDeclaration' && node.id) {
				this.declare(node.id.name, uninitialized, {readyAt: node.start});
				this.functions.add(node.id.name);
			} else if (node.type === 'FunctionDeclaration' && node.id) {
				// A block's function is out of sight where the record is made, so a probe in the block logs it.
				const isInBlock = this.info.kind === 'block' || this.info.kind === 'turn';
				this.declare(node.id.name, isInBlock ? undefined : node.id.name, {isFixed: !isInBlock || undefined});
				this.functions.add(node.id.name);
				functions.push(node.id.name);
			} else if (node.type === 'ImportDeclaration') {
				this.#declareImports(node);
			}
		}

		return functions;
	}

	/** The `var`s of a routine's body, wherever they stand in it. */
	declareVars(statements: AnyNode[]): void {
		const skip = (): void => undefined;
		const declare = ({kind, declarations}: VariableDeclaration): void => {
			for (const name of kind === 'var' ? declarations.flatMap(({id}) => namesOf(id)) : []) {
				this.declare(name);
			}
		};

		for (const statement of statements) {
			recursive(statement, undefined, {
				Function: skip, Class: skip, Expression: skip, VariableDeclaration: declare,
			});
		}
	}

	#declareLets({declarations, kind}: VariableDeclaration): void {
		for (const {id, init, end} of declarations) {
			for (const name of namesOf(id)) {
				this.declare(name, uninitialized, {readyAt: end});
			}

			if (kind === 'const' && id.type === 'Identifier' && init && isFunction(init)) {
				this.functions.add(id.name);
			}
		}
	}

	#declareImports({specifiers, source}: ImportDeclaration): void {
		const isFromPackage = !/^(?:[.\/#]|node:)/v.test(String(source.value)) || undefined;
		for (const specifier of specifiers) {
			const {name} = specifier.local;
			const imported = specifier.type === 'ImportSpecifier' ? keyNameOf(specifier.imported) : 'default';
			this.declare(name, `() => ${name}`, {imported, isFixed: true, isFromPackage});
		}
	}
}
