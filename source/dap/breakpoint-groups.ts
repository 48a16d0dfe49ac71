import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import type {Session} from '../session/api.js';
import type {Breakpoint} from '../session/model.js';
import {failureText} from './advice.js';
import type {Places} from './places.js';
import type {Send} from './protocol.js';

/** The breakpoints that one request replaces: those of a source, those on functions, or those on data. */
export type Group = {
	name: string;
	/** For a source, the text that the lines of its entries count in. */
	text?: string;
	/** Whether that text is an older version of its file. */
	isOldVersion?: boolean;
};

/** The text that a group had at its last request, and the id of the breakpoint that each entry made, by its JSON. */
type Members = {text: string | undefined; idByEntry: Map<string, number>};

/**
Keeps the session's breakpoints in step with the editor's. An editor sends a whole group each time, as a list of
entries. An entry that it sent before keeps its breakpoint, and so its number and its hits.
*/
export class BreakpointGroups {
	readonly #groups = new Map<string, Members>();
	/** By id, what the editor was last told of each breakpoint. */
	readonly #told = new Map<number, Pick<Breakpoint, 'line' | 'refusal'>>();

	constructor(
		private readonly breakpoints: Session['breakpoints'],
		private readonly places: Places,
		private readonly send: Send,
	) {}

	/** Tells the editor of each of its breakpoints that has moved, or has been refused, since it last heard. */
	tellChanges(breakpoints: Breakpoint[]): void {
		for (const breakpoint of breakpoints) {
			const told = this.#told.get(breakpoint.id);
			if (told && (told.line !== breakpoint.line || told.refusal !== breakpoint.refusal)) {
				this.send('breakpoint', {reason: 'changed', breakpoint: this.#tell(breakpoint)});
			}
		}
	}

	/** Gives the outcome of each entry. `add` makes the breakpoint for one that is new. */
	async replace<Entry>(
		group: Group,
		entries: Entry[],
		add: (entry: Entry) => Promise<Breakpoint>,
	): Promise<{breakpoints: Dap.Breakpoint[]}> {
		const before = this.#groups.get(group.name);
		// After an edit the same line number means another line, so no entry keeps its breakpoint.
		const reusable = before?.text === group.text ? before?.idByEntry : undefined;
		const idByEntry = new Map<string, number>();
		const outcomes: Dap.Breakpoint[] = [];
		for (const entry of entries) {
			const key = JSON.stringify(entry);
			try {
				// eslint-disable-next-line no-await-in-loop -- the breakpoints are numbered in order
				const breakpoint = this.#find(reusable?.get(key)) ?? await add(entry);
				idByEntry.set(key, breakpoint.id);
				// The session gives lines in the newest version. The editor must keep the one in the older version.
				outcomes.push(group.isOldVersion ? {id: breakpoint.id, verified: true} : this.#tell(breakpoint));
			} catch (error) {
				outcomes.push({verified: false, reason: 'failed', message: failureText(error)});
			}
		}

		this.#groups.set(group.name, {text: group.text, idByEntry});
		await this.#removeUnwanted([...before?.idByEntry.values() ?? []]);
		return {breakpoints: outcomes};
	}

	#find(id: number | undefined): Breakpoint | undefined {
		return this.breakpoints.list().find(breakpoint => breakpoint.id === id);
	}

	/** Two entries, even of different groups, may have come to one breakpoint. It stays while either does. */
	async #removeUnwanted(ids: number[]): Promise<void> {
		const groups = [...this.#groups.values()];
		const wanted = new Set(groups.flatMap(({idByEntry}) => [...idByEntry.values()]));
		await this.breakpoints.remove(ids.filter(id => !wanted.has(id) && this.#find(id)));
	}

	/** What to tell the editor of a breakpoint, which is noted as told. */
	#tell(breakpoint: Breakpoint): Dap.Breakpoint {
		const {id, refusal, watch} = breakpoint;
		this.#told.set(id, {line: breakpoint.line, refusal});
		// A breakpoint whose file is yet to load is verified too, because its line was checked against the file's text.
		const verdict: Dap.Breakpoint = refusal === undefined
			? {verified: true}
			: {verified: false, reason: 'failed', message: `This line ${refusal}`};
		if (watch) {
			return {id, ...verdict};
		}

		const {source, line} = this.places.toEditor(breakpoint);
		return {
			id, ...verdict, source, line,
		};
	}
}
