// What the map says that each use of a variable became. Some of these are false leads, as a compiler gives its helpers
// and temporaries the place of the code that they serve.
import {contains, type Declaration} from '../outline.js';
import {matchAt} from '../text.js';
import {identifier, type CompiledFile, type Link} from './compiled-file.js';
import type {Use, WrittenVariable} from './written-scopes.js';

/** Compiled code that stands for a variable: a name, as in `level_1`, or a way from one, as in `exports.used`. */
export type Reference = {
	code: string;
	root: string;
	/** The property of the root that holds the value. */
	key?: string;
	/** Whether the root is a function that gives the module, or the value. */
	isCalled?: boolean;
};

/** A *form* is one reference that a variable became, with the places in the script where it did. */
export type Form = Reference & {
	places: Array<{offset: number; use: Use}>;
	/** Whether the map gives it the variable's name. */
	isNamed: boolean;
	/** What `refersTo` has found. */
	verdicts: Map<Declaration, boolean>;
};

/** `.key` or `["key"]`, with the comments that webpack puts in. */
const member = String.raw`(?:\/\*.*?\*\/ ?)?(?:\.(${identifier})|\[(?:\/\*.*?\*\/ ?)?["']([^"']+)["']\])`;
const rootPattern = new RegExp(String.raw`(?:\(0, ?|\()?(${identifier})`, 'vy');
const memberPattern = new RegExp(member, 'vy');
const writtenMemberPattern = new RegExp(String.raw`!?\s*\??\.(${identifier})`, 'vy');

function memberAt(code: string, offset: number): {key: string; end: number} | undefined {
	const match = matchAt(memberPattern, code, offset);
	return match && {key: match[1] ?? match[2]!, end: offset + match[0].length};
}

function accessOf(key: string): string {
	return /^[a-z_$][\w$]*$/iv.test(key) ? `.${key}` : `[${JSON.stringify(key)}]`;
}

function reference(root: string, key?: string, isCalled = false): Reference {
	const access = key === undefined ? '' : accessOf(key);
	return {
		code: isCalled ? `(${root}()${access})` : root + access, root, key, isCalled,
	};
}

/** A use of an import, read as far as its root. That ends at `end` in the script, and the name at `writtenEnd`. */
type Reading = {file: CompiledFile; variable: WrittenVariable; root: string; end: number; writtenEnd: number};

/** A member that the user wrote after the name is not part of what the name became. */
function importReference({file: {code, original}, variable, root, end, writtenEnd}: Reading): Reference | undefined {
	const emptyCalls = (text: string, offset: number): number => matchAt(/(?:\(\))*/vy, text, offset)![0].length;
	const isCalled = emptyCalls(code, end) > emptyCalls(original.text, writtenEnd) && root !== variable.name;
	const first = memberAt(code, isCalled ? end + 2 : end);
	const written = matchAt(writtenMemberPattern, original.text, writtenEnd)?.[1];
	if (variable.imported === '*') {
		// A bundler turns `tax.rate` into the variable `rate`, and then there is no `tax`.
		return written === undefined || written === first?.key ? reference(root, undefined, isCalled) : undefined;
	}

	// A written `tax.tax` becomes `module.tax.tax`, where the first member is the import.
	const isRepeated = first !== undefined
		&& first.key === variable.imported
		&& memberAt(code, first.end)?.key === written;
	const isWritten = first?.key === written && !isRepeated;
	return reference(root, isWritten ? undefined : first?.key, isCalled);
}

/** Where the code for a use begins, which is not always where the map points. */
function startOf({code}: CompiledFile, {name, imported}: WrittenVariable, use: Use, {offset}: Link): number {
	// In `{level: level_1}`, only the value is the variable.
	if (use.isShorthand && code.startsWith(`${name}:`, offset)) {
		return offset + matchAt(/[^:]*: ?/vy, code, offset)![0].length;
	}

	// Of `(0, module.name)()`, esbuild maps only the name.
	const before = imported && code[offset - 1] === '.' ? code.slice(Math.max(0, offset - 200), offset) : '';
	return offset - (/(?<![\w$.])[\w$]+\.$/v.exec(before)?.[0].length ?? 0);
}

type Found = {reference: Reference; end: number};

