import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import type {Value} from '../session/api.js';
import type {Page, TreeRequest, Variable} from '../session/model.js';
import {UserError} from '../support/errors.js';
import {plural} from '../support/text.js';
import {
	countNamed, isIndex, pageSize, readOnwards, readRange, type OpenedTree, type Parent, type ReadTree,
} from './children.js';
import {Handles} from './handles.js';

/** The editor's number for the frame that a value was read in. A value has none if the editor named no frame. */
export type FrameId = number | undefined;

/** What a `variablesReference` stands for. */
type Expandable = {
	parent: Parent;
	frameId: FrameId;
	/** For the "..." row that leads to the rest of a long list: where the rest begins. */
	rest?: Page;
	/** The children that the editor has been given, by name. */
	listed?: Map<string, Variable>;
};

/** An editor that was given more children than this at once would hang. */
const mostAtOnce = 100_000;

export const nothingOpened: TreeRequest = {style: 'compact', expanded: {}};

/** The index after the last element that was read, or 0. A page of a sparse array runs on past the holes. */
function indexAfter(parent: Parent, children: Variable[]): number {
	const isCollection = parent.kind === 'value' && parent.size !== undefined;
	const last = isCollection ? children.findLast(({name}) => isIndex(name)) : undefined;
	return last ? Number(last.name) + 1 : 0;
}

/** Gives the editor variables and their children, and keeps what each `variablesReference` stands for. */
export class Variables {
	readonly #expandables = new Handles<Expandable>('value');

	constructor(private readonly selectFrame: (frameId: FrameId) => Promise<void>) {}

	/** Gives the scope's `variablesReference`. */
	addScope(frameId: FrameId, read: ReadTree, unlisted: number): number {
		const parent: Parent = {
			kind: 'scope', read, request: nothingOpened, unlisted,
		};
		return this.#expandables.add({parent, frameId});
	}

	forget(isGone: (frameId: FrameId) => boolean): void {
		this.#expandables.forget(({frameId}) => isGone(frameId));
	}

	/** The row for the value of an expression. */
	async rowOf(value: Value, expression: string, frameId: FrameId): Promise<Dap.Variable> {
		const read: ReadTree = async request => [await value.summarize({...request, name: expression, path: '='})];
		const roots = await read({...nothingOpened, style: 'inspect'});
		const [row] = await this.#rowsOf(roots, {read, request: nothingOpened}, frameId);
		return row!;
	}

	/** Without a `count`, a long list ends in a "..." row that leads to the rest. */
	async children({variablesReference, filter, start = 0, count}: Dap.VariablesArguments): Promise<Dap.Variable[]> {
		const expandable = this.#expandables.get(variablesReference);
		const {parent, frameId, rest} = expandable;
		const page = {from: (rest?.from ?? 0) + start, only: rest?.only ?? filter};
		// In the protocol, a count of 0 asks for all.
		const limit = count === 0 || page.only ? mostAtOnce : pageSize;
		await this.selectFrame(frameId);
		const batches = count ? await readRange(parent, page, count) : await readOnwards(parent, page, limit);
		const children = batches.flatMap(batch => batch.children);
		expandable.listed ??= new Map();
		for (const child of children) {
			expandable.listed.set(child.name, child);
		}

		const rowsByBatch = await Promise.all(batches.map(async batch => {
			const tree = {read: parent.read, request: batch.request};
			return this.#rowsOf(batch.children, tree, frameId);
		}));
		const rows = rowsByBatch.flat();
		const more = batches.at(-1)?.more ?? 0;
		if (more > 0) {
			const nextPage = {...page, from: Math.max(page.from + limit, indexAfter(parent, children))};
			rows.push(this.#rowForMore(expandable, more, nextPage));
		}

		return rows;
	}

	/** A child by its name, which is all that the editor says of one that it wants to assign or to watch. */
	async childOf(variablesReference: number, name: string): Promise<{variable: Variable; frameId: FrameId}> {
		if (!this.#expandables.get(variablesReference).listed) {
			await this.children({variablesReference});
		}

		const {listed, frameId} = this.#expandables.get(variablesReference);
		const variable = listed?.get(name);
		if (!variable) {
			throw new UserError(`There is no variable "${name}" here.`);
		}

		return {variable, frameId};
	}

	async #rowsOf(variables: Variable[], tree: OpenedTree, frameId: FrameId): Promise<Dap.Variable[]> {
		const namedCounts = await countNamed(tree, variables);
		return variables.map(({name, text, path, expandable, expression, size}) => {
			const parent: Parent = {
				...tree, kind: 'value', path, size,
			};
			return {
				name,
				value: text,
				evaluateName: expression,
				indexedVariables: expandable ? size : undefined,
				namedVariables: namedCounts.get(path),
				variablesReference: expandable ? this.#expandables.add({parent, frameId}) : 0,
			};
		});
	}

	#rowForMore(expandable: Expandable, more: number, rest: Page): Dap.Variable {
		if (expandable.parent.kind === 'scope') {
			const value = `${plural(more, 'more variable')}, which can be evaluated by name`;
			return {name: '...', value, variablesReference: 0};
		}

		const variablesReference = this.#expandables.add({...expandable, rest, listed: new Map(expandable.listed)});
		return {name: '...', value: plural(more, 'more item'), variablesReference};
	}
}
