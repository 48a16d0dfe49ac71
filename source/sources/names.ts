// Between the names that the user wrote and those that a compiler made of them. The folder `variables` does this from
// the original's scopes. What is here goes by the script's own, and serves plain scripts and originals that cannot be
// parsed.
import {cached} from '../support/async.js';
import {loggedAs} from '../support/log.js';
import {escapeRegExp} from '../support/text.js';
import type {Declaration} from './outline.js';
import type {Script} from './script.js';
import {parseExpression} from './input-syntax.js';
import type {Position, SourceText} from './text.js';
import {identifier} from './variables/compiled-file.js';
import {mentionsIn} from './variables/mentions.js';
import {rewrite, type RewriteOptions} from './variables/rewrite.js';
import {viewAt, type ScriptPoint} from './variables/view.js';

export type {ScriptPoint} from './variables/view.js';

/** A declaration of the script's. */
export type Binding = Declaration & {
	/** The name that the user wrote for it. */
	original: string;
	/**
	Whether the file that the user sees has the name. If not, it is the compiler's, or another module's in a bundle.
	*/
	written: boolean;
};

/** Compiled code that stands for a name: its root, a member, and an empty call, as in `(0, _cart.total)` or `lib()`. */
const reference = new RegExp(String.raw`^(?:\(0, ?)?(${identifier})((?:\.${identifier}|\["default"\])?)(\(\))?`, 'v');
const maxUses = 50;

/** The file and the name that the map gives a declaration. */
type MappedName = {file: string; name: string};

const mappedNames = new WeakMap<Declaration, MappedName>();
const wordsByText = new WeakMap<SourceText, Set<string>>();

/** The script's declarations that code at one place can see. */
export type VisibleNames = {
	/** The original, for a script that has one. */
	text: SourceText | undefined;
	/** All the names in the original. */
	words: Set<string> | undefined;
	/** The likeliest meaning of a name comes last. `wanted` are names as written or as compiled. */
	bindings: (wanted?: Set<string>) => Binding[];
};

function mappedNameOf(script: Script, declaration: Declaration): MappedName {
	let mapped = mappedNames.get(declaration);
	if (!mapped) {
		const {name, at} = declaration;
		mapped = {file: script.locate(script.pointAt(at)).file, name: script.originalName({text: name, at})};
		mappedNames.set(declaration, mapped);
	}

	return mapped;
}

function wordsIn(text: SourceText): Set<string> {
	const words = wordsByText.get(text) ?? new Set(text.text.match(new RegExp(identifier, 'gv')));
	wordsByText.set(text, words);
	return words;
}

/** The declarations in view at an offset of a script that has no map. Each has the name that the user wrote. */
function plainBindings({outline}: Script, offset: number, wanted?: Set<string>): Binding[] {
	const visible = outline.declarationsAt(offset, ({name}) => wanted?.has(name) ?? true);
	return [...visible.values()].map(declaration => ({...declaration, original: declaration.name, written: true}));
}

/** What is in view at an offset of a compiled script, in code that was made from `file`. */
function compiledNamesAt(script: Script, offset: number, file: string, text: SourceText | undefined): VisibleNames {
	const {outline} = script;
	const words = text && wordsIn(text);
	const writtenName = (declaration: Declaration): string => mappedNameOf(script, declaration).name;
	const isInFile = (declaration: Declaration): boolean => mappedNameOf(script, declaration).file === file;
	const fileDeclarations = text ? [...outline.declarationsAt(offset, isInFile).values()] : [];
	const fileNames = new Set(fileDeclarations.map(declaration => writtenName(declaration)));
	// In a bundle, another module may declare a name that this file declares too.
	const isNamesake = (declaration: Declaration): boolean =>
		!isInFile(declaration) && fileNames.has(writtenName(declaration));
	const rankOf = (declaration: Declaration): number => isInFile(declaration) ? 1 : 0;

	const bindings = (wanted?: Set<string>): Binding[] => {
		const compiledNames = wanted && outline.declarationsAt(offset, declaration =>
			(wanted.has(writtenName(declaration)) && !isNamesake(declaration)) || wanted.has(declaration.name));
		// These are looked up again, since what hides a compiled name may have had any name of its own.
		const visible = [...outline.declarationsAt(offset, ({name}) => compiledNames?.has(name) ?? true).values()];
		if (text) {
			visible.sort((a, b) => rankOf(a) - rankOf(b) || a.scope.start - b.scope.start);
		}

		return visible.map(declaration => {
			const original = writtenName(declaration);
			return {...declaration, original, written: !words || (words.has(original) && !isNamesake(declaration))};
		});
	};

	return {text, words, bindings};
}

