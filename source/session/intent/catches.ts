import {UserError} from '../../support/errors.js';
import {readCondition} from './traits.js';

/** Stops where an error is thrown, handled or not. `what` is the name of a class, or `all`. */
export type Catch = {what: string; condition?: string};

/** Which errors stop the program. */
export class Catches {
	/** Errors that nothing handles. Absent if they do not stop it. */
	uncaught: {condition?: string} | undefined;
	catches: Catch[] = [];

	constructor(postMortem: boolean, private readonly apply: () => Promise<void>) {
		this.uncaught = postMortem ? {} : undefined;
	}

	async setPostMortem(isOn: boolean): Promise<void> {
		this.uncaught = isOn ? this.uncaught ?? {} : undefined;
		await this.apply();
	}

	async add({what, condition: input}: Catch): Promise<void> {
		const condition = input === undefined ? undefined : readCondition(input);
		if (what === 'off' && condition) {
			throw new UserError('"catch off" takes no condition.');
		}

		if (what === 'uncaught') {
			this.uncaught = {condition};
		} else {
			this.catches = what === 'off' ? [] : [...this.catches.filter(other => other.what !== what), {what, condition}];
		}

		await this.apply();
	}
}
