import type {Use, WrittenScope, WrittenVariable} from './written-scopes.js';

/** What a declaration says of its variable, besides the name. */
export type Traits = Omit<WrittenVariable, 'name' | 'at' | 'scope' | 'uses'>;

/** A name, and where it is written. */
export type Named = {name: string; at: number; isShorthand?: boolean};

/** Collects a file's declarations and uses of names, and then matches each use with its variable. */
export class VariableTable {
	readonly byName = new Map<string, WrittenVariable[]>();
	readonly #uses: Array<[name: string, use: Use]> = [];

	/** A name that is declared again in one scope, as a `var` may be, stays one variable. */
	declare(scope: WrittenScope, {name, at, isShorthand = false}: Named, traits: Traits = {}): WrittenVariable {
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

	use(scope: WrittenScope, {name, at, isShorthand = false}: Named, role: Use['role']): void {
		this.#uses.push([name, {
			at, role, isShorthand, scope,
		}]);
	}

	/** For when the whole file has been read, since a name may be used above its declaration. */
	matchUses(): void {
		for (const [name, use] of this.#uses) {
			use.scope.lookUp(name)?.uses.push(use);
		}
	}
}
