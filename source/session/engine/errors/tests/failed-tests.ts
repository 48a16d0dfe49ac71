import type {Protocol} from 'devtools-protocol';
import type {TestFailure} from '../../../../agent/protocol-tests.js';
import {bridgeName} from '../../../../agent/protocol.js';
import {loggedAs} from '../../../../support/log.js';
import type {Catches} from '../../../intent/catches.js';
import type {ThreadAccess} from '../../../values/thread-access.js';
import type {ThreadStop} from '../../activation.js';
import {activationsOf} from '../../frames.js';
import {Handle} from '../../helper.js';
import {functionKey, pointKey, type Pause} from '../../pause.js';
import {packFrames} from '../kept-frames.js';
import {failureFrames, type FailurePast} from './failure-frames.js';
import {NodeModules} from './node-modules.js';
import {RunnerTraps} from './runner-traps.js';
import type {Hook, VerdictHook} from './runners.js';
import {testStopsOf, type TestStops} from './test-stops.js';

export type FailedTestsHost = {
	notify: (text: string) => void;
	past: FailurePast;
	/** A runner has been found in the thread. */
	foundRunner: () => Promise<void>;
	throttle: () => {changes: number; isBackingOff: boolean};
	/** Has V8 pause at every throw again. */
	endBackOff: () => Promise<void>;
};

const keptFrames = 50;
/** How often between two stops an assertion may end the throttle's back-off. A test may catch thousands. */
const mostWakings = 25;

/**
Stops a thread once for each test that fails in it.

No error's class says whether it fails a test: it may be expected, caught, or one try of many. So the frames of each
throw through the user's code are kept, and the stop comes when the runner gives its *verdict*, which is before it runs
any hook. runners.ts has those places.
*/
export class FailedTests {
	readonly #nodeModules: NodeModules;
	readonly #traps: RunnerTraps;
	readonly #stops: TestStops;
	#stoppedAt: number | undefined;
	#wakings = 0;

	constructor(
		private readonly access: ThreadAccess,
		private readonly catches: Catches,
		private readonly host: FailedTestsHost,
	) {
		this.#nodeModules = new NodeModules(access.client);
		this.#traps = new RunnerTraps(access, this.#nodeModules, host.foundRunner);
		this.#stops = testStopsOf(catches);
		void access.client.closed.then(() => {
			this.#stops.end(this);
		});
	}

	/** Whether a runner in this thread is to stop it at failed tests. */
	get isActive(): boolean {
		return this.catches.stopsAtFailedTests && this.#traps.hasRunner;
	}

	async sync(): Promise<void> {
		if (this.catches.stopsAtFailedTests) {
			await this.#traps.start();
		}
	}

	/** For a pause at a throw or a rejection. */
	async keepThrow(pause: Pause): Promise<void> {
		await this.#traps.settle(pause);
		const own = this.isActive ? pause.frames.filter(frame => pause.ownershipOf(frame) === 'own') : [];
		if (own.length === 0) {
			return;
		}

		const {helper, scripts} = this.access;
		const where = {
			place: pointKey(own[0]!.location),
			outermost: functionKey(own.at(-1)!),
			changes: this.host.throttle().changes,
		};
		// These are two requests because the error and the frames may belong to different contexts.
		const error = new Handle(pause.event.data as Handle['remote']);
		if (await helper.call('beginTestThrow', where, error).catch(loggedAs('noting a throw in a test'))) {
			const {text, objects} = packFrames(activationsOf(pause, scripts, keptFrames), {onlyOwn: true});
			await helper.call('keepTestFrames', text, ...objects).catch(loggedAs('keeping the frames of a test'));
		}
	}

	/** The user has a stop at this throw, by a catch of their own. */
	async noteShown(error: Handle): Promise<void> {
		if (this.isActive) {
			await this.access.helper.call('markErrorShown', error);
		}
	}

