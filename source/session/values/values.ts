import type {PrintOptions, TreeRequest, Variable} from '../../agent/protocol.js';
import {expressionFault} from '../../sources/syntax.js';
import {messageOf, UserError} from '../../support/errors.js';
import type {Activation} from '../frames.js';
import type {Display, Frame, Scope} from '../model.js';
import type {Thread} from '../thread.js';
import {automatic, typed} from './evaluator.js';

export type ValuesHost = {
	/** The thread that the user is looking at. Throws if there is none. */
	thread: () => Thread;
	/** The selected frame, if the thread is stopped. */
	activation: () => Activation | undefined;
	changed: () => void;
};

export function checkHasVariables(frame: Frame | undefined): void {
	if (frame?.async) {
		throw new UserError('This async caller is not on the stack, so V8 does not show its variables. Only globals and $error can be read here.');
	}
}

/** What front ends may ask about the program's values. All of it is in the selected frame. */
export class Values {
	constructor(private readonly host: ValuesHost) {}

	async scopes(request: TreeRequest): Promise<Scope[]> {
		const {scopes, touched} = this.host.thread();
		const activation = this.host.activation();
		return activation ? scopes.read(activation, request, touched) : [];
	}

	/** The arguments of one of the stop's frames, as `name=value`. */
	async argumentsOf(index: number): Promise<string[]> {
		const {scopes, halt, touched} = this.host.thread();
		const activation = halt?.activations[index];
		return activation ? scopes.argumentsOf(activation, touched) : [];
	}

	/** A failure is a value too: the expression may make sense at the next stop. */
	async display({id, expression}: Display, request: TreeRequest): Promise<Variable> {
		const place = {name: expression, path: `\0${id}`};
		try {
			const {evaluator, helper} = this.host.thread();
			return await helper.call('summarize', {...request, ...place}, await evaluator.evaluate(expression, this.host.activation(), automatic));
		} catch (error) {
			return {
				...place, kind: 'unavailable', text: `<${messageOf(error).replace(/^ReferenceError: /v, '')}>`, expandable: false,
			};
		}
	}

	/** A value for the clipboard: a string as it is, anything else as `util.inspect` would write it. */
	async whole(expression: string): Promise<string> {
		const {evaluator, helper} = this.host.thread();
		return helper.call('whole', await evaluator.evaluate(expression, this.host.activation(), automatic));
	}

	/** Runs code, and writes its value as `util.inspect` would. */
	async print(code: string, options: PrintOptions): Promise<string> {
		const thread = this.host.thread();
		const activation = this.host.activation();
		thread.touched = true;
		try {
			return await thread.helper.call('print', options, await thread.evaluator.evaluate(code, activation, typed));
		} catch (error) {
			if (messageOf(error).startsWith('ReferenceError')) {
				checkHasVariables(activation?.frame);
			}

			throw error;
		} finally {
			this.host.changed();
		}
	}
}

/** The code that gives a variable a new value. */
export function assignment({expression, setter, name}: Variable, value: string): string {
	const fault = expressionFault(value);
	if (fault) {
		throw new UserError(`SyntaxError: ${fault}`);
	}

	if (!expression || expression === 'this') {
		throw new UserError(`${name} cannot be assigned.`);
	}

	return setter ? `${setter}${value})` : `${expression} = ${value}`;
}
