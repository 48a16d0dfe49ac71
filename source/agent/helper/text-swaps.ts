// Gives a compiler the instrumented text in place of the user's. The conditions of traps on Node's compilers call this,
// as `tdbg$.swaps`. Only a text that is new needs the debugger, and so a pause: a test runner compiles each module
// again for every test file.
import process from 'node:process';
// eslint-disable-next-line n/prefer-global/text-decoder -- the helper's context has no such global
import {TextDecoder} from 'node:util';
import {isContext, type Context} from 'node:vm';
import type {CodeKind, Compilation, Replacement} from '../protocol-texts.js';
import {keepProbesOutOfCompileCache} from './compile-cache.js';
import {declareProbesIn} from './contexts.js';
import {addText, type RecordedText} from './recorded-texts.js';
import {isReference} from './reflect.js';

/** What matters here of the options of `vm`'s compilers. The program gave them, and Node has yet to check them. */
type VmOptions = {
	lineOffset?: unknown;
	columnOffset?: unknown;
	cachedData?: unknown;
	produceCachedData?: unknown;
	contextExtensions?: unknown;
	identifier?: unknown;
	context?: unknown;
};

/** What runs for some code. Without a `replacement`, the code itself does. */
export type Swap = {replacement?: string; texts: RecordedText[]};

/** How a script begins if it may be a module in a function. Any other script is global code, and runs as it is. */
const wrapperStart = /^\s*(?:(["'])use strict\1;\s*)?(?:\(|async\b|function\b)/v;
/** What V8 puts after the body of a function that is made by its constructor. */
const constructedEnd = '\n})';

/** By all of a compilation but its code, and then by that. */
const settled = new Map<string, Map<string, Swap>>();
/** The new code that the thread pauses for, and then the one that the debugger is instrumenting. */
let pending: Compilation | undefined;
let taken: Compilation | undefined;
let isCovered: boolean | undefined;

export function isContextOfVm(value: unknown): value is Context {
	return typeof value === 'object' && value !== null && isContext(value);
}

const isInteger = (value: unknown): value is number => Number.isInteger(value);

function isCoverageOn(): boolean {
	const flags = (): string => [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
	isCovered ??= flags().includes('--experimental-test-coverage');
	return isCovered || Boolean(process.env.NODE_V8_COVERAGE);
}

function obstacleOf({cachedData, produceCachedData}: VmOptions): Compilation['obstacle'] {
	if (isCoverageOn()) {
		return 'coverage';
	}

	return cachedData !== undefined || produceCachedData === true ? 'bytecode' : undefined;
}

function swapsLike({code: _, ...rest}: Compilation): Map<string, Swap> {
	const key = JSON.stringify(rest);
	const swaps = settled.get(key) ?? new Map<string, Swap>();
	settled.set(key, swaps);
	return swaps;
}

/** Nothing for code that no recording could take, and for arguments that Node is about to refuse. */
export function compilationOf(
	kind: CodeKind,
	name: unknown,
	code: unknown,
	options: VmOptions,
): Compilation | undefined {
	const {lineOffset = 0, columnOffset = 0, contextExtensions} = options;
	const isFile = typeof name === 'string' && /^(?:\/|file:|[a-z]:\\)/iv.test(name);
	const isValid = typeof code === 'string' && isInteger(lineOffset) && isInteger(columnOffset);
	// A name in the probes would be looked for in each extension first.
	const hasExtensions = Array.isArray(contextExtensions) && contextExtensions.length > 0;
	if (!isFile || !isValid || hasExtensions || (kind === 'script' && !wrapperStart.test(code))) {
		return undefined;
	}

	return {
		kind, name, code, lineOffset, columnOffset, obstacle: obstacleOf(options),
	};
}

/** Nothing if the code is new. It is then `pending`. */
export function swapFor(compilation: Compilation): Swap | undefined {
	const swap = swapsLike(compilation).get(compilation.code);
	pending = swap ? undefined : compilation;
	return swap;
}

/** The texts are about to run in a context of `vm`, which gets the probes, or else in the main one. */
export function noteLoad(texts: RecordedText[], context: unknown): void {
	const global = texts.length > 0 && isContextOfVm(context) ? declareProbesIn(context) : undefined;
	for (const text of texts) {
		text.noteLoad(global);
	}
}

/** Nothing if the code runs as it is, or is new. */
function replacementOf(compilation: Compilation | undefined, context?: unknown): string | undefined {
	pending = undefined;
	const swap = compilation && swapFor(compilation);
	noteLoad(swap?.texts ?? [], context);
	return swap?.replacement;
}

const nameIn = (code: string): string | undefined => /^\/\/# sourceURL=(.+)$/mv.exec(code)?.[1];

export const swaps = {
	/** Whether the thread must pause, for the code that was last asked about to be instrumented. */
	isPending: (): boolean => pending !== undefined,

	/** For Node's own loaders. Like each of the following, it gives the code that is to be compiled. */
	file(kind: 'commonJs' | 'module', name: unknown, code: unknown): unknown {
		const text = ArrayBuffer.isView(code) ? new TextDecoder().decode(code as Uint8Array) : code;
		return replacementOf(compilationOf(kind, name, text, {})) ?? code;
	},

	/** For `vm.SourceTextModule`. */
	vmModule(code: unknown, given: unknown): unknown {
		const options: VmOptions = isReference(given) ? given : {};
		return replacementOf(compilationOf('module', options.identifier, code, options), options.context) ?? code;
	},

	/** For code that ends the last of `parts`, which go to the constructor of async functions. */
	asyncFunction(code: string, parts: string[]): string {
		const parameters = parts.slice(0, -1).join(',');
		const whole = `(async function anonymous(${parameters}\n) {\n${parts.at(-1)}${constructedEnd}`;
		const start = whole.length - constructedEnd.length - code.length;
		const replacement = replacementOf(compilationOf('script', nameIn(code), whole, {}));
		return replacement?.slice(start, -constructedEnd.length) ?? code;
	},

	/** For code that goes to a global `eval`, after `lead`. */
	evaluated(lead: string, code: string): string {
		return replacementOf(compilationOf('script', nameIn(code), lead + code, {}))?.slice(lead.length) ?? code;
	},

	/** The program has asked V8 for coverage. */
	noteCoverage(): void {
		isCovered = true;
	},
};

export function takeCompilation(): Compilation | undefined {
	taken = pending;
	pending = undefined;
	return taken;
}

export function settleCompilation(replacement: Replacement | undefined): void {
	const compilation = taken!;
	// The debugger leaves out the code of the script that is the replacement itself.
	const texts = replacement?.texts.map(text => addText({...text, code: text.code || replacement.code})) ?? [];
	swapsLike(compilation).set(compilation.code, {replacement: replacement?.code, texts});
	if (replacement) {
		keepProbesOutOfCompileCache();
	}
}
