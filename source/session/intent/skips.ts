import type {Owners} from '../../sources/ownership.js';
import type {SkipRule} from '../model.js';

/** The user's rules on which files a step enters. The engine sees only their result, as the owner of each file. */
export class Skips {
	constructor(private readonly owners: Owners) {}

	/** Oldest first. A later rule overrides an earlier one. */
	list(): SkipRule[] {
		return this.owners.rules;
	}

	add(rule: SkipRule): void {
		this.owners.add(rule);
	}
}
