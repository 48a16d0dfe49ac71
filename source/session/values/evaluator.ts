import type {Protocol} from 'devtools-protocol';
import {ProtocolError, type InspectorClient} from '../../inspector/client.js';
import {bindingsAt, translate, type Spot} from '../../sources/names.js';
import {isUninitialized} from '../../sources/outline.js';
import type {Scripts} from '../../sources/scripts.js';
import {parseExpression, programFault} from '../../sources/syntax.js';
import {UserError} from '../../support/errors.js';
import type {Activation} from '../frames.js';
import {Handle, type HelperClient} from '../helper.js';

export type Limits = {
	/** Milliseconds. Nothing else can end an evaluation: the thread reads no message until it is over. */
	timeout: number;
	/** Refuses code that would change anything. */
	pure: boolean;
};

/** The frame to evaluate in, if any. */
type Setting = Pick<Activation, 'point' | 'callFrame' | 'enclose'> | undefined;

export const typed: Limits = {timeout: 3000, pure: false};
export const automatic: Limits = {timeout: 250, pure: true};

const objectGroup = 'tdbg';

/** Runs the user's code in a frame, or in the global scope when there is none. */
export class Evaluator {
	#holdsObjects = false;

	constructor(private readonly client: InspectorClient, private readonly scripts: Scripts, private readonly helper: HelperClient) {}

	/** Where a frame is, if it is in a script that the debugger has parsed. */
	spotOf(activation: Setting): Spot | undefined {
		const {scripts} = this;
		const script = activation?.point && scripts.get(activation.point.scriptId);
		return script && scripts.isOwn(script) ? {scripts, script, point: activation.point!} : undefined;
	}

	/** `code` is in the names of the source. Whatever it throws becomes a `UserError`. */
	async evaluate(code: string, activation: Setting, limits: Limits): Promise<Handle> {
		const spot = this.spotOf(activation);
		const handle = await this.run(spot ? await translate(code, spot) : code, activation, limits);
		const explanation = spot && /^[\w$]+$/v.test(code) && await this.#explain(code, spot, false);
		if (explanation && await this.helper.call('headline', handle) === 'undefined') {
			throw new UserError(explanation);
		}

		return handle;
	}

	/** `code` is in the names of the compiled script. */
	async run(code: string, activation: Setting, limits: Limits): Promise<Handle> {
		const boxed = parseExpression(code) !== undefined;
		const {result, exceptionDetails} = await this.#send(boxed ? `[(${code}\n)]` : code, activation, limits);
		if (!exceptionDetails) {
			return new Handle(result, boxed);
		}

		const headline = await this.helper.call('headline', new Handle(result));
		if (limits.pure && headline.startsWith('EvalError: Possible side-effect')) {
			throw new UserError('Not run: it may have side effects');
		}

		if (/^SyntaxError|await is not defined/v.test(headline) && /\bawait\b/v.test(code) && !programFault(code)) {
			throw new UserError('An evaluation cannot await. Show the promise itself: a settled one has its value.');
		}

		const spot = this.spotOf(activation);
		const missing = /^ReferenceError: (?:(\S+) is not defined|Cannot access '(.+)')/v.exec(headline);
		const explanation = spot && missing && await this.#explain(missing[1] ?? missing[2]!, spot, true);
		throw new UserError(explanation ?? (result.subtype === 'error' ? headline : `Uncaught ${headline}`));
	}

	/** Lets the program collect what evaluations have kept alive. */
	async release(): Promise<void> {
		if (this.#holdsObjects) {
			this.#holdsObjects = false;
			await this.client.send('Runtime.releaseObjectGroup', {objectGroup});
		}
	}

	async #send(expression: string, activation: Setting, {timeout, pure}: Limits): Promise<Protocol.Runtime.EvaluateResponse> {
		const options = {
			objectGroup, silent: true, timeout, throwOnSideEffect: pure,
		};
		const start = performance.now() - 1;
		this.#holdsObjects = true;
		try {
			return await (activation?.callFrame
				? this.client.send('Debugger.evaluateOnCallFrame', {...options, expression, callFrameId: activation.callFrame.callFrameId})
				: this.client.send('Runtime.evaluate', {...options, expression: activation?.enclose?.(expression) ?? expression, disableBreaks: true}));
		} catch (error) {
			if (error instanceof ProtocolError) {
				const cause = performance.now() - start < timeout ? 'The thread is being terminated, and runs no more code.' : `Interrupted: it was still running after ${timeout / 1000} s.`;
				throw new UserError(/terminated|Internal error/v.test(error.message) ? cause : error.message);
			}

			throw error;
		}
	}

	/** Why a name that the source declares has no value here. */
	async #explain(name: string, spot: Spot, isMissing: boolean): Promise<string | undefined> {
		const {script, point} = spot;
		const bindings = await bindingsAt(spot);
		const binding = bindings.findLast(candidate => candidate.original === name) ?? bindings.find(candidate => candidate.name === name);
		if (!binding) {
			return undefined;
		}

		const {line} = script.locate(script.pointAt(binding.at));
		if (isUninitialized(script.outline, binding, script.offsetOf(point))) {
			return `ReferenceError: ${binding.original} is not initialized yet: its declaration at line ${line} has not run.`;
		}

		return isMissing
			? `ReferenceError: ${binding.original} (line ${line}) is not available here: V8 keeps only the outer variables that a closure captures, once they are initialized. Try "up".`
			: undefined;
	}
}
