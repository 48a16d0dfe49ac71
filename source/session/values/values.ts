import type {TreeRequest, Variable} from '../../agent/protocol.js';
import {readExpression} from '../../sources/types.js';
import {messageOf, UserError} from '../../support/errors.js';
import type {Console, ConsoleHost} from '../console/console.js';
import type {Display, Scope} from '../model.js';

/** What front ends may ask about the program's values. All of it is in the selected frame. */
export class Values {
	constructor(private readonly host: Pick<ConsoleHost, 'thread' | 'activation'>, private readonly console: Console) {}

	async scopes(request: TreeRequest, frame?: number): Promise<Scope[]> {
		const {scopes, touched, halt} = this.host.thread();
		const activation = frame === undefined ? this.host.activation() : halt?.activations[frame];
		return activation ? scopes.read(activation, request, touched) : [];
	}

	/** The arguments of one of the stop's frames. */
	async argumentsOf(index: number): Promise<Array<Pick<Variable, 'name' | 'text'>>> {
		const {scopes, halt, touched} = this.host.thread();
		const activation = halt?.activations[index];
		return activation ? scopes.argumentsOf(activation, touched) : [];
	}

	/** A failure is a value too: the expression may make sense at the next stop. */
	async display({id, expression}: Display, request: TreeRequest): Promise<Variable> {
		const place = {name: expression, path: `\0${id}`};
		try {
			const {thread, handle} = await this.console.peek(expression, {inWorkspace: false});
			return await thread.helper.call('summarize', {...request, ...place}, handle);
		} catch (error) {
			return {
				...place, kind: 'unavailable', text: `<${messageOf(error).replace(/^ReferenceError: /v, '')}>`, expandable: false,
			};
		}
	}

	/** A value for the clipboard: a string as it is, anything else as `util.inspect` would write it. */
	async whole(expression: string): Promise<string> {
		const {thread, handle} = await this.console.peek(expression, {inWorkspace: false});
		return thread.helper.call('whole', handle);
	}

	/** The names that code in the selected frame can use, nearest first. */
	async namesInScope(prefix: string): Promise<string[]> {
		const {workspace} = this.console.jobs;
		const [scopes, ...holders] = await Promise.all([
			this.scopes({style: 'compact', expanded: {}}),
			...[...(workspace ? ['this'] : []), 'globalThis'].map(async code => this.namesOf(code, prefix)),
		]);
		const variables = [...scopes.flatMap(scope => scope.variables.map(({name}) => name)), ...this.console.variables];
		return [...(workspace ? holders[0]! : []), ...variables.filter(name => name.startsWith(prefix)), ...holders.at(-1)!];
	}

	/** The properties of an expression's value. None if it cannot be had without side effects. */
	async namesOf(code: string, prefix: string): Promise<string[]> {
		const result = await this.console.peek(code).catch(() => undefined);
		return result ? result.thread.helper.call('namesStarting', prefix, result.handle) : [];
	}
}

/** The code that gives a variable a new value. */
export function assignment({expression, setter, name}: Variable, input: string): string {
	const value = readExpression(input);
	if (!expression || expression === 'this') {
		throw new UserError(`${name} cannot be assigned.`);
	}

	return setter ? `${setter}${value})` : `${expression} = ${value}`;
}
