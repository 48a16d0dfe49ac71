// Reads a compiled frame's variables as the user wrote them: the original says which there are, and V8's scopes have
// their values.
import type {Protocol} from 'devtools-protocol';
import type {Lookup, LookupRequest} from '../../agent/protocol-variables.js';
import type {ScopeReply} from '../../agent/protocol.js';
import {contains, type FunctionSpan} from '../../sources/outline.js';
import {functionOf, type Home} from '../../sources/variables/homes.js';
import type {VariableInView, VariableView} from '../../sources/variables/view.js';
import type {WrittenVariable} from '../../sources/variables/written-scopes.js';
import type {Activation, FrameObjects} from '../engine/activation.js';
import {Handle, type HelperClient} from '../engine/helper.js';
import type {CallFrame} from '../engine/pause.js';
import type {NamedText, Scope, TreeRequest} from '../model.js';
import {outerFrameWith} from './borrowing.js';
import type {Evaluator} from './evaluator.js';
import {askedLimits} from './limits.js';

type Request = Omit<LookupRequest, 'groups'>;

/** As many as the helper lists of one scope. */
const mostVariables = 200;

/** Code that gives an object with the value of each variable that has one, by name. */
export function readingCode(names: string[]): string {
	const reads = [...new Set(names)].map(name => `try { $tdbg.${name} = ${name}; } catch {}`);
	return `($tdbg => { ${reads.join(' ')} return $tdbg; })({__proto__: null})`;
}

function isReceiver(receiver: Protocol.Runtime.RemoteObject | undefined): receiver is Protocol.Runtime.RemoteObject {
	const {type = 'undefined', subtype, className} = receiver ?? {};
	return type !== 'undefined' && subtype !== 'null' && className !== 'global';
}

/** One reading of one frame. */
export class WrittenVariables {
	/** The objects that the helper is given to look in. */
	readonly #objects = new Map<unknown, Handle>();
	/**
	V8 copies scopes when it pauses. These have the values that variables have been given since: for each outer frame of
	the call, and under `undefined` for the innermost.
	*/
	readonly #fresh = new Map<CallFrame | undefined, Handle>();
	readonly #functions = new Map<Protocol.Debugger.Scope, FunctionSpan | undefined>();
	/** For a variable behind a getter: an object that may have its value. */
	readonly #computed = new Map<WrittenVariable, Handle>();

	constructor(
		private readonly helper: HelperClient,
		private readonly evaluator: Evaluator,
		private readonly activation: Activation & FrameObjects,
		private readonly view: VariableView,
	) {}

	async scopes(request: TreeRequest, stale: boolean): Promise<Scope[]> {
		const {view} = this;
		const kindOf = (variable: WrittenVariable): Scope['kind'] => {
			const outerKind = variable.scope.kind === 'file' ? 'module' : 'closure';
			return view.isLocal(variable) ? 'local' : outerKind;
		};

		const receiver = view.scope.lookUp('this')!;
		const all = view.variables;
		const kinds = ['local', 'closure', 'module'] as const;
		const groups = kinds.map(kind => all.filter(variable => kindOf(variable) === kind));
		if (receiver.scope.kind !== 'file') {
			groups[0]!.unshift(receiver);
		}

		const replies = await this.#read(groups.map(group => group.slice(0, mostVariables)), request, stale);
		return kinds
			.map((kind, index) => {
				const more = Math.max(0, groups[index]!.length - mostVariables);
				return {kind, ...replies[index]!, more};
			})
			.filter(({kind, variables}) => kind === 'local' || variables.length > 0);
	}

	async parameters(stale: boolean): Promise<NamedText[]> {
		const {parameters} = this.view.scope.function;
		const request = {style: 'compact', expanded: {}, isBrief: true} as const;
		const [reply] = parameters.length > 0 ? await this.#read([parameters], request, stale) : [];
		return reply?.variables.map(({name, text}) => ({name, text})) ?? [];
	}

	async #read(variables: WrittenVariable[][], request: Request, stale: boolean): Promise<ScopeReply[]> {
		const inView = new Map(this.view.locate(variables.flat()).map(located => [located.variable, located]));
		if (stale && this.activation.callFrames.length > 0) {
			await this.#reread([...inView.values()]);
		}

