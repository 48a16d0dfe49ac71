// Makes the parts of a thread, and joins them. This is the one file that knows them all, and it decides nothing.
import type {InspectorClient} from '../../inspector/client.js';
import {Scripts} from '../../sources/scripts.js';
import {failurePast} from '../timeline/failure-past.js';
import {Evaluator} from '../values/evaluator.js';
import {Scopes} from '../values/scopes.js';
import type {ThreadAccess} from '../values/thread-access.js';
import {AsyncCallers} from './async-callers.js';
import {Binder} from './binding/binder.js';
import {Conditions} from './binding/conditions.js';
import {HitCounts} from './binding/hit-counts.js';
import {Crashes} from './errors/crashes.js';
import {Exceptions} from './errors/exceptions.js';
import {HelperClient} from './helper.js';
import {LastPause} from './last-pause.js';
import {ScriptLoadPauses} from './loading/script-load-pauses.js';
import {Observers} from './observing/observers.js';
import {PauseSorter} from './pause-sorter.js';
import {Reoptimizer} from './reoptimizer.js';
import {requestAt} from './requests.js';
import {Mover} from './stepping/mover.js';
import {Stepper} from './stepping/stepper.js';
import {ThreadFeatures} from './thread-features.js';
import type {Identity, ThreadHost, ThreadStatus} from './thread-host.js';
import {Thread} from './thread.js';

/** The bytes of scripts that V8 keeps after the program has dropped them, so that their text can still be read. */
const scriptCacheSize = 10_000_000;

function accessTo(
	client: InspectorClient,
	status: ThreadStatus,
	loadPauses: ScriptLoadPauses,
	{sources, notify}: ThreadHost,
): ThreadAccess {
	const helper = new HelperClient(client, async request =>
		status.pause ? request() : loadPauses.withoutLoadPauses(request));
	const scripts = new Scripts(client, sources, {readFile: async file => helper.call('readFile', file), notify});
	const evaluator = new Evaluator(client, scripts, helper, () => status.pause?.frames.at(-1));
	return {
		client, scripts, helper, evaluator, scopes: new Scopes(helper, evaluator),
	};
}

