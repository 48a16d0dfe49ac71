// JavaScript that commands evaluate, and how its value is shown.
import type {EvaluateOptions, Session, Value} from '../session/api.js';
import type {Variable} from '../session/model.js';
import {failingAfter, type Answer, type Context} from './command.js';
import {
	cutTo, note, styled, type Line,
} from './lines.js';
import type {Layout} from './outcome.js';
import type {SettingValues} from './settings/records.js';

type Style = SettingValues['inspect'];

/** What an evaluation gave. */
export type Evaluated = {
	/** Absent if the settings hush the value. */
	text?: string;
	/** Whether the settings ask for no more than one line of it. */
	isTruncated?: boolean;
	/** How long it took inside the program, while `measure` is on. */
	milliseconds?: number;
};

/** The settings may hush the value of code that `isBare`, with no command before it. */
type Request = {style?: Style; isBare?: boolean; file?: string};

const valueWidth = 80;
const usualDepth = 2;
/** Far deeper than fits any screen. The count of values that are shown has its own bound. */
const anyDepth = 50;

export async function evaluate(session: Session, code: string, options?: EvaluateOptions): Promise<Value> {
	const {value} = await session.console.evaluate(code, options);
	return value;
}

/** A value's kind and its text on one line, without its members. */
export async function summaryOf(value: Value, style: 'compact' | 'inspect'): Promise<Variable> {
	return value.summarize({
		style, expanded: {}, name: '', path: '',
	});
}

async function textOf({setup: {settings}, width}: Context, value: Value, style: Style): Promise<string> {
	const columns = settings.get('width') === 'auto' ? Math.min(width(), valueWidth) : width();
	return value.print({
		depth: style === 'deep' ? anyDepth : usualDepth,
		width: style === 'line' ? undefined : columns,
		as: style === 'json' || style === 'string' ? style : undefined,
	});
}

/** Evaluates an input of the console, whose value becomes `_`. */
export async function evaluateInput(context: Context, code: string, request: Request = {}): Promise<Answer<Evaluated>> {
	const {settings, measures} = context.setup;
	const {style = settings.get('inspect'), isBare, file} = request;
	const evaluation = await context.session.console.evaluate(code, {isRemembered: true, file});
	const milliseconds = measures ? await evaluation.duration() : undefined;
	const echo = isBare && evaluation.isAssignment ? settings.get('echo-on-assignment') : 'on';
	if (isBare && (!settings.get('echo') || echo === 'off')) {
		return {milliseconds};
	}

	const isTruncated = echo === 'truncate';
	try {
		const text = await textOf(context, evaluation.value, isTruncated ? 'line' : style);
		return {text, isTruncated, milliseconds};
	} catch (error) {
		return failingAfter({milliseconds}, error);
	}
}

function durationLines(milliseconds: number | undefined): Line[] {
	if (milliseconds === undefined) {
		return [];
	}

	const time = milliseconds < 1000 ? `${milliseconds.toFixed(3)} ms` : `${(milliseconds / 1000).toFixed(3)} s`;
	return note(`processing time: ${time}`);
}

function valueLines({text, isTruncated}: Evaluated, {settings, width, isQuiet}: Layout): Line[] {
	const isXmp = settings.get('prompt') === 'xmp';
	// The declarations of an init file give `undefined`, which is of no interest.
	if (text === undefined || (isQuiet && text === 'undefined' && !isXmp)) {
		return [];
	}

	// In `xmp` mode a value is a comment, so that a whole exchange is valid code.
	const marked = isXmp ? `// => ${text.replaceAll('\n', '\n// ')}` : `=> ${text}`;
	return styled('value', isTruncated ? cutTo(width, marked) : marked);
}

export function evaluatedLines(evaluated: Evaluated, layout: Layout): Line[] {
	return [...durationLines(evaluated.milliseconds), ...valueLines(evaluated, layout)];
}
