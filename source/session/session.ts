// Makes the parts of a session, and joins them into what api.ts describes.
import {Sources, type PathMap} from '../sources/sources.js';
import {SymbolIndex} from '../sources/symbol-index.js';
import type {Program, Target} from '../target/target.js';
import {Console} from './console/console.js';
import {Evaluations} from './console/evaluations.js';
import {InputRunner} from './console/input-runner.js';
import {explain, neverBound} from './engine/binding/explanation.js';
import {isCutShort} from './engine/observing/trace-file.js';
import type {Wishes} from './engine/thread-host.js';
import {Breakpoints} from './intent/breakpoints.js';
import {Catches} from './intent/catches.js';
import {Displays} from './intent/displays.js';
import {Skips} from './intent/skips.js';
import {
	defaultPreferences, isAlive, isSettled, selectedFrame, type Catch, type Preferences,
} from './model.js';
import {Profiler} from './profile/profiler.js';
import {Launch} from './run/launch.js';
import {Launcher} from './run/launcher.js';
import {restBetweenInputs} from './run/repl.js';
import {restartOnChange} from './run/restart-on-change.js';
import {RunControl} from './run/run-control.js';
import {Standpoint} from './run/standpoint.js';
import {ThreadControl} from './run/thread-control.js';
import type {Threads} from './run/threads.js';
import {addWatchpoint, addWatchAnywhere} from './run/watching.js';
import {SessionState} from './state.js';
import {FrameSources} from './stops/frame-sources.js';
import {StopViews} from './stops/stop-views.js';
import {listOutput, type OutputQuestion} from './timeline/output.js';
import {Timeline} from './timeline/timeline.js';

export type SessionOptions = {
	stopsAtEntry?: boolean;
	/** Whether an uncaught error stops the program. */
	postMortem?: boolean;
	catches?: Catch[];
	/** Whether a test that fails stops the program. */
	failedTests?: boolean;
	maps?: PathMap[];
	/** Whether the program is restarted when one of its files changes. */
	restartsOnChange?: boolean;
	preferences?: Partial<Preferences>;
};

/** The sources, taught to read the text of the selected frame, and files that are only on the program's machine. */
function sourcesFor(
	program: Program,
	maps: PathMap[],
	state: SessionState,
	launcher: Launcher,
): {sources: Sources; frameSources: FrameSources; symbols: SymbolIndex} {
	const sources = new Sources(program.script, maps);
	const frameSources = new FrameSources(sources, state.notify);
	sources.textOfFrame = async file => {
		const frame = state.now.kind === 'stopped' ? selectedFrame(state.stop) : undefined;
		const source = frame?.location.file === file ? await frameSources.of(frame) : undefined;
		return source?.text;
	};

	if (program.runsOnAlone) {
		sources.readRemote = async file => launcher.latestRun?.current?.access.helper.call('readFile', file);
	}

	return {sources, frameSources, symbols: new SymbolIndex(sources)};
}

/** What the user wants. Each change of it is told to the front end, and taken up by every thread. */
function wishesFor(
	{postMortem = false, catches = [], failedTests = false, preferences: given}: SessionOptions,
	{sources, symbols}: {sources: Sources; symbols: SymbolIndex},
	state: SessionState,
	launcher: Launcher,
): Wishes & {preferences: Preferences} {
	const preferences = {...defaultPreferences, ...given};
	const syncObservers = async (patience?: number): Promise<void> =>
		launcher.inEachThread(async ({observers}) => observers.sync(), patience);
	const syncCatches = async (): Promise<void> => launcher.inEachThread(async ({features}) => features.syncCatches());
	const breakpoints: Breakpoints = new Breakpoints(sources, symbols, {
		bind: async () => launcher.inEachThread(async ({features}) => features.sync()),
		changed() {
			state.events.emit({type: 'breakpoints', breakpoints: breakpoints.list()});
		},
		notify: state.notify,
	});
	const displays = new Displays(list => {
		state.events.emit({type: 'displays', displays: list});
		// A trace shows the displays beside each line.
		if (preferences.trace) {
			void syncObservers();
		}
	});
	return {
		breakpoints,
		displays,
		preferences,
		catches: new Catches({postMortem, catches, failedTests}, syncCatches),
		profiler: new Profiler(syncObservers),
	};
}

