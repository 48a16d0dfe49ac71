import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import {hitTestOf} from '../commands/clauses.js';
import {location} from '../commands/grammar.js';
import type {Listing} from '../commands/listing.js';
import {resolveLocation} from '../commands/places.js';
import type {Session} from '../session/api.js';
import type {Breakpoint, Traits} from '../session/model.js';
import {readText} from '../sources/text.js';
import {UserError} from '../support/errors.js';
import type {Inspection} from './inspection.js';
import type {Places} from './places.js';
import {failureText, type Handlers, type Send} from './protocol.js';

type Clauses = {condition?: string; hitCondition?: string; logMessage?: string};

function traitsOf({condition, hitCondition, logMessage}: Clauses): Traits {
	const hit = hitCondition?.trim() ? hitTestOf(hitCondition) : undefined;
	if (hitCondition?.trim() && !hit) {
		throw new UserError(`A hit count is N, >N, >=N or %N, not "${hitCondition}".`);
	}

	// Editors send an empty text for one that was cleared.
	return {condition: condition?.trim() ? condition : undefined, hit, log: logMessage === '' ? undefined : logMessage};
}

/** An editor gives a whole group of breakpoints each time. Those that it had before keep their numbers and their hits. */
export class BreakpointGroups {
	/** For each group, the number of the breakpoint that each wish made. */
	readonly #groups = new Map<string, Map<string, number>>();
	/** For each group that is a file, the text in which the lines of its wishes count. */
	readonly #texts = new Map<string, string | undefined>();
	/** What the editor was last told of each. */
	readonly #told = new Map<number, Pick<Breakpoint, 'line' | 'refusal'>>();

	constructor(private readonly gear: {session: Session; listing: Listing; places: Places; inspection: Inspection; send: Send}) {
		gear.session.events.subscribe(event => {
			for (const breakpoint of event.type === 'breakpoints' ? event.breakpoints : []) {
				const told = this.#told.get(breakpoint.id);
				if (told && (told.line !== breakpoint.line || told.refusal !== breakpoint.refusal)) {
					gear.send('breakpoint', {reason: 'changed', breakpoint: this.#view(breakpoint)});
				}
			}
		});
	}

	get handlers(): Handlers {
		const {session, places, inspection} = this.gear;
		const {breakpoints, catches} = session;
		return {
			setBreakpoints: async ({source, lines = [], breakpoints: wishes = lines.map(line => ({line}))}: Dap.SetBreakpointsArguments) => {
				const file = places.fileOf(source);
				const text = places.oldTextOf(source);
				const group = text ? `source ${source.sourceReference}` : file;
				this.#noteText(group, text?.text ?? readText(file));
				const add = async (wish: Dap.SourceBreakpoint): Promise<Breakpoint> =>
					breakpoints.add({...places.placeOf(file, wish), ...traitsOf(wish), text});
				return this.#replace(group, wishes, add);
			},
			setFunctionBreakpoints: async ({breakpoints: wishes}: Dap.SetFunctionBreakpointsArguments) => this.#replace('functions', wishes, async wish => {
				const text = location(wish.name.trim(), false);
				if (!text) {
					throw new UserError('Name a function, Class.method or FILE:function.');
				}

				return breakpoints.add({...await resolveLocation(this.gear, text), ...traitsOf(wish)});
			}),
			async dataBreakpointInfo({variablesReference, name, frameId}: Dap.DataBreakpointInfoArguments) {
				const {expression, frame} = variablesReference ? await inspection.childOf(variablesReference, name) : {expression: name, frame: frameId};
				return expression
					? {dataId: JSON.stringify([expression, frame]), description: expression, accessTypes: ['write']}
					: {dataId: null, description: `No expression reads ${name}.`};
			},
			setDataBreakpoints: async ({breakpoints: wishes}: Dap.SetDataBreakpointsArguments) => this.#replace('data', wishes, async ({dataId, condition, hitCondition}) => {
				if (condition ?? hitCondition) {
					throw new UserError('A data breakpoint takes no condition. Watch an expression that has it.');
				}

				const [expression, frame] = JSON.parse(dataId) as [string, number | undefined];
				await inspection.select(frame ?? undefined);
				const {breakpoint} = await session.watch(expression);
				return breakpoint;
			}),
			async setExceptionBreakpoints({filters, filterOptions = []}: Dap.SetExceptionBreakpointsArguments) {
				const wishes = [...filters.map(filterId => ({filterId, condition: undefined})), ...filterOptions];
				await Promise.all([catches.add({what: 'off'}), catches.setPostMortem(false)]);
				const results = await Promise.allSettled(wishes.map(async ({filterId, condition}) => catches.add({what: filterId, condition: traitsOf({condition}).condition})));
				return {
					breakpoints: results.map(result => result.status === 'fulfilled'
						? {verified: true}
						: {verified: false, message: failureText(result.reason)}),
				};
			},
		};
	}

	/** One that is pending is verified too, as the text of its file has been checked. */
	#view(breakpoint: Breakpoint): Dap.Breakpoint {
		const {id, refusal, watch} = breakpoint;
		const {source, line} = this.gear.places.spotOf(breakpoint);
		this.#told.set(id, {line: breakpoint.line, refusal});
		const state = refusal === undefined
			? {verified: true}
			: {verified: false, reason: 'failed' as const, message: `This line ${refusal}`};
		return {id, ...state, ...(watch ? {} : {source, line})};
	}

	/** After an edit the same line number is another wish. The breakpoints stay in the group, but no wish finds them. */
	#noteText(group: string, text: string | undefined): void {
		const ids = [...this.#groups.get(group)?.values() ?? []];
		if (this.#texts.get(group) !== text) {
			this.#groups.set(group, new Map(ids.map(id => [`before an edit ${id}`, id])));
		}

		this.#texts.set(group, text);
	}

	async #replace<Wish>(group: string, wishes: Wish[], add: (wish: Wish) => Promise<Breakpoint>): Promise<{breakpoints: Dap.Breakpoint[]}> {
		const {breakpoints} = this.gear.session;
		const find = (id: number | undefined): Breakpoint | undefined => breakpoints.list().find(breakpoint => breakpoint.id === id);
		const [before, after] = [this.#groups.get(group), new Map<string, number>()];
		const views: Dap.Breakpoint[] = [];
		for (const wish of wishes) {
			try {
				// eslint-disable-next-line no-await-in-loop -- they are numbered in order
				const breakpoint = find(before?.get(JSON.stringify(wish))) ?? await add(wish);
				after.set(JSON.stringify(wish), breakpoint.id);
				// The editor has an older version's breakpoint at its line in that version.
				views.push(group.startsWith('source ') ? {id: breakpoint.id, verified: true} : this.#view(breakpoint));
			} catch (error) {
				views.push({verified: false, reason: 'failed', message: failureText(error)});
			}
		}

		this.#groups.set(group, after);
		// Two wishes may have come to one breakpoint.
		const wanted = new Set([...this.#groups.values()].flatMap(ids => [...ids.values()]));
		await breakpoints.remove([...before?.values() ?? []].filter(id => !wanted.has(id) && find(id)));
		return {breakpoints: views};
	}
}
