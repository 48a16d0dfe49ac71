import {builtinModules} from 'node:module';
import path from 'node:path';
import {bridgeName} from '../../agent/protocol.js';
import {replInputName} from '../../sources/paths.js';
import type {Snippet} from '../../sources/snippet.js';
import {endlessRisk, firstPrivateRead} from '../../sources/input-syntax.js';
import {SourceText} from '../../sources/text.js';
import {withoutTypes} from '../../sources/strip-types.js';
import {within} from '../../support/async.js';
import {messageOf, UserError} from '../../support/errors.js';
import type {Program} from '../../target/target.js';
import type {Activation} from '../engine/activation.js';
import type {Handle} from '../engine/helper.js';
import type {Thread} from '../engine/thread.js';
import {checkHasVariables, type Preferences} from '../model.js';
import {lostAssignment} from '../values/borrowing.js';
import {
	askedLimits, NoExpressionError, overtime, SideEffectError, unaskedLimits,
} from '../values/limits.js';
import {LiveValue} from '../values/live-value.js';
import type {EvaluateOptions, Evaluation, PeekOptions} from '../values/value.js';
import type {Evaluations} from './evaluations.js';
import {hidingNames, readInput, type InputPlace} from './input-reader.js';
import {Jobs} from './jobs.js';
import {ConsoleNames} from './names.js';
import {
	lostAssignments, wrapBare, wrapInput, wrapPure,
} from './wrapping.js';

export type InputRunnerHost = {
	program: Program;
	preferences: Readonly<Preferences>;
	evaluations: Evaluations;
	/** Code has run, and may have changed values, written output and declared names. */
	ran: (declared: string[]) => Promise<void>;
};

/** Node's modules that the REPL does not provide: their names mean something else, or they warn when they load. */
const unprovided = new Set(['console', 'process', 'module', 'sys', 'constants', 'domain', 'punycode']);

/** An `await` may wait this many times as long as code may run. */
const awaitFactor = 10;

/** Code runs beside a fragile frame, and so has only copies of its variables. */
async function checkFragile({thread, activation}: InputPlace, snippet: Snippet, assigned: string[]): Promise<void> {
	const {usesThis, hasPrivateNames} = snippet;
	const fragility = await thread.access.evaluator.fragileFrames.of(activation?.callFrames[0]);
	if (fragility === 'before super' && (usesThis || assigned.length > 0)) {
		const cause = usesThis ? 'there is no "this"' : 'V8 cannot change this constructor\'s variables';
		throw new UserError(`Not run: ${cause} until super() has returned.`);
	}

	if (fragility === 'field initializer' && (hasPrivateNames || assigned.length > 0)) {
		const deed = hasPrivateNames ? 'use private names' : 'change variables';
		throw new UserError(`Not run: Node 22 cannot ${deed} from a field's initializer in this class. Try "up".`);
	}
}

/** After an input has run on the stack: passes its assignments on, and throws if V8 has dropped one. */
async function finishAssignments({thread, activation}: InputPlace, snippet: Snippet): Promise<void> {
	const {evaluator, helper} = thread.access;
	const callFrame = activation?.callFrames[0];
	if (!callFrame) {
		return;
	}

	await evaluator.borrowing.giveBack(callFrame);
	if (snippet.assigned.length > 0 && !snippet.hasPrivateNames) {
		const lost = await helper.call('whole', await evaluator.run(lostAssignments(snippet), activation, askedLimits));
		await thread.observers.recording?.noteAssigned(snippet.assigned, activation);
		if (lost) {
			throw new UserError(lostAssignment);
		}
	}
}

/** Runs what the user types, in a frame or in a thread's global scope, with the console's own names in reach. */
export class InputRunner {
	readonly jobs = new Jobs();
	readonly names = new ConsoleNames();
	/** The number of the next input. */
	number = 1;
	/** How many results each thread's helper has been told to keep. */
	readonly #keptResults = new WeakMap<Thread, number>();

	constructor(private readonly host: InputRunnerHost) {}

	async evaluate(
		thread: Thread,
		activation: Activation | undefined,
		code: string,
		options: EvaluateOptions = {},
	): Promise<Evaluation> {
		const place = this.#placeFor(thread, activation, options);
		const snippet = await readInput(code, place, activation !== undefined);
		const isProgramsName = (name: string): boolean =>
			snippet.free.includes(name) && !place.surroundings.variables.has(name);
		const assigned = snippet.assigned.filter(name => isProgramsName(name));
		await checkFragile(place, snippet, assigned);
		await thread.access.evaluator.checkAssignable(assigned, activation);
		await this.#checkInitialized(place, code);
		thread.access.scopes.areStale = true;
		try {
			const captured = activation && this.names.capture(activation, snippet);
			const surroundings = {...place.surroundings, captured};
			const handle = await this.#run({...place, surroundings}, code, snippet, options);
			await finishAssignments(place, snippet);
			return new LiveValue(thread.access, handle).asEvaluation(snippet);
		} catch (error) {
			if (messageOf(error).startsWith('ReferenceError')) {
				checkHasVariables(activation?.frame);
			}

			throw error;
		} finally {
			this.names.note(thread, activation, snippet);
			await this.host.ran(snippet.declared);
		}
	}

