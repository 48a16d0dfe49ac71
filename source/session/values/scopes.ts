import type {Unready} from '../../agent/protocol-variables.js';
import type {ScopeRequest, TreeRequest, Variable} from '../../agent/protocol.js';
import {isSurelyUninitialized, sightAt, type Spot} from '../../sources/names.js';
import {contains} from '../../sources/outline.js';
import {viewAt, wrapperNames} from '../../sources/variables/view.js';
import type {Activation} from '../engine/frames.js';
import {Handle, type HelperClient} from '../engine/helper.js';
import type {Scope} from '../model.js';
import {typed, type Evaluator} from './evaluator.js';
import {reading, WrittenVariables} from './written-variables.js';

/** In a script longer than this, most names belong to other files. It is quicker to list those that do not. */
const bundleLength = 200_000;

/** V8 has a scope for each block. Users think of three: the function's, those around it, and the file's. */
function kindsOf({scopes, frame}: Activation, spot: Spot | undefined): Array<{kind: Scope['kind']; handle: Handle}> {
	const shown = scopes.filter(({type}) => !['global', 'with', 'script'].includes(type));
	// A lowered async function keeps its variables in the functions around its body.
	const offset = spot?.script.offsetOf(spot.point) ?? 0;
	const around = spot?.script.outline.functionsAround(offset) ?? [];
	const written = around[0]?.lowered && around[around[0].layers];
	const isOwn = ({type, startLocation}: Activation['scopes'][number]): boolean => written && startLocation ? contains(written, spot!.script.offsetOf(startLocation)) : type === 'local';
	const lastLocal = frame.name === '<main>' ? shown.length : shown.findLastIndex(scope => isOwn(scope));
	return shown.map(({type, name, object, startLocation}, index) => {
		const isFile = type === 'module' || (index === shown.length - 1 && !name && !startLocation?.lineNumber && !startLocation?.columnNumber);
		return {kind: index <= lastLocal ? 'local' : (isFile ? 'module' : 'closure'), handle: new Handle(object)};
	});
}

/** Reads the variables of frames. */
export class Scopes {
	constructor(private readonly helper: HelperClient, private readonly evaluator: Evaluator) {}

	/** V8 copies scopes when it pauses. If code has run since, they are `stale`, and are read again by name. */
	async read(activation: Activation, request: TreeRequest, stale: boolean): Promise<Scope[]> {
		await activation.past?.open();
		const written = await this.#written(activation);
		if (written) {
			return written.scopes(request, stale);
		}

		const parts = kindsOf(activation, this.evaluator.spotOf(activation));
		if (parts.length === 0) {
			return [];
		}

		const handles = parts.map(({handle}) => handle);
		const {receiver, frame} = activation;
		const hasReceiver = receiver && receiver.type !== 'undefined' && receiver.className !== 'global' && frame.name !== '<main>';
		const fresh = stale && activation.callFrame ? await this.#reread(activation, handles) : undefined;
		const replies = await this.helper.call('scopes', {...request, ...await this.#naming(activation)}, hasReceiver ? new Handle(receiver) : undefined, fresh, ...handles);
		return (['local', 'closure', 'module'] as const)
			.map(kind => {
				const own = replies.filter((_, index) => parts[index]!.kind === kind).toReversed();
				const variables = own.flatMap(reply => reply.variables).toSorted((a, b) => Number(b.name === 'this') - Number(a.name === 'this'));
				return {kind, variables, more: own.reduce((sum, reply) => sum + reply.more, 0)};
			})
			.filter(({kind, variables}) => kind === 'local' || variables.length > 0);
	}

	/** Each parameter of the frame's function, with the shortest text for its value. */
	async argumentsOf(activation: Activation, stale: boolean): Promise<Array<Pick<Variable, 'name' | 'text'>>> {
		await (activation.frame.async ? undefined : activation.past?.open());
		const written = await this.#written(activation);
		if (written) {
			return written.parameters(stale);
		}

		const spot = this.evaluator.spotOf(activation);
		const scope = activation.scopes.find(({type}) => type === 'local');
		const span = spot && scope?.startLocation && activation.frame.name !== '<main>' ? spot.script.outline.functionAt(spot.script.offsetOf(scope.startLocation)) : undefined;
		const parameters = span?.lowered ? [] : span?.parameters;
		if (!spot || !scope || !parameters?.length) {
			return [];
		}

		const copy = new Handle(scope.object);
		const texts = await this.helper.call('briefs', parameters.map(({text}) => text), stale && activation.callFrame ? await this.#reread(activation, [copy]) : copy);
		return parameters.map((word, index) => ({name: spot.script.originalName(word), text: texts[index]!}));
	}

	/** For a frame of compiled code that has scopes, if those of its original are known. */
	async #written(activation: Activation): Promise<WrittenVariables | undefined> {
		const spot = activation.scopes.length > 0 ? this.evaluator.spotOf(activation) : undefined;
		const view = spot?.script.map && await viewAt(spot);
		return view && new WrittenVariables(this.helper, this.evaluator, activation, view);
	}

	async #naming(activation: Activation): Promise<Omit<ScopeRequest, keyof TreeRequest> & Unready> {
		const spot = this.evaluator.spotOf(activation);
		if (!spot) {
			return {hidden: wrapperNames, uninitialized: [], renamed: []};
		}

		const {script} = spot;
		const offset = script.offsetOf(spot.point);
		const sight = await sightAt(spot);
		const words = (script.info.length ?? 0) > bundleLength ? sight.words : undefined;
		const unready = (): Iterable<string> => script.outline.declarationsAt(offset, ({readyAt = 0}) => offset < readyAt).keys();
		const bindings = sight.bindings(script.map ? words : new Set([...wrapperNames, ...unready()]));
		return {
			only: words && bindings.length > 0 ? ['arguments', ...bindings.map(({name}) => name)] : undefined,
			hidden: [...wrapperNames.filter(name => !bindings.some(binding => binding.name === name)), ...bindings.filter(({written}) => !written).map(({name}) => name)],
			uninitialized: bindings.filter(binding => script.outline.isUninitialized(binding, offset)).map(({name}) => name),
			unready: bindings.filter(binding => isSurelyUninitialized(script, binding, offset)).map(({name}) => name),
			renamed: bindings.filter(({name, original}) => name !== original).map(({name, original}) => [name, original]),
		};
	}

	async #reread(activation: Activation, scopes: Handle[]): Promise<Handle> {
		const names = await this.helper.call('names', ...scopes);
		const readable = names.filter(name => /^[\w$\u00AA-\uFFDC]+$/v.test(name) && name !== 'arguments');
		return this.evaluator.run(reading(readable), activation, typed);
	}
}