/** What one use became at one link, and where that code ends. */
function referenceAt(file: CompiledFile, variable: WrittenVariable, use: Use, link: Link): Found | undefined {
	const {code} = file;
	const start = startOf(file, variable, use, link);
	const match = matchAt(rootPattern, code, start);
	const isProperty = code[start - 1] === '.' && code[start - 2] !== '.';
	if (!match || isProperty) {
		return undefined;
	}

	const root = match[1]!;
	const end = start + match[0].length;
	const writtenEnd = use.at + variable.name.length;
	const exported = variable.isExported && root !== variable.name ? memberAt(code, end) : undefined;
	if (exported?.key === variable.name) {
		return {reference: reference(root, exported.key), end: exported.end};
	}

	const found = variable.imported && use.role !== 'declaration'
		? importReference({
			file, variable, root, end, writtenEnd,
		})
		: reference(root);
	const mayBeCalled = matchAt(/\s*[\(<`?!]/vy, file.original.text, writtenEnd) !== undefined;
	const isHelperCall = found?.code === root && code[end] === '(' && !mayBeCalled && root !== variable.name;
	return found && !isHelperCall ? {reference: found, end} : undefined;
}

/**
A map of whole lines does not say where a name went. But an import is the only thing of its name that is read from a
module there.
*/
function importOnLines(file: CompiledFile, {name, imported, uses}: WrittenVariable): Form[] {
	const {script, code} = file;
	const pattern = new RegExp(String.raw`(${identifier})(?:${member}|(?<=_default)\(\))`, 'gv');
	const found = new Map<string, Form>();
	for (const use of uses.filter(({role}) => role === 'read')) {
		// A whole module is known by the member that is read from it.
		const isModule = imported === '*';
		const writtenMember = matchAt(writtenMemberPattern, file.original.text, use.at + name.length)?.[1];
		const wanted = isModule ? writtenMember : imported;
		const lineStart = file.original.offsetOf({line: file.lineOf(use.at), column: 0});
		for (const {offset} of file.linksFrom(lineStart)) {
			const line = script.text!.lines[script.text!.positionOf(offset).line - 1] ?? '';
			const stretch = code.slice(offset, offset + Math.min(line.length, 2000));
			for (const [, root = '', dotted, quoted] of stretch.matchAll(pattern)) {
				const key = dotted ?? quoted;
				if ((key ?? 'default') === wanted && /import/iv.test(root) && !file.written.byName.has(root)) {
					const form = isModule ? reference(root) : reference(root, key, key === undefined);
					found.set(form.code, {
						...form, places: [{offset, use}], isNamed: false, verdicts: new Map(),
					});
				}
			}
		}
	}

	return found.size === 1 ? [...found.values()] : [];
}

/** Whether the variable's declaration became this form. */
export function isDeclaring({places}: Form): boolean {
	return places.some(({use}) => use.role === 'declaration');
}

function readForms(file: CompiledFile, variable: WrittenVariable): Form[] {
	const forms = new Map<string, Form>();
	const temporaries = new Set<string>();
	for (const use of variable.uses) {
		for (const {offset, ...rest} of file.linksFrom(use.at)) {
			// The entry for the start of a statement may begin at its indent.
			const link = {...rest, offset: offset + matchAt(/[\t ]*/vy, file.code, offset)![0].length};
			const found = referenceAt(file, variable, use, link);
			if (!found) {
				continue;
			}

			// `order?.name` becomes `(_order = order) === null ? ...`.
			const {code} = found.reference;
			if (use.role === 'read' && code !== variable.name && matchAt(/ ?=(?![=>])/vy, file.code, found.end)) {
				temporaries.add(code);
			}

			const form: Form = forms.get(code) ?? {
				...found.reference, places: [], isNamed: false, verdicts: new Map(),
			};
			form.places.push({offset: link.offset, use});
			form.isNamed ||= link.name === variable.name;
			forms.set(code, form);
		}
	}

	const kept = [...forms.values()].filter(form => !temporaries.has(form.code) || isDeclaring(form));
	const isLineStart = ({at}: Link): boolean => at === 0 || file.original.text[at - 1] === '\n';
	const needsLineSearch = variable.imported && file.links.every(link => isLineStart(link));
	return needsLineSearch ? importOnLines(file, variable) : kept;
}

const knownForms = new WeakMap<CompiledFile, Map<WrittenVariable, Form[]>>();

export function formsOf(file: CompiledFile, variable: WrittenVariable): Form[] {
	const known = knownForms.get(file) ?? new Map<WrittenVariable, Form[]>();
	knownForms.set(file, known);
	const forms = known.get(variable) ?? readForms(file, variable);
	known.set(variable, forms);
	return forms;
}

/** Whether the form's root means this declaration at any of its places. */
export function refersTo(file: CompiledFile, form: Form, declaration: Declaration): boolean {
	const verdict = form.verdicts.get(declaration) ?? form.places.some(({offset}) => offset === declaration.at
		|| (contains(declaration.scope, offset) && file.declarationOf(form.root, offset) === declaration));
	form.verdicts.set(declaration, verdict);
	return verdict;
}
