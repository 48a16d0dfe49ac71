import type {StackEntry} from '../protocol.js';

type CallSite = NodeJS.CallSite & {isAsync: () => boolean; getScriptHash: () => string};

// This context's `Error` is the helper's own, so the program's stack traces are not affected.
Error.stackTraceLimit = 500;
Error.prepareStackTrace = (_error, calls) => calls;

/**
The async functions that wait for the running one. V8 can follow a chain of awaits from the promises alone, at no cost
while the program runs.
*/
export function awaiters(): StackEntry[] {
	const calls = new Error('awaiters').stack as unknown as CallSite[];
	return calls.filter(call => call.isAsync() && call.getLineNumber()).map(call => ({
		name: call.getFunctionName() ?? '',
		url: call.getScriptNameOrSourceURL() ?? '',
		hash: call.getScriptHash(),
		line: call.getLineNumber() ?? 1,
		column: call.getColumnNumber() ?? 1,
	}));
}
