import type {Protocol} from 'devtools-protocol';
import {bridgeName} from '../../agent/protocol.js';
import {ProtocolError, type InspectorClient} from '../../inspector/client.js';
import {visibleNamesAt, translate, type ScriptPoint} from '../../sources/names.js';
import type {Scripts} from '../../sources/scripts.js';
import {parseExpression, sureNames} from '../../sources/input-syntax.js';
import type {RewriteOptions} from '../../sources/variables/rewrite.js';
import {UserError} from '../../support/errors.js';
import {asItIs, type Activation} from '../engine/activation.js';
import {Handle, type HelperClient} from '../engine/helper.js';
import type {CallFrame} from '../engine/pause.js';
import {EvaluationError, ThrownError, type EvaluationProblem} from '../model.js';
import {Borrowing} from './borrowing.js';
import {FragileFrames} from './fragile-frames.js';
import {
	askedLimits, overtime, SideEffectError, type Limits,
} from './limits.js';
import {findUninitialized, whyMissing} from './missing-names.js';

/** The frame to run code in. Without one, it runs in the global scope. */
type Where = Pick<Activation, 'point' | 'callFrames' | 'enclose' | 'audit'> | undefined;

/** The objects that evaluations give are kept in this group until the stop is left. */
const objectGroup = 'tdbg';

/** Words for V8's refusal to evaluate. `passedLimit` is the time limit, if that is over. */
function refusalOf({message}: ProtocolError, passedLimit: number | undefined): UserError {
	if (!/terminated|Internal error/v.test(message)) {
		const resumed = 'The program is no longer stopped: another inspector client has resumed it.';
		return new UserError(message.includes('while paused') ? resumed : message);
	}

	if (passedLimit) {
		return overtime(passedLimit);
	}

	return new UserError('The thread is being terminated, and runs no more code. '
		+ 'A test runner may do that to a test that takes too long: raise its timeout.');
}

function problemOf(headline: string): EvaluationProblem {
	if (headline.endsWith(' is not defined')) {
		return 'undeclared';
	}

	// A getter of the program's own may say so too, of something that is set up later.
	if (headline.includes('not initialized')) {
		return 'uninitialized';
	}

	return headline.startsWith('TypeError') ? 'type-error' : 'other';
}

/**
Runs code in one thread, in a frame or in the global scope.

A value comes back *boxed*, in an array of one, which keeps a huge string off the wire. Wrapped console input gives
what it threw in an array of two.
*/
export class Evaluator {
	readonly borrowing: Borrowing;
	readonly fragileFrames: FragileFrames;
	/** For a fragile frame: the indexes at which the helper has pinned its `this`, and copies of its scopes. */
	readonly #pinnedScopes = new WeakMap<CallFrame, Promise<number[]>>();
	#hasObjectsToRelease = false;

	/** `outermostFrame` gives a frame only while V8 is paused. */
	constructor(
		private readonly client: InspectorClient,
		private readonly scripts: Scripts,
		private readonly helper: HelperClient,
		private readonly outermostFrame: () => CallFrame | undefined,
	) {
		this.fragileFrames = new FragileFrames(client, scripts);
		this.borrowing = new Borrowing(helper, async (code, frame) => this.runOnFrame(code, frame, askedLimits));
	}

	/** Where a frame is, if it is in one of the user's scripts. Only those are parsed. */
	scriptPointOf(where: Where): ScriptPoint | undefined {
		if (!where?.point) {
			return undefined;
		}

		const {scripts} = this;
		const {point, callFrames: [callFrame]} = where;
		const script = scripts.get(point.scriptId);
		const place = {
			scripts, script, point, isReturning: callFrame?.returnValue !== undefined,
		};
		return scripts.isOwn(script) ? place : undefined;
	}

	/** From the names of the source to those of the compiled script, for code that is to last beyond this stop. */
	async translate(code: string, where: Where): Promise<string> {
		const place = this.scriptPointOf(where);
		return place ? translate(code, place, {isLasting: true}) : code;
	}

	/** The same for code that is about to run in the frame. */
	async translateForNow(code: string, where: Where, names?: Pick<RewriteOptions, 'kept' | 'lent'>): Promise<string> {
		const place = this.scriptPointOf(where);
		const borrow: RewriteOptions['borrow'] = async (view, located) =>
			this.borrowing.borrow(view, located, where!.callFrames);
		return place ? translate(code, place, {...names, borrow}) : code;
	}