/** `prepare` readies the thread. None of the user's code may run before it is done. */
export function openThread(
	client: InspectorClient,
	identity: Identity,
	host: ThreadHost,
): {thread: Thread; prepare: (stopsAtEntry: boolean) => Promise<void>} {
	const {program, sources, wishes, logbook, notify} = host;
	const {breakpoints, catches, preferences} = wishes;
	const {main} = identity;
	const status: ThreadStatus = {isShared: false};
	const loadPauses = new ScriptLoadPauses(client, sources, notify);
	const access = accessTo(client, status, loadPauses, host);
	const {scripts, helper, evaluator} = access;

	const observers: Observers = new Observers(access, wishes, {
		logbook,
		notify,
		threadId: () => status.id,
		openOutbox: async () => hitCounts.openOutbox(),
		boundPoints: () => binder.boundPoints,
		pauseAtEachCompile: async () => loadPauses.startRecording(scripts),
	});
	const hitCounts = new HitCounts(client, helper, breakpoints, {
		log: logbook.add.bind(logbook),
		trace: observers.tracing.hear.bind(observers.tracing),
	});
	const binder: Binder = new Binder(client, scripts, breakpoints, {
		conditions: new Conditions(client, helper),
		loadPauses,
		hitCounts,
		revisionOf: file => observers.recording?.timesInstrumented(file),
	});
	const stepper = new Stepper(client, {
		scripts, helper, evaluator, loadPauses, preferences, hasBreakpoint: point => binder.hasBound(point),
	});
	const exceptions = new Exceptions(access, catches, {
		notify,
		tracesThrows: () => observers.tracing.trace?.exceptions ?? false,
		isRecorded: () => preferences.records,
		past: failurePast(access, () => observers.recording),
		startsInOwnCode: sources.owners.of(identity.file) === 'own',
		startsInModule: identity.hasImports ?? false,
	});
	const crashes = new Crashes({
		scripts,
		main,
		hasRunOwnCode: () => status.id !== undefined,
		mendReport: async fatal => observers.recording?.mendReport(fatal) ?? fatal,
	}, exceptions, catches, host);
	const lastPause = new LastPause(access, () => identity.isRoot === true && preferences.records
		&& preferences.keepsEnd === true);
	const sorter = new PauseSorter({
		loadPauses,
		lastPause,
		exceptions,
		crashes,
		observers,
		binder,
		requestAt: async pause => requestAt(pause, client),
		stepper,
	}, {
		scripts, status, main, preferences,
	});

	const asyncCallers = new AsyncCallers(access, notify);
	const reoptimizer = new Reoptimizer(client, scripts, () => stepper.hasMotion);
	binder.resolved.subscribe(point => {
		// A recording and another client take steps of their own, and a worker may be ending.
		const mayDisturb = !status.pause && !observers.recording && !status.isShared && !client.isCarried;
		reoptimizer.noteBound(point, mayDisturb);
	});

	let tuning: Promise<boolean> | undefined;
	// A change of V8's flags voids the bytecode of Node's own modules, so it waits until the entry is past.
	const tuneOptimiser = async (): Promise<void> => {
		const mayChangeFlags = identity.relay !== undefined && !program.runsOnAlone && !preferences.ignoresStatements;
		tuning ??= helper.call('tuneOptimiser', mayChangeFlags);
		reoptimizer.isSafe = await tuning;
	};

	let hasStarted = program.runsOnAlone === true;
	let watchingOutput: Promise<void> | undefined;
	async function syncOutput(): Promise<void> {
		if (preferences.records) {
			watchingOutput ??= helper.call('watchOutput', hasStarted);
			await watchingOutput;
		}
	}

	const features = new ThreadFeatures([
		{sync: async () => binder.bind(), leavePause: async () => loadPauses.leavePause()},
		{
			sync: async () => asyncCallers.sync(preferences.asyncStacks, breakpoints.list()),
			callersBelow: async (pause, activations) => asyncCallers.below(pause, activations),
		},
		{
			sync: async () => exceptions.applyMode(),
			syncCatches: async () => exceptions.arm(),
			enterStop: async stop => exceptions.enterStop(stop),
			leaveStop: async stop => exceptions.leaveStop(stop),
			leavePause: async pause => exceptions.failedTests.leavePause(pause),
		},
		// The stop at the entry is shown without waiting for the maps of other scripts.
		{enterStop: async ({reason}) => reason.kind === 'entry' ? undefined : scripts.loadMaps()},
		{
			sync: async () => observers.sync(),
			collectHits: async () => hitCounts.collect(),
			async enterStop() {
				await Promise.all([observers.setStopped(true), hitCounts.collect()]);
				await logbook.flushed();
			},
			leaveStop: async () => observers.setStopped(false),
		},
		{leaveStop: tuneOptimiser, leavePause: async (pause, move) => reoptimizer.leavePause(pause, move)},
		{leavePause: async () => logbook.flushed()},
		{
			sync: async () => lastPause.sync(),
			async enterStop({end}) {
				if (end) {
					loadPauses.noteEnd();
				}
			},
		},
		{sync: syncOutput},
	]);

	/** The recorder comes first, since it has to be done starting before a breakpoint is set: see `Recording.start`. */
	async function startFeatures(): Promise<void> {
		if (preferences.records) {
			await observers.sync();
		}

		await features.sync();
	}

	async function prepare(stopsAtEntry: boolean): Promise<void> {
		const hasEntry = stopsAtEntry && (main !== undefined || identity.isUnstarted === true);
		if (hasEntry) {
			stepper.runToEntry(main);
		}

		await Promise.all([
			client.send('Debugger.enable', {maxScriptsCacheSize: scriptCacheSize}),
			helper.install(),
			loadPauses.setScope('breakpoints'),
			startFeatures(),
			features.syncCatches(),
		]);
		hasStarted = true;
		if (hasEntry) {
			// This comes last. V8 would pause before the code of a request too, and that can deadlock Node.
			await loadPauses.setScope('all');
			return;
		}

		await Promise.all([tuneOptimiser(), sorter.runByStepsIfNeeded()]);
	}

	const mover = new Mover(client, loadPauses, notify);
	const thread = new Thread(identity, status, access, {
		sorter, stepper, mover, observers, features, notify,
	});
	return {thread, prepare};
}
