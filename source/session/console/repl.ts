// The REPL's program has nothing to run between inputs. It then counts as at rest, though its timers go on.
import {bridgeName, replEnd} from '../../agent/protocol.js';
import {within} from '../../support/async.js';
import type {Session} from '../session.js';
import {typed} from '../values/evaluator.js';

/** An event loop that takes longer than this to turn is held by the user's code. */
const turnPatience = 300;

/** Resolves when the program's event loop has turned. */
async function turned({run: {current}}: Session): Promise<true> {
	await current!.helper.bridge(undefined);
	await current!.evaluator.settle(`${bridgeName}.start({}, () => [])`);
	return true;
}

export function restBetweenInputs(session: Session): void {
	const {evaluations} = session.console;
	const isFree = (): boolean => session.state.kind === 'running' && session.state.activity === 'free' && !evaluations.hasBackground;
	let wasEvaluating = false;
	evaluations.changed.subscribe(() => {
		if (wasEvaluating !== evaluations.hasBackground && session.state.kind === 'running') {
			session.run.setActivity(evaluations.hasBackground ? 'evaluating' : 'unbidden');
		}

		wasEvaluating = evaluations.hasBackground;
	});
	// After a stop that a timer ran into, there is no input whose end would tell.
	session.events.subscribe(event => {
		if (event.type === 'state' && isFree()) {
			turned(session).then(() => {
				if (isFree()) {
					session.run.setActivity('unbidden');
				}
			}).catch(() => undefined);
		}
	});
}

/** Code that an input left running is out of an interrupt's reach, but can be paused. */
export async function pauseIfStuck(session: Session): Promise<void> {
	if (session.state.kind === 'running' && !await within(turnPatience, turned(session))) {
		await session.pause();
	}
}

/** Lets the program end once its timers and servers have. */
export async function endRepl(session: Session): Promise<void> {
	await turned(session);
	const {run} = session;
	run.setActivity('evaluating');
	await run.current!.evaluator.run(`process.emit(${JSON.stringify(replEnd)}), void setImmediate(Object)`, undefined, typed);
}
