import type {Protocol} from 'devtools-protocol';
import {bridgeName} from '../../agent/protocol.js';
import {ProtocolError, type InspectorClient} from '../../inspector/client.js';
import {
	isSurelyUninitialized, sightAt, translate, type Spot,
} from '../../sources/names.js';
import type {Scripts} from '../../sources/scripts.js';
import {parseExpression, sureNames} from '../../sources/syntax.js';
import {isBeforeSuper} from '../../sources/variables/before-super.js';
import {whyUnavailable, type RewriteOptions} from '../../sources/variables/rewrite.js';
import {viewAt, type View} from '../../sources/variables/view.js';
import {UserError} from '../../support/errors.js';
import type {Activation} from '../engine/frames.js';
import type {CallFrame} from '../engine/pause.js';
import {Handle, type HelperClient} from '../engine/helper.js';
import {Borrowing} from './shells.js';

export type Limits = {
	/**
	Milliseconds. The thread reads no message until the evaluation is over, so without this it needs a guard of its own.
	*/
	timeout?: number;
	/** Refuses code that would change anything. */
	pure: boolean;
	/** Whether it is known to have no loop and no call of the user's. */
	isBrief?: boolean;
};

/** The frame to evaluate in, if any. */
type Setting = Pick<Activation, 'point' | 'callFrame' | 'shells' | 'enclose' | 'past'> | undefined;

export const typed = {timeout: 3000, pure: false} satisfies Limits;
export const automatic: Limits = {timeout: 250, pure: true};

const objectGroup = 'tdbg';

/** The user's code threw. */
export class ThrownError extends UserError {
	constructor(message: string, readonly trace: () => Promise<string[]>) {
		super(message);
	}
}

/** Code that must change nothing was refused. */
export class SideEffectError extends UserError {}

export function overtime(milliseconds: number): UserError {
	return new UserError(`Interrupted: it was still running after ${milliseconds / 1000} s.`);
}

/** `overrun` is the time limit, if that has passed. */
function refusalOf({message}: ProtocolError, overrun: number | undefined): UserError {
	if (!/terminated|Internal error/v.test(message)) {
		return new UserError(message.includes('while paused') ? 'The program is no longer stopped: another inspector client has resumed it.' : message);
	}

	return overrun ? overtime(overrun) : new UserError('The thread is being terminated, and runs no more code. A test runner may do that to a test that takes too long: raise its timeout.');
}

function notInitialized(name: string, line: number): string {
	return `ReferenceError: ${name} is not initialized yet: its declaration at line ${line} has not run.`;
}

function notCaptured(name: string, line: number): string {
	return `ReferenceError: ${name} (line ${line}) is not available here: V8 keeps only the outer variables that a closure captures, once they are initialized. Try "up".`;
}

/**
V8 has missed the compiled name `root`, or found no value in it, while it ran `code`. This tells of it by the name in
the original.
*/
function explainMissing(view: View, root: string, code: string): string | undefined {
	const sightings = view.sight([...view.variables, view.scope.lookUp('this')!]);
	const sighting = sightings.find(({home}) => home?.root === root && code.includes(home.code));
	if (!sighting) {
		return undefined;
	}

	const {variable, isUnready} = sighting;
	const line = view.file.lineOf(variable.at);
	if (isUnready) {
		return notInitialized(variable.name, line);
	}

	const isCompilersDoing = view.isLocal(variable) || variable.isImplicit;
	return isCompilersDoing ? `ReferenceError: ${whyUnavailable(view, sighting)}` : notCaptured(variable.name, line);
}

/** Runs the user's code in a frame, or in the global scope when there is none. */
export class Evaluator {
	readonly borrowing: Borrowing;
	readonly #heldScopes = new WeakMap<CallFrame, Promise<number[]>>();
	#holdsObjects = false;

	/** `pausedFrame` gives the outermost frame while V8 is paused. */
	constructor(private readonly client: InspectorClient, private readonly scripts: Scripts, private readonly helper: HelperClient, private readonly pausedFrame: () => CallFrame | undefined) {
		this.borrowing = new Borrowing(helper, async (code, callFrame) => this.run(code, {callFrame}, typed));
	}

	/** Where a frame is, if it is in a script that the debugger has parsed. */
	spotOf(activation: Setting): Spot | undefined {
		const {scripts} = this;
		const script = activation?.point && scripts.get(activation.point.scriptId);
		if (!script || !scripts.isOwn(script)) {
			return undefined;
		}

		return {
			scripts, script, point: activation.point!, isReturning: activation.callFrame?.returnValue !== undefined,
		};
	}

	/** Whether code must run beside the frame, with copies of its variables, since V8 would spoil the frame itself. */
	isFragile(activation: Setting): boolean {
		const spot = activation?.callFrame?.this.type === 'undefined' ? this.spotOf(activation) : undefined;
		return spot !== undefined && isBeforeSuper(spot.script, spot.point);
	}

