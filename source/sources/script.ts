import type {Protocol} from 'devtools-protocol';
import type {FunctionSpan, Outline, Word} from './outline.js';
import {outlineOf} from './outliner.js';
import type {SourceMap} from './source-map.js';
import type {SourceText} from './text.js';

export type Point = Pick<Protocol.Debugger.Location, 'lineNumber' | 'columnNumber'>;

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
			const offset = this.text.offsetOf(this.map.start ?? {line: 1, column: 0});
			const span = this.outline.functionAt(offset);
			this.#wrapping = {span: span && span.body < offset ? span : undefined};
		}

		return this.#wrapping?.span;
	}

	/** The offset from which its top level runs, if it has anything to run. */
	get beginning(): number | undefined {
		return this.wrapper?.body ?? this.outline.firstStatement;
	}

	/** Whether the point stands for something in the user's source, rather than for a compiler's helper. */
	isMapped({lineNumber, columnNumber = 0}: Point): boolean {
		if (!this.map) {
			return lineNumber < (this.lastLine ?? Number.POSITIVE_INFINITY);
		}

		const offset = this.offsetOf({lineNumber, columnNumber});
		return this.map.original({line: lineNumber + 1, column: columnNumber}) !== undefined && !this.outline.functionsAround(offset).some(span => this.#isExportGetter(span));
	}

	locate({lineNumber, columnNumber = 0}: Point): Location {
		const generated = {file: this.file, line: lineNumber + 1, column: columnNumber};
		// V8 puts the end of a script past its last line end.
		const lastLine = this.lastLine ?? (this.text ? this.text.lines.length + this.info.startLine : generated.line);
		return {...(this.map?.original(generated) ?? {...generated, line: Math.min(generated.line, lastLine)}), generated};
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

	originalName({text, at}: Word): string {
		const name = this.text && this.map?.nameAt(this.text.positionOf(at));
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

	/** Compilers export a name through a getter, and the map lends that the place of whatever came before it. */
	#isExportGetter({start, end, name}: FunctionSpan): boolean {
		const originOf = (offset: number): string => JSON.stringify(this.map!.original(this.text!.positionOf(offset)));
		return end - start < 100 && getter.test(this.text!.text.slice(start, end)) && (name?.text === 'get' || originOf(start) === originOf(end - 1));
	}
}
