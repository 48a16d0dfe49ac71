import type {Protocol} from 'devtools-protocol';
import type {Compilation} from '../agent/protocol-texts.js';
import {programFault} from '../sources/input-syntax.js';
import type {ModuleBody} from '../sources/module-body.js';
import type {Point, Script} from '../sources/script.js';
import {hashOf, SourceText, type Position} from '../sources/text.js';
import type {AdditionKind} from './additions.js';
import {instrument, type Instrumented, type InstrumentOptions} from './instrument.js';

type RecordingOptions = Omit<InstrumentOptions, 'isModule'> & {
	kind: Compilation['kind'];
	/** The part of the script that is the module, if that is not all of it. */
	body?: ModuleBody;
	/** Whether code that a source map leads to this file is the user's. */
	isUsers: (file: string) => boolean;
};

const blanked = (code: string): string => code.replaceAll(/[^\n\r\u2028\u2029]/gv, text => ' '.repeat(text.length));

/**
One text that runs instrumented: its two forms, and the way between them. V8 may compile it many times, and in many
contexts.
*/
export class RecordedFile {
	readonly file: string;
	/** The code without probes. */
	readonly plain: SourceText;
	/** What V8 is to compile, and the hash that it will give for that. */
	readonly running: SourceText;
	readonly hash: string;
	readonly instrumented: Instrumented;
	readonly firstSite: number;
	/** Of the first script that V8 has made of it. */
	scriptId: string | undefined;
	url: string | undefined;

	/** `preview` has the plain code and its map. Throws if the code cannot be instrumented. */
	constructor(private readonly preview: Script, options: RecordingOptions) {
		this.file = preview.file;
		this.plain = preview.text!;
		this.firstSite = options.counts.sites;
		this.instrumented = this.#instrument(options);
		this.running = new SourceText(this.instrumented.code);
		this.hash = hashOf(this.instrumented.code);
	}

	/** The offset in the plain code for one in the running code. */
	plainOffset(offset: number): number {
		return Math.min(this.instrumented.additions.toPlain(offset).offset, this.plain.text.length);
	}

	/** With the `kind` of the addition that it is in, if it is in one. */
	toPlain<Located extends Point>(point: Located): {point: Located; kind?: AdditionKind; isWhole?: boolean} {
		const position = this.#positionOf(point);
		const {offset, ...addition} = this.instrumented.additions.toPlain(this.running.offsetOf(position));
		const isBeforeText = position.line < 1 || position.column < 0;
		if (isBeforeText) {
			return {point, ...addition};
		}

		const plain = this.#pointAt(this.plain.positionOf(Math.min(offset, this.plain.text.length)));
		return {point: {...point, ...plain}, ...addition};
	}

	toRunning<Located extends Point>(point: Located): Located {
		const position = this.#positionOf(point);
		if (position.line < 1 || position.column < 0) {
			return point;
		}

		const offset = this.instrumented.additions.toInstrumented(this.plain.offsetOf(position));
		return {...point, ...this.#pointAt(this.running.positionOf(offset))};
	}

	/** Where a site is in the plain code. */
	pointOf(site: number): Protocol.Debugger.Location {
		const {at} = this.instrumented.tables.sites[site - this.firstSite]!;
		return {...this.preview.pointAt(at), scriptId: this.scriptId!};
	}

	/** False for a statement of a compiler's own, which only follows one of the source's. */
	isWritten(site: number): boolean {
		const {preview} = this;
		return preview.map?.hasMappingAt(preview.mapPositionOf(this.pointOf(site))) ?? true;
	}

	/** What is around a module's body stays as it is, so the instrumenter is given spaces in its place. */
	#instrument({kind, body, isUsers, ...options}: RecordingOptions): Instrumented {
		const {text} = this.plain;
		const lineOf = (offset: number): number => this.#lineOf(offset, isUsers);
		if (!body) {
			return instrument(text, {...options, isModule: kind === 'module'}, lineOf);
		}

		const {start, end, parameters, isAsync} = body;
		const code = blanked(text.slice(0, start)) + text.slice(start, end);
		// Only a module may await at its top level, and only CommonJS may return there.
		const isModule = isAsync && programFault(code, 'module') === undefined;
		const instrumented = instrument(code, {...options, isModule, parameters}, lineOf);
		return {...instrumented, code: text.slice(0, start) + instrumented.code.slice(start) + text.slice(end)};
	}

	/** The line in the source for an offset of the plain code. It is 0 for a compiler's own code, and a library's. */
	#lineOf(offset: number, isUsers: RecordingOptions['isUsers']): number {
		const {preview} = this;
		const point = preview.pointAt(offset);
		if (!preview.map) {
			return Math.max(0, point.lineNumber + 1);
		}

		const original = preview.map.original(preview.mapPositionOf(point));
		return original && isUsers(original.file) ? original.line : 0;
	}

	/** `vm` can shift a script's lines, and the columns of its first. */
	#positionOf({lineNumber, columnNumber = 0}: Point): Position {
		const {startLine, startColumn} = this.preview.info;
		return {line: lineNumber - startLine + 1, column: columnNumber - (lineNumber === startLine ? startColumn : 0)};
	}

	#pointAt({line, column}: Position): Point {
		const {startLine, startColumn} = this.preview.info;
		return {lineNumber: line - 1 + startLine, columnNumber: column + (line === 1 ? startColumn : 0)};
	}
}
