import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import type {TreeRequest, Variable} from '../agent/protocol.js';
import type {Result} from '../session/console/console.js';
import type {Scope} from '../session/model.js';
import type {Session} from '../session/session.js';
import {assignment} from '../session/values/values.js';
import {UserError} from '../support/errors.js';
import {plural} from '../support/text.js';
import type {Places} from './places.js';
import type {Handlers} from './protocol.js';

/** Something that has children: the variable at `path`, or else all that `read` gives. `request` opens the way to it. */
type Branch = {
	frame: number | undefined;
	read: (request: TreeRequest) => Promise<Variable[]>;
	request: TreeRequest;
	path?: string;
	/** How many of its children are passed over. */
	from?: number;
	/** Those that the editor has been given, by name. */
	listed?: Map<string, Variable>;
};

/** For an editor that asks for all children at once. A last child leads to the rest. */
const pageSize = 1000;
const closed: TreeRequest = {style: 'compact', expanded: {}};
const scopeNames: Record<Scope['kind'], string> = {local: 'Local', closure: 'Closure', module: 'Module'};

function find(variables: Variable[], path: string): Variable | undefined {
	const next = variables.find(variable => path === variable.path || path.startsWith(`${variable.path}\0`));
	return next && next.path !== path ? find(next.children ?? [], path) : next;
}

/** Things that the editor knows by a number, until the program moves. No number is used twice. */
class Numbered<Item> {
	readonly #items = new Map<number, Item>();
	#last = 0;

	constructor(private readonly noun: string) {}

	add(item: Item): number {
		this.#items.set(++this.#last, item);
		return this.#last;
	}

	get(number: number): Item {
		if (!this.#items.has(number)) {
			throw new UserError(`That ${this.noun} is gone: the program has moved on.`);
		}

		return this.#items.get(number)!;
	}

	forget(test: (item: Item) => boolean): void {
		for (const [number, item] of this.#items) {
			if (test(item)) {
				this.#items.delete(number);
			}
		}
	}

	has(number: number | undefined): boolean {
		return this.#items.has(number ?? 0);
	}
}

/** Stacks, scopes and variables. */
export class Inspection {
	readonly #frames = new Numbered<{thread: number; index: number}>('frame');
	readonly #branches = new Numbered<Branch>('value');

	constructor(private readonly session: Session, private readonly places: Places) {}

	get handlers(): Handlers {
		const {session, places} = this;
		return {
			stackTrace: ({threadId, startFrame = 0, levels}: Dap.StackTraceArguments) => {
				const frames = session.run.threads.numbered(threadId).halt?.activations.map(({frame}) => frame) ?? [];
				const stackFrames = frames.slice(startFrame, levels ? startFrame + levels : undefined).map(({name, location, library, async}, index): Dap.StackFrame => {
					const {source, ...spot} = places.spotOf(location);
					return {
						...spot,
						id: this.#frames.add({thread: threadId, index: startFrame + index}),
						name: async ? `async ${name}` : name,
						source: {...source, presentationHint: library ? 'deemphasize' : undefined},
						presentationHint: library ? 'subtle' : undefined,
						canRestart: !async,
					};
				});
				return {stackFrames, totalFrames: frames.length};
			},
			scopes: async ({frameId}: Dap.ScopesArguments) => {
				await this.select(frameId);
				const scopes = await session.values.scopes(closed);
				return {
					scopes: scopes.map(({kind}): Dap.Scope => {
						const read: Branch['read'] = async request => session.values.scopes(request).then(all => all.find(scope => scope.kind === kind)?.variables ?? []);
						return {
							name: scopeNames[kind],
							presentationHint: kind === 'local' ? 'locals' : undefined,
							expensive: false,
							variablesReference: this.#branches.add({frame: frameId, read, request: closed}),
						};
					}),
				};
			},
			variables: async (arguments_: Dap.VariablesArguments) => ({variables: await this.#children(arguments_)}),
			setVariable: async ({variablesReference, name, value}: Dap.SetVariableArguments) => {
				const {frame, ...variable} = await this.childOf(variablesReference, name);
				await this.select(frame);
				await session.console.evaluate(assignment(variable, value));
				const {result, ...rest} = await this.describe(await session.console.evaluate(variable.expression!), variable.expression!, frame);
				return {value: result, ...rest};
			},
			async source({source, sourceReference}: Dap.SourceArguments) {
				const {text} = await session.sources.text(places.fileOf(source ?? {sourceReference}));
				return {content: text, mimeType: 'text/javascript'};
			},
		};
	}

	/** A thread has left its stop. Without one, all have. */
	forget(thread?: number): void {
		this.#frames.forget(frame => thread === undefined || frame.thread === thread);
		this.#branches.forget(({frame}) => !this.#frames.has(frame));
	}

	async selectThread(id: number): Promise<void> {
		const {run} = this.session;
		const thread = run.threads.numbered(id);
		await (thread !== run.current || (thread.halt && this.session.state.kind !== 'stopped') ? run.switchTo(thread) : undefined);
	}

	async select(frameId: number | undefined): Promise<void> {
		if (frameId) {
			const {thread, index} = this.#frames.get(frameId);
			await this.selectThread(thread);
			this.session.selectFrame(index);
		}
	}

	async childOf(reference: number, name: string): Promise<Variable & {frame: number | undefined}> {
		await (this.#branches.get(reference).listed ?? this.#children({variablesReference: reference}));
		const {listed, frame} = this.#branches.get(reference);
		if (!listed?.has(name)) {
			throw new UserError(`There is no variable "${name}" here.`);
		}

		return {...listed.get(name)!, frame};
	}

	/** The value of an expression, as an editor shows it. */
	async describe({thread, handle}: Result, expression: string, frame: number | undefined): Promise<Dap.EvaluateResponse['body']> {
		const read: Branch['read'] = async request => [await thread.helper.call('summarize', {...request, name: expression, path: '='}, handle)];
		const [variable] = await read({...closed, style: 'inspect'});
		const {value, variablesReference, indexedVariables} = this.#view(variable!, {frame, read, request: closed});
		return {result: value, variablesReference, indexedVariables};
	}

	#view({name, text, path, expandable, expression, size}: Variable, {frame, read, request}: Branch): Dap.Variable {
		return {
			name, value: text, evaluateName: expression, indexedVariables: expandable ? size : undefined, variablesReference: expandable
				? this.#branches.add({
					frame, read, request, path,
				})
				: 0,
		};
	}

	async #children({variablesReference, filter, start = 0, count}: Dap.VariablesArguments): Promise<Dap.Variable[]> {
		const branch = this.#branches.get(variablesReference);
		const {path, request: outer} = branch;
		const [from, limit] = [(branch.from ?? 0) + start, count ? Math.min(count, 10 * pageSize) : pageSize];
		const request = path === undefined ? outer : {...outer, expanded: {...outer.expanded, [path]: limit}, pages: {...outer.pages, [path]: {from, only: filter}}};
		await this.select(branch.frame);
		const roots = await branch.read(request);
		const {children = [], more = 0} = path === undefined ? {children: filter === 'indexed' ? [] : roots.slice(from, from + limit)} : find(roots, path) ?? {};
		branch.listed = new Map([...branch.listed ?? [], ...children.map(child => [child.name, child] as const)]);
		const rest = more > 0 && !count ? [{name: '...', value: plural(more, 'more item'), variablesReference: this.#branches.add({...branch, from: from + limit})}] : [];
		return [...children.map(child => this.#view(child, {...branch, request})), ...rest];
	}
}
