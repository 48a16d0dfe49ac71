// Between the names that the user wrote and those that a compiler made of them. The folder `variables` does this from
// the original's scopes. What is here goes by the script's own, and serves plain scripts and originals that cannot be
// parsed.
import {cached} from '../support/async.js';
import {escapeRegExp} from '../support/text.js';
import type {Declaration} from './outline.js';
import type {Script} from './script.js';
import {parseExpression} from './syntax.js';
import type {SourceText} from './text.js';
import {identifier} from './variables/compiled-file.js';
import {mentionsIn} from './variables/mentions.js';
import {rewrite, type RewriteOptions} from './variables/rewrite.js';
import {viewAt, type Spot} from './variables/view.js';

export type {Spot} from './variables/view.js';

export type Binding = Declaration & {
	original: string;
	/**
	Whether the file that the user sees has the name. If not, it is the compiler's, or another module's in a bundle.
	*/
	written: boolean;
};

const reference = new RegExp(String.raw`^(?:\(0, ?)?(${identifier})((?:\.${identifier}|\["default"\])?)(\(\))?`, 'v');
const maxUses = 50;

type Origin = {file: string; name: string};

const origins = new WeakMap<Declaration, Origin>();
const wordsByText = new WeakMap<SourceText, Set<string>>();

/** What code at a spot can see. `text` and its `words` are those of the original, for a script that has one. */
export type Sight = {
	text: SourceText | undefined;
	words: Set<string> | undefined;
	/** The declarations in view, the likeliest meaning of a name last. `wanted` are names as written or as compiled. */
	bindings: (wanted?: Set<string>) => Binding[];
};

export async function sightAt({scripts, script, point}: Spot): Promise<Sight> {
	const {file} = script.locate(point);
	const offset = script.offsetOf(point);
	const text = await (script.map && scripts.originalText(script, file).catch(() => undefined));
	const words = text && (wordsByText.get(text) ?? new Set(text.text.match(new RegExp(identifier, 'gv'))));
	if (text && words) {
		wordsByText.set(text, words);
	}

	const originOf = (declaration: Declaration): Origin => {
		let origin = origins.get(declaration);
		if (!origin) {
			const {name, at} = declaration;
			origin = {file: script.locate(script.pointAt(at)).file, name: script.originalName({text: name, at})};
			origins.set(declaration, origin);
		}

		return origin;
	};

	const isHere = (declaration: Declaration): number => Number(originOf(declaration).file === file);
	const own = new Set(text && [...script.outline.declarationsAt(offset, declaration => originOf(declaration).file === file).values()].map(declaration => originOf(declaration).name));
	const isNamesake = (origin: Origin): boolean => origin.file !== file && own.has(origin.name);
	const bindings = (wanted?: Set<string>): Binding[] => {
		const isWanted = (origin: Origin): boolean => wanted!.has(origin.name) && !isNamesake(origin);
		// What hides a compiled name may have had any name of its own.
		const compiled = wanted && script.map ? script.outline.declarationsAt(offset, declaration => isWanted(originOf(declaration)) || wanted.has(declaration.name)) : wanted;
		const declarations = [...script.outline.declarationsAt(offset, ({name}) => compiled?.has(name) !== false).values()];
		return (text ? declarations.toSorted((a, b) => isHere(a) - isHere(b) || a.scope.start - b.scope.start) : declarations).map(declaration => {
			const {name, at, scope, readyAt} = declaration;
			const original = script.map ? originOf(declaration).name : name;
			return {
				name, at, scope, readyAt, original, written: !words || (words.has(original) && !isNamesake(originOf(declaration))),
			};
		});
	};

	return {text, words, bindings};
}

/**
Whether a variable has no value yet, whatever V8 shows: in a loop, that may be the value from the last turn.
Inside its own declaration this is not known of one in a pattern, which gives its names their values one by one.
*/
export function isSurelyUninitialized(script: Script, declaration: Declaration, offset: number): boolean {
	const before = script.text?.text.slice(Math.max(0, declaration.at - 10), declaration.at) ?? '';
	return script.outline.isUninitialized(declaration, offset) && (offset <= declaration.at || /\b(?:let|const) $/v.test(before));
}

/**
An import has no declaration of its own once compiled. But wherever the file uses it, the map shows what it became.
*/
function compiledUse(name: string, text: SourceText, {script, point}: Spot, {bindings}: Sight): string | undefined {
	const {file} = script.locate(point);
	const roots = new Map<string, boolean>();
	const isShadowed = (root: string): boolean => cached(roots, root, () => {
		const binding = bindings(new Set([root])).find(candidate => candidate.name === root);
		return binding === undefined || (binding.written && binding.scope.start > (script.wrapper?.body ?? 0));
	});
	const uses = [...text.text.matchAll(new RegExp(String.raw`(?<![\w$]|[^.]\.)${escapeRegExp(name)}(?![\w$])`, 'gv'))].slice(0, maxUses);
	const candidates = uses.flatMap(({index}) => {
		const position = text.positionOf(index);
		const generated = script.map!.generated({file, ...position});
		const back = generated && script.map!.original(generated);
		const [, root = '', member = '', call] = (generated && reference.exec(script.textAt({lineNumber: generated.line - 1, columnNumber: generated.column}, 200))) ?? [];
		if (!root || back?.line !== position.line || back.column !== position.column || (root !== 'exports' && isShadowed(root))) {
			return [];
		}

		// A member that the user wrote after the name is not part of what the name became.
		const isWritten = (part: string): boolean => text.text.startsWith(part, index + name.length);
		return [isWritten(member) && member && member !== `.${name}` ? root : root + member + (call && !isWritten(call) ? call : '')];
	});
	return candidates.find(candidate => candidate.includes('.')) ?? candidates[0];
}

/**
Where the original's scopes are not known, each name is taken for the likeliest declaration that the map gives that
name.
*/
async function rewriteByMap(code: string, spot: Spot, kept: string[]): Promise<string> {
	const sight = await sightAt(spot);
	const free = mentionsIn(code).free.filter(({name}) => name !== 'this' && !kept.includes(name));
	const bindings = sight.bindings(new Set(free.map(({name}) => name)));
	let result = code;
	for (const {start, end, name, isShorthand} of free.toSorted((a, b) => b.start - a.start)) {
		const compiled = bindings.findLast(({original}) => original === name)?.name ?? (sight.text && compiledUse(name, sight.text, spot, sight)) ?? name;
		result = `${result.slice(0, start)}${isShorthand ? `${name}: ` : ''}${compiled}${result.slice(end)}`;
	}

	return result;
}

/** Rewrites code that the user typed, so that it means in the compiled script what it would in the source. */
export async function translate(code: string, spot: Spot, options: RewriteOptions = {}): Promise<string> {
	if (!spot.script.map) {
		return code;
	}

	await spot.scripts.load(spot.script);
	const view = await viewAt(spot);
	const [before, after] = code.trimStart().startsWith('{') && parseExpression(code) ? ['(', '\n)'] : ['', ''];
	const whole = before + code + after;
	const result = await (view ? rewrite(whole, view, options) : rewriteByMap(whole, spot, options.kept ?? []));
	return result.slice(before.length, result.length - after.length);
}
