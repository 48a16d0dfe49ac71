import type {Protocol} from 'devtools-protocol';
import type {Alignment} from './compiled/alignment.js';
import {GeneratedCode} from './compiled/generated-code.js';
import {Origins, type Origin} from './compiled/origins.js';
import type {FunctionSpan, Outline, Word} from './outline.js';
import {outlineOf} from './outliner.js';
import type {FilePosition, SourceMap} from './source-map.js';
import type {Position, SourceText} from './text.js';

/**
A place in a script as V8 counts, with lines and columns from 0. Its `type` is V8's, where that is known. It tells the
end of a `return` from a statement that follows with no space.
*/
export type Point = Pick<Protocol.Debugger.Location, 'lineNumber' | 'columnNumber'> & {type?: string};

/** A place in the program: where the user wrote it, and where V8 runs it. Lines count from 1, columns from 0. */
export type Location = {
	file: string;
	line: number;
	column: number;
	generated: {file: string; line: number; column: number};
};

/** A function that only returns a name, such as `() => total`. */
const getter = /^(?:function ?)?\(\) ?(?:=> ?[\w$.]+|(?:=> ?)?\{\s*return [\w$.]+;?\s*\})$/v;

/** One text that V8 compiled. `text` and `map` are there once `Scripts.load` has been awaited. */
export class Script {
	text: SourceText | undefined;
	map: SourceMap | undefined;
	/** For console input: the last line that the user wrote. */
	lastLine: number | undefined;
	knownOutline: Outline | undefined;
	#origins: Origins | undefined;
	/** There once the `wrapper` has been looked for. */
	#wrapping: {span?: FunctionSpan} | undefined;

	constructor(readonly info: Protocol.Debugger.ScriptParsedEvent, readonly file: string) {}

	get id(): string {
		return this.info.scriptId;
	}

	get outline(): Outline {
		this.knownOutline ??= this.text && outlineOf(this.text.text, this.info.isModule);
		return this.knownOutline ?? outlineOf('');
	}

	/**
	The function that tsx, a test runner, a bundler or the console has put around the whole file. To the user it is the
	top level.
	*/
	get wrapper(): FunctionSpan | undefined {
		if (this.lastLine && this.text?.text.startsWith('(async () => { tdbg$')) {
			return this.outline.functionAt(1);
		}

		if (this.map && this.text && !this.#wrapping) {
			const offset = this.offsetOfMapped(this.map.start ?? {line: 1, column: 0});
			const span = this.outline.functionAt(offset);
			const isWrapper = span !== undefined && span.body < offset && !span.name;
			this.#wrapping = {span: isWrapper ? span : undefined};
		}

		return this.#wrapping?.span;
	}

	/** The offset from which its top level runs, if it has anything to run. */
	get beginning(): number | undefined {
		return this.wrapper?.body ?? this.outline.firstStatement;
	}

	/** There once a file has been aligned. */
	get generatedCode(): GeneratedCode | undefined {
		return this.#origins?.code;
	}

	isAligned(file: string): boolean {
		return this.#origins?.has(file) ?? false;
	}

