import {UserError} from '../../support/errors.js';
import type {Catch} from '../model.js';
import {readCondition} from './traits.js';

/** Which errors stop the program. */
export class Catches {
	#uncaught: {condition?: string} | undefined;
	#list: Catch[];

	/** `apply` makes every thread agree with a change. */
	constructor(
		{postMortem, catches}: {postMortem: boolean; catches: Catch[]},
		private readonly apply: () => Promise<void>,
	) {
		this.#uncaught = postMortem ? {} : undefined;
		this.#list = catches;
	}

	/** Present if errors that nothing handles stop the program. */
	get uncaught(): {condition?: string} | undefined {
		return this.#uncaught;
	}

	/** The kinds of error that stop the program where they are thrown, handled or not. */
	list(): Catch[] {
		return this.#list;
	}

	async setPostMortem(isOn: boolean): Promise<void> {
		this.#uncaught = isOn ? this.#uncaught ?? {} : undefined;
		await this.apply();
	}

	/** Besides a class and `all`, `what` may be `uncaught`, or `off`, which empties the list. */
	async add({what, condition: input}: Catch): Promise<void> {
		const condition = input === undefined ? undefined : readCondition(input);
		if (what === 'off' && condition) {
			throw new UserError('"catch off" takes no condition.');
		}

		if (what === 'uncaught') {
			this.#uncaught = {condition};
		} else if (what === 'off') {
			this.#list = [];
		} else {
			this.#list = [...this.#list.filter(other => other.what !== what), {what, condition}];
		}

		await this.apply();
	}
}