		const ask = async (): Promise<ScopeReply[]> => {
			const groups = variables.map(group => group.map(variable => this.#lookup(inView.get(variable)!)));
			return this.helper.call('scopes', {...request, groups}, undefined, undefined, ...this.#objects.values());
		};

		const replies = await ask();
		const listed = replies.flatMap(reply => reply.variables);
		const behindGetters = new Set(listed.filter(({kind}) => kind === 'getter').map(({name}) => name));
		const hidden = [...inView.values()].filter(({variable, home}) => home && behindGetters.has(variable.name));
		if (hidden.length > 0 && this.activation.mayRunGetters) {
			await this.#compute(hidden);
		}

		return this.#computed.size > 0 ? ask() : replies;
	}

	/**
	Compilers export through getters. These are run only as far as V8 sees that they change nothing. One that V8 refuses
	ends the whole call, so the list is then tried again in halves.
	*/
	async #compute(inView: VariableInView[]): Promise<void> {
		const values = await this.#callGetters(inView);
		if (values) {
			for (const {variable} of inView) {
				this.#computed.set(variable, values);
			}
		} else if (inView.length > 1) {
			const half = Math.ceil(inView.length / 2);
			await Promise.all([this.#compute(inView.slice(0, half)), this.#compute(inView.slice(half))]);
		}
	}

	async #callGetters(inView: VariableInView[]): Promise<Handle | undefined> {
		const objects = [...this.#objects.values()];
		const reads = inView.map(located => {
			const {root, code} = located.home!;
			const {places} = this.#lookup(located);
			const scopes = places.map(({scope}) => `$scopes[${scope}]${objects[scope]!.boxed ? '[0]' : ''}`);
			const found = `[${scopes.join(', ')}].find(scope => "${root}" in scope).${root}`;
			return `try { $values[${JSON.stringify(code)}] = (${root} => ${code})(${found}); } catch {}`;
		});
		const body = `const $values = {__proto__: null}; ${reads.join(' ')} return $values;`;
		return this.evaluator.callPurely(`(...$scopes) => { ${body} }`, objects);
	}

	async #reread(inView: VariableInView[]): Promise<void> {
		const {activation, evaluator} = this;
		const declared = inView.filter(({home}) => home?.declaration);
		await Promise.all([undefined, ...activation.callFrames.slice(1)].map(async outer => {
			const own = declared.filter(located => !outer || this.#outerFrameWith(located) === outer);
			if (own.length === 0) {
				return;
			}

			const code = readingCode(own.map(({home}) => home!.root));
			const values = outer
				? await evaluator.runOnFrame(code, outer, askedLimits)
				: await evaluator.run(code, activation, askedLimits);
			this.#fresh.set(outer, values);
		}));
	}

	#outerFrameWith(located: VariableInView): CallFrame | undefined {
		return outerFrameWith(this.view, located, this.activation.callFrames);
	}

	/** Tells the helper where to look for a variable's value. */
	#lookup(located: VariableInView): Lookup {
		const {variable, home, isUnready} = located;
		const {name} = variable;
		if (isUnready) {
			return {name, places: [], otherwise: 'uninitialized'};
		}

		const outer = this.#outerFrameWith(located);
		if (name === 'this' && !home?.declaration) {
			return this.#receiverLookup(located, outer);
		}

		const otherwise = this.#isAlwaysListed(located) ? 'unavailable' : undefined;
		if (!home) {
			return {name, places: [], otherwise};
		}

		const places: Lookup['places'] = [];
		const values = this.#computed.get(variable);
		if (values) {
			places.push({scope: this.#indexOf(values, values), key: home.code, isValue: true});
		}

		if (!home.owningFunction) {
			places.push(...this.#placesOf(variable, home, undefined));
		}

		if (outer) {
			places.push(...this.#placesOf(variable, home, outer));
		}

		return {
			name, places, member: home.key, isComputed: home.isCalled, otherwise,
		};
	}

	/** For a `this` that the compiler has put in no variable. */
	#receiverLookup({variable, home}: VariableInView, outer: CallFrame | undefined): Lookup {
		const isFramesOwn = home !== undefined && (!home.owningFunction || home.isDoubtful);
		const receiver = outer?.this ?? (isFramesOwn ? this.activation.receiver : undefined);
		const isOfMethod = this.view.isLocal(variable) && variable.scope.kind === 'method';
		const mayBeLost = !outer && (!home || home.owningFunction !== undefined);
		return {
			name: 'this',
			places: isReceiver(receiver) ? [{scope: this.#indexOf(receiver, new Handle(receiver))}] : [],
			otherwise: isOfMethod && mayBeLost ? 'unavailable' : undefined,
		};
	}

	/**
	Whether plain JavaScript would list the variable for certain. V8 drops an outer one that no closure uses, and one
	that nothing does.
	*/
	#isAlwaysListed({variable}: VariableInView): boolean {
		const {readyAt, uses, scope} = variable;
		const isUsed = readyAt !== undefined || uses.length > 1 || scope.parameters.includes(variable);
		return this.view.isLocal(variable) && isUsed && variable.name !== 'this';
	}

	/** A scope of another function may have another variable of the root's name. */
	#placesOf(variable: WrittenVariable, {root, declaration}: Home, outer: CallFrame | undefined): Lookup['places'] {
		const span = declaration && functionOf(this.view.file, declaration);
		const isCaptured = variable.uses.some(({scope}) => scope.function !== variable.scope.function);
		const mayHave = (scope: Protocol.Debugger.Scope): boolean => {
			const named = this.#functionOfScope(scope);
			// If a block's function has no captured variable of its own, V8 gives the block the place of a function
			// further out.
			const isFurtherOut = !named || (span !== undefined && contains(named, span.start));
			const isBlock = scope.type === 'block' || scope.type === 'catch';
			return named === span || (isCaptured && isFurtherOut && isBlock);
		};

		const scopes = (outer?.scopeChain ?? this.activation.scopes)
			.filter(scope => scope.type !== 'global' && scope.type !== 'with')
			.filter(scope => !declaration || !scope.startLocation || mayHave(scope));
		const fresh = this.#fresh.get(outer);
		return [
			...(fresh && declaration ? [this.#indexOf(fresh, fresh)] : []),
			...scopes.map(scope => this.#indexOf(scope, new Handle(scope.object))),
		].map(scope => ({scope, key: root}));
	}

	#functionOfScope(scope: Protocol.Debugger.Scope): FunctionSpan | undefined {
		if (!this.#functions.has(scope)) {
			const {script} = this.view.file;
			const offset = script.offsetOf(scope.startLocation!);
			this.#functions.set(scope, offset <= 0 ? undefined : script.outline.functionAt(offset));
		}

		return this.#functions.get(scope);
	}

	/** The index of an object among those that the helper is given. It is added if it is new. */
	#indexOf(key: unknown, handle: Handle): number {
		if (!this.#objects.has(key)) {
			this.#objects.set(key, handle);
		}

		return [...this.#objects.keys()].indexOf(key);
	}
}
