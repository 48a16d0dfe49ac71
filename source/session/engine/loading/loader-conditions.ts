// Writes the conditions that decide, inside the program, whether a call of a loader function pauses. A pause costs
// about a hundred times what a condition does. But even a condition costs more than a small module takes to load, so a
// loader function gets none, and no trap, unless a script that passes it may matter.
import {bridgeName, helperExpression} from '../../../agent/protocol.js';
import type {Owners} from '../../../sources/ownership.js';
import type {FilesWithBreakpoints} from './breakpoint-files.js';
import type {LoaderFunction, LoaderFunctions, RecordingFunctions} from './loader-functions.js';

// How the paths of two bundlers' module runners end. A recording needs a trap in each: see module-runner-traps.ts.
export const viteRunnerPath = '/vite/dist/node/module-runner.js';
export const turbopackRunnerPath = '/[turbopack]_runtime.js';

/** Which scripts need a load pause. */
export type PauseNeeds = {
	/** Those that may be made from one of these files do. */
	files: FilesWithBreakpoints;
	/** Whether every script of the user's does. */
	pausesEveryOwnScript: boolean;
};

/** The parameters of `Debugger.setBreakpointOnFunctionCall`, and the `swap` of the loader function. */
export type LoaderCondition = {objectId: string; condition: string; swap?: string};

/** Makes a swap, and is true if the text is new and so has yet to be instrumented. */
export const swapTest = (swap: string): string => `(${swap}, ${bridgeName}.swaps.isPending())`;

/** Writes one cause for a pause, as an expression in a loader function. */
type Test = (loader: LoaderFunction) => string;

/** The script pauses if any test is true. So it does if one throws, since a missed breakpoint is worse than a pause. */
function conditionAt(loader: LoaderFunction | undefined, tests: Array<Test | undefined>): LoaderCondition | undefined {
	const needed = tests.filter(test => test !== undefined);
	if (!loader || needed.length === 0) {
		return undefined;
	}

	const anyTest = needed.map(test => test(loader)).join(' || ');
	const condition = `try { ${loader.precondition ?? 'true'} && (${anyTest}) } catch { true }`;
	return {objectId: loader.objectId, condition, swap: loader.swap};
}

const onlyIf = (isNeeded: boolean, test: Test | undefined): Test | undefined => isNeeded ? test : undefined;

/** `recording` is there only if the thread is recorded. */
export function loaderConditions(
	loaders: LoaderFunctions,
	recording: RecordingFunctions | undefined,
	needs: PauseNeeds,
	owners: Owners,
): LoaderCondition[] {
	const {files, pausesEveryOwnScript} = needs;
	const {literal} = files;
	const bridge = `${helperExpression}.bridge`;
	const mayRunAsWritten = !files.isEmpty && (loaders.stripsTypes || !files.areAllCompiled);

	const isOwn: Test = ({file}) => owners.ownPathCondition(file);
	const isOwnUrl: Test = ({file}) => `${file}.startsWith("file:") && ${owners.ownPathCondition(file)}`;
	const isOwnAndNamed: Test = ({file}) => `${file} !== "" && ${owners.ownPathCondition(file)}`;
	// This comes first among a function's tests, since it has to run even if another is true.
	const needsProbes = onlyIf(recording !== undefined, ({file, swap}) =>
		`(${owners.ownPathCondition(file)} && ${swapTest(swap!)})`);
	const isRunner = (pathEnd: string): Test | undefined =>
		onlyIf(recording !== undefined, ({file}) => `${file}.endsWith("${pathEnd}")`);
	// These two call agent/helper/breakpoint-filter.ts: the script has a breakpoint, or its map names a file that has.
	const hasBreakpoint = onlyIf(mayRunAsWritten, ({file, code}) =>
		`${bridge}.hasBreakpointIn(${file}, ${code}, ${literal})`);
	const mapsToBreakpoint = onlyIf(!files.isEmpty, ({file, code}) =>
		`${bridge}.mapMentions(${file}, ${code}, ${literal}, ${owners.ownPathCondition(file)})`);

	// Where it can be, a map is tested at `mappedCommonJs`, which a module without one never reaches.
	const testsMapsAtCompiler = pausesEveryOwnScript || !loaders.mappedCommonJs;
	const conditions = [
		conditionAt(loaders.commonJs, [
			needsProbes,
			isRunner(turbopackRunnerPath),
			onlyIf(pausesEveryOwnScript, isOwn),
			hasBreakpoint,
			onlyIf(testsMapsAtCompiler, mapsToBreakpoint),
		]),
		// CommonJS that comes from a hook passes only here: the ES module loader compiles it, and names it by its URL.
		conditionAt(loaders.mappedCommonJs, [pausesEveryOwnScript ? isOwnUrl : mapsToBreakpoint]),
		conditionAt(loaders.module, [needsProbes, isRunner(viteRunnerPath), hasBreakpoint]),
		conditionAt(loaders.vmFunction, [onlyIf(pausesEveryOwnScript, isOwnAndNamed), hasBreakpoint, mapsToBreakpoint]),
		conditionAt(loaders.vmScript, [hasBreakpoint]),
		conditionAt(recording?.hookedCommonJs, [needsProbes]),
		conditionAt(recording?.vmModule, [needsProbes]),
		recording?.coverageStart,
	];
	return conditions.filter(condition => condition !== undefined);
}
