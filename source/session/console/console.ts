import {builtinModules} from 'node:module';
import path from 'node:path';
import {bridgeName} from '../../agent/protocol.js';
import {readSnippet, type Snippet} from '../../sources/snippet.js';
import {replInputName} from '../../sources/paths.js';
import {endlessRisk, firstPrivateRead} from '../../sources/syntax.js';
import {SourceText} from '../../sources/text.js';
import {withoutTypes} from '../../sources/types.js';
import {cached, within} from '../../support/async.js';
import {messageOf, UserError} from '../../support/errors.js';
import type {Activation} from '../engine/frames.js';
import {Handle} from '../engine/helper.js';
import type {Frame, Preferences, RunState} from '../model.js';
import type {Thread} from '../engine/thread.js';
import {
	automatic, overtime, SideEffectError, typed,
} from '../values/evaluator.js';
import {lostAssignment} from '../values/shells.js';
import {Evaluations} from './evaluations.js';
import {Jobs} from './jobs.js';
import {
	lostAssignments, standInsFor, wrapBare, wrapInput, wrapPure, type Surroundings,
} from './wrapping.js';

export type ConsoleHost = {
	/** The thread that the user is looking at. Throws if there is none. */
	thread: () => Thread;
	/** The selected frame, if the thread is stopped. */
	activation: () => Activation | undefined;
	state: () => RunState;
	script: string | undefined;
	isRepl: boolean;
	preferences: Preferences;
	/** Code has run, and may have changed values, written output and declared names. */
	ran: (declared: string[]) => Promise<void>;
};

/** A value in the program, and the thread that has it. */
export type Result = {thread: Thread; handle: Handle; isAssignment?: boolean};

export type InputOptions = {
	/** Whether its value becomes `_`. */
	isRemembered?: boolean;
	/** The file that the code comes from. */
	file?: string;
};

type Setting = {thread: Thread; activation?: Activation; surroundings: Surroundings};

type Names = {variables: Set<string>; given: Set<string>; keptResults?: number};

/** Modules whose names mean something else, or that warn when they load. */
const unlent = new Set(['console', 'process', 'module', 'sys', 'constants', 'domain', 'punycode']);

/** An `await` may wait this many times as long as code may run. */
const awaitFactor = 10;
const keptSnippets = 100;

export function checkHasVariables(frame: Frame | undefined): void {
	if (frame?.async) {
		throw new UserError('This async caller is not on the stack, so V8 does not show its variables. Only globals and $error can be read here.');
	}

	if (frame?.hasLostVariables) {
		throw new UserError('This frame had gone before tdbg could keep its variables. Only globals and $error can be read here.');
	}
}

/** Code that runs beside its frame has no `this`, and only copies of the variables. */
function checkBeforeSuper({evaluator}: Thread, activation: Activation | undefined, {usesThis, assigned}: Pick<Snippet, 'usesThis' | 'assigned'>): void {
	if ((usesThis || assigned.length > 0) && evaluator.isFragile(activation)) {
		const cause = usesThis ? 'there is no "this"' : 'V8 cannot change this constructor\'s variables';
		throw new UserError(`Not run: ${cause} until super() has returned.`);
	}
}

/** Runs what the user types, in the selected frame or else in the global scope, with the console's own names in reach. */
export class Console {
	readonly jobs = new Jobs();
	readonly evaluations: Evaluations;
	/** The number of the next input. */
	number = 1;
	readonly #names = new WeakMap<Thread, Names>();
	/** A name that is declared in a frame `shadows` the frame's own for as long as that stop lasts. */
	readonly #frames = new WeakMap<Activation, {frame: number; shadows: Set<string>; captured: Set<string>}>();
	readonly #snippets = new Map<string, Snippet>();
	#lastFrame = 0;
	#assigned = new Set<string>();

	constructor(private readonly host: ConsoleHost) {
		this.evaluations = new Evaluations(host.state);
	}

