import {helperUrl} from '../../../agent/protocol.js';
import type {InspectorClient} from '../../../inspector/client.js';
import type {Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import type {Sources} from '../../../sources/sources.js';
import type {Pause} from '../pause.js';
import {FilesWithBreakpoints} from './breakpoint-files.js';
import {EvalTraps} from './eval-traps.js';
import {turbopackRunnerPath, viteRunnerPath} from './loader-conditions.js';
import {LoaderTraps, type LoadStage} from './loader-traps.js';
import {MappedScriptPause} from './mapped-script-pause.js';
import {isModuleRunner, ModuleRunnerTraps} from './module-runner-traps.js';
import {PlaceholderBreakpoint} from './placeholder.js';

/**
Which of the user's scripts get a load pause:
- `all`: every one. A step that waits for the user's code to run needs this.
- `breakpoints`: only those that may have a breakpoint, to judge by their names and their source maps.
*/
export type PauseScope = 'all' | 'breakpoints';

type ModuleText = {url: string; code: string};

/** In Node's compiler of ES modules, this expression gives the `ModuleText` of one that names no source map. */
const unmappedModuleText = String.raw`typeof source === "string" && !/\/\/# sourceMappingURL=\S+\s*$/m.test(source)`
	+ ' ? {url, code: source} : undefined';

/** In each of Node's compilers, the expression that gives the `ModuleText` of a bundler's module runner. */
const runnerTextByCompiler = new Map([
	['compileSourceTextModule', `url.endsWith("${viteRunnerPath}") ? {url, code: source} : undefined`],
	['wrapSafe', `filename.endsWith("${turbopackRunnerPath}") ? {url: filename, code: content} : undefined`],
]);

/** The helper pauses by itself for code that is on its way into a compiler of `vm`, and needs probes. */
const isHelpersPause = (pause: Pause): boolean =>
	pause.frames[0]?.functionName === 'pauseForProbes' && pause.scriptOf(pause.top).file === helperUrl;

/**
Makes a thread's *load pauses*: pauses before a script runs, at which the debugger can put breakpoints in it, have a
step enter it, or add a recording's probes to it. The user never sees one.

No one way of pausing reaches every kind of script, so this class joins these:
- `LoaderTraps`, for what Node compiles: CommonJS, ES modules and the scripts of `vm`.
- `MappedScriptPause`, for ES modules and `eval`s that name a source map.
- `EvalTraps`, for the other modules that a bundle hands to `eval`.
- `ModuleRunnerTraps`, by which a recording reaches the modules that Vite and Turbopack run.

At each pause of the thread `classify` is called first, and `leavePause` last. `classify` gives a load pause's stage:
- `compiling`: Node is about to compile a script that runs at once, as CommonJS does. The caller steps out of the
  compiler, which ends in a pause that is `loaded`.
- `module`: the same for code that a step out would not lead to: an ES module, or a bundle's module in an `eval`.
  It is also the stage of any code that pauses only to get a recording's probes.
- `loaded`: the script has been compiled, and is about to run.
*/
export class ScriptLoadPauses {
	readonly #loaderTraps: LoaderTraps;
	readonly #mappedScriptPause: MappedScriptPause;
	readonly #evalTraps: EvalTraps;
	readonly #moduleRunnerTraps: ModuleRunnerTraps;
	readonly #placeholder: PlaceholderBreakpoint;

	// These three are what the rest of the debugger has asked for. They decide which scripts get a load pause.
	readonly #files: FilesWithBreakpoints;
	#scope: PauseScope | undefined;
	#isRecording = false;
	#hasEnded = false;

	#isCompiling = false;
	/** How deep the stack was at the trap that the last stage `compiling` began at. */
	#compilerDepth = 0;
	/** Whether the thread is at V8's own pause before a script, which V8 calls an instrumentation breakpoint. */
	#isBeforeScript = false;
	/** The frame of Node's compiler of ES modules, while the thread is paused there and the module is unread. */
	#moduleFrameId: string | undefined;

	constructor(private readonly client: InspectorClient, sources: Sources, notify: (text: string) => void) {
		this.#loaderTraps = new LoaderTraps(client, sources.owners, notify);
		this.#mappedScriptPause = new MappedScriptPause(client);
		this.#evalTraps = new EvalTraps(client);
		this.#moduleRunnerTraps = new ModuleRunnerTraps(client);
		this.#placeholder = new PlaceholderBreakpoint(client);
		this.#files = new FilesWithBreakpoints(sources);
	}

	/** Whether the last pause was at the stage `compiling`. */
	get isCompiling(): boolean {
		return this.#isCompiling;
	}

	async setScope(scope: PauseScope): Promise<void> {
		if (scope !== this.#scope) {
			this.#scope = scope;
			await this.#replaceTraps(scope);
		}
	}

	/** From now on each new text of the user's pauses before it is compiled, so that probes can be added to it. */
	async startRecording(scripts: Scripts): Promise<void> {
		this.#isRecording = true;
		this.#scope ??= 'breakpoints';
		await this.#replaceTraps(this.#scope);
		const runners = scripts.all().filter(({file}) => isModuleRunner(file));
		await Promise.all(runners.map(async runner => {
			await scripts.loadText(runner);
			await this.#moduleRunnerTraps.setIn(scripts.sources.remoteOf(runner.file), runner.text?.text ?? '');
		}));
	}

	/**
	For a load pause before a compiler, under a recording: the code that gives the compiler a text with probes. It is
	empty where the helper does that by itself.
	*/
	async swapAt(pause: Pause): Promise<string | undefined> {
		if (!this.#isRecording) {
			return undefined;
		}

		if (isHelpersPause(pause)) {
			return '';
		}

		const expression = runnerTextByCompiler.get(pause.top.functionName);
		const runner = expression && await this.#readModule(pause.top.callFrameId, expression);
		if (runner) {
			await this.#moduleRunnerTraps.setIn(runner.url, runner.code);
		}

		return this.#loaderTraps.swapAt(pause) ?? this.#moduleRunnerTraps.swapAt(pause);
	}

	/** The thread has run all its code, so no script will load. After a crash, no trap could be set either. */
	noteEnd(): void {
		this.#hasEnded = true;
	}

	/** Once this resolves, a script that may be made from one of the files gets a load pause. */
	async setBreakpointFiles(files: Set<string>): Promise<void> {
		const hasChanged = this.#files.update(files);
		if (!hasChanged || this.#hasEnded) {
			return;
		}

		// The first change is always to some files. That pause then stays on, and turning it on again does nothing.
		const requests = [this.#mappedScriptPause.turnOn()];
		// With no scope the thread is still being prepared, and `setScope` will set the first traps.
		if (this.#scope) {
			requests.push(this.#replaceTraps(this.#scope));
		}

		await Promise.all(requests);
	}

	/** Gives a load pause to each module with a breakpoint that the bundle hands to `eval`. Its text must be read. */
	async trapEvalsIn(bundle: Script): Promise<void> {
		await this.#evalTraps.setIn(bundle, this.#files);
	}

	/**
	Makes a request of a running thread. To V8 the request's code is a script like any other, and a pause inside a
	request can deadlock Node. So the scope `all` is lifted for just that long.
	*/
	async withoutLoadPauses<Value>(request: () => Promise<Value>): Promise<Value> {
		if (this.#scope !== 'all') {
			return request();
		}

		// All three are queued at once, so that no other change comes between them.
		const [, value] = await Promise.all([
			this.setScope('breakpoints'),
			this.#loaderTraps.betweenChanges(request),
			this.setScope('all'),
		]);
		return value;
	}

	/** Takes note of a new pause. If it is a load pause, gives how far its script has come. */
	classify(pause: Pause): LoadStage | undefined {
		const followsCompiling = this.#isCompiling;
		const loaderStage = this.#stageAtTrap(pause);
		const isAtModuleCompiler = loaderStage === 'module' && pause.top.functionName === 'compileSourceTextModule';
		this.#isCompiling = loaderStage === 'compiling';
		this.#isBeforeScript = pause.event.reason === 'instrumentation';
		this.#moduleFrameId = isAtModuleCompiler ? pause.top.callFrameId : undefined;
		this.#placeholder.notePause(pause);
		this.#evalTraps.notePause(pause);
		if (loaderStage) {
			return loaderStage;
		}

		const endsStepOutOfCompiler = followsCompiling && !pause.isException && pause.hits.length === 0;
		if (endsStepOutOfCompiler || this.#isBeforeScript) {
			return 'loaded';
		}

		return this.#evalTraps.isAtTrap ? 'module' : undefined;
	}

	/**
	Gives, once, the ES module that the thread is paused on its way to compile. V8 tells of a module only when its whole
	graph is about to run, and makes no pause then. So this is the last chance to put breakpoints in it.

	Gives nothing for a module that names a source map, since that one gets another pause, from `MappedScriptPause`.
	*/
	async takeUpcomingModule(): Promise<ModuleText | undefined> {
		const callFrameId = this.#moduleFrameId;
		this.#moduleFrameId = undefined;
		return callFrameId ? this.#readModule(callFrameId, unmappedModuleText) : undefined;
	}

	/**
	Call this when the breakpoints are in all the scripts that have been compiled: those then need no load pause. A
	graph of ES modules is compiled whole before any of it runs, so it makes one pause, not one for each module.
	*/
	async dropPausesOfCompiled(): Promise<void> {
		const pausesOnlyForBreakpoints = this.#scope === 'breakpoints';
		if (pausesOnlyForBreakpoints && this.#isBeforeScript) {
			await this.#mappedScriptPause.dropPausesOfCompiled();
		}
	}

	/** The thread is about to go on from a pause, of any kind. */
	async leavePause(): Promise<void> {
		// From a trap before an `eval` until the next pause, V8 has to pause before any script that runs.
		const hasEvalWaitChanged = this.#evalTraps.leavePause();
		if (hasEvalWaitChanged || this.#loaderTraps.areOutdated) {
			await this.#replaceTraps(this.#scope ?? 'breakpoints');
		}

		this.#isBeforeScript = false;
		this.#moduleFrameId = undefined;
		await this.#placeholder.leavePause();
	}

	#stageAtTrap(pause: Pause): LoadStage | undefined {
		// The helper's pause can come during the step out of a compiler, which then has several frames to leave.
		const isStillInCompiler = this.#isCompiling && pause.depth >= this.#compilerDepth;
		if (isStillInCompiler && !pause.isException && pause.hits.length === 0) {
			return 'compiling';
		}

		if (isHelpersPause(pause) || this.#moduleRunnerTraps.swapAt(pause)) {
			return 'module';
		}

		const stage = this.#loaderTraps.stageAt(pause);
		this.#compilerDepth = pause.depth;
		// With no breakpoint to bind and no step to lead in, nothing needs a second pause once the code is compiled.
		const isOnlyForProbes = this.#isRecording && this.#scope !== 'all' && this.#files.isEmpty;
		return stage === 'compiling' && isOnlyForProbes ? 'module' : stage;
	}

	async #readModule(callFrameId: string, expression: string): Promise<ModuleText | undefined> {
		const {result, exceptionDetails} = await this.client.send('Debugger.evaluateOnCallFrame', {
			callFrameId, expression, returnByValue: true, silent: true,
		});
		return exceptionDetails ? undefined : result.value as ModuleText | undefined;
	}

	/** `scope` is passed because `withoutLoadPauses` queues two changes at once, and each must keep its own. */
	async #replaceTraps(scope: PauseScope): Promise<void> {
		// If V8's own pause is removed while an ES module is at it, V8 misses a breakpoint that is then set on the
		// module's first statement. A dummy breakpoint there prevents that. At any other pause `set` does nothing, and
		// its request goes out at once, ahead of the removal.
		this.#placeholder.set();
		await this.#loaderTraps.replace(() => ({
			files: this.#files,
			// These two widen the conditions of the traps in Node's loader.
			pausesEveryOwnScript: scope === 'all',
			isRecording: this.#isRecording,
			// This turns on V8's own pause, which reaches scripts that pass no function of the loader's.
			hasV8PauseEveryScript: scope === 'all' || this.#evalTraps.awaitsScript,
		}));
	}
}
