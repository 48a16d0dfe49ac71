import type {Protocol} from 'devtools-protocol';
import type {AdditionKind} from './additions.js';

type Fields = Record<string, unknown>;

export type Send = (method: string, parameters?: Fields) => void;

/** What matters here of one of V8's pauses. */
export type PauseFacts = {
	/** Its place in the plain code, with the depth of the stack. Equal keys mean that the user would see no move. */
	key: string | undefined;
	event: Protocol.Debugger.PausedEvent;
	/** The kind of addition that the top frame is in, if it is in one. */
	kind?: AdditionKind;
	/** Whether that addition is a statement of its own. */
	isWhole?: boolean;
	/** Whether the recorder's own code is near the top of the stack. */
	isInRecorder: boolean;
	/** The kind of addition that the innermost recorded frame is in. */
	callerKind?: AdditionKind;
};

/** What has happened in the pauses that were skipped since the debugger last heard of one. */
type Skipped = {
	/** The breakpoints that they hit. The next pause that is shown reports them. */
	hits: string[];
	/** Whether the last was in a probe, so that the code which the probe stands before comes next. */
	isAfterProbe: boolean;
	/** Whether one was in an added statement, which means that a new statement of the user's has begun. */
	hasBegunStatement: boolean;
};

/** Pauses for these reasons are shown wherever they are. */
const alwaysShown = new Set(['exception', 'promiseRejection', 'instrumentation']);

/**
Takes the program past the pauses in code that the recording has added. It steps on by requests that the debugger never
hears of, until V8 pauses in the user's own code.
*/
export class ProbeSkipper {
	/** The step that takes the debugger's last request further. */
	#step: {method: string; parameters?: Fields} = {method: 'Debugger.stepOver'};
	/** The key of the pause that the debugger's step began at. */
	#stepStart: string | undefined;
	#skipped: Skipped | undefined;
	#wasInRecorder = false;

	constructor(private readonly send: Send) {}

	/** Whether the program runs by a step of this class's, and not by the debugger's own request. */
	get isSkipping(): boolean {
		return this.#skipped !== undefined;
	}

	/** Whether a pause in the recorder has been skipped since the last call. */
	takeWasInRecorder(): boolean {
		const was = this.#wasInRecorder;
		this.#wasInRecorder = false;
		return was;
	}

	/** Notes that the debugger lets the program go, by a step or by `Debugger.resume`. */
	noteRequest(method: string, stepParameters: Fields | undefined): void {
		if (method === 'Debugger.resume') {
			this.#stepStart = undefined;
		}

		// A step out or a resume has done its work at the first pause, and only the probe is left to be stepped over.
		const next = method === 'Debugger.stepInto' ? method : 'Debugger.stepOver';
		this.#step = {method: next, parameters: stepParameters};
	}

	/** Steps on if the pause is in added code. For any other, gives the breakpoints that were hit on the way to it. */
	judge(pause: PauseFacts): {isSkipped: true} | {isSkipped: false; hits: string[]} {
		const earlierHits = this.#skipped?.hits ?? [];
		const hits = [...new Set([...earlierHits, ...pause.event.hitBreakpoints ?? []])];
		if (this.#mustSkip(pause, hits.length > 0)) {
			this.#skip(pause, hits);
			return {isSkipped: true};
		}

		this.#skipped = undefined;
		this.#stepStart = pause.key;
		return {isSkipped: false, hits};
	}

	#mustSkip(pause: PauseFacts, hasHit: boolean): boolean {
		const {key, kind, event: {reason, callFrames: [top]}} = pause;
		if (!top || alwaysShown.has(reason)) {
			return false;
		}

		if (isInAddedCall(pause)) {
			return true;
		}

		// The end of a `return` is the user's place, even if what is wrapped around the value has taken it.
		if (top.returnValue) {
			return false;
		}

		// An opener at the start of a statement has taken that statement's place to stop.
		const isStatementStart = kind === 'opener' && (hasHit || this.#skipped?.isAfterProbe === true);
		// A probe in the middle of a statement makes V8 stop at one place twice: before it, and after.
		const isRepeat = key === this.#stepStart && this.#skipped?.hasBegunStatement === false && !hasHit;
		return isRepeat || (kind !== undefined && !isStatementStart);
	}

	#skip(pause: PauseFacts, hits: string[]): void {
		const isInCall = isInAddedCall(pause);
		const isAtProbe = pause.kind === 'probe';
		this.#wasInRecorder ||= pause.isInRecorder;
		this.#skipped = {
			hits,
			isAfterProbe: isAtProbe || (isInCall && pause.callerKind === 'probe'),
			hasBegunStatement: pause.isWhole === true || this.#skipped?.hasBegunStatement === true,
		};
		if (isInCall) {
			this.send('Debugger.stepOut');
		} else {
			// A probe calls nothing of the user's. An opener or a closer may be at a call that a step must enter.
			this.send(isAtProbe ? 'Debugger.stepOver' : this.#step.method, this.#step.parameters);
		}
	}
}

/** Whether the pause is inside a function that a probe has called: the recorder's, or the one added to each file. */
function isInAddedCall({isInRecorder, event}: PauseFacts): boolean {
	return isInRecorder || event.callFrames[0]?.functionName === 'tdbg$top';
}
