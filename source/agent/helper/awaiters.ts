import type {StackEntry} from '../protocol.js';

type CallSite = NodeJS.CallSite & {isAsync: () => boolean; getScriptHash: () => string};

// This context's `Error` is the helper's own, so the program's stack traces are not affected.
Error.stackTraceLimit = 500;
Error.prepareStackTrace = (_error, sites) => sites;

/** V8 can follow a chain of awaits from the promises alone, at no cost while the program runs. */
export function awaiters(): StackEntry[] {
	const sites = new Error('awaiters').stack as unknown as CallSite[];
	return sites.filter(site => site.isAsync() && site.getLineNumber()).map(site => ({
		name: site.getFunctionName() ?? '',
		url: site.getScriptNameOrSourceURL() ?? '',
		hash: site.getScriptHash(),
		line: site.getLineNumber() ?? 1,
		column: site.getColumnNumber() ?? 1,
	}));
}
