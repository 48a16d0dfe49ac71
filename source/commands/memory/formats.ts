// What tdbg stores. A released version of a format must open in every later tdbg.
import type {Traits} from '../../session/model.js';
import type {Format} from './state-file.js';

export type SavedBreakpoint = Traits & {
	file: string;
	line: number;
	column?: number;
	enabled: boolean;
	/** The lines around it, trimmed, by which it is found again after an edit. They start at line `first`. */
	context: {first: number; text: string};
};

export type SavedDisplay = {expression: string; enabled: boolean};

export type SavedIntent = {breakpoints: SavedBreakpoint[]; displays: SavedDisplay[]};

export type SavedHistory = {history: string[]};

type Test = (value: unknown) => boolean;

const isText: Test = value => typeof value === 'string';
const isFlag: Test = value => typeof value === 'boolean';
const isCount: Test = value => Number.isSafeInteger(value) && Number(value) >= 0;
const maybe = (test: Test): Test => value => value === undefined || test(value);
const listOf = (test: Test): Test => value => Array.isArray(value) && value.every(item => test(item));

function shaped(fields: Record<string, Test>): Test {
	return value => typeof value === 'object'
		&& value !== null
		&& Object.entries(fields).every(([name, test]) => test(Reflect.get(value, name)));
}

const isBreakpoint = shaped({
	file: isText,
	line: isCount,
	column: maybe(isCount),
	enabled: isFlag,
	context: shaped({first: isCount, text: isText}),
	hit: maybe(shaped({test: value => ['=', '>=', '%'].includes(value as string), count: isCount})),
	...Object.fromEntries(['condition', 'log', 'pre', 'do', 'symbol'].map(name => [name, maybe(isText)])),
});

export const intentFormat: Format<SavedIntent> = {
	subject: 'breakpoints and watches',
	version: 1,
	empty: {breakpoints: [], displays: []},
	fits: shaped({breakpoints: listOf(isBreakpoint), displays: listOf(shaped({expression: isText, enabled: isFlag}))}),
};

export const historyFormat: Format<SavedHistory> = {
	subject: 'history', version: 1, empty: {history: []}, fits: shaped({history: listOf(isText)}),
};
