import type {InspectorClient} from '../../../inspector/client.js';
import type {Scripts} from '../../../sources/scripts.js';
import type {Preferences} from '../../model.js';
import type {Evaluator} from '../../values/evaluator.js';
import type {HelperClient} from '../helper.js';
import type {ScriptLoadPauses} from '../loading/script-load-pauses.js';
import type {Point} from '../pause.js';
import type {SteppableCode} from './steppable-code.js';
import type {Traps} from './traps.js';
import type {UserCodeTraps} from './user-code-traps.js';

/** What the stepper has to offer. Only it has them all: each motion picks those that it uses. */
export type MotionTools = {
	client: InspectorClient;
	scripts: Scripts;
	helper: HelperClient;
	evaluator: Evaluator;
	loadPauses: ScriptLoadPauses;
	preferences: Readonly<Preferences>;
	/** Whether the user has a breakpoint at the point. */
	hasBreakpoint: (point: Point) => boolean;
	steppable: SteppableCode;
	/** The traps at every way into the user's code. They may outlast a motion. */
	userCodeTraps: UserCodeTraps;
	/** The motion's own traps. The stepper clears them when it ends. */
	traps: Traps;
};