export async function visibleNamesAt({scripts, script, point}: ScriptPoint): Promise<VisibleNames> {
	const offset = script.offsetOf(point);
	if (!script.map) {
		return {text: undefined, words: undefined, bindings: wanted => plainBindings(script, offset, wanted)};
	}

	const {file} = script.locate(point);
	const text = await scripts.originalText(script, file).catch(loggedAs('reading an original for its names'));
	return compiledNamesAt(script, offset, file, text);
}

/**
Whether a variable has no value yet, whatever V8 shows: in a loop, that may be the value from the last turn.
Inside its own declaration this is not known of one in a pattern, which gives its names their values one by one.
*/
export function isSurelyUninitialized(script: Script, declaration: Declaration, offset: number): boolean {
	const before = script.text?.text.slice(Math.max(0, declaration.at - 10), declaration.at) ?? '';
	const isOutsidePattern = /\b(?:let|const) $/v.test(before);
	return script.outline.isUninitialized(declaration, offset) && (offset <= declaration.at || isOutsidePattern);
}

/** The compiled reference that exactly this place of the original became, as the parts of `reference`. */
function referenceFrom(script: Script, file: string, position: Position): string[] {
	const generated = script.map!.generated({file, ...position});
	const back = generated && script.map!.original(generated);
	if (!generated || back?.line !== position.line || back.column !== position.column) {
		return [];
	}

	const code = script.textAt({lineNumber: generated.line - 1, columnNumber: generated.column}, 200);
	return reference.exec(code)?.slice(1) ?? [];
}

/**
The code for a name that the script does not declare. An import has no declaration of its own once compiled. But
wherever the file uses it, the map shows what it became.
*/
function compiledUse(name: string, {script, point}: ScriptPoint, {text, bindings}: VisibleNames): string | undefined {
	if (!text) {
		return undefined;
	}

	const {file} = script.locate(point);
	const shadowed = new Map<string, boolean>();
	const isShadowed = (root: string): boolean => cached(shadowed, root, () => {
		const binding = bindings(new Set([root])).find(candidate => candidate.name === root);
		return binding === undefined || (binding.written && binding.scope.start > (script.wrapper?.body ?? 0));
	});
	const use = new RegExp(String.raw`(?<![\w$]|[^.]\.)${escapeRegExp(name)}(?![\w$])`, 'gv');
	const candidates: string[] = [];
	for (const {index} of [...text.text.matchAll(use)].slice(0, maxUses)) {
		const [root, member = '', call = ''] = referenceFrom(script, file, text.positionOf(index));
		if (!root || (root !== 'exports' && isShadowed(root))) {
			continue;
		}

		// A member or a call that the user wrote after the name is not part of what the name became.
		const isWritten = (part: string): boolean => part !== '' && text.text.startsWith(part, index + name.length);
		if (isWritten(member) && member !== `.${name}`) {
			candidates.push(root);
		} else {
			candidates.push(root + member + (isWritten(call) ? '' : call));
		}
	}

	return candidates.find(candidate => candidate.includes('.')) ?? candidates[0];
}

/**
Where the original's scopes are not known, each name is taken for the likeliest declaration that the map gives that
name.
*/
async function rewriteByMap(code: string, place: ScriptPoint, kept: string[]): Promise<string> {
	const visible = await visibleNamesAt(place);
	const free = mentionsIn(code).free.filter(({name}) => name !== 'this' && !kept.includes(name));
	const bindings = visible.bindings(new Set(free.map(({name}) => name)));
	let result = code;
	for (const {start, end, name, isShorthand} of free.toSorted((a, b) => b.start - a.start)) {
		const declared = bindings.findLast(({original}) => original === name);
		const compiled = declared?.name ?? compiledUse(name, place, visible) ?? name;
		const key = isShorthand ? `${name}: ` : '';
		result = result.slice(0, start) + key + compiled + result.slice(end);
	}

	return result;
}

/** Rewrites code that the user typed, so that it means in the compiled script what it would in the source. */
export async function translate(code: string, place: ScriptPoint, options: RewriteOptions = {}): Promise<string> {
	if (!place.script.map) {
		return code;
	}

	await place.scripts.load(place.script);
	const view = await viewAt(place);
	const rewriteScript = async (script: string): Promise<string> =>
		view ? rewrite(script, view, options) : rewriteByMap(script, place, options.kept ?? []);
	const isObject = code.trimStart().startsWith('{') && parseExpression(code) !== undefined;
	if (!isObject) {
		return rewriteScript(code);
	}

	// Without brackets, an object would be read as a block.
	const bracketed = await rewriteScript(`(${code}\n)`);
	return bracketed.slice('('.length, -'\n)'.length);
}
