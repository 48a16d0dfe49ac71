// A source map says where tokens went, and also lends its last position to whatever the compiler added after it.
// So a mapping counts only as far as the texts at its two ends agree.
import {matchAt} from '../text.js';
import type {GeneratedCode} from './generated-code.js';
import type {Piece, Pieces} from './pieces.js';

/** One entry of a map, in offsets. It reaches to the next entry, at `until`. */
export type Mapping = {generated: number; until: number; original: number; name?: string};

/** How much a mapping says that a generated piece was made from an original one. */
export const Weight = {
	/** It merely points into it. */
	faint: 0,
	/** It points at its start, at its keyword, or at the name that it binds. */
	likely: 1,
	/** Both ends have the same name or literal. */
	sure: 2,
} as const;

/** By generated piece, the weight for each original one, in the order of the generated text. */
export type Evidence = Map<Piece, Map<Piece, number>>;

/** The two ends of a map. `text` is the original's. */
type Sides = {generated: GeneratedCode; original: Pieces; text: string};

const longestRepeat = 100;
const longestLine = 1000;

const space = /[ \t]*/vy;
const restOfLine = /.{0,1000}/vy;
const token = /["'`#]?[\p{ID_Continue}$]+/vy;
const landmark = /[\p{ID_Continue}$]+|[\[\{\}\(]/gv;
/** A name as a compiler may have left it: `name`, `exports.name`, or `(0, module.name)`. */
const reference = /(?:\(0, ?)?([\p{ID_Continue}$]+)(?:(?:\.|\[")([\p{ID_Continue}$]+))?/vy;
const assignment = /[\p{ID_Continue}$]+\s*(?:=(?!=)|[;,]|$)/vy;
const keyword = /^(?:return|throw|if|switch|break|continue|await|yield|function|async|void|var|let|const|class)$/v;
/** A state machine's bookkeeping, and the copy of `this` that stands in for an arrow function's. */
const bookkeeping = /_?[\w$]+\.(?:(?:n|p|next|prev|label) = \d+;|trys\.push\()/vy;
const capture = /_(?:this|self|arguments)\w* = (?:this|arguments)\b(?![.\[])/vy;
/** Where a lowered private field is kept. It is made once, with the class. */
const privateStore = /_[\w$]+ = (?:\/\*[^*]*\*\/ ?)?new Weak(?:Map|Set)\(\)/vy;

const pastSpace = (text: string, offset: number): number => offset + (matchAt(space, text, offset)?.[0].length ?? 0);

/** A name without what compilers add to keep it apart from another, as in `_this2` or `level_1`. */
const stem = (name: string): string => name.replaceAll(/^[_$"'`#]+|[_$]?\d+$/gv, '') || name;

/** Whether both ends of a mapping have the same name or literal, allowing for what a compiler does to names. */
function isSameToken({generated, original, name}: Mapping, sides: Sides): boolean {
	const written = matchAt(token, sides.text, original)?.[0];
	if (written === undefined || keyword.test(written)) {
		return false;
	}

	const compiled = matchAt(token, sides.generated.text, generated)?.[0];
	const [, root, member] = matchAt(reference, sides.generated.text, generated) ?? [];
	// Babel also lends a name to the code that follows it, which is then no shorter name.
	const isMinified = name === written && root !== undefined && root.length <= 3 && !keyword.test(root);
	return isMinified || member === written || (compiled !== undefined && stem(compiled) === stem(written));
}

/** How much a mapping says that `piece`, at its generated end, was made from `source`, at its original end. */
function weightOf(mapping: Mapping, piece: Piece, source: Piece, sides: Sides): number {
	const {generated, original} = mapping;
	// The name of a class is also found wherever the class is used.
	if (source.kind.startsWith('class')) {
		return source.kind === 'class' && piece.kind === 'class' ? Weight.likely : Weight.faint;
	}

	const isBoundName =
		source.kind.startsWith('each') || (source.kind === 'binding' && original < (source.unpacked ?? source.value));
	if (isBoundName) {
		// The name of a variable is also found where it is exported.
		const isBinding =
			piece.kind === source.kind
			|| (generated === piece.start && matchAt(assignment, sides.generated.text, generated) !== undefined);
		const isLoweredField = source.isInClass && generated === piece.start && original === source.start;
		return isLoweredField || (isBinding && isSameToken(mapping, sides)) ? Weight.likely : Weight.faint;
	}

	if (isSameToken(mapping, sides)) {
		return Weight.sure;
	}

	return [source.start, source.value, source.unpacked].includes(original) ? Weight.likely : Weight.faint;
}

/** As far as the two texts are the same, each word and each bracket implies a mapping. */
function * alongSameText(
	{generated, until, original}: Mapping,
	{generated: {text: code}, text}: Sides,
): Generator<Mapping> {
	let length = 0;
	while (generated + length < until && code[generated + length] === text[original + length]) {
		length++;
	}

	for (const {index} of code.slice(generated, generated + length).matchAll(landmark)) {
		yield {generated: generated + index, until, original: original + index};
	}
}

/** Each word and bracket of a generated line that the original line has too, in the same order. */
function * alongSameWords(
	{generated, until, original}: Mapping,
	{generated: {text: code}, text}: Sides,
): Generator<Mapping> {
	const written = [...matchAt(restOfLine, text, original)?.[0].matchAll(landmark) ?? []];
	let next = 0;
	for (const {0: word, index} of code.slice(generated, Math.min(until, generated + longestLine)).matchAll(landmark)) {
		const from = next;
		// A bracket is too common to be looked for further on.
		const reach = /\w/v.test(word) ? written.length : from;
		const found = written.findIndex(([other], at) => other === word && from <= at && at <= reach);
		if (found !== -1) {
			next = found + 1;
			yield {generated: generated + index, until, original: original + written[found]!.index};
		}
	}
}

/** A coarse map has one entry for a whole statement, or for a whole line. This adds those that the texts imply. */
function refined(mapping: Mapping, sides: Sides): Mapping[] {
	const {generated: {text: code}, text} = sides;
	const exact = {
		...mapping,
		generated: pastSpace(code, mapping.generated),
		original: pastSpace(text, mapping.original),
	};
	if (exact.generated >= mapping.until || /[\n\r]/v.test(code[exact.generated] ?? '\n')) {
		return [];
	}

	const isLineStart = (of: string, offset: number): boolean => offset === 0 || of[offset - 1] === '\n';
	const isWholeLine =
		isLineStart(code, mapping.generated)
		&& isLineStart(text, mapping.original)
		&& (isLineStart(code, mapping.until) || mapping.until >= code.length);
	const implied = isWholeLine ? alongSameWords(exact, sides) : alongSameText(exact, sides);
	return [exact, ...implied];
}

/** Whether a piece is known by its text to be none of the user's, whatever the map says. */
function isCompilersOwn({start}: Piece, {text, outline}: GeneratedCode): boolean {
	const span = outline.functionAt(start);
	return matchAt(capture, text, start) !== undefined
		|| (span?.lowered === 'machine' && matchAt(bookkeeping, text, start) !== undefined)
		|| span?.name?.text.startsWith('_templateObject') === true;
}

/** Babel may map all of its helpers to one position. No token of the user's becomes so many. */
function withoutLongRepeats(mappings: Mapping[]): Mapping[] {
	const isRepeated = ({original}: Mapping, from: number): boolean =>
		mappings[from]?.original === original && mappings[from + longestRepeat]?.original === original;
	let repeated = -1;
	return mappings.filter((mapping, index) => {
		repeated = mapping.original === repeated || isRepeated(mapping, index) ? mapping.original : -1;
		return repeated === -1;
	});
}

/** Nothing if the map does not fit the texts, as when the original has changed since. */
export function evidenceOf(mappings: Mapping[], sides: Sides): Evidence | undefined {
	const evidence: Evidence = new Map();
	// How many mappings point at a word of the original, and how many are more than faint.
	let words = 0;
	let agreeing = 0;
	for (const mapping of withoutLongRepeats(mappings).flatMap(coarse => refined(coarse, sides))) {
		const source = sides.original.at(mapping.original);
		const piece = source && sides.generated.at(mapping.generated);
		if (!piece || (!evidence.has(piece) && isCompilersOwn(piece, sides.generated))) {
			continue;
		}

		if (source.isInClass && !piece.isInClass && matchAt(privateStore, sides.generated.text, piece.start)) {
			continue;
		}

		const weight = weightOf(mapping, piece, source, sides);
		const weights = evidence.get(piece) ?? new Map<Piece, number>();
		evidence.set(piece, weights.set(source, Math.max(weight, weights.get(source) ?? 0)));
		if (matchAt(token, sides.text, mapping.original)) {
			words++;
		}

		if (weight > Weight.faint) {
			agreeing++;
		}
	}

	return agreeing >= words / 4 ? evidence : undefined;
}
