// The REPL's program has nothing to run between inputs. It then counts as at rest, though its timers go on.
import {bridgeName, replEnd} from '../../agent/protocol.js';
import {within} from '../../support/async.js';
import {loggedAs} from '../../support/log.js';
import type {Evaluations} from '../console/evaluations.js';
import {isDoing} from '../model.js';
import type {SessionState} from '../state.js';
import {askedLimits} from '../values/limits.js';
import type {Launcher} from './launcher.js';

/** An event loop that takes longer than this to turn is kept busy by the user's code. */
const turnPatience = 300;

/** Resolves when the program's event loop has turned. */
async function loopHasTurned(launcher: Launcher): Promise<true> {
	const {helper, evaluator} = launcher.thread.access;
	await helper.bridge();
	await evaluator.settle(`${bridgeName}.start({}, () => [])`);
	return true;
}

/** Shows the REPL as evaluating while an input runs, and as at rest otherwise. */
export function restBetweenInputs(launcher: Launcher, state: SessionState, evaluations: Evaluations): void {
	let wasEvaluating = false;
	evaluations.changed.subscribe(() => {
		if (wasEvaluating !== evaluations.hasBackground && state.now.kind === 'running') {
			launcher.run.setActivity(evaluations.hasBackground ? 'evaluating' : 'unbidden');
		}

		wasEvaluating = evaluations.hasBackground;
	});

	// After a stop in a timer, there is no input whose end would show that the program is at rest again.
	const runsWithNoInput = (): boolean => isDoing(state.now, 'free') && !evaluations.hasBackground;
	const restAfterTurn = async (): Promise<void> => {
		await loopHasTurned(launcher);
		if (runsWithNoInput()) {
			launcher.run.setActivity('unbidden');
		}
	};

	state.events.subscribe(event => {
		if (event.type === 'state' && runsWithNoInput()) {
			restAfterTurn().catch(loggedAs('waiting for the REPL to come to rest'));
		}
	});
}

/** Code that an input left running is out of an interrupt's reach, but can be paused. */
export async function pauseIfStuck(launcher: Launcher, state: SessionState): Promise<void> {
	const isRunning = (): boolean => state.now.kind === 'running';
	if (isRunning() && !await within(turnPatience, loopHasTurned(launcher)) && isRunning()) {
		await launcher.run.pause();
	}
}

/** Lets the program end once its timers and servers have. */
export async function endRepl(launcher: Launcher): Promise<void> {
	await loopHasTurned(launcher);
	launcher.run.setActivity('evaluating');
	const code = `process.emit(${JSON.stringify(replEnd)}), void setImmediate(Object)`;
	await launcher.thread.access.evaluator.run(code, undefined, askedLimits);
}
