// Gives a compiler the instrumented text in place of the user's. The condition of a trap on each compiler calls this,
// as `tdbg$.swaps`. Only a text that is new needs the debugger, and so a pause: a test runner compiles each module
// again for every test file.
import process from 'node:process';
import {TextDecoder} from 'node:util';
import {isContext, type Context} from 'node:vm';
import type {CodeKind, Compilation, Replacement} from '../protocol-texts.js';
import {keepProbesOutOfCompileCache, keepProbesOutOfScriptData} from './bytecode-caches.js';
import {declareProbesIn} from './contexts.js';
import {addText, type RecordedText} from './recorded-texts.js';
import {isReference, type Reference} from './reflect.js';

/** What matters here of the options of `vm`'s compilers. The program gave them, and Node has yet to check them. */
type VmOptions = {
	lineOffset?: number;
	columnOffset?: number;
	cachedData?: unknown;
	produceCachedData?: unknown;
	contextExtensions?: unknown[];
	parsingContext?: unknown;
	context?: unknown;
};

/** What runs for some code. Without a `replacement`, the code itself does. */
type Swap = {replacement?: string; texts: RecordedText[]};

/** How a script begins if it may be a module in a function. Any other script is global code, and runs as it is. */
const wrapperStart = /^\s*(?:(["'])use strict\1;\s*)?(?:\(|async\b|function\b)/v;
/** What V8 puts after the body of a function that is made by its constructor. */
const constructedEnd = '\n})';

/** By all of a compilation but its code, and then by that. */
const settled = new Map<string, Map<string, Swap>>();
/** The recorded text of each `vm.Script` that has run in a context. */
const textsByScript = new WeakMap<Reference, RecordedText[]>();
/** The new code that the thread pauses for, and then the one that the debugger is instrumenting. */
let pending: Compilation | undefined;
let taken: Compilation | undefined;
/** The texts of the `vm.Script` that was made last. A trap on a constructor cannot see the object that it makes. */
let textsOfNewScript: RecordedText[] | undefined;
let hasRecordedScript = false;
let isCovered: boolean | undefined;

const isContextOfVm = (value: unknown): value is Context => typeof value === 'object' && value !== null && isContext(value);

const areStrings = (list: unknown): list is string[] =>
	Array.isArray(list) && list.every(item => typeof item === 'string');

function isCoverageOn(): boolean {
	const flags = (): string => [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
	isCovered ??= flags().includes('--experimental-test-coverage');
	isCovered ||= Boolean(process.env.NODE_V8_COVERAGE);
	return isCovered;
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
function compilationOf(kind: CodeKind, name: unknown, code: unknown, options: VmOptions): Compilation | undefined {
	const {lineOffset = 0, columnOffset = 0, contextExtensions} = options;
	const isFile = typeof name === 'string' && /^(?:\/|file:|[a-z]:\\)/iv.test(name);
	const isValid = typeof code === 'string' && Number.isInteger(lineOffset) && Number.isInteger(columnOffset);
	// A name in the probes would be looked for in each extension first.
	const hasExtensions = (contextExtensions?.length ?? 0) > 0;
	if (!isFile || !isValid || hasExtensions || (kind === 'script' && !wrapperStart.test(code))) {
		return undefined;
	}

	return {
		kind, name, code, lineOffset, columnOffset, obstacle: obstacleOf(options),
	};
}

/** Nothing if the code runs as it is. If it is new, it is then `pending`. */
function replacementOf(compilation: Compilation | undefined, context?: unknown): string | undefined {
	const swap = compilation && swapsLike(compilation).get(compilation.code);
	pending = swap ? undefined : compilation;
	if (swap?.replacement === undefined) {
		return undefined;
	}

	const global = isContextOfVm(context) ? declareProbesIn(context) : undefined;
	for (const text of swap.texts) {
		text.noteLoad(global);
	}

	textsOfNewScript = compilation!.kind === 'script' ? swap.texts : undefined;
	return swap.replacement;
}

const optionsIn = (given: unknown): VmOptions => isReference(given) ? given : {};

export const swaps = {
	/** Whether the thread must pause, for the code that was last asked about to be instrumented. */
	isPending: (): boolean => pending !== undefined,

	/** For Node's own loaders. Like each of the following, it gives the code that is to be compiled. */
	file(kind: 'commonJs' | 'module', name: unknown, code: unknown): unknown {
		const text = ArrayBuffer.isView(code) ? new TextDecoder().decode(code as Uint8Array) : code;
		return replacementOf(compilationOf(kind, name, text, {})) ?? code;
	},

	/** For the compilers of `vm`. */
	vm(kind: CodeKind, name: unknown, code: unknown, [given, parameters = []]: unknown[]): unknown {
		const options = optionsIn(given);
		const compilation = compilationOf(kind, name, code, options);
		const withParameters = compilation && areStrings(parameters) ? {...compilation, parameters} : undefined;
		const context = kind === 'module' ? options.context : options.parsingContext;
		return replacementOf(withParameters, kind === 'script' ? undefined : context) ?? code;
	},

	/** For code that ends the last of `parts`, which go to the constructor of async functions. */
	asyncFunction(code: string, parts: string[]): string {
		const name = /^\/\/# sourceURL=(.+)$/mv.exec(code)?.[1];
		const whole = `(async function anonymous(${parts.slice(0, -1).join(',')}\n) {\n${parts.at(-1)}${constructedEnd}`;
		const start = whole.length - constructedEnd.length - code.length;
		const replacement = replacementOf(compilationOf('script', name, whole, {}));
		textsOfNewScript = undefined;
		return replacement?.slice(start, -constructedEnd.length) ?? code;
	},

	/** A `vm.Script` is about to run in a context. Any one may be recorded, so the context gets the probes. */
	enter(script: Reference, context: unknown): void {
		if (!hasRecordedScript || !isContextOfVm(context)) {
			return;
		}

		const texts = textsByScript.get(script) ?? textsOfNewScript ?? [];
		textsOfNewScript = undefined;
		textsByScript.set(script, texts);
		const global = declareProbesIn(context);
		for (const text of texts) {
			text.noteLoad(global);
		}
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
	if (!replacement) {
		return;
	}

	keepProbesOutOfCompileCache();
	if (compilation.kind === 'script') {
		hasRecordedScript = true;
		keepProbesOutOfScriptData(replacement.code.length, compilation.code);
	}
}
