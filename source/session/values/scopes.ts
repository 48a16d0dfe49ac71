import type {Protocol} from 'devtools-protocol';
import type {Unready} from '../../agent/protocol-variables.js';
import type {ScopeReply, ScopeRequest} from '../../agent/protocol.js';
import {isSurelyUninitialized, visibleNamesAt, type ScriptPoint} from '../../sources/names.js';
import {contains} from '../../sources/outline.js';
import {viewAt, wrapperNames} from '../../sources/variables/view.js';
import type {Activation, FrameObjects} from '../engine/activation.js';
import {Handle, type HelperClient} from '../engine/helper.js';
import type {NamedText, Scope, TreeRequest} from '../model.js';
import type {Evaluator} from './evaluator.js';
import {askedLimits} from './limits.js';
import {readingCode, WrittenVariables} from './written-variables.js';

type V8Scope = Protocol.Debugger.Scope;

/** Which of the variables in V8's scopes to list, and how. */
type Naming = Omit<ScopeRequest, keyof TreeRequest> & Unready;

/** In a script longer than this, most names belong to other files. It is quicker to list those that do not. */
const bundleLength = 200_000;

const isTopLevel = ({frame}: Activation): boolean => frame.name === '<main>';

/** The index of the outermost of the scopes that are the function's own. */
function lastLocalOf(scopes: V8Scope[], place: ScriptPoint | undefined): number {
	// A lowered async function keeps its variables in the functions around its body.
	const around = place?.script.outline.functionsAround(place.script.offsetOf(place.point)) ?? [];
	const written = around[0]?.lowered && around[around[0].layers];
	return scopes.findLastIndex(({type, startLocation}) =>
		written && startLocation ? contains(written, place!.script.offsetOf(startLocation)) : type === 'local');
}

/** V8 has a scope for each block. Users think of three: the function's, those around it, and the file's. */
function kindsOf(scopes: V8Scope[], lastLocal: number): Array<Scope['kind']> {
	return scopes.map(({type, name, startLocation}, index) => {
		if (index <= lastLocal) {
			return 'local';
		}

		// The scope of a CommonJS file is that of a nameless function at its very start.
		const isAtStart = !startLocation?.lineNumber && !startLocation?.columnNumber;
		const isFile = type === 'module' || (index === scopes.length - 1 && !name && isAtStart);
		return isFile ? 'module' : 'closure';
	});
}

/** One scope from several of V8's, which come innermost first. `this` leads it. */
function joined(kind: Scope['kind'], replies: ScopeReply[]): Scope {
	const variables = replies.toReversed().flatMap(reply => reply.variables);
	return {
		kind,
		variables: [...variables.filter(({name}) => name === 'this'), ...variables.filter(({name}) => name !== 'this')],
		more: replies.reduce((sum, reply) => sum + reply.more, 0),
	};
}

async function namingAt(place: ScriptPoint | undefined): Promise<Naming> {
	if (!place) {
		return {hidden: wrapperNames, uninitialized: [], renamed: []};
	}

	const {script} = place;
	const offset = script.offsetOf(place.point);
	const visible = await visibleNamesAt(place);
	const words = (script.info.length ?? 0) > bundleLength ? visible.words : undefined;
	const declaredLater = (): Iterable<string> =>
		script.outline.declarationsAt(offset, ({readyAt = 0}) => offset < readyAt).keys();
	const bindings = visible.bindings(script.map ? words : new Set([...wrapperNames, ...declaredLater()]));
	const namesWhere = (test: (binding: typeof bindings[number]) => boolean): string[] =>
		bindings.filter(binding => test(binding)).map(({name}) => name);
	const declared = bindings.map(({name}) => name);
	return {
		only: words && declared.length > 0 ? ['arguments', ...declared] : undefined,
		hidden: [...wrapperNames.filter(name => !declared.includes(name)), ...namesWhere(({written}) => !written)],
		uninitialized: namesWhere(binding => script.outline.isUninitialized(binding, offset)),
		unready: namesWhere(binding => isSurelyUninitialized(script, binding, offset)),
		renamed: bindings.filter(({name, original}) => name !== original).map(({name, original}) => [name, original]),
	};
}