	/**
	Pairs the code of a file in the map with what was made of it. From then on, places in that code are known by the
	pairs, not by the map alone. The script must be loaded. Nothing if the original cannot be parsed, or does not fit
	the map.
	*/
	align(file: string, original: SourceText): Alignment | undefined {
		const {text, map} = this;
		if (!text || !map) {
			return undefined;
		}

		this.#origins ??= new Origins(new GeneratedCode(text.text, this.outline, this.info.isModule ?? false));
		return this.#origins.align(file, original, () => map.mappingsOf(file).map(mapping => {
			const {generated, endColumn, name} = mapping;
			const {line} = generated;
			const end = endColumn === undefined ? {line: line + 1, column: 0} : {line, column: endColumn};
			return {
				generated: this.offsetOfMapped(generated),
				until: this.offsetOfMapped(end),
				original: original.offsetOf(mapping.original),
				name,
			};
		}));
	}

	/** What a point stands for. Nothing unless its file has been aligned. */
	originAt(point: Point): Origin | undefined {
		const isReturn = point.type === undefined ? undefined : point.type === 'return';
		const offset = this.offsetOf(point);
		const origin = this.#origins?.at(offset, isReturn, this.#mapped(point));
		return origin?.kind === 'helper' && this.outline.functionAt(offset) === this.wrapper ? {kind: 'top'} : origin;
	}

	/** Whether the point is known to be in code that the compiler added, where a step must not end. */
	isAdded(point: Point): boolean {
		const origin = this.originAt(point);
		return origin !== undefined && origin.kind !== 'written';
	}

	/** Whether the point stands for something in the user's source, rather than for a compiler's helper. */
	isMapped(point: Point): boolean {
		if (!this.map) {
			return point.lineNumber < (this.lastLine ?? Number.POSITIVE_INFINITY);
		}

		const origin = this.originAt(point);
		if (origin && origin.kind !== 'top') {
			return origin.kind !== 'helper';
		}

		if (!this.#mapped(point)) {
			return false;
		}

		return !this.outline.functionsAround(this.offsetOf(point)).some(span => this.#isExportGetter(span));
	}

	/** Where the user wrote the code at a point. Code with no original is located in the script itself. */
	locate(point: Point): Location {
		const {lineNumber, columnNumber = 0} = point;
		const generated = {file: this.file, line: lineNumber + 1, column: columnNumber};
		const origin = this.originAt(point);
		const original = origin && 'position' in origin ? origin.position : this.#mapped(point);
		if (original) {
			return {...original, generated};
		}

		// V8 puts the end of a script past its last line end.
		const lastLine = this.lastLine ?? (this.text ? this.text.lines.length + this.info.startLine : generated.line);
		return {...generated, line: Math.min(generated.line, lastLine), generated};
	}

	/** The offset in the text. `vm` can shift a script's lines and columns, so a point is not always a position. */
	offsetOf({lineNumber, columnNumber = 0}: Point): number {
		const {startLine, startColumn} = this.info;
		const shift = lineNumber === startLine ? startColumn : 0;
		return this.text?.offsetOf({line: lineNumber - startLine + 1, column: columnNumber - shift}) ?? 0;
	}

	pointAt(offset: number): Protocol.Debugger.Location {
		const {startLine, startColumn} = this.info;
		const {line, column} = this.text?.positionOf(offset) ?? {line: 1, column: 0};
		const shift = line === 1 ? startColumn : 0;
		return {scriptId: this.id, lineNumber: line - 1 + startLine, columnNumber: Math.max(0, column + shift)};
	}

	/**
	A point as the map counts. A script that begins above line 1 is shifted so that it fits its map, and one below is
	part of a larger text.
	*/
	mapPositionOf({lineNumber, columnNumber = 0}: Point): Position {
		return {line: lineNumber + 1 - Math.max(0, this.info.startLine), column: columnNumber};
	}

	/** The offset of a position as the map counts. */
	offsetOfMapped({line, column}: Position): number {
		return this.offsetOf({lineNumber: line - 1 + Math.max(0, this.info.startLine), columnNumber: column});
	}

	/** The name that the user wrote for a word of the script. */
	originalName({text, at}: Word): string {
		const name = this.text && this.map?.nameAt(this.mapPositionOf(this.pointAt(at)));
		// A compiler shortens a name or adds to it. Any other word is a helper that has only borrowed the name's place.
		return name && (text.length <= Math.max(3, name.length) || text.includes(name)) ? name : text;
	}

	/** Some of the generated text from a point on. */
	textAt(point: Point, length: number): string {
		const offset = this.offsetOf(point);
		return this.text?.text.slice(offset, offset + length) ?? '';
	}

	/** The generated line that holds a point, as far as `reach` on each side. */
	textNear(point: Point, reach: number): string {
		const {columnNumber = 0} = point;
		return this.lineAt(point).slice(Math.max(0, columnNumber - reach), columnNumber + reach);
	}

	/** The generated line that holds a point. */
	lineAt({lineNumber}: Point): string {
		return this.text?.lines[lineNumber - this.info.startLine] ?? '';
	}

	#mapped(point: Point): FilePosition | undefined {
		return this.map?.original(this.mapPositionOf(point));
	}

	/** Compilers export a name through a getter, and the map lends that the place of whatever came before it. */
	#isExportGetter({start, end, name}: FunctionSpan): boolean {
		const isGetter = end - start < 100 && getter.test(this.text!.text.slice(start, end));
		const originOf = (offset: number): string => JSON.stringify(this.#mapped(this.pointAt(offset)));
		return isGetter && (name?.text === 'get' || originOf(start) === originOf(end - 1));
	}
}
