import {builtIns} from '../../agent/protocol.js';
import type {InspectorClient} from '../../inspector/client.js';
import type {Scripts} from '../../sources/scripts.js';
import {mayInitializeStatics} from '../../sources/static-members.js';
import {isBeforeSuper} from '../../sources/variables/before-super.js';
import type {CallFrame} from '../engine/pause.js';

/**
Why V8 must not evaluate on a frame:
- `before super`: the frame is a constructor's, whose later call of `super()` would then fail;
- `field initializer`: on Node 22 the process would abort, if the class has a static field or block too.
*/
export type Fragility = 'before super' | 'field initializer';

/** Knows the frames that an evaluation would harm. Code runs beside such a frame, on copies of its variables. */
export class FragileFrames {
	#isNode22: Promise<boolean> | undefined;

	constructor(private readonly client: InspectorClient, private readonly scripts: Scripts) {}

	async of(frame: CallFrame | undefined): Promise<Fragility | undefined> {
		if (!frame) {
			return undefined;
		}

		const script = this.scripts.get(frame.location.scriptId);
		if (frame.functionName === '<instance_members_initializer>') {
			const mayAbort = await this.#runsOnNode22() && mayInitializeStatics(script, frame.location);
			return mayAbort ? 'field initializer' : undefined;
		}

		const hasNoReceiver = frame.this.type === 'undefined';
		const isParsed = this.scripts.isOwn(script) && script.text !== undefined;
		return hasNoReceiver && isParsed && isBeforeSuper(script, frame.location) ? 'before super' : undefined;
	}

	async #runsOnNode22(): Promise<boolean> {
		this.#isNode22 ??= this.client.send('Runtime.evaluate', {
			expression: `${builtIns}("process").version`, includeCommandLineAPI: true, silent: true,
		}).then(({result}) => String(result.value).startsWith('v22.'));
		return this.#isNode22;
	}
}
