// Where a variable of the original has its value, for code at one place of the compiled script.
import type {Declaration, FunctionSpan} from '../outline.js';
import {stemOf, type CompiledFile} from './compiled-file.js';
import {
	formsOf, isDeclaring, refersTo, type Form, type Reference,
} from './forms.js';
import type {Use, WrittenScope, WrittenVariable} from './written-scopes.js';

/** A variable's *home* is the compiled code that has its value: a name, or a property such as `exports.used`. */
export type Home = Reference & {
	/** That of its root. What Node gives a module, such as `exports`, has none. */
	declaration?: Declaration;
	/** For `this` and `arguments`: the compiled function whose own they are, where that is not the one that runs. */
	owningFunction?: FunctionSpan;
	/** For `this`: whether the compiler may have passed nothing in its place. */
	isDoubtful?: boolean;
};

/** Where the program is, in the script and in the original. */
export type Standpoint = {file: CompiledFile; offset: number; scope: WrittenScope};

/** A form that a variable took somewhere, and the declaration that its root means at the standpoint. */
type Candidate = {form: Form; declaration: Declaration | undefined};

/** The compiled function that a declaration belongs to, if it is not the script's. */
export function functionOf({script, code}: CompiledFile, {scope}: Declaration): FunctionSpan | undefined {
	return scope.start === 0 && scope.end >= code.length ? undefined : script.outline.functionAt(scope.start);
}

function isParameter(file: CompiledFile, declaration: Declaration): boolean {
	const span = functionOf(file, declaration);
	return span !== undefined && declaration.at < span.body && declaration.at !== span.name?.at;
}

/** Whether the map says that the declaration is that of another of the file's variables. */
function isAnothers(file: CompiledFile, variable: WrittenVariable, {at: offset}: Declaration): boolean {
	const link = file.linkBefore(offset);
	const written = link?.offset === offset ? file.original.text.slice(link.at, link.at + 200) : '';
	const name = /^[\w$]+/v.exec(written)?.[0];
	return (file.written.byName.get(name ?? '') ?? []).some(other => other !== variable && other.at === link!.at);
}

/** Whether a candidate can be the variable's home, and is not just a helper or a temporary that was lent its place. */
function isCredible(file: CompiledFile, variable: WrittenVariable, candidate: Candidate): boolean {
	const {form, declaration} = candidate;
	if (!declaration) {
		return form.key !== undefined && form.root === 'exports';
	}

	if (!refersTo(file, form, declaration)) {
		return false;
	}

	if (form.code !== form.root || file.resembles(form.root, variable.name)) {
		return true;
	}

	// Code in a class may know it by another name.
	if (variable.isClass && file.code.includes(`${form.root} = ${variable.name},`)) {
		return true;
	}

	// A minifier's name, or that of an import in the module that it comes from.
	const isItsDeclaration = form.places.some(({offset, use}) =>
		offset === declaration.at && use.role === 'declaration');
	const isUsedImport = variable.imported !== undefined && form.places.some(({use}) => use.role !== 'declaration');
	const isVouchedFor = form.isNamed || isUsedImport || (isItsDeclaration && !/^_\w/v.test(form.root));
	return isVouchedFor && !isAnothers(file, variable, declaration);
}

/** What speaks for a candidate, as numbers. Each outweighs all those after it. */
function meritsOf({file, scope}: Standpoint, variable: WrittenVariable, candidate: Candidate): number[] {
	const {form, declaration} = candidate;
	const isLikeIt = file.resembles(form.root, variable.name);
	// For each turn of a loop whose body has become a function, that gets a copy of the loop's variable.
	const isCopy = declaration !== undefined && variable.scope.kind === 'block' && isParameter(file, declaration);
	// A class or an export may have two homes. V8 keeps for inner functions only the one that they use.
	const hasTwo = variable.isClass === true || variable.isExported === true;
	const isInner = (use: Use): boolean => use.scope.function !== variable.scope.function;
	const isClassAlias = variable.isClass === true && form.code === `_${variable.name}`;
	const uses = isClassAlias ? variable.uses : form.places.map(({use}) => use);
	const isKept = hasTwo && scope.function !== variable.scope.function && uses.some(use => isInner(use));
	const isFromModule = variable.imported !== undefined && form.code !== form.root;
	const hasItsName = form.root === variable.name;
	const signs = [isCopy, isKept, isFromModule, isDeclaring(form), hasItsName, isLikeIt, form.isNamed];
	// Among equals, the innermost and latest declaration wins.
	return [...signs.map(sign => sign ? 1 : 0), declaration?.scope.start ?? 0, declaration?.at ?? 0];
}

