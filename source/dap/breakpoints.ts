// The editor's requests that set breakpoints: on lines, on functions, on data and on thrown errors.
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import {hitTestOf} from '../commands/clauses.js';
import {location} from '../commands/grammar.js';
import type {Listing} from '../commands/listing.js';
import {resolveLocation} from '../commands/places.js';
import type {Session} from '../session/api.js';
import type {Breakpoint, HitTest, Traits} from '../session/model.js';
import {readText} from '../sources/text.js';
import {UserError} from '../support/errors.js';
import {failureText} from './advice.js';
import type {BreakpointGroups, Group} from './breakpoint-groups.js';
import type {Inspection} from './inspection.js';
import type {Places} from './places.js';
import type {Handlers} from './protocol.js';
import type {FrameId} from './variables.js';

type Clauses = {condition?: string; hitCondition?: string; logMessage?: string};

/** What a data breakpoint watches. The editor keeps it as JSON, in a `dataId`, where no frame becomes `null`. */
type DataId = [expression: string, frameId: FrameId];

/** Editors send an empty text for a field that the user has cleared. */
function unlessBlank(text: string | undefined): string | undefined {
	return text?.trim() ? text : undefined;
}

function readHitTest(hitCondition: string | undefined): HitTest | undefined {
	if (!hitCondition?.trim()) {
		return undefined;
	}

	const hit = hitTestOf(hitCondition);
	if (!hit) {
		throw new UserError(`A hit count is N, >N, >=N or %N, not "${hitCondition}".`);
	}

	return hit;
}

function traitsOf({condition, hitCondition, logMessage}: Clauses): Traits {
	return {
		condition: unlessBlank(condition),
		hit: readHitTest(hitCondition),
		log: logMessage === '' ? undefined : logMessage,
	};
}

export function lineBreakpointHandlers(session: Session, groups: BreakpointGroups, places: Places): Handlers {
	return {
		async setBreakpoints({source, lines = [], breakpoints}: Dap.SetBreakpointsArguments) {
			// Older editors send only `lines`.
			const entries: Dap.SourceBreakpoint[] = breakpoints ?? lines.map(line => ({line}));
			const file = places.fileOf(source);
			const oldText = places.oldTextOf(source);
			const group: Group = oldText
				? {name: `source ${source.sourceReference}`, text: oldText.text, isOldVersion: true}
				: {name: file, text: readText(file)};
			return groups.replace(group, entries, async entry => {
				const place = places.fromEditor(file, entry);
				return session.breakpoints.add({...place, ...traitsOf(entry), text: oldText});
			});
		},
	};
}

export function functionBreakpointHandlers(session: Session, groups: BreakpointGroups, listing: Listing): Handlers {
	async function add(entry: Dap.FunctionBreakpoint): Promise<Breakpoint> {
		const named = location(entry.name.trim(), false);
		if (!named) {
			throw new UserError('Name a function, Class.method or FILE:function.');
		}

		const request = await resolveLocation({session, listing}, named);
		return session.breakpoints.add({...request, ...traitsOf(entry)});
	}

	return {
		async setFunctionBreakpoints({breakpoints}: Dap.SetFunctionBreakpointsArguments) {
			return groups.replace({name: 'functions'}, breakpoints, add);
		},
	};
}

export function dataBreakpointHandlers(session: Session, groups: BreakpointGroups, inspection: Inspection): Handlers {
	/** Without a `variablesReference`, the `name` is an expression itself. */
	async function subjectOf(request: Dap.DataBreakpointInfoArguments): Promise<Partial<DataId>> {
		if (!request.variablesReference) {
			return [request.name, request.frameId];
		}

		const {variable, frameId} = await inspection.variables.childOf(request.variablesReference, request.name);
		return [variable.expression, frameId];
	}

	async function add({dataId, condition, hitCondition}: Dap.DataBreakpoint): Promise<Breakpoint> {
		if (condition ?? hitCondition) {
			throw new UserError('A data breakpoint takes no condition. Watch an expression that has it.');
		}

		const [expression, frameId] = JSON.parse(dataId) as DataId;
		await inspection.selectFrame(frameId ?? undefined);
		const {breakpoint} = await session.watch(expression);
		return breakpoint;
	}

	return {
		async dataBreakpointInfo(request: Dap.DataBreakpointInfoArguments) {
			const [expression, frameId] = await subjectOf(request);
			if (!expression) {
				return {dataId: null, description: `No expression reads ${request.name}.`};
			}

			const dataId = JSON.stringify([expression, frameId] satisfies DataId);
			return {dataId, description: expression, accessTypes: ['write']};
		},
		async setDataBreakpoints({breakpoints}: Dap.SetDataBreakpointsArguments) {
			return groups.replace({name: 'data'}, breakpoints, add);
		},
	};
}

export function exceptionBreakpointHandlers(catches: Session['catches']): Handlers {
	async function add({filterId, condition}: Dap.ExceptionFilterOptions): Promise<Dap.Breakpoint> {
		try {
			await catches.add({what: filterId, condition: unlessBlank(condition)});
			return {verified: true};
		} catch (error) {
			return {verified: false, message: failureText(error)};
		}
	}

	return {
		async setExceptionBreakpoints({filters, filterOptions = []}: Dap.SetExceptionBreakpointsArguments) {
			const entries = [...filters.map(filterId => ({filterId})), ...filterOptions];
			// The editor sends all that it wants, so the earlier ones go first.
			await Promise.all([catches.add({what: 'off'}), catches.setPostMortem(false)]);
			return {breakpoints: await Promise.all(entries.map(async entry => add(entry)))};
		},
	};
}

function setNothing({breakpoints = []}: {breakpoints?: unknown[]}): {breakpoints: Dap.Breakpoint[]} {
	return {breakpoints: breakpoints.map(() => ({verified: false}))};
}

/** For a launch with `noDebug`. The editor sends its breakpoints all the same, and must not get an error. */
export const ignoredBreakpointHandlers: Handlers = {
	setBreakpoints: setNothing,
	setFunctionBreakpoints: setNothing,
	setDataBreakpoints: setNothing,
	setExceptionBreakpoints: setNothing,
};
