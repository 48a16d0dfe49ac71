import {compileFunction} from 'node:vm';
import type {FormulaText} from '../protocol-recording.js';
import {helperUrl} from '../protocol.js';
import {notRecorded, uninitialized} from './absent.js';
import type {Global} from './contexts.js';
import {deepPastCopies} from './past/copies.js';
import {pastGlobals} from './past/frame-scopes.js';
import {refuse} from './past/guards.js';
import {Lens} from './past/lens.js';
import {pastValueOf, standingOf} from './past/reading.js';
import type {Timeline} from './past/timeline.js';
import {globalAt, latestGlobal} from './recorded-texts.js';
import {siteInfo} from './recording-state.js';
import {isReference} from './reflect.js';
import {
	presentSlots, valueOf, variableNamed, type Slots, type Standing, type Variable,
} from './variables.js';

type Reader = (...values: unknown[]) => unknown;

/** What `this` and each of an expression's names mean. A global has no variable. */
export type Meanings = Array<Variable | undefined>;

const lenses = new WeakMap<Timeline, Lens>();

function lensFor(timeline: Timeline): Lens {
	if (!lenses.has(timeline)) {
		lenses.set(timeline, new Lens(timeline));
	}

	return lenses.get(timeline)!;
}

/** An expression of the user's whose variables are read from the recording, and so needs no pause. */
export class Formula {
	readonly #read: Reader;
	readonly #names: string[];
	readonly #hasReceiver: boolean;

	constructor({code, names}: FormulaText) {
		this.#names = ['this', ...names];
		this.#hasReceiver = code.includes('this');
		this.#read = compileFunction(`return (${code}\n);`, names, {filename: helperUrl}) as Reader;
	}

	meaningsAt(standing: Standing, slots: Slots): Meanings {
		const isUsed = (name: string): boolean => name !== 'this' || this.#hasReceiver;
		return this.#names.map(name => isUsed(name) ? variableNamed(name, standing, slots) : undefined);
	}

	/** Its present value. Throws a ReferenceError if a name is neither a variable nor a global. */
	valueWith(meanings: Meanings, read = (variable: Variable): unknown => valueOf(variable, presentSlots)): unknown {
		const global = latestGlobal();
		return this.#apply(this.#valuesOf(meanings, read, global, name => global[name]));
	}

	/** Its present value in a call. */
	valueAt(standing: Standing): unknown {
		return this.valueWith(this.meaningsAt(standing, presentSlots));
	}

	/** Its value at a moment, for an expression that calls nothing. It moves the cursor there. */
	valueInPast(timeline: Timeline, moment: number): unknown {
		const site = timeline.siteAt(moment);
		const lens = lensFor(timeline);
		timeline.seek(moment);
		const standing = standingOf(timeline, timeline.callAt(moment), site);
		const values = this.#plainValuesAt(standing, timeline, siteInfo(site).at);
		if (values) {
			return this.#read(...values);
		}

		const meanings = this.meaningsAt(standing, timeline.slots);
		const hasGlobal = meanings.includes(undefined, 1);
		const global = hasGlobal ? globalAt(site, timeline.numberOf(moment)) : {};
		const all = this.#pastValuesOf(meanings, timeline, global, siteInfo(site).at);
		return this.#apply(all.map(value => lens.through(value)));
	}

	/** Its value where the timeline reads, on copies. */
	valueOnCopies(meanings: Meanings, timeline: Timeline): unknown {
		return this.#apply(deepPastCopies(this.#pastValuesOf(meanings, timeline, latestGlobal()), true));
	}

	/** The quick way, for a search: the values of its names, if they are all variables that had primitives. */
	#plainValuesAt(standing: Standing, timeline: Timeline, at: number): unknown[] | undefined {
		const values: unknown[] = [];
		for (let index = 1; index < this.#names.length; index++) {
			const variable = variableNamed(this.#names[index]!, standing, timeline.slots);
			const value = variable && pastValueOf(variable, timeline, at);
			if (!variable || isReference(value)) {
				return undefined;
			}

			values.push(value);
		}

		return this.#hasReceiver ? undefined : values;
	}

	#pastValuesOf(meanings: Meanings, timeline: Timeline, global: Global, at?: number): unknown[] {
		const readGlobal = (name: string): unknown => {
			const [found] = pastGlobals(timeline, [name], global);
			return found ? found[1] : global[name];
		};

		return this.#valuesOf(meanings, variable => pastValueOf(variable, timeline, at), global, readGlobal);
	}

	#valuesOf(
		meanings: Meanings,
		read: (variable: Variable) => unknown,
		global: Global,
		readGlobal: (name: string) => unknown,
	): unknown[] {
		return this.#names.map((name, index) => {
			const variable = meanings[index];
			if (!variable && index === 0) {
				return undefined;
			}

			if (!variable && !(name in global)) {
				throw new ReferenceError(`${name} is not defined`);
			}

			const value = variable ? read(variable) : readGlobal(name);
			if (value === uninitialized) {
				throw new ReferenceError(`Cannot access '${name}' before initialization`);
			}

			return value === notRecorded ? refuse() : value;
		});
	}

	#apply([receiver, ...values]: unknown[]): unknown {
		return Reflect.apply(this.#read, receiver, values);
	}
}
