// The scripts of this thread that have probes in them: their plain columns, and the contexts that they ran in.
import type {RunningText} from '../protocol-texts.js';
import {additionsIn, plainOffset, type Span} from './additions.js';
import {latestMoment, type Global} from './contexts.js';
import {programGlobal} from './reflect.js';

/** From the moment after `since`, a text ran in the context with this global object. Without one, in the main one. */
type Load = {since: number; global: WeakRef<Global> | undefined};

const lineEnd = /\r\n|[\n\r\u2028\u2029]/v;

const texts: RecordedText[] = [];
const byHash = new Map<string, RecordedText>();
const latestByName = new Map<string, RecordedText>();
let latestLoad: Load | undefined;

export class RecordedText {
	#lines: string[] | undefined;
	readonly #additionsByLine: Span[][] = [];
	readonly #loads: Load[] = [];

	constructor(readonly running: RunningText) {}

	/** The column without probes for one that V8 gives. All count from 1, as in a stack trace. */
	plainColumn(line: number, column: number): number {
		const {code, lineOffset, columnOffset} = this.running;
		const index = line - 1 - lineOffset;
		const shift = 1 + (index === 0 ? columnOffset : 0);
		this.#lines ??= code.split(lineEnd);
		this.#additionsByLine[index] ??= additionsIn(this.#lines[index] ?? '');
		return plainOffset(this.#additionsByLine[index], column - shift) + shift;
	}

	/** The text is about to run in the context with this global object, or else in the main one. */
	noteLoad(global: Global | undefined): void {
		if (this.#loads.at(-1)?.global?.deref() !== global) {
			this.#loads.push({since: latestMoment(), global: global && new WeakRef(global)});
		}

		latestLoad = this.#loads.at(-1);
	}

	/** Nothing for the main context. */
	globalAt(moment: number): Global | undefined {
		return this.#loads.findLast(({since}) => since < moment)?.global?.deref();
	}
}

export function addText(running: RunningText): RecordedText {
	const text = new RecordedText(running);
	texts.push(text);
	byHash.set(running.hash, text);
	latestByName.set(running.name, text);
	return text;
}

export const hasRecordedText = (): boolean => texts.length > 0;

export const runningCodes = (): string[] => texts.map(({running}) => running.code);

export const textWithHash = (hash: string): RecordedText | undefined => byHash.get(hash);

export const latestTextNamed = (name: string): RecordedText | undefined => latestByName.get(name);

/** The global object that the code at a site had at a moment: that of the context which had last loaded its file. */
export function globalAt(site: number, moment: number): Global {
	const text = texts.find(({running: {sites: [from, until]}}) => from <= site && site < until);
	return text?.globalAt(moment) ?? programGlobal();
}

/** The global object of the context that last loaded recorded code. Under a test runner, that is the running test's. */
export function latestGlobal(): Global {
	return latestLoad?.global?.deref() ?? programGlobal();
}
