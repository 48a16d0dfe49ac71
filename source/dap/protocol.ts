// What the parts of the adapter share.
import type {DebugProtocol as Dap} from '@vscode/debugprotocol';

/** By the name of each request, a function from its arguments to the body of its response. */
export type Handlers = Record<string, (arguments_: never) => unknown>;

/** Sends an event to the editor. */
export type Send = (event: string, body?: unknown) => void;

/** The fields of a launch or an attach, as the user wrote them. They are yet to be checked. */
export type Configuration = Record<string, unknown>;

const errorCondition = {supportsCondition: true, conditionDescription: '$error.code === "ENOENT"'};

export const capabilities: Dap.Capabilities = {
	supportsConfigurationDoneRequest: true,
	supportsConditionalBreakpoints: true,
	supportsHitConditionalBreakpoints: true,
	supportsLogPoints: true,
	supportsFunctionBreakpoints: true,
	supportsDataBreakpoints: true,
	supportsExceptionFilterOptions: true,
	supportsExceptionInfoRequest: true,
	exceptionBreakpointFilters: [
		{
			filter: 'all', label: 'All thrown errors', default: false, ...errorCondition,
		},
		{
			filter: 'uncaught', label: 'Uncaught errors', default: true, ...errorCondition,
		},
	],
	supportsDelayedStackTraceLoading: true,
	supportsSetVariable: true,
	supportsEvaluateForHovers: true,
	supportsClipboardContext: true,
	supportsCompletionsRequest: true,
	completionTriggerCharacters: ['.'],
	// A `capabilities` event takes this back if the program turns out not to be recorded.
	supportsStepBack: true,
	supportsRestartFrame: true,
	supportsRestartRequest: true,
	supportsTerminateRequest: true,
};

/** Shows a line of tdbg's own in the editor's console. */
export function sendLine(send: Send, text: string, category: 'console' | 'stderr' = 'console'): void {
	send('output', {category, output: `${text}\n`});
}
