import {compileFunction} from 'node:vm';
import type {FormulaText, FrameReference} from '../protocol-recording.js';
import {helperUrl} from '../protocol.js';
import type {Global} from './contexts.js';
import {deepPastCopies} from './past-deep.js';
import {pastGlobals, pastSlot} from './past.js';
import {globalAt, latestGlobal} from './recorded-texts.js';
import {
	frameOf, sites, slotNow, valueFrom, variableNamed, type Variable,
} from './recording-state.js';
import type {Timeline} from './timeline.js';

type Reader = (...values: unknown[]) => unknown;

function globalNamed(name: string, isPast: boolean, global: Global): unknown {
	if (!(name in global)) {
		throw new ReferenceError(`${name} is not defined`);
	}

	const past = isPast ? pastGlobals([name], global)[0] : undefined;
	return past ? past[1] : global[name];
}

export function valueOfVariable({record, binding}: Variable, isPast = false): unknown {
	return valueFrom(binding, isPast ? pastSlot(record, binding.slot) : slotNow(record, binding.slot));
}

/** An expression of the user's whose variables are read from the recorder's frames, and so needs no pause. */
export class Formula {
	readonly #read: Reader;
	readonly #names: string[];
	readonly #hasReceiver: boolean;

	constructor({code, names}: FormulaText) {
		this.#names = ['this', ...names];
		this.#hasReceiver = code.includes('this');
		this.#read = compileFunction(`return (${code}\n);`, names, {filename: helperUrl}) as Reader;
	}

	/** What `this` and each of the expression's names mean in a scope. A global has no variable. */
	variablesAt(scope: number, record: FrameReference): Array<Variable | undefined> {
		const isUsed = (name: string): boolean => name !== 'this' || this.#hasReceiver;
		return this.#names.map(name => isUsed(name) ? variableNamed(name, scope, record) : undefined);
	}

	/** The expression's present value in a scope. */
	valueAt(scope: number, record: FrameReference): unknown {
		return this.valueWith(this.variablesAt(scope, record));
	}

	/** The expression's value at a moment. It moves the cursor there. */
	valueInPast(timeline: Timeline, moment: number): unknown {
		const {at, scope} = sites[timeline.siteAt(moment)]!;
		const variables = this.variablesAt(scope, timeline.recordAt(moment)!);
		// Before its declaration, a variable's slot is empty or has the value from a loop's last turn.
		const isUnset = ({binding, record}: Variable): boolean =>
			at < (binding.readyAt ?? 0) && frameOf(record) === timeline.frameAt(moment);
		const unset = variables.find(variable => variable && isUnset(variable));
		if (unset) {
			throw new ReferenceError(`Cannot access '${unset.binding.name}' before initialization`);
		}

		timeline.seek(moment);
		return this.valueWith(variables, true, globalAt(timeline.siteAt(moment), timeline.numberOf(moment)));
	}

	/** Evaluates the expression. Throws a ReferenceError if a name is neither a variable nor a global. */
	valueWith(variables: Array<Variable | undefined>, isPast = false, global = latestGlobal()): unknown {
		const values = variables.map((variable, index) => {
			if (variable) {
				return valueOfVariable(variable, isPast);
			}

			return index === 0 ? undefined : globalNamed(this.#names[index]!, isPast, global);
		});
		const [receiver, ...rest] = isPast ? deepPastCopies(values, true) : values;
		return Reflect.apply(this.#read, receiver, rest);
	}
}
