import type {InspectorClient} from '../../../inspector/client.js';
import type {Owners} from '../../../sources/ownership.js';
import {TaskQueue} from '../../../support/async.js';
import {notifyOnce} from '../notify-once.js';
import type {Pause} from '../pause.js';
import {loaderConditions, type LoaderCondition, type PauseNeeds} from './loader-conditions.js';
import {
	findLoaderFunctions, findRecordingFunctions, type LoaderFunctions, type RecordingFunctions,
} from './loader-functions.js';

/** How far a script has come at a load pause. script-load-pauses.ts says what each stage means. */
export type LoadStage = 'compiling' | 'module' | 'loaded';

export type TrapNeeds = PauseNeeds & {
	/** Whether V8 is also to pause by itself before each script that it runs, whatever its name. */
	hasV8PauseEveryScript: boolean;
	/** Whether the user's code is to get probes. */
	isRecording: boolean;
};

/** The stage at each loader function, by its name. At any other it is `compiling`. */
const stageByFunction = new Map<string, LoadStage>([
	['compileSourceTextModule', 'module'],
	['SourceTextModule', 'module'],
	['loadCJSModule', 'module'],
	['maybeCacheSourceMap', 'loaded'],
]);

/**
The traps on Node's loader functions, and with them V8's own pause before every script.

V8's pause misses code that is compiled as a function, as CommonJS is. Nor can a line of Node's own get a breakpoint,
because it comes from a snapshot. But the call of a function can.
*/
export class LoaderTraps {
	readonly #changes = new TaskQueue();
	#loaders: Promise<LoaderFunctions> | undefined;
	#recordingFunctions: RecordingFunctions | undefined;
	/** The test of whose a file is, as the conditions now have it. */
	#ownPathTest: string | undefined;
	/** V8's ids for all that is set now. */
	#currentIds: string[] = [];
	/** All the traps so far by their ids, since a pause may be on its way when its trap is replaced. */
	readonly #traps = new Map<string, LoaderCondition>();

	constructor(
		private readonly client: InspectorClient,
		private readonly owners: Owners,
		private readonly notify: (text: string) => void,
	) {}

	/** Whether an `unskip` has changed which files the conditions should take for the user's. */
	get areOutdated(): boolean {
		return this.#ownPathTest !== undefined && this.#ownPathTest !== this.owners.ownPathCondition('file');
	}

	/** Nothing unless one of these traps made the pause. */
	stageAt(pause: Pause): LoadStage | undefined {
		if (!pause.hits.some(id => this.#traps.has(id))) {
			return undefined;
		}

		return stageByFunction.get(pause.top.functionName) ?? 'compiling';
	}

	/** The code that gives the paused loader function an instrumented text, if it can take one. */
	swapAt({hits}: Pause): string | undefined {
		return hits.map(id => this.#traps.get(id)?.swap).find(Boolean);
	}

	/** Sets new traps in place of the old. Changes take turns, and `getNeeds` is asked when this one's comes. */
	async replace(getNeeds: () => TrapNeeds): Promise<void> {
		this.#loaders ??= findLoaderFunctions(this.client);
		const finding = this.#loaders;
		await this.#changes.run(async () => {
			const loaders = await finding;
			const needs = getNeeds();
			if (needs.pausesEveryOwnScript || needs.isRecording || !needs.files.isEmpty) {
				this.#warnOfMissing(loaders);
			}

			if (needs.isRecording && !this.#recordingFunctions) {
				await this.#set(loaderConditions(loaders, undefined, needs, this.owners), false);
				this.#recordingFunctions = await findRecordingFunctions(this.client);
			}

			this.#ownPathTest = this.owners.ownPathCondition('file');
			const conditions = loaderConditions(loaders, this.#recordingFunctions, needs, this.owners);
			await this.#set(conditions, needs.hasV8PauseEveryScript);
		});
	}

	/** Runs a task after the changes that have been asked for, and before any later one. */
	async betweenChanges<Value>(task: () => Promise<Value>): Promise<Value> {
		return this.#changes.run(task);
	}

	/** The requests go out together, the removals first: V8 allows only one breakpoint on the call of a function. */
	async #set(conditions: LoaderCondition[], hasV8PauseEveryScript: boolean): Promise<void> {
		const {client} = this;
		const removals = this.#currentIds.map(async breakpointId =>
			client.send('Debugger.removeBreakpoint', {breakpointId}));
		const additions = conditions.map(async ({objectId, condition}) =>
			client.send('Debugger.setBreakpointOnFunctionCall', {objectId, condition}));
		if (hasV8PauseEveryScript) {
			const instrumentation = 'beforeScriptExecution';
			additions.push(client.send('Debugger.setInstrumentationBreakpoint', {instrumentation}));
		}

		const [added] = await Promise.all([Promise.all(additions), ...removals]);
		this.#currentIds = added.map(({breakpointId}) => breakpointId);
		for (const [index, condition] of conditions.entries()) {
			this.#traps.set(this.#currentIds[index]!, condition);
		}
	}

	#warnOfMissing({commonJs, module}: LoaderFunctions): void {
		const kinds: string[] = [];
		if (!commonJs) {
			kinds.push('CommonJS');
		}

		if (!module) {
			kinds.push('ES');
		}

		if (kinds.length > 0) {
			const fault = `tdbg cannot pause this Node as it loads ${kinds.join(' and ')} modules`;
			const risk = 'A stop may be missed in code that runs just after its file is loaded.';
			notifyOnce(this.notify, `${fault}: the loader is not one that it knows. ${risk}`);
		}
	}
}