	/** The console's variables in the current thread. */
	get variables(): string[] {
		try {
			return [...this.#namesOf(this.host.thread()).variables];
		} catch {
			return [];
		}
	}

	/** Whether the user has declared or assigned the name. */
	isUsersName(name: string): boolean {
		return this.variables.includes(name) || this.#assigned.has(name);
	}

	/** Evaluates an expression, unless that would change anything. */
	async peek(code: string, {inWorkspace = true} = {}): Promise<Result> {
		try {
			return await this.#peek(code, inWorkspace);
		} catch (error) {
			// V8 takes it for a side effect to read a private field from outside its class, so the helper reads it.
			const read = error instanceof SideEffectError ? firstPrivateRead(code) : undefined;
			const holder = read && await this.#peek(read.holder, inWorkspace);
			const slot = holder && await holder.thread.helper.call('lendField', read.name, holder.handle);
			if (!read || slot === undefined) {
				throw error;
			}

			return this.peek(`${read.before}${bridgeName}.lent[${slot}]${read.after}`, {inWorkspace});
		}
	}

	async evaluate(code: string, options: InputOptions = {}): Promise<Result> {
		const thread = this.host.thread();
		const activation = this.host.activation();
		if (activation?.past) {
			return this.peek(code);
		}

		const surroundings = this.#surroundings(thread, activation, options);
		const snippet = await this.#read({thread, activation, surroundings}, code, activation !== undefined);
		const assigned = snippet.assigned.filter(name => snippet.free.includes(name) && !surroundings.variables.has(name));
		checkBeforeSuper(thread, activation, {usesThis: snippet.usesThis, assigned});
		await thread.evaluator.checkKept(assigned, activation);
		await this.#checkInitialized({thread, activation, surroundings}, code);
		thread.touched = true;
		try {
			const handle = await this.#run({thread, activation, surroundings: {...surroundings, captured: this.#captured(activation, snippet)}}, code, snippet, options);
			await this.#checkAssignments(thread, activation, snippet);
			return {thread, handle, isAssignment: snippet.isAssignment};
		} catch (error) {
			if (messageOf(error).startsWith('ReferenceError')) {
				checkHasVariables(activation?.frame);
			}

			throw error;
		} finally {
			this.#declare(thread, activation, snippet);
			await this.host.ran(snippet.declared);
		}
	}

	async #peek(code: string, inWorkspace: boolean): Promise<Result> {
		const thread = this.host.thread();
		const activation = this.host.activation();
		const setting = {thread, activation, surroundings: this.#surroundings(thread, activation, {inWorkspace})};
		await this.#checkInitialized(setting, code);
		return {thread, handle: await this.#look(setting, code)};
	}

	async #checkInitialized(setting: Setting, code: string): Promise<void> {
		const {thread: {evaluator}, activation} = setting;
		await evaluator.checkInitialized(withoutTypes(code), activation, async name => this.#look(setting, name), async () => this.#ownNames(setting));
	}

	async #look({thread, activation, surroundings}: Setting, code: string): Promise<Handle> {
		const snippet = await this.#read({thread, activation, surroundings}, code, true);
		if (snippet.form !== 'expression') {
			throw new UserError(activation?.past ? 'Only an expression can be evaluated in the past. "present" leaves it.' : 'Not run: it is no expression');
		}

		checkBeforeSuper(thread, activation, {usesThis: snippet.usesThis, assigned: []});
		await this.#provide(thread, snippet);
		const wrapped = wrapPure(snippet, surroundings);
		await (wrapped.includes(bridgeName) ? thread.helper.bridge(activation) : undefined);
		return thread.evaluator.run(wrapped, activation, {...automatic, isBrief: !activation?.callFrame && !endlessRisk(code)}, true);
	}

	/** A watch is read at every stop, so the latest snippets are kept. */
	async #read(setting: Setting, code: string, isStopped: boolean): Promise<Snippet> {
		const {thread, activation, surroundings} = setting;
		const names = {kept: await this.#kept(setting), lent: [...surroundings.variables, ...surroundings.given]};
		const standIns = standInsFor(surroundings, isStopped);
		standIns.this ??= await this.#receiverStandIn(setting);
		const input = [await thread.evaluator.translateForNow(withoutTypes(code), activation, names), standIns] as const;
		if (this.#snippets.size > keptSnippets) {
			this.#snippets.clear();
		}

		return cached(this.#snippets, JSON.stringify(input), () => readSnippet(...input));
	}

	/** Node 20 gives no scopes for a static initializer of a class expression, and crashes if evaluations there use `this`. */
	async #receiverStandIn({thread: {helper}, activation}: Setting): Promise<string | undefined> {
		const frame = activation?.callFrame;
		return frame?.scopeChain.length === 0 ? `${bridgeName}.pinned[${await helper.call('pin', new Handle(frame.this))}]` : undefined;
	}

	async #run({thread, activation, surroundings}: Setting, code: string, snippet: Snippet, {isRemembered, file}: InputOptions): Promise<Handle> {
		const {evaluator, helper, identity: {relay}} = thread;
		const {isRepl, preferences} = this.host;
		const isBackground = !activation && !snippet.hasPrivateNames && (isRepl || snippet.form === 'async');
		const timeout = preferences.evaluationLimit ?? (relay && (isRepl || preferences.isAttended) ? undefined : typed.timeout);
		const number = isRemembered ? this.number++ : undefined;
		const name = isRepl ? file ?? (number === undefined ? undefined : replInputName(number)) : undefined;
		if (name) {
			thread.scripts.sources.typed.set(name, new SourceText(code));
		}

		return this.evaluations.track(thread, isBackground, async token => {
			await Promise.all([helper.bridge(activation), this.#provide(thread, snippet), this.#keepResults(thread)]);
			const options = {number, timeout: timeout === 0 ? undefined : timeout, token: relay && token};
			if (!isBackground) {
				return snippet.hasPrivateNames
					? evaluator.run(wrapBare(snippet, surroundings, {isPure: false, number}), activation, typed, true)
					: evaluator.run(wrapInput(snippet, surroundings, {method: 'run', name, options}), activation, {pure: false}, true);
			}

			const settling = evaluator.settle(wrapInput(snippet, surroundings, {method: 'start', name, options}));
			const handle = await (timeout && !isRepl ? within(awaitFactor * timeout, settling) : settling);
			if (!handle) {
				throw overtime(awaitFactor * timeout!);
			}

			return handle;
		});
	}

	async #checkAssignments({evaluator, helper, time}: Thread, activation: Activation | undefined, snippet: Snippet): Promise<void> {
		if (activation?.callFrame) {
			await evaluator.borrowing.settle(activation.callFrame);
		}

		if (activation?.callFrame && snippet.assigned.length > 0 && !snippet.hasPrivateNames) {
			const lost = await helper.call('whole', await evaluator.run(lostAssignments(snippet), activation, typed));
			const spot = time.recording?.spotOf(activation);
			const notes = snippet.assigned.map(name => `try { ${bridgeName}.assigned(${spot?.scope}, ${spot?.record}, "${name}", ${name}); } catch {}`);
			await (spot && evaluator.run(notes.join(' '), activation, typed));
			if (lost) {
				throw new UserError(lostAssignment);
			}
		}
	}

	#declare(thread: Thread, activation: Activation | undefined, {declared, assigned}: Snippet): void {
		const names = this.#namesOf(thread);
		this.#assigned = new Set([...this.#assigned, ...assigned]);
		for (const name of declared) {
			names.variables.add(name);
			this.#frames.get(activation!)?.shadows.add(name);
		}
	}

