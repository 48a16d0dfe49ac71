import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import type {Session, Value} from '../session/api.js';
import {
	assignment, type Page, type Scope, type TreeRequest, type Variable,
} from '../session/model.js';
import {UserError} from '../support/errors.js';
import {ignoreUserError} from '../support/refusals.js';
import {plural} from '../support/text.js';
import {
	countNamed, pageSize, readPage, readRange, type Listing, type Parent,
} from './children.js';
import type {Places} from './places.js';
import type {Handlers} from './protocol.js';

/** Something that has children: the variable at `path`, or else the variables of a scope. */
type Branch = Omit<Parent, 'path'> & {
	frame: number | undefined;
	path?: string;
	/** For a scope, how many of its variables the session does not list. */
	unlisted?: number;
	/** For the child that leads to the rest of a long list: where it takes up, and with which children. */
	rest?: Page;
	/** Those that the editor has been given, by name. */
	listed?: Map<string, Variable>;
};

/** An editor that asks for all of more children than this would hang. */
const mostAtOnce = 100_000;
const closed: TreeRequest = {style: 'compact', expanded: {}};
const scopeNames: Record<Scope['kind'], string> = {local: 'Local', closure: 'Closure', module: 'Module'};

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
			stackTrace: async (arguments_: Dap.StackTraceArguments) => this.#stackTrace(arguments_),
			scopes: async ({frameId}: Dap.ScopesArguments) => {
				await this.select(frameId);
				const scopes = await session.view.scopes(session.stop.selected, closed);
				return {
					scopes: scopes.map(({kind, more}): Dap.Scope => {
						const read: Branch['read'] = async request => session.view.scopes(session.stop.selected, request).then(all => all.find(scope => scope.kind === kind)?.variables ?? []);
						return {
							name: scopeNames[kind],
							presentationHint: kind === 'local' ? 'locals' : undefined,
							expensive: false,
							variablesReference: this.#branches.add({
								frame: frameId, read, request: closed, unlisted: more,
							}),
						};
					}),
				};
			},
			variables: async (arguments_: Dap.VariablesArguments) => ({variables: await this.#children(arguments_)}),
			setVariable: async ({variablesReference, name, value}: Dap.SetVariableArguments) => {
				const {frame, ...variable} = await this.childOf(variablesReference, name);
				await this.select(frame);
				await session.console.evaluate(assignment(variable, value));
				const now = await session.console.evaluate(variable.expression!);
				const {result, ...rest} = await this.describe(now.value, variable.expression!, frame);
				return {value: result, ...rest};
			},
			async source({source, sourceReference}: Dap.SourceArguments) {
				const wanted = {sourceReference, ...source};
				const {text} = places.oldTextOf(wanted) ?? await session.sources.text(places.fileOf(wanted));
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
		const {threads, state} = this.session;
		const isStopUnshown = threads.viewOf(id) !== undefined && state.kind !== 'stopped';
		if (id !== threads.current?.id || isStopUnshown) {
			await threads.switchTo(id);
		}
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
	async describe(subject: Value, expression: string, frame: number | undefined): Promise<Dap.EvaluateResponse['body']> {
		const read: Branch['read'] = async request => [await subject.summarize({...request, name: expression, path: '='})];
		const [variable] = await read({...closed, style: 'inspect'});
		const [view] = await this.#views({frame, read}, {children: [variable!], request: closed});
		const {value, variablesReference, indexedVariables, namedVariables} = view!;
		return {
			result: value, variablesReference, indexedVariables, namedVariables,
		};
	}

	async #stackTrace(request: Dap.StackTraceArguments): Promise<Dap.StackTraceResponse['body']> {
		const {threadId, startFrame = 0, levels} = request;
		const view = this.session.threads.viewOf(threadId);
		const frames = view?.frames ?? [];
		const wanted = frames.slice(startFrame, levels ? startFrame + levels : undefined);
		const stackFrames = await Promise.all(wanted.map(async (frame, offset): Promise<Dap.StackFrame> => {
			const {name, location, library, async} = frame;
			const index = startFrame + offset;
			const id = this.#frames.add({thread: threadId, index});
			// Reading the text of every library on the stack would slow each stop.
			const version = library && index > 0 ? undefined : await this.session.frameSources.of(frame).catch(ignoreUserError);
			const {source, ...spot} = this.places.spotOf(location, version?.isOld ? version.text : undefined);
			return {
				...spot,
				id,
				name: async ? `async ${name}` : name,
				source: {...source, presentationHint: library ? 'deemphasize' : undefined},
				presentationHint: library ? 'subtle' : undefined,
				canRestart: view!.canRestart(index),
			};
		}));
		return {stackFrames, totalFrames: frames.length};
	}

	async #views(parent: Pick<Branch, 'frame' | 'read'>, listing: Omit<Listing, 'more'>): Promise<Dap.Variable[]> {
		const [{frame, read}, {children, request}] = [parent, listing];
		const namedCounts = await countNamed(read, request, children);
		return children.map(({name, text, path, expandable, expression, size}) => {
			const branch = {
				frame, read, request, path, size,
			};
			return {
				name,
				value: text,
				evaluateName: expression,
				indexedVariables: expandable ? size : undefined,
				namedVariables: namedCounts.get(path),
				variablesReference: expandable ? this.#branches.add(branch) : 0,
			};
		});
	}

	/** Without a `count`, a long list ends in a child that leads to the rest. */
	async #children({variablesReference, filter, start = 0, count}: Dap.VariablesArguments): Promise<Dap.Variable[]> {
		const branch = this.#branches.get(variablesReference);
		const page = {from: (branch.rest?.from ?? 0) + start, only: branch.rest?.only ?? filter};
		const limit = count === 0 || page.only ? mostAtOnce : pageSize;
		await this.select(branch.frame);
		const listings = await this.#list(branch, page, count ? {count} : {limit});
		const children = listings.flatMap(listing => listing.children);
		branch.listed = new Map([...branch.listed ?? [], ...children.map(child => [child.name, child] as const)]);
		const views = await Promise.all(listings.map(async listing => this.#views(branch, listing)));
		const variables = views.flat();
		const more = listings.at(-1)?.more ?? 0;
		if (more > 0 && branch.path === undefined) {
			const value = `${plural(more, 'more variable')}, which can be evaluated by name`;
			variables.push({name: '...', value, variablesReference: 0});
		} else if (more > 0) {
			// A page of a sparse array runs on past the holes.
			const lastIndex = branch.size === undefined ? undefined : children.findLast(({name}) => /^\d+$/v.test(name))?.name;
			const rest = {...page, from: Math.max(page.from + limit, Number(lastIndex ?? -1) + 1)};
			const reference = this.#branches.add({...branch, rest});
			variables.push({name: '...', value: plural(more, 'more item'), variablesReference: reference});
		}

		return variables;
	}

	async #list(branch: Branch, page: Page, extent: {count: number} | {limit: number}): Promise<Listing[]> {
		const {read, request, path, unlisted = 0} = branch;
		if (path !== undefined) {
			const parent = {...branch, path};
			return 'count' in extent
				? readRange(parent, page.from, extent.count, page.only)
				: [await readPage(parent, extent.limit, page)];
		}

		if (page.only === 'indexed') {
			return [];
		}

		const variables = await read(request);
		return 'count' in extent
			? [{children: variables.slice(page.from, page.from + extent.count), request, more: 0}]
			: [{children: variables.slice(page.from), request, more: unlisted}];
	}
}
