import {messageOf} from '../../support/errors.js';
import {loggedAs} from '../../support/log.js';
import {
	isAlive, type Display, type TreeRequest, type Variable,
} from '../model.js';
import type {Launcher} from '../run/launcher.js';
import {endRepl} from '../run/repl.js';
import type {SessionState} from '../state.js';
import type {
	EvaluateOptions, Evaluation, PeekOptions, Value,
} from '../values/value.js';
import type {Evaluations} from './evaluations.js';
import type {InputRunner} from './input-runner.js';
import type {Jobs} from './jobs.js';

/** Evaluates code where the user is: in the selected frame of a stop, or else in the running thread's global scope. */
export class Console {
	readonly jobs: Jobs;

	constructor(
		private readonly state: SessionState,
		private readonly launcher: Launcher,
		private readonly inputs: InputRunner,
		readonly evaluations: Pick<Evaluations, 'changed' | 'isBusy' | 'hasBackground' | 'interruptibly' | 'interrupt'>,
	) {
		this.jobs = inputs.jobs;
	}

	/** The number of the next input. */
	get number(): number {
		return this.inputs.number;
	}

	/** The variables that inputs have declared in the current thread. */
	get variables(): string[] {
		const thread = isAlive(this.state.now) ? this.launcher.latestRun?.current : undefined;
		return thread ? [...this.inputs.names.inThread(thread).variables] : [];
	}

	/** Whether the user has declared or assigned the name. */
	isUsersName(name: string): boolean {
		return this.variables.includes(name) || this.inputs.names.wasAssigned(name);
	}

	async evaluate(code: string, options?: EvaluateOptions): Promise<Evaluation> {
		const {state} = this;
		return state.now.kind === 'stopped'
			? state.view.evaluate(state.stop.selected, code, options)
			: this.inputs.evaluate(this.launcher.thread, undefined, code, options);
	}

	/** Evaluates an expression, unless that would change anything. */
	async peek(code: string, options?: PeekOptions): Promise<Value> {
		const {state} = this;
		return state.now.kind === 'stopped'
			? state.view.peek(state.stop.selected, code, options)
			: this.inputs.peek(this.launcher.thread, undefined, code, options);
	}

	/** The value of a display. A failure is given as a value too, as the expression may make sense at the next stop. */
	async readDisplay({id, expression}: Display, request: TreeRequest): Promise<Variable> {
		const row = {name: expression, path: `\0${id}`};
		try {
			const value = await this.peek(expression, {inWorkspace: false});
			return await value.summarize({...request, ...row});
		} catch (error) {
			const cause = messageOf(error).replace(/^ReferenceError: /v, '');
			return {
				...row, kind: 'unavailable', text: `<${cause}>`, expandable: false,
			};
		}
	}

	/** The names with a prefix that input can use, nearest first. */
	async namesInScope(prefix: string): Promise<string[]> {
		const {state} = this;
		const isStopped = state.now.kind === 'stopped';
		const [scopes, ofWorkspace, globals] = await Promise.all([
			isStopped ? state.view.scopes(state.stop.selected, {style: 'compact', expanded: {}}) : [],
			this.jobs.workspace ? this.namesOf('this', prefix) : [],
			this.namesOf('globalThis', prefix),
		]);
		const variables = [...scopes.flatMap(scope => scope.variables.map(({name}) => name)), ...this.variables];
		return [...ofWorkspace, ...variables.filter(name => name.startsWith(prefix)), ...globals];
	}

	/** The properties of an expression's value that have a prefix. None if it cannot be had without side effects. */
	async namesOf(code: string, prefix: string): Promise<string[]> {
		const value = await this.peek(code).catch(loggedAs('reading names to complete'));
		return value?.namesStarting(prefix) ?? [];
	}

	/** For the REPL, at the end of its input: lets the program end once its timers and servers have. */
	async endRepl(): Promise<void> {
		await endRepl(this.launcher);
	}
}
