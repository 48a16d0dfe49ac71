import type {Protocol} from 'devtools-protocol';
import type {Alignment} from './compiled/alignment.js';
import {GeneratedCode} from './compiled/generated-code.js';
import {Origins, type Origin} from './compiled/origins.js';
import type {FunctionSpan, Outline, Word} from './outline.js';
import {outlineOf} from './outliner.js';
import type {FilePosition, SourceMap} from './source-map.js';
import type {Position, SourceText} from './text.js';

/**
Its `type` is V8's, where that is known. It tells the end of a `return` from a statement that follows with no space.
*/
export type Point = Pick<Protocol.Debugger.Location, 'lineNumber' | 'columnNumber'> & {type?: string};

/** A place in the program: where the user wrote it, and where V8 runs it. Lines count from 1, columns from 0. */
export type Location = {
	file: string;
	line: number;
	column: number;
	generated: {file: string; line: number; column: number};
};

const getter = /^(?:function ?)?\(\) ?(?:=> ?[\w$.]+|(?:=> ?)?\{\s*return [\w$.]+;?\s*\})$/v;

/** One text that V8 compiled. `text` and `map` are there once `Scripts.load` has been awaited. */
export class Script {
	text: SourceText | undefined;
	map: SourceMap | undefined;
	/** For console input: the last line that the user wrote. */
	lastLine: number | undefined;
	knownOutline: Outline | undefined;
	#origins: Origins | undefined;
	#wrapping: {span?: FunctionSpan} | undefined;

	constructor(readonly info: Protocol.Debugger.ScriptParsedEvent, readonly file: string) {}

	get id(): string {
		return this.info.scriptId;
	}

	get outline(): Outline {
		this.knownOutline ??= this.text && outlineOf(this.text.text, this.info.isModule);
		return this.knownOutline ?? outlineOf('');
	}

	/** The function that tsx, a test runner, a bundler or the console has put around the whole file. To the user it is the top level. */
	get wrapper(): FunctionSpan | undefined {
		if (this.lastLine && this.text?.text.startsWith('(async () => { tdbg$')) {
			return this.outline.functionAt(1);
		}

		if (this.map && this.text && !this.#wrapping) {
			const offset = this.offsetOfMapped(this.map.start ?? {line: 1, column: 0});
			const span = this.outline.functionAt(offset);
			this.#wrapping = {span: span && span.body < offset && !span.name ? span : undefined};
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
	pairs, not by
	the map alone. The script must be loaded. Nothing if the original cannot be parsed, or does not fit the map.
	*/
	align(file: string, original: SourceText): Alignment | undefined {
		const {text, map} = this;
		if (!text || !map) {
			return undefined;
		}

		this.#origins ??= new Origins(new GeneratedCode(text.text, this.outline, this.info.isModule ?? false));
		return this.#origins.align(file, original, () =>
			map.mappingsOf(file).map(({generated, endColumn, name, ...mapping}) => ({
				generated: this.offsetOfMapped(generated),
				until: this.offsetOfMapped({line: generated.line + Number(endColumn === undefined), column: endColumn ?? 0}),
				original: original.offsetOf(mapping.original),
				name,
			})));
	}

	/** Nothing unless the point's file has been aligned. */
	originAt(point: Point): Origin | undefined {
		const isReturn = point.type === undefined ? undefined : point.type === 'return';
		const offset = this.offsetOf(point);
		const origin = this.#origins?.at(offset, isReturn, this.#mapped(point));
		return origin?.kind === 'helper' && this.outline.functionAt(offset) === this.wrapper ? {kind: 'top'} : origin;
	}

	/** Whether the point is known to be in code that the compiler added, where a step must not end. */
	isAdded(point: Point): boolean {
		return (this.originAt(point)?.kind ?? 'written') !== 'written';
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

		return (
			this.#mapped(point) !== undefined
			&& !this.outline.functionsAround(this.offsetOf(point)).some(span => this.#isExportGetter(span))
		);
	}

	locate(point: Point): Location {
		const {lineNumber, columnNumber = 0} = point;
		const generated = {file: this.file, line: lineNumber + 1, column: columnNumber};
		// V8 puts the end of a script past its last line end.
		const lastLine = this.lastLine ?? (this.text ? this.text.lines.length + this.info.startLine : generated.line);
		const origin = this.originAt(point);
		const original = origin && 'position' in origin ? origin.position : this.#mapped(point);
		return {...(original ?? {...generated, line: Math.min(generated.line, lastLine)}), generated};
	}

	// `vm` can shift a script's lines and columns, so its points are not always positions in its text.
	offsetOf({lineNumber, columnNumber = 0}: Point): number {
		const {startLine, startColumn} = this.info;
		return this.text?.offsetOf({line: lineNumber - startLine + 1, column: columnNumber - (lineNumber === startLine ? startColumn : 0)}) ?? 0;
	}

	pointAt(offset: number): Protocol.Debugger.Location {
		const {startLine, startColumn} = this.info;
		const {line, column} = this.text?.positionOf(offset) ?? {line: 1, column: 0};
		return {scriptId: this.id, lineNumber: line - 1 + startLine, columnNumber: Math.max(0, column + (line === 1 ? startColumn : 0))};
	}

	/**
	A point as the map counts. A script that begins above line 1 is shifted so that it fits its map, and one below is
	part of a larger text.
	*/
	mapPositionOf({lineNumber, columnNumber = 0}: Point): Position {
		return {line: lineNumber + 1 - Math.max(0, this.info.startLine), column: columnNumber};
	}

	offsetOfMapped({line, column}: Position): number {
		return this.offsetOf({lineNumber: line - 1 + Math.max(0, this.info.startLine), columnNumber: column});
	}

	originalName({text, at}: Word): string {
		const name = this.text && this.map?.nameAt(this.mapPositionOf(this.pointAt(at)));
		// A new name is shorter, or adds to the old. Any other is a helper that has only borrowed the place.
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
		const originOf = (offset: number): string => JSON.stringify(this.#mapped(this.pointAt(offset)));
		return end - start < 100 && getter.test(this.text!.text.slice(start, end)) && (name?.text === 'get' || originOf(start) === originOf(end - 1));
	}
}