	/** From the names of the source to those of the compiled script, for code that is to last beyond this stop. */
	async translate(code: string, activation: Setting): Promise<string> {
		const spot = this.spotOf(activation);
		return spot ? translate(code, spot, {isLasting: true}) : code;
	}

	/** The same for code that is about to run in the frame. */
	async translateForNow(code: string, activation: Setting, options?: Pick<RewriteOptions, 'kept' | 'lent'>): Promise<string> {
		const spot = this.spotOf(activation);
		const borrow: RewriteOptions['borrow'] = async (view, sighting) => this.borrowing.borrow(view, sighting, activation!);
		return spot ? translate(code, spot, {...options, borrow}) : code;
	}

	/** `code` is in the names of the source. Whatever it throws becomes a `UserError`. */
	async evaluate(code: string, activation: Setting, limits: Limits): Promise<Handle> {
		const valueOf = async (text: string): Promise<Handle> => this.run(await this.translateForNow(text, activation), activation, limits);
		await this.checkInitialized(code, activation, valueOf);
		return valueOf(code);
	}

	/**
	Node 20 gives a value for a variable whose declaration has not run, and goes on with that. The console's `own` names
	may hide one.
	*/
	async checkInitialized(
		code: string,
		activation: Setting,
		valueOf: (name: string) => Promise<Handle>,
		own = async (): Promise<string[]> => [],
	): Promise<void> {
		const spot = this.spotOf(activation);
		const explanations = await Promise.all((spot ? sureNames(code) : []).map(async name => {
			const {explanation, isSure} = await this.#whyUnready(name, spot!);
			const hiding = explanation ? await own() : [];
			if (!explanation || hiding.includes(name)) {
				return undefined;
			}

			return isSure || await this.helper.call('headline', await valueOf(name)) === 'undefined' ? explanation : undefined;
		}));
		const first = explanations.find(Boolean);
		if (first) {
			throw new UserError(first);
		}
	}

	/**
	V8 would take an assignment to a variable that it has not kept for one to a new global. `names` are compiled ones.
	*/
	async checkKept(names: string[], activation: Setting): Promise<void> {
		const spot = names.length > 0 && activation?.callFrame ? this.spotOf(activation) : undefined;
		const sight = spot && await sightAt(spot);
		const declared = sight?.bindings(new Set(names)).filter(({name}) => names.includes(name)) ?? [];
		await Promise.all(declared.map(async ({name}) => this.run(`void ${name}`, activation, typed)));
	}

	/** `code` is in the names of the compiled script. If it `isBoxed`, it gives its value in an array of one. */
	async run(code: string, activation: Setting, limits: Limits, isBoxed = false): Promise<Handle> {
		const boxes = !isBoxed && parseExpression(code) !== undefined;
		const {result, exceptionDetails} = await this.#send(boxes ? `[(${code}\n)]` : code, await this.#safe(activation), limits);
		return this.#outcome(new Handle(result, !exceptionDetails && (boxes || isBoxed)), exceptionDetails !== undefined, activation, code);
	}

	/** Calls a function of tdbg's own on objects of the program's. Nothing if it throws, or would change anything. */
	async callPurely(functionDeclaration: string, objects: Handle[]): Promise<Handle | undefined> {
		this.#holdsObjects = true;
		const {result, exceptionDetails} = await this.client.send('Runtime.callFunctionOn', {
			functionDeclaration,
			objectId: objects.find(({remote}) => remote.objectId)!.remote.objectId,
			arguments: objects.map(({argument}) => argument),
			objectGroup,
			silent: true,
			throwOnSideEffect: true,
		});
		return exceptionDetails ? undefined : new Handle(result);
	}

	/** Waits for the promise that global code gives, whose value is in an array of one. */
	async settle(expression: string): Promise<Handle> {
		this.#holdsObjects = true;
		const {result, exceptionDetails} = await this.client.send('Runtime.evaluate', {
			expression, objectGroup, silent: true, disableBreaks: true, awaitPromise: true,
		}).catch((error: unknown) => {
			throw error instanceof ProtocolError ? new UserError(error.message.includes('collected') ? 'The promise can never settle.' : error.message) : error;
		});
		return this.#outcome(new Handle(result, !exceptionDetails), exceptionDetails !== undefined, undefined, expression);
	}

	/** Lets the program collect what evaluations have kept alive. */
	async release(): Promise<void> {
		if (this.#holdsObjects) {
			this.#holdsObjects = false;
			await this.client.send('Runtime.releaseObjectGroup', {objectGroup});
		}
	}

	/** The frame itself, or if it is fragile a stand-in that has copies of its scopes. */
	async #safe(activation: Setting): Promise<Setting> {
		if (!this.isFragile(activation)) {
			return activation;
		}