	#captured(activation: Activation | undefined, {declared, free}: Snippet): Surroundings['captured'] {
		if (!activation) {
			return undefined;
		}

		const known = this.#frames.get(activation) ?? {frame: ++this.#lastFrame, shadows: new Set(), captured: new Set<string>()};
		known.captured = new Set([...known.captured, ...(declared.length > 0 ? free.filter(name => name !== 'arguments') : [])]);
		this.#frames.set(activation, known);
		return {frame: known.frame, names: [...known.captured]};
	}

	#namesOf(thread: Thread): Names {
		const names = this.#names.get(thread) ?? {variables: new Set(), given: new Set(['_', '__', '_error'])};
		this.#names.set(thread, names);
		return names;
	}

	#surroundings(thread: Thread, activation: Activation | undefined, {file, inWorkspace = true}: {file?: string; inWorkspace?: boolean}): Surroundings {
		const {workspace} = this.jobs;
		const files = [file, activation?.frame.location.file, this.host.script, this.host.isRepl ? undefined : thread.identity.file];
		const from = files.find(name => name && path.isAbsolute(name)) ?? path.resolve('console');
		return {
			...this.#namesOf(thread),
			file: thread.scripts.sources.remoteOf(from),
			workspace: inWorkspace && workspace?.thread === thread ? workspace.slot : undefined,
			shadows: (activation && this.#frames.get(activation)?.shadows) ?? new Set(),
		};
	}

	/** The names that do not mean the source's variables, and so are not to be turned into their compiled forms. */
	async #kept(setting: Setting): Promise<string[]> {
		return setting.thread.evaluator.spotOf(setting.activation)?.script.map ? this.#ownNames(setting) : [];
	}

	/** The names that hide the frame's: those declared at this stop, and the workspace's. */
	async #ownNames({thread: {evaluator, helper}, activation, surroundings: {workspace, shadows}}: Setting): Promise<string[]> {
		if (workspace === undefined || !evaluator.spotOf(activation)) {
			return [...shadows];
		}

		await helper.bridge(activation);
		return [...shadows, 'this', ...await helper.call('namesStarting', '', await evaluator.run(`${bridgeName}.pinned[${workspace}]`, activation, automatic))];
	}

	/** In the REPL, Node's modules are there by their names. */
	async #provide(thread: Thread, {used}: Snippet): Promise<void> {
		const {given} = this.#namesOf(thread);
		const modules = this.host.isRepl ? used.filter(name => !given.has(name) && builtinModules.includes(name) && !unlent.has(name)) : [];
		if (modules.length > 0) {
			await thread.helper.call('provide', modules);
			for (const name of modules) {
				given.add(name);
			}
		}
	}

	async #keepResults(thread: Thread): Promise<void> {
		const names = this.#namesOf(thread);
		const {keptResults} = this.host.preferences;
		if (names.keptResults !== keptResults) {
			names.keptResults = keptResults;
			await thread.helper.call('keepResults', keptResults);
		}
	}
}
