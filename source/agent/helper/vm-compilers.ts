// Has `vm.Script` and `vm.compileFunction` compile instrumented text. A trap on them would do, but a test runner calls
// them thousands of times, and a trap's condition costs more than a compilation. So proxies stand in their way, below
// what the program can reach where that is possible. Stack traces leave out the functions whose names begin "unseen".
import {syncBuiltinESMExports} from 'node:module';
import process from 'node:process';
import type * as Vm from 'node:vm';
import type {Compilation} from '../protocol-texts.js';
import {showTextOf} from './contexts.js';
import type {RecordedText} from './recorded-texts.js';
import {isReference, ownValue, type Reference} from './reflect.js';
import {
	compilationOf, isContextOfVm, noteLoad, swapFor, type Swap,
} from './text-swaps.js';

type Method = (...arguments_: unknown[]) => unknown;
type NativeScript = new (...arguments_: unknown[]) => Reference;
/** The arguments of the native class that `vm.Script` extends. Node has checked them by then. */
type ScriptArguments = [
	code: string,
	name: string,
	lineOffset: number,
	columnOffset: number,
	cachedData: unknown,
	produceCachedData: boolean,
	...others: unknown[],
];

const vm = process.getBuiltinModule('node:vm');
const {compileFunction} = vm;
const nativeScript = Object.getPrototypeOf(vm.Script) as NativeScript;
const functionOptions = [
	'filename',
	'lineOffset',
	'columnOffset',
	'cachedData',
	'produceCachedData',
	'parsingContext',
	'contextExtensions',
];

/** Of each script that has probes: its texts, and the arguments that it would have been made with. */
const recordedScripts = new WeakMap<Reference, {texts: RecordedText[]; plain: ScriptArguments}>();
/** Tests roughly whether a path is one of the user's. There is none unless the proxies are in place. */
let isOwnPath: ((file: string) => boolean) | undefined;
let areMethodsWatched = false;

function standIn<Target extends Reference>(target: Target, handler: ProxyHandler<Target>): Target {
	const proxy = new Proxy(target, handler);
	showTextOf(target, proxy);
	return proxy;
}

function pauseForProbes(): void {
	// eslint-disable-next-line no-debugger -- the debugger knows this function by its name, and instruments the code
	debugger;
}

/** Nothing if the code runs as it is. */
function settledSwapFor(compilation: Compilation | undefined): Swap | undefined {
	if (compilation && !swapFor(compilation)) {
		pauseForProbes();
	}

	const swap = compilation && swapFor(compilation);
	return swap?.replacement === undefined ? undefined : swap;
}

function unseenRun(run: Method, script: Reference, arguments_: unknown[]): unknown {
	const recorded = recordedScripts.get(script);
	if (recorded) {
		noteLoad(recorded.texts, arguments_[0]);
	}

	return Reflect.apply(run, script, arguments_);
}

/** A script may be run in any context, and may be asked for its bytecode, which the program could store. */
function watchScriptMethods(): void {
	const methods = nativeScript.prototype as Record<'runInContext' | 'createCachedData', Method>;
	areMethodsWatched = true;
	methods.runInContext = standIn(methods.runInContext, {apply: unseenRun});
	methods.createCachedData = standIn(methods.createCachedData, {
		apply(create, script: Reference) {
			const plain = recordedScripts.get(script)?.plain;
			return Reflect.apply(create, plain ? Reflect.construct(nativeScript, plain) : script, []);
		},
	});
}

function unseenConstruct(target: NativeScript, given: ScriptArguments, derived: NativeScript): Reference {
	const [code, name, lineOffset, columnOffset, cachedData, produceCachedData] = given;
	const options = {
		lineOffset, columnOffset, cachedData, produceCachedData,
	};
	const swap = isOwnPath?.(name) ? settledSwapFor(compilationOf('script', name, code, options)) : undefined;
	if (!swap) {
		return Reflect.construct<unknown[], Reference>(target, given, derived);
	}

	if (!areMethodsWatched) {
		watchScriptMethods();
	}

	const [, ...rest] = given;
	const script = Reflect.construct<unknown[], Reference>(target, [swap.replacement, ...rest], derived);
	recordedScripts.set(script, {texts: swap.texts, plain: given});
	return script;
}

/** Nothing unless they are a plain object's own values. Any others could not be read without running code. */
function plainOptionsIn(given: Reference): Record<string, unknown> | undefined {
	const isPlain = (key: string): boolean =>
		!(key in given) || 'value' in (Reflect.getOwnPropertyDescriptor(given, key) ?? {});
	const areAllPlain = functionOptions.every(key => isPlain(key));
	return areAllPlain ? Object.fromEntries(functionOptions.map(key => [key, ownValue(given, key)])) : undefined;
}

function swapForFunction([code, parameters = [], given]: unknown[]): Swap | undefined {
	const name = isReference(given) ? ownValue(given, 'filename') : undefined;
	const options = typeof name === 'string' && isOwnPath?.(name) ? plainOptionsIn(given as Reference) : undefined;
	const areNames = Array.isArray(parameters) && parameters.every(item => typeof item === 'string');
	const hasFitContext = options?.parsingContext === undefined || isContextOfVm(options.parsingContext);
	const compilation = options && areNames && hasFitContext && compilationOf('function', name, code, options);
	const swap = compilation ? settledSwapFor({...compilation, parameters}) : undefined;
	if (swap) {
		noteLoad(swap.texts, options!.parsingContext);
	}

	return swap;
}

function unseenCompile(compile: typeof Vm.compileFunction, receiver: unknown, given: unknown[]): unknown {
	const [code, ...rest] = given;
	return Reflect.apply(compile, receiver, [swapForFunction(given)?.replacement ?? code, ...rest]);
}

/** `ownPathTest` is an expression that tests the variable `file`. A further call only changes that. */
export function watchVmCompilers(ownPathTest: string): void {
	if (!isOwnPath) {
		Object.setPrototypeOf(vm.Script, standIn(nativeScript, {construct: unseenConstruct}));
		vm.compileFunction = standIn(compileFunction, {apply: unseenCompile});
		syncBuiltinESMExports();
	}

	// eslint-disable-next-line no-new-func -- the debugger wrote it
	isOwnPath = new Function('file', `return ${ownPathTest}`) as (file: string) => boolean;
}

/** The methods stay watched, since scripts with probes may still be run. */
export function stopWatchingVmCompilers(): void {
	if (isOwnPath) {
		isOwnPath = undefined;
		Object.setPrototypeOf(vm.Script, nativeScript);
		vm.compileFunction = compileFunction;
		syncBuiltinESMExports();
	}
}
