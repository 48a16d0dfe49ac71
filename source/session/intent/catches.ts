import {UserError} from '../../support/errors.js';
import type {Catch} from '../model.js';
import {readCondition} from './traits.js';

/** Which errors stop the program. */
export class Catches {
	#uncaught: {condition?: string} | undefined;
	#list: Catch[];
	/** `implied` is by a flag such as `--record`, and `asked` by a command. */
	#tests: 'implied' | 'asked' | undefined;

	/** `apply` makes every thread agree with a change. */
	constructor(
		{postMortem, catches, failedTests}: {postMortem: boolean; catches: Catch[]; failedTests: boolean},
		private readonly apply: () => Promise<void>,
	) {
		this.#uncaught = postMortem ? {} : undefined;
		this.#list = catches;
		this.#tests = failedTests ? 'implied' : undefined;
	}

	/** Present if errors that nothing handles stop the program. */
	get uncaught(): {condition?: string} | undefined {
		return this.#uncaught;
	}

	get stopsAtFailedTests(): boolean {
		return this.#tests !== undefined;
	}

	/** The catches that commands would have to make again. */
	listAsked(): Catch[] {
		return this.#tests === 'asked' ? [...this.#list, {what: 'tests'}] : this.#list;
	}

	/** The kinds of error that stop the program where they are thrown, handled or not. */
	list(): Catch[] {
		return this.#list;
	}

	async setPostMortem(isOn: boolean): Promise<void> {
		this.#uncaught = isOn ? this.#uncaught ?? {} : undefined;
		await this.apply();
	}

	/** Besides a class and `all`, `what` may be `uncaught`, `tests`, or `off`, which leaves only `uncaught`. */
	async add({what, condition: input}: Catch): Promise<void> {
		const condition = input === undefined ? undefined : readCondition(input);
		if ((what === 'off' || what === 'tests') && condition) {
			throw new UserError(`"catch ${what}" takes no condition.`);
		}

		switch (what) {
			case 'uncaught': {
				this.#uncaught = {condition};
				break;
			}

			case 'tests': {
				this.#tests = 'asked';
				break;
			}

			case 'off': {
				this.#tests = undefined;
				this.#list = [];
				break;
			}

			default: {
				this.#list = [...this.#list.filter(other => other.what !== what), {what, condition}];
			}
		}

		await this.apply();
	}
}