		const callFrame = activation!.callFrame!;
		const scopes = callFrame.scopeChain.filter(({type}) => type !== 'global').toReversed();
		const slots = this.#heldScopes.get(callFrame)
			?? Promise.all(scopes.map(async ({object}) => this.helper.call('pin', new Handle(object))));
		this.#heldScopes.set(callFrame, slots);
		const [held] = await Promise.all([slots, this.helper.bridge({scopes: this.pausedFrame()?.scopeChain ?? []})]);
		const heads = held.map(slot => `with (${bridgeName}.pinned[${slot}])`).join(' ');
		const body = (code: string): string => parseExpression(code) ? `(${code}\n)` : `eval(${JSON.stringify(code)})`;
		return {point: activation!.point, enclose: code => `(function () { ${heads} return ${body(code)}; })()`};
	}

	/** A box of two holds what was thrown. */
	async #outcome(handle: Handle, isThrown: boolean, activation: Setting, code: string): Promise<Handle> {
		if (isThrown || (handle.boxed && handle.remote.description === 'Array(2)')) {
			throw await this.#failure(handle, activation, code);
		}

		return handle;
	}

	async #failure(thrown: Handle, activation: Setting, code: string): Promise<UserError> {
		const headline = await this.helper.call('failure', thrown);
		if (headline.startsWith('EvalError: Possible side-effect')) {
			return new SideEffectError(`Not run: it may have side effects${activation?.past ? ', and the past cannot be changed. "present" leaves it.' : ''}`);
		}

		const [interruption, limit] = /^Error: Script execution (?:was interrupted|timed out after (\d+)ms)/v.exec(headline) ?? [];
		if (interruption) {
			return limit ? overtime(Number(limit)) : new UserError('Interrupted.');
		}

		const spot = this.spotOf(activation);
		const missing = /^ReferenceError: (?:(\S+) is not defined|Cannot access '(.+)')/v.exec(headline);
		const explanation = spot && missing && await this.#whyMissing(missing[1] ?? missing[2]!, spot, code);
		return new ThrownError(explanation ?? headline, async () => this.helper.call('trace', thrown));
	}

	async #send(expression: string, activation: Setting, {timeout, pure, isBrief}: Limits): Promise<Protocol.Runtime.EvaluateResponse> {
		const options = {
			objectGroup, silent: true, timeout, throwOnSideEffect: pure,
		};
		const start = performance.now() - 1;
		this.#holdsObjects = true;
		try {
			const global = await activation?.past?.enclose(expression) ?? activation?.enclose?.(expression) ?? expression;
			// In a pause, V8 lets an evaluation be ended only if it is on a frame. `eval` hides that frame's names, but
			// counts as a side effect.
			const frame = activation?.callFrame ?? (activation && !isBrief ? this.pausedFrame() : undefined);
			const onFrame = activation?.callFrame ?? pure ? global : `(0, eval)(${JSON.stringify(global)})`;
			return await (frame
				? this.client.send('Debugger.evaluateOnCallFrame', {...options, expression: onFrame, callFrameId: frame.callFrameId})
				: this.client.send('Runtime.evaluate', {...options, expression: global, disableBreaks: true}));
		} catch (error) {
			throw error instanceof ProtocolError ? refusalOf(error, timeout && performance.now() - start >= timeout ? timeout : undefined) : error;
		}
	}

	async #whyUnready(name: string, spot: Spot): Promise<{explanation: string | undefined; isSure: boolean}> {
		const view = await viewAt(spot);
		if (!view) {
			const {script, point} = spot;
			const offset = script.offsetOf(point);
			const declaration = script.outline.declarationsAt(offset, other => other.name === name).get(name);
			return {
				explanation: await this.#explain(name, spot, false),
				isSure: !script.map && declaration !== undefined && isSurelyUninitialized(script, declaration, offset),
			};
		}

		const variable = view.scope.lookUp(name);
		const isUnready = variable !== undefined && view.sight([variable])[0]!.isUnready;
		return {explanation: isUnready ? notInitialized(name, view.file.lineOf(variable.at)) : undefined, isSure: true};
	}

	async #whyMissing(name: string, spot: Spot, code: string): Promise<string | undefined> {
		const view = await viewAt(spot);
		return view ? explainMissing(view, name, code) : this.#explain(name, spot, true);
	}

	/** Why a name that the script declares has no value here. */
	async #explain(name: string, spot: Spot, isMissing: boolean): Promise<string | undefined> {
		const {script, point} = spot;
		const sight = await sightAt(spot);
		const bindings = sight.bindings(new Set([name]));
		const binding = bindings.findLast(candidate => candidate.original === name) ?? bindings.find(candidate => candidate.name === name);
		if (!binding) {
			return undefined;
		}

		const {line} = script.locate(script.pointAt(binding.at));
		if (script.outline.isUninitialized(binding, script.offsetOf(point))) {
			return notInitialized(binding.original, line);
		}

		return isMissing ? notCaptured(binding.original, line) : undefined;
	}
}
