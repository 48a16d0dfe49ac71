import type {BreakpointOptions} from '../../agent/public.cjs';
import type {InspectorClient} from '../../inspector/client.js';
import type {Pause} from './pause.js';

/** What a program asks for: a stop by a `debugger` statement or by `breakpoint()`, or the start or end of a `trace()`. */
export type ProgramRequest = {commands?: BreakpointOptions; trace?: 'lines' | 'calls' | 'off'};

export async function requestAt(pause: Pause, client: InspectorClient): Promise<ProgramRequest | undefined> {
	const {top} = pause;
	if (!await pause.isAtDebuggerStatement()) {
		return undefined;
	}

	if (pause.ownershipOf(top) !== 'internal') {
		return {};
	}

	const expression = '({pre: options?.pre, do: options?.do, trace: options?.trace})';
	const {result} = await client.send('Debugger.evaluateOnCallFrame', {callFrameId: top.callFrameId, expression, returnByValue: true});
	const {trace, ...commands} = result.value as BreakpointOptions & Pick<ProgramRequest, 'trace'>;
	return trace && top.functionName === 'tell' ? {trace} : {commands};
}