	/** Runs code that is in the names of the source. Whatever it throws becomes a `UserError`. */
	async evaluate(code: string, where: Where, limits: Limits): Promise<Handle> {
		const valueOf = async (text: string): Promise<Handle> =>
			this.run(await this.translateForNow(text, where), where, limits);
		await this.checkInitialized(code, where, valueOf);
		return valueOf(code);
	}

	/** Whether a condition in the names of the source is true. It throws as `evaluate` does. */
	async isMet(condition: string, where: Where, limits: Limits): Promise<boolean> {
		const result = await this.evaluate(`!!(${condition}\n)`, where, limits);
		const text = await this.helper.call('headline', result);
		if (text !== 'true' && text !== 'false') {
			throw new UserError('It needs a value that is not recorded.');
		}

		return text === 'true';
	}

	/**
	Throws if the code reads a variable whose declaration has not run. Node 20 would give a value for it, and go on.
	`hidingNames` gives the console's own names, which hide the frame's.
	*/
	async checkInitialized(
		code: string,
		where: Where,
		valueOf: (name: string) => Promise<Handle>,
		hidingNames = async (): Promise<string[]> => [],
	): Promise<void> {
		const place = this.scriptPointOf(where);
		if (!place) {
			return;
		}

		const explanations = await Promise.all(sureNames(code).map(async name => {
			const found = await findUninitialized(name, place);
			const hiding = found ? await hidingNames() : [];
			if (!found || hiding.includes(name)) {
				return undefined;
			}

			const isSo = found.isSure || await this.helper.call('headline', await valueOf(name)) === 'undefined';
			return isSo ? found.explanation : undefined;
		}));
		const first = explanations.find(Boolean);
		if (first) {
			throw new EvaluationError(first.message, first.problem);
		}
	}

	/**
	Throws if the script declares one of these compiled names, and V8 has dropped the variable. An assignment to it
	would silently make a global.
	*/
	async checkAssignable(names: string[], where: Where): Promise<void> {
		const place = names.length > 0 && where?.callFrames[0] ? this.scriptPointOf(where) : undefined;
		if (place) {
			const visible = await visibleNamesAt(place);
			const declared = visible.bindings(new Set(names)).filter(({name}) => names.includes(name));
			await Promise.all(declared.map(async ({name}) => this.run(`void ${name}`, where, askedLimits)));
		}
	}

	/** Runs code that is in the names of the compiled script. With `isBoxed`, the code boxes its own value. */
	async run(code: string, where: Where, limits: Limits, isBoxed = false): Promise<Handle> {
		const needsBox = !isBoxed && parseExpression(code) !== undefined;
		const expression = needsBox ? `[(${code}\n)]` : code;
		const isFragile = await this.fragileFrames.of(where?.callFrames[0]);
		const safePlace = isFragile ? await this.#copyOfFrame(where!) : where;
		const {result, exceptionDetails} = await this.#send(expression, safePlace, limits);
		const handle = new Handle(result, !exceptionDetails && (needsBox || isBoxed));
		return this.#valueOrThrow(handle, exceptionDetails !== undefined, where, code);
	}

	/** Runs compiled code on one of V8's own frames. */
	async runOnFrame(code: string, frame: CallFrame, limits: Limits): Promise<Handle> {
		return this.run(code, {point: undefined, callFrames: [frame], enclose: asItIs}, limits);
	}