/** Reads the variables of one thread's frames. */
export class Scopes {
	/**
	V8's scope objects are copies, made when it paused. They are stale once the user has run code, and the variables
	are then read again by name.
	*/
	areStale = false;

	constructor(private readonly helper: HelperClient, private readonly evaluator: Evaluator) {}

	async read(activation: Activation, request: TreeRequest): Promise<Scope[]> {
		const objects = await activation.objects();
		const written = await this.#writtenVariables(activation, objects);
		if (written) {
			return written.scopes(request, this.areStale);
		}

		const scopes = objects.scopes.filter(({type}) => !['global', 'with', 'script'].includes(type));
		if (scopes.length === 0) {
			return [];
		}

		const place = this.evaluator.scriptPointOf(activation);
		const kinds = kindsOf(scopes, isTopLevel(activation) ? scopes.length : lastLocalOf(scopes, place));
		const handles = scopes.map(({object}) => new Handle(object));
		const {receiver} = objects;
		const hasReceiver = receiver && receiver.type !== 'undefined' && receiver.className !== 'global';
		const shownReceiver = hasReceiver && !isTopLevel(activation) ? new Handle(receiver) : undefined;
		const fresh = await this.#rereadIfStale(activation, handles);
		const namedRequest = {...request, ...await namingAt(place)};
		const replies = await this.helper.call('scopes', namedRequest, shownReceiver, fresh, ...handles);
		return (['local', 'closure', 'module'] as const)
			.map(kind => joined(kind, replies.filter((_, index) => kinds[index] === kind)))
			.filter(({kind, variables}) => kind === 'local' || variables.length > 0);
	}

	/** Each parameter of the frame's function, with the shortest text for its value. */
	async argumentsOf(activation: Activation): Promise<NamedText[]> {
		if (activation.frame.async) {
			return [];
		}

		const objects = await activation.objects();
		const written = await this.#writtenVariables(activation, objects);
		if (written) {
			return written.parameters(this.areStale);
		}

		const script = this.evaluator.scriptPointOf(activation)?.script;
		const scope = objects.scopes.find(({type}) => type === 'local');
		if (!script || !scope?.startLocation || isTopLevel(activation)) {
			return [];
		}

		const span = script.outline.functionAt(script.offsetOf(scope.startLocation));
		if (!span?.parameters?.length || span.lowered) {
			return [];
		}

		const copy = new Handle(scope.object);
		const values = await this.#rereadIfStale(activation, [copy]) ?? copy;
		const texts = await this.helper.call('briefs', span.parameters.map(({text}) => text), values);
		return span.parameters.map((word, index) => ({name: script.originalName(word), text: texts[index]!}));
	}

	/** For a frame of compiled code that has scopes, if those of its original are known. */
	async #writtenVariables(activation: Activation, objects: FrameObjects): Promise<WrittenVariables | undefined> {
		const place = objects.scopes.length > 0 ? this.evaluator.scriptPointOf(activation) : undefined;
		const view = place?.script.map && await viewAt(place);
		return view && new WrittenVariables(this.helper, this.evaluator, {...activation, ...objects}, view);
	}

	/** An object with the present value of each variable. Off the stack the scope objects are all that there is. */
	async #rereadIfStale(activation: Activation, scopes: Handle[]): Promise<Handle | undefined> {
		if (!this.areStale || activation.callFrames.length === 0) {
			return undefined;
		}

		const names = await this.helper.call('names', ...scopes);
		const readable = names.filter(name => /^[\w$\u00AA-\uFFDC]+$/v.test(name) && name !== 'arguments');
		return this.evaluator.run(readingCode(readable), activation, askedLimits);
	}
}
