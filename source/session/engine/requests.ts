// What a program asks of the debugger: a stop, by a `debugger` statement or by `breakpoint()`, or a `trace()`.
import type {InspectorClient} from '../../inspector/client.js';
import type {StopCommands} from '../model.js';
import type {Pause} from './pause.js';

/** A plain `debugger` statement has neither field. */
export type ProgramRequest = {commands?: StopCommands; trace?: 'lines' | 'calls' | 'off'};

export async function requestAt(pause: Pause, client: InspectorClient): Promise<ProgramRequest | undefined> {
	const {top} = pause;
	if (!await pause.isAtDebuggerStatement()) {
		return undefined;
	}

	if (pause.ownershipOf(top) !== 'internal') {
		return {};
	}

	// The statement is in tdbg's own API (agent/api.ts), where a variable has what the caller asked for.
	const {result} = await client.send('Debugger.evaluateOnCallFrame', {
		callFrameId: top.callFrameId,
		expression: '({pre: options?.pre, do: options?.do, trace: options?.trace})',
		returnByValue: true,
	});
	const {trace, ...commands} = result.value as StopCommands & Pick<ProgramRequest, 'trace'>;
	return trace && top.functionName === 'tell' ? {trace} : {commands};
}