	/** For any other pause. Gives a stop if it is at a verdict. */
	async stopAt(pause: Pause): Promise<ThreadStop | undefined> {
		const hook = this.#traps.hookAt(pause);
		if (!hook || hook === 'node:test') {
			return undefined;
		}

		if (hook.kind === 'patience') {
			await this.#excuseStops(pause, hook);
		} else if (hook.kind === 'assertion') {
			this.#wakings++;
			await this.host.endBackOff();
		} else if (hook.kind === 'verdict' && this.catches.stopsAtFailedTests) {
			return this.#stopFor(pause, hook);
		}

		return undefined;
	}

	/** While throws pass unseen, a failing assertion ends that just before its own. */
	async leavePause(pause: Pause): Promise<void> {
		await this.#traps.settle(pause);
		const isWanted = this.isActive && this.host.throttle().isBackingOff && this.#wakings < mostWakings;
		await this.#traps.trapAssertions(isWanted);
	}

	/** The time of the stop is given back to the thread's timers, so that other tests do not time out by it. */
	async leaveStop(): Promise<void> {
		if (this.#stoppedAt === undefined) {
			return;
		}

		const duration = performance.now() - this.#stoppedAt;
		this.#stoppedAt = undefined;
		this.#wakings = 0;
		this.#stops.end(this);
		const postponing = this.#nodeModules.postponeTimers(duration);
		await Promise.all([postponing, this.access.helper.call('endTestStop', duration)]);
	}

	async #stopFor(pause: Pause, {verdict, callers}: VerdictHook): Promise<ThreadStop | undefined> {
		const {access, access: {helper}, host} = this;
		const startedAt = performance.now();
		const failure = await this.#takeVerdict(pause, verdict);
		if (!failure) {
			return undefined;
		}

		await Promise.all([helper.bridge(), helper.bridge(pause.top), helper.bridge(pause.frames.at(-1))]);
		const frames = await failureFrames(failure, {pause, callers}, access, host.past);
		const {wasTold} = await helper.call('settleVerdict', frames !== undefined);
		if (!frames) {
			if (!wasTold) {
				const subject = failure.title ? `"${failure.title}" failed` : 'A test failed';
				host.notify(`${subject} at no line of yours, so there is no stop: ${failure.message.split('\n')[0]}`);
			}

			return undefined;
		}

		this.#stoppedAt = startedAt;
		this.#stops.begin(this);
		const {activations, caveat, moment} = frames;
		const error = await this.#evaluate(pause, `${bridgeName}.failure.names.$error`);
		const asserted = error && await helper.call('compareAsserted', new Handle(error))
			.catch(loggedAs('reading an assertion'));
		const test = {title: failure.title, caveat, moment};
		return {
			reason: {
				kind: 'exception', error: failure.message, asserted, test,
			},
			activations,
			error,
		};
	}

	async #takeVerdict(pause: Pause, code: string): Promise<TestFailure | undefined> {
		const verdict = await this.#evaluate(pause, `({...${code}, global: globalThis})`);
		if (!verdict) {
			this.host.notify('A test has failed, but tdbg cannot read its runner\'s verdict, so there is no stop.');
			return undefined;
		}

		return this.access.helper.call('takeVerdict', this.host.throttle().changes, new Handle(verdict));
	}

	/** A runner's timeout for other threads begins again if one of them has stood at a failed test meanwhile. */
	async #excuseStops(pause: Pause, {period, excuse}: Hook & {kind: 'patience'}): Promise<void> {
		const milliseconds = await this.#evaluate(pause, period);
		if (this.#stops.wasAnyWithin(Number(milliseconds?.value))) {
			await this.#evaluate(pause, excuse);
		}
	}

	/** Runs code in the runner's frame. Nothing if it throws. */
	async #evaluate({top}: Pause, expression: string): Promise<Protocol.Runtime.RemoteObject | undefined> {
		const {result, exceptionDetails} = await this.access.client.send('Debugger.evaluateOnCallFrame', {
			callFrameId: top.callFrameId, expression, objectGroup: 'backtrace', silent: true,
		});
		return exceptionDetails ? undefined : result;
	}
}