function best(standpoint: Standpoint, variable: WrittenVariable, candidates: Candidate[]): Candidate | undefined {
	const ranked = candidates.map(candidate => ({candidate, merits: meritsOf(standpoint, variable, candidate)}));
	ranked.sort((a, b) => b.merits.map((merit, index) => merit - a.merits[index]!).find(Boolean) ?? 0);
	return ranked[0]?.candidate;
}

/**
For a variable that the map is silent about: a declaration of a like name on its line, or else one of its name that is
no other's.
*/
function namesake({file}: Standpoint, variable: WrittenVariable, visible: Declaration[]): Declaration | undefined {
	const {script} = file;
	const rivals = file.written.byName.get(variable.name)!
		.filter(other => other !== variable)
		.filter(other => other.scope.chain.includes(variable.scope) || variable.scope.chain.includes(other.scope));
	const rivalForms = rivals.flatMap(rival => formsOf(file, rival));
	const free = visible.filter(({name}) => file.resembles(name, variable.name)).flatMap(declaration => {
		const origin = script.map!.original(script.mapPositionOf(script.pointAt(declaration.at)));
		const writtenName = script.originalName({text: declaration.name, at: declaration.at});
		const isOfOtherFile = origin !== undefined && origin.file !== file.file;
		const hadOtherName = writtenName !== declaration.name && writtenName !== variable.name;
		const isRivals = (form: Form): boolean => form.code === declaration.name && refersTo(file, form, declaration);
		const isTaken = isOfOtherFile || hadOtherName || rivalForms.some(form => isRivals(form));
		return isTaken ? [] : [{declaration, line: origin?.line}];
	});
	const onItsLine = free.filter(({line}) => line === file.lineOf(variable.at));
	const isSame = ({declaration}: typeof free[number]): boolean => declaration.name === variable.name;
	const elsewhere = free.filter(({line}) => !rivals.some(rival => file.lineOf(rival.at) === line));
	// The object of a module is often named after the file, and so like what is imported from it.
	const alike = variable.imported === undefined && onItsLine.length === 1 ? onItsLine[0] : undefined;
	return (onItsLine.find(entry => isSame(entry)) ?? elsewhere.find(entry => isSame(entry)) ?? alike)?.declaration;
}

/** The home of each variable that has one within reach. They are variables in view at the standpoint. */
export function homesOf(standpoint: Standpoint, variables: WrittenVariable[]): Map<WrittenVariable, Home> {
	const {file, offset} = standpoint;
	const {outline} = file.script;
	const roots = new Set(variables.flatMap(variable => formsOf(file, variable).map(({root}) => root)));
	const visible = outline.declarationsAt(offset, ({name}) => roots.has(name));
	const homes = new Map<WrittenVariable, Home>();
	for (const variable of variables) {
		const candidates = formsOf(file, variable).map(form => ({form, declaration: visible.get(form.root)}));
		const found = best(standpoint, variable, candidates.filter(candidate => isCredible(file, variable, candidate)));
		if (found) {
			const {code, root, key, isCalled} = found.form;
			homes.set(variable, {
				code, root, key, isCalled, declaration: found.declaration,
			});
		}
	}

	const homeless = variables.filter(variable => !homes.has(variable));
	const names = new Set(homeless.map(({name}) => name));
	const stems = new Set(homeless.map(({name}) => stemOf(name)));
	const isAlike = ({name, at}: Declaration): boolean =>
		names.has(name) || (file.mayHold(at) && stems.has(stemOf(name)));
	const alike = homeless.length > 0 ? [...outline.declarationsAt(offset, isAlike).values()] : [];
	for (const variable of homeless) {
		const declaration = namesake(standpoint, variable, alike);
		if (declaration) {
			homes.set(variable, {code: declaration.name, root: declaration.name, declaration});
		}
	}

	return homes;
}