/** Api.ts checks what this gives against the type `Session`, and hides all that the type leaves out. */
export function createSession(program: Program, options: SessionOptions) {
	const state = new SessionState(program);
	const launcher = new Launcher(program, state, {join, forgetRun});
	const {sources, frameSources, symbols} = sourcesFor(program, options.maps ?? [], state, launcher);
	const wishes = wishesFor(options, {sources, symbols}, state, launcher);
	const {breakpoints, preferences} = wishes;
	const evaluations = new Evaluations(() => state.now);
	const inputs = new InputRunner({
		program,
		preferences,
		evaluations,
		async ran(declared) {
			state.events.emit({type: 'values'});
			await Promise.all([launcher.target?.drain(), breakpoints.followDefinitions(declared)]);
		},
	});
	const control = new RunControl({
		program, state, launcher, breakpoints, evaluations,
	});
	const views = new StopViews(inputs, {
		showStepping(thread) {
			launcher.run.showStepping(thread);
		},
		resume: async (thread, goal) => control.resumeThread(thread, goal),
	}, frameSources);
	const standpoint = new Standpoint(state, launcher, preferences);

	function join(target: Target, mayRun: Promise<void>): Launch {
		const beginning = {main: program.script, stopsAtEntry: options.stopsAtEntry ?? false, mayRun};
		return new Launch(target, beginning, {
			program, sources, wishes, state, views, ending: tellOfUnbound,
		});
	}

	function tellOfUnbound(threads: Threads): void {
		const text = neverBound(breakpoints.intents, {sources, threads, isOver: true});
		if (text) {
			state.notify(text);
		}
	}

	async function forgetRun(): Promise<void> {
		inputs.jobs.dropWorkspaces();
		breakpoints.dropShortLived();
		sources.reset();
		await breakpoints.clearGoal();
		await breakpoints.reset();
	}

	if (program.isRepl) {
		restBetweenInputs(launcher, state, evaluations);
	}

	if (options.restartsOnChange) {
		restartOnChange(launcher, state, sources, program.script);
	}

	return {
		...wishes,
		program,
		sources,
		frameSources,
		symbols,
		events: state.events,
		notify: state.notify,
		skips: new Skips(sources.owners),
		console: new Console(state, launcher, inputs, evaluations),
		threads: new ThreadControl(launcher, state, views),
		timeline: new Timeline({
			state: standpoint, launcher: standpoint, views, inputs, breakpoints, evaluations,
		}),
		listOutput: async (question: OutputQuestion) => listOutput(question, standpoint, evaluations),

		get state() {
			return state.now;
		},
		get exit() {
			return state.now.kind === 'ended' ? state.now.exit : launcher.keptEnd?.exit;
		},
		get stop() {
			return state.stop;
		},
		get view() {
			return state.view;
		},
		selectFrame: state.selectFrame.bind(state),
		settled: async () => state.events.until(() => isSettled(state.now)),
		announce() {
			state.events.emit({type: 'state', state: state.now});
			state.events.emit({type: 'threads', threads: launcher.run.summaries()});
		},

		get arguments() {
			return launcher.arguments;
		},
		set arguments(words) {
			launcher.arguments = words;
		},
		get runCount() {
			return launcher.count;
		},
		get awaitsNode() {
			return launcher.awaitsNode;
		},
		get terminal() {
			return launcher.target?.terminal;
		},
		launch: launcher.launch.bind(launcher),
		prepared: launcher.prepared.bind(launcher),
		start: launcher.start.bind(launcher),
		restart: launcher.restart.bind(launcher),
		detach: launcher.detach.bind(launcher),
		kill: launcher.kill.bind(launcher),
		end: launcher.end.bind(launcher),

		get interruptible() {
			return control.interruptible;
		},
		interrupt: control.interrupt.bind(control),
		resume: control.resume.bind(control),
		carryOn: control.carryOn.bind(control),
		pause: control.pause.bind(control),

		watch: async (expression: string) => addWatchpoint(expression, {
			breakpoints, launcher, state, views,
		}),
		watchAnywhere: async (condition: string) => addWatchAnywhere(condition, wishes),
		async countHits() {
			if (isAlive(state.now)) {
				await launcher.inEachThread(async ({features}) => features.collectHits());
			}
		},
		explainBreakpoint(id: number) {
			const threads = state.now.kind === 'ready' ? undefined : launcher.latestRun?.threads;
			return explain(breakpoints.numbered(id), {sources, threads, isOver: !isAlive(state.now)});
		},
		async prefer(change: Partial<Preferences>) {
			Object.assign(preferences, change);
			await launcher.inEachThread(async ({features}) => Promise.all([features.sync(), features.syncCatches()]));
		},
		setAttended(isAttended: boolean) {
			preferences.isAttended = isAttended;
		},
		get isTraceCutShort() {
			return preferences.trace !== undefined && isCutShort(preferences.trace);
		},
		async reload() {
			const files = sources.reload();
			if (files.length > 0) {
				state.events.emit({type: 'reloaded'});
			}

			return files;
		},
	};
}
