import type {Owners} from '../../sources/ownership.js';
import type {SkipRule} from '../model.js';

/** The files that the user keeps stepping out of, or lets it into. The engine knows them only by whose a file is. */
export class Skips {
	constructor(private readonly owners: Owners) {}

	/** Oldest first. A later rule goes before an earlier one. */
	list(): SkipRule[] {
		return this.owners.rules;
	}

	add(rule: SkipRule): void {
		this.owners.add(rule);
	}
}
