// What the parts of the adapter share.
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';
import {ThrownError} from '../session/model.js';
import {messageOf, UserError} from '../support/errors.js';
import {forEditor, reworded} from './advice.js';

/** Answers a request with the body of its response. */
export type Handlers = Record<string, (arguments_: never) => unknown>;

export type Send = (event: string, body?: unknown) => void;

export const capabilities: Dap.Capabilities = {
	supportsConfigurationDoneRequest: true,
	supportsConditionalBreakpoints: true,
	supportsHitConditionalBreakpoints: true,
	supportsLogPoints: true,
	supportsFunctionBreakpoints: true,
	supportsDataBreakpoints: true,
	supportsExceptionFilterOptions: true,
	supportsExceptionInfoRequest: true,
	exceptionBreakpointFilters: [['all', 'All thrown errors'], ['uncaught', 'Uncaught errors']].map(([filter, label]) => ({
		filter: filter!, label: label!, default: filter === 'uncaught', supportsCondition: true, conditionDescription: '$error.code === "ENOENT"',
	})),
	supportsDelayedStackTraceLoading: true,
	supportsSetVariable: true,
	supportsEvaluateForHovers: true,
	supportsClipboardContext: true,
	supportsCompletionsRequest: true,
	completionTriggerCharacters: ['.'],
	// It is taken back for a program that is not recorded.
	supportsStepBack: true,
	supportsRestartFrame: true,
	supportsRestartRequest: true,
	supportsTerminateRequest: true,
};

/** What to tell an editor's user of a failure. */
export function failureText(error: unknown): string {
	return error instanceof ThrownError ? reworded(error.message) : forEditor(messageOf(error));
}

const tests = {
	'a string': (value: unknown) => typeof value === 'string',
	'true or false': (value: unknown) => typeof value === 'boolean',
	'a number': (value: unknown) => /^\d+$/v.test(String(value)),
	'a list of strings': (value: unknown) => Array.isArray(value) && value.every(item => typeof item === 'string'),
	'an object': (value: unknown) => typeof value === 'object' && !Array.isArray(value),
};

/** A configuration is written by hand. Gives its fields that are set. */
export function checked<Fields>(given: Record<string, unknown>, kinds: Record<keyof Fields & string, keyof typeof tests>): Fields {
	const set = Object.entries<keyof typeof tests>(kinds).filter(([name]) => given[name] !== undefined && given[name] !== null);
	for (const [name, kind] of set) {
		if (!tests[kind](given[name])) {
			throw new UserError(`"${name}" must be ${kind}, not ${JSON.stringify(given[name])}.`);
		}
	}

	return Object.fromEntries(set.map(([name]) => [name, given[name]])) as Fields;
}