	/** Calls a function of tdbg's own on objects of the program's. Nothing if it throws, or would change anything. */
	async callPurely(functionDeclaration: string, objects: Handle[]): Promise<Handle | undefined> {
		this.#hasObjectsToRelease = true;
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

	/** Runs global code that gives a promise of a boxed value, and waits for that. */
	async settle(expression: string): Promise<Handle> {
		this.#hasObjectsToRelease = true;
		const {result, exceptionDetails} = await this.client.send('Runtime.evaluate', {
			expression, objectGroup, silent: true, disableBreaks: true, awaitPromise: true,
		}).catch((error: unknown) => {
			if (error instanceof ProtocolError) {
				const isCollected = error.message.includes('collected');
				throw new UserError(isCollected ? 'The promise can never settle.' : error.message);
			}

			throw error;
		});
		const isThrown = exceptionDetails !== undefined;
		return this.#valueOrThrow(new Handle(result, !isThrown), isThrown, undefined, expression);
	}

	/** Lets the program collect what evaluations have kept alive. */
	async release(): Promise<void> {
		if (this.#hasObjectsToRelease) {
			this.#hasObjectsToRelease = false;
			await this.client.send('Runtime.releaseObjectGroup', {objectGroup});
		}
	}

	/** A stand-in for a frame that must not be touched. Code runs beside it, inside a `with` for each of its scopes. */
	async #copyOfFrame({point, callFrames}: NonNullable<Where>): Promise<Where> {
		const callFrame = callFrames[0]!;
		const scopes = callFrame.scopeChain.filter(({type}) => type !== 'global').toReversed();
		const objects = [callFrame.this, ...scopes.map(({object}) => object)];
		const pinning = this.#pinnedScopes.get(callFrame)
			?? Promise.all(objects.map(async object => this.helper.call('pin', new Handle(object))));
		this.#pinnedScopes.set(callFrame, pinning);
		const [indexes] = await Promise.all([pinning, this.helper.bridge(this.outermostFrame())]);
		const [receiver, ...copies] = indexes.map(index => `${bridgeName}.pinned[${index}]`);
		const heads = copies.map(copy => `with (${copy})`).join(' ');
		return {
			point,
			callFrames: [],
			async enclose(code) {
				const value = parseExpression(code) ? `(${code}\n)` : `eval(${JSON.stringify(code)})`;
				return `(function () { ${heads} return ${value}; }).call(${receiver})`;
			},
		};
	}

	async #send(code: string, where: Where, limits: Limits): Promise<Protocol.Runtime.EvaluateResponse> {
		const {timeout} = limits;
		const start = performance.now() - 1;
		this.#hasObjectsToRelease = true;
		try {
			const enclosed = await where?.enclose(code) ?? code;
			const reply = await this.#request(enclosed, where, limits);
			if (limits.pure && !reply.exceptionDetails) {
				await where?.audit?.(enclosed);
			}

			return reply;
		} catch (error) {
			const isOvertime = timeout && performance.now() - start >= timeout;
			throw error instanceof ProtocolError ? refusalOf(error, isOvertime ? timeout : undefined) : error;
		}
	}

	async #request(expression: string, where: Where, limits: Limits): Promise<Protocol.Runtime.EvaluateResponse> {
		const {timeout, pure, isBrief} = limits;
		const options = {
			expression, objectGroup, silent: true, timeout, throwOnSideEffect: pure,
		};
		const ownFrame = where?.callFrames[0];
		if (ownFrame) {
			return this.client.send('Debugger.evaluateOnCallFrame', {...options, callFrameId: ownFrame.callFrameId});
		}

		// In a pause, V8 can end an evaluation only if it is on a frame. So global code that may run long gets one too.
		const lentFrame = where && !isBrief ? this.outermostFrame() : undefined;
		if (!lentFrame) {
			return this.client.send('Runtime.evaluate', {...options, disableBreaks: true});
		}

		// That frame may be of a `vm` context, which needs a bridge of its own.
		if (expression.includes(bridgeName)) {
			await this.helper.bridge(lentFrame);
		}

		// An indirect `eval` hides the names of that frame, but counts as a side effect.
		return this.client.send('Debugger.evaluateOnCallFrame', {
			...options,
			expression: pure ? expression : `(0, eval)(${JSON.stringify(expression)})`,
			callFrameId: lentFrame.callFrameId,
		});
	}

	async #valueOrThrow(handle: Handle, isThrown: boolean, where: Where, code: string): Promise<Handle> {
		const isBoxedError = handle.boxed && handle.remote.description === 'Array(2)';
		if (isThrown || isBoxedError) {
			throw await this.#errorFor(handle, where, code);
		}

		return handle;
	}

	async #errorFor(thrown: Handle, where: Where, code: string): Promise<UserError> {
		const headline = await this.helper.call('failureHeadline', thrown);
		if (headline.startsWith('EvalError: Possible side-effect')) {
			return new SideEffectError();
		}

		const interruption = /^Error: Script execution (?:was interrupted|timed out after (\d+)ms)/v.exec(headline);
		if (interruption) {
			const [, limit] = interruption;
			return limit ? overtime(Number(limit)) : new UserError('Interrupted.');
		}

		const place = this.scriptPointOf(where);
		const missing = /^ReferenceError: (?:(\S+) is not defined|Cannot access '(.+)')/v.exec(headline);
		const explanation = place && missing && await whyMissing(missing[1] ?? missing[2]!, place, code);
		const {message, problem} = explanation ?? {message: headline, problem: problemOf(headline)};
		return new ThrownError(message, problem, async () => this.helper.call('stackLines', thrown));
	}
}