	/** Evaluates an expression, unless that would change anything. */
	async peek(
		thread: Thread,
		activation: Activation | undefined,
		code: string,
		options: PeekOptions = {},
	): Promise<LiveValue> {
		const place = this.#placeFor(thread, activation, options);
		const valueOf = async (text: string): Promise<Handle> => {
			await this.#checkInitialized(place, text);
			return this.#runPurely(place, text);
		};

		try {
			return new LiveValue(thread.access, await valueOf(code));
		} catch (error) {
			// V8 takes it for a side effect to read a private field from outside its class, so the helper reads it.
			const read = error instanceof SideEffectError ? firstPrivateRead(code) : undefined;
			const index = read && await thread.access.helper.call('lendField', read.name, await valueOf(read.holder));
			if (!read || index === undefined) {
				throw error;
			}

			return this.peek(thread, activation, `${read.before}${bridgeName}.lent[${index}]${read.after}`, options);
		}
	}

	#placeFor(thread: Thread, activation: Activation | undefined, options: EvaluateOptions & PeekOptions): InputPlace {
		const {file, inWorkspace = true} = options;
		const {script, isRepl} = this.host.program;
		const files = [file, activation?.frame.location.file, script, isRepl ? undefined : thread.identity.file];
		const resolvesFrom = files.find(name => name && path.isAbsolute(name)) ?? path.resolve('console');
		const workspace = inWorkspace ? this.jobs.workspace?.value : undefined;
		const isOfThread = workspace instanceof LiveValue && workspace.access === thread.access;
		const surroundings = {
			...this.names.inThread(thread),
			file: thread.access.scripts.sources.remoteOf(resolvesFrom),
			workspace: isOfThread ? workspace.pinnedAt : undefined,
			shadows: this.names.shadowsIn(activation),
		};
		return {thread, activation, surroundings};
	}

	async #checkInitialized(place: InputPlace, code: string): Promise<void> {
		await place.thread.access.evaluator.checkInitialized(
			withoutTypes(code),
			place.activation,
			async name => this.#runPurely(place, name),
			async () => hidingNames(place),
		);
	}

	async #runPurely(place: InputPlace, code: string): Promise<Handle> {
		const {thread, activation, surroundings} = place;
		const snippet = await readInput(code, place, true);
		if (snippet.form !== 'expression') {
			throw new NoExpressionError();
		}

		await checkFragile(place, snippet, []);
		await this.#provideModules(thread, snippet);
		const wrapped = wrapPure(snippet, surroundings);
		const callFrame = activation?.callFrames[0];
		if (wrapped.includes(bridgeName)) {
			await thread.access.helper.bridge(callFrame);
		}

		const limits = {...unaskedLimits, isBrief: !callFrame && !endlessRisk(code)};
		return thread.access.evaluator.run(wrapped, activation, limits, true);
	}

	/** Milliseconds. By default there is none where somebody can press Ctrl-C, and the relay can act on that. */
	#timeLimitIn({identity}: Thread): number | undefined {
		const {program, preferences: {evaluationLimit, isAttended}} = this.host;
		if (evaluationLimit !== undefined) {
			return evaluationLimit === 0 ? undefined : evaluationLimit;
		}

		return identity.relay && (program.isRepl === true || isAttended) ? undefined : askedLimits.timeout;
	}

	async #run(place: InputPlace, code: string, snippet: Snippet, options: EvaluateOptions): Promise<Handle> {
		const {thread, activation, surroundings} = place;
		const {access: {evaluator, helper, scripts}, identity: {relay}} = thread;
		const {isRepl = false} = this.host.program;
		const timeout = this.#timeLimitIn(thread);
		const number = options.isRemembered ? this.number++ : undefined;
		// In the REPL an input becomes a script with a name, so that it can be listed and have breakpoints.
		const inputName = number === undefined ? undefined : replInputName(number);
		const name = isRepl ? options.file ?? inputName : undefined;
		if (name) {
			scripts.sources.typed.set(name, new SourceText(code));
		}

		const isBackground = !activation && !snippet.hasPrivateNames && (isRepl || snippet.form === 'async');
		return this.host.evaluations.track({kind: isBackground ? 'background' : 'foreground', relay}, async token => {
			await Promise.all([
				helper.bridge(activation?.callFrames[0]),
				this.#provideModules(thread, snippet),
				this.#syncKeptResults(thread),
			]);
			// V8 lends private names only to code with nothing around it, which the relay cannot interrupt.
			if (snippet.hasPrivateNames) {
				const bare = wrapBare(snippet, surroundings, {isPure: false, number});
				return evaluator.run(bare, activation, askedLimits, true);
			}

			const method = isBackground ? 'start' : 'run';
			const wrapped = wrapInput(snippet, surroundings, {
				method, name, options: {number, timeout, token: relay && token},
			});
			if (!isBackground) {
				return evaluator.run(wrapped, activation, {pure: false}, true);
			}

			const settling = evaluator.settle(wrapped);
			const handle = timeout && !isRepl ? await within(awaitFactor * timeout, settling) : await settling;
			if (!handle) {
				throw overtime(awaitFactor * timeout!);
			}

			return handle;
		});
	}

	/** In the REPL, Node's modules are there by their names. Each is loaded when an input first uses it. */
	async #provideModules(thread: Thread, {used}: Snippet): Promise<void> {
		const {given} = this.names.inThread(thread);
		const isDue = (name: string): boolean =>
			!given.has(name) && builtinModules.includes(name) && !unprovided.has(name);
		const modules = this.host.program.isRepl ? used.filter(name => isDue(name)) : [];
		if (modules.length > 0) {
			await thread.access.helper.call('provideModules', modules);
			for (const name of modules) {
				given.add(name);
			}
		}
	}

	async #syncKeptResults(thread: Thread): Promise<void> {
		const {keptResults} = this.host.preferences;
		if (this.#keptResults.get(thread) !== keptResults) {
			this.#keptResults.set(thread, keptResults);
			await thread.access.helper.call('keepResults', keptResults);
		}
	}
}
