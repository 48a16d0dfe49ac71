// What `this` and `arguments` became. Each function has its own, so a compiler that adds a function must keep the
// user's elsewhere.
import type {Declaration, FunctionSpan} from '../outline.js';
import {stemOf, type CompiledFile} from './compiled-file.js';
import {formsOf, refersTo} from './forms.js';
import {functionOf, type Home, type Standpoint} from './homes.js';
import type {WrittenVariable} from './written-scopes.js';

function isArrow({code}: CompiledFile, {start, body}: FunctionSpan): boolean {
	return code[body] !== '{' || /=>\s*$/v.test(code.slice(Math.max(start, body - 40), body));
}

/** The function whose `this` compiled code has at an offset. */
function thisHolderAt(file: CompiledFile, offset: number): FunctionSpan | undefined {
	return file.script.outline.functionsAround(offset).find(span => offset < span.end && !isArrow(file, span));
}

/** The variable that the compiler keeps it in, as the map shows at one of its uses. */
function mappedAlias({file, offset}: Standpoint, variable: WrittenVariable): Declaration | undefined {
	const stems = variable.name === 'this' ? ['this'] : ['arguments', 'args'];
	const initializer = new RegExp(String.raw`^ ?= ?${variable.name}[,;\s]`, 'v');
	const isAlias = ({name, at}: Declaration): boolean => stems.includes(stemOf(name))
		|| initializer.test(file.code.slice(at + name.length, at + name.length + 20));
	return formsOf(file, variable).filter(({root}) => root !== variable.name).flatMap(form => {
		const declaration = file.declarationOf(form.root, offset);
		return declaration && isAlias(declaration) && refersTo(file, form, declaration) ? [declaration] : [];
	}).toSorted((a, b) => b.scope.start - a.scope.start)[0];
}

/** A variable that one of these functions keeps its `this` in, known by its name alone. */
function unmappedThis({file, offset}: Standpoint, functions: FunctionSpan[]): Declaration | undefined {
	const isAlias = ({name}: Declaration): boolean => /^_this_?\d*$/v.test(name) && !file.written.byName.has(name);
	const aliases = [...file.script.outline.declarationsAt(offset, isAlias).values()];
	return aliases.find(declaration => functions.includes(functionOf(file, declaration)!));
}

/** What lies between the running function and the one that a `this` or an `arguments` belongs to. */
type Route = {
	/** The compiled functions that the variable's function became, the outermost last. */
	own: FunctionSpan[];
	/** Whether a function on the way has a `this` that has nothing to do with the user's. */
	isBroken: boolean;
	/**
	Whether one is the lowered body of an async function or a generator. It is handed the user's `this` only if it uses
	that.
	*/
	isHanded: boolean;
};

/**
Goes outwards through the compiled functions, one for each arrow of the original, to the function that the variable
belongs to.
*/
function routeTo({file, offset, scope}: Standpoint, variable: WrittenVariable): Route {
	const {chain} = scope;
	let arrows = chain.slice(0, chain.indexOf(variable.scope)).filter(({kind}) => kind === 'arrow').length;
	const route: Route = {own: [], isBroken: false, isHanded: false};
	for (const span of file.script.outline.functionsAround(offset)) {
		route.own.push(span);
		if (span.lowered === 'loop') {
			route.isBroken = true;
		} else if (span.lowered && span.layers > 0) {
			route.isHanded = true;
		} else if (arrows > 0) {
			arrows--;
			route.own = [];
			route.isBroken ||= !isArrow(file, span);
		} else {
			break;
		}
	}

	return route;
}

/** The home of `this` or of `arguments`. */
export function implicitHome(standpoint: Standpoint, variable: WrittenVariable): Home | undefined {
	const {file, offset} = standpoint;
	const {name, scope: owner} = variable;
	if (name === 'arguments' && owner.kind.endsWith('field')) {
		return undefined;
	}

	const native = {code: name, root: name};
	const aliased = (declaration: Declaration): Home => ({code: declaration.name, root: declaration.name, declaration});
	const holder = thisHolderAt(file, offset);
	const nativeUses = formsOf(file, variable).find(({code}) => code === name)?.places ?? [];
	if (nativeUses.some(place => thisHolderAt(file, place.offset) === holder)) {
		return native;
	}

	const alias = mappedAlias(standpoint, variable);
	if (alias) {
		return aliased(alias);
	}

	// Once a static initializer is lowered, it runs outside its class.
	const isStaticKept = file.linksFrom(owner.start).some(link => file.code.startsWith('static', link.offset));
	if (owner.kind === 'static field' && !isStaticKept) {
		return undefined;
	}

	const {own, isBroken, isHanded} = routeTo(standpoint, variable);
	const spare = name === 'this' ? unmappedThis(standpoint, own) : undefined;
	// For ES5, the object that a constructor builds is the one that `super()` returned.
	const isBuilding = owner.kind === 'constructor' || owner.kind === 'field';
	if (spare && (isBroken || isHanded || isBuilding)) {
		return aliased(spare);
	}

	if (isBroken || (isHanded && name === 'arguments')) {
		return owner.kind === 'file' ? undefined : {...native, owningFunction: own.at(-1)};
	}

	return isHanded ? {...native, owningFunction: own.at(-1), isDoubtful: true} : native;
}
