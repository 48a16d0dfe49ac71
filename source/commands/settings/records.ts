// One record for each setting. `set`, `show`, `save`, completion, help and the manual derive from them.
import type {Session} from '../../session/api.js';
import {pathStyle} from '../../sources/paths.js';
import {UserError} from '../../support/errors.js';
import {promptModes} from '../prompt.js';
import {
	either, flag, oneOf, shellWords, text, wholeNumber, type Kind,
} from './kinds.js';

export type Setting<Value> = {
	kind: Kind<Value>;
	initial: Value;
	summary: string;
	/** Passes a new value on to the session. It throws to refuse one. */
	apply?: (session: Session, value: Value) => Promise<void> | void;
	/** Gives the value, for a setting that other commands or flags change too. */
	read?: (session: Session) => Value;
};

const mostRecorded = 30_000_000;
const mostRecordedMegabytes = 16_384;
const onOffAuto = oneOf('auto', 'on', 'off');

/** Takes the type of the value from the kind, and holds the rest of the record to it. */
function setting<Value>(kind: Kind<Value>, record: NoInfer<Omit<Setting<Value>, 'kind'>>): Setting<Value> {
	return {kind, ...record};
}

/** `basename` and `fullpath` exclude each other, so turning one on turns the other off. */
function pathSetting(name: keyof typeof pathStyle, summary: string): Setting<boolean> {
	return setting(flag, {
		initial: false,
		summary,
		apply(_, isOn) {
			if (isOn) {
				pathStyle.basename = false;
				pathStyle.fullpath = false;
			}

			pathStyle[name] = isOn;
		},
		read: () => pathStyle[name],
	});
}

/** In milliseconds, as the session's preferences have it. */
function evaluationLimitOf(seconds: number | 'auto' | 'off'): number | undefined {
	if (seconds === 'auto') {
		return undefined;
	}

	return seconds === 'off' ? 0 : seconds * 1000;
}

/** A format needs a character that no word has, so that a mistyped mode is not taken for one. */
const isPromptValue = (value: string): boolean => promptModes.includes(value) || /\W/v.test(value);

const settingRecords = {
	args: setting(shellWords, {
		initial: [],
		summary: 'The program\'s arguments at its next start, quoted as for a shell',
		apply(session, value) {
			if (!session.program.arguments) {
				throw new UserError('tdbg did not start this program, so it cannot change its arguments.');
			}

			session.arguments = value;
		},
		read: session => session.arguments,
	}),
	asyncstacks: setting(onOffAuto, {
		initial: 'auto',
		summary: 'Record who set each timer and promise callback, for the stack; '
			+ 'auto does so while a breakpoint is enabled',
		apply: async (session, asyncStacks) => session.prefer({asyncStacks}),
	}),
	autocomplete: setting(flag, {
		initial: true,
		summary: 'Show the menu of completions and the preview while typing; Tab completes either way',
	}),
	autoeval: setting(flag, {
		initial: true,
		summary: 'Evaluate input that is no command; when off, JavaScript needs "p"',
	}),
	autoindent: setting(flag, {initial: true, summary: 'Indent the lines of an input by its open brackets'}),
	autolist: setting(onOffAuto, {
		initial: 'auto',
		summary: 'List source at each stop and change of frame; auto does so in line mode only',
	}),
	autoreload: setting(flag, {initial: false, summary: 'Run "reload" at each stop and before each listing'}),
	autorepl: setting(flag, {initial: false, summary: 'Open a job at each stop, as "repl" does'}),
	'backtrace-limit': setting(wholeNumber(1), {
		initial: 50,
		summary: 'How many frames "where" and the stack of an error show',
	}),
	basename: pathSetting('basename', 'Show files by their names alone'),
	callstyle: setting(oneOf('long', 'short'), {
		initial: 'long',
		summary: 'Show a frame\'s parameters with their values, or only their names',
	}),
	echo: setting(flag, {initial: true, summary: 'Show the value of JavaScript input; "p" always does'}),
	'echo-on-assignment': setting(oneOf('on', 'off', 'truncate'), {
		initial: 'on',
		summary: 'Show the value of an assignment or a declaration, or only one line of it',
	}),
	'eval-history': setting(wholeNumber(0), {
		initial: 100,
		summary: 'How many results __ keeps',
		apply: async (session, keptResults) => session.prefer({keptResults}),
	}),
	'eval-timeout': setting(either(wholeNumber(0), oneOf('auto', 'off')), {
		initial: 'auto',
		summary: 'Seconds that an evaluation may run; auto is 3 where Ctrl-C cannot end it, and else no limit',
		apply: async (session, seconds) => session.prefer({evaluationLimit: evaluationLimitOf(seconds)}),
	}),
	forcestep: setting(flag, {
		initial: false,
		summary: 'Make a step go to another line, even out of a loop that is all on one',
		apply: async (session, forceStep) => session.prefer({forceStep}),
	}),
	fullpath: pathSetting('fullpath', 'Show files by their absolute paths'),
	'history filename': setting(text('FILE|auto', Boolean, ['auto']), {
		initial: 'auto',
		summary: 'The file that holds the history; auto is one for each project',
	}),
	'history save': setting(flag, {initial: true, summary: 'Save what is typed, for later runs'}),
	'history size': setting(wholeNumber(0), {initial: 1000, summary: 'How many inputs the history keeps'}),
	'ignore-eof': setting(flag, {initial: false, summary: 'Stay when Ctrl-D is pressed at an empty prompt'}),
	'ignore-sigint': setting(flag, {
		initial: true,
		summary: 'Stay when Ctrl-C is pressed at an empty prompt with nothing to interrupt',
	}),
	inspect: setting(oneOf('default', 'deep', 'line', 'json', 'string'), {
		initial: 'default',
		summary: 'How values are shown: as util.inspect does, to any depth, on one line, '
			+ 'by JSON.stringify or by String',
	}),
	linetrace: setting(flag, {
		initial: false,
		summary: 'The same as "trace line all" and "trace off"',
		async apply(session, isOn) {
			await session.prefer({trace: isOn ? {lines: true, calls: false, exceptions: false} : undefined});
		},
		read: session => session.preferences.trace?.lines ?? false,
	}),
	listsize: setting(wholeNumber(1), {initial: 10, summary: 'How many lines a listing has'}),
	pager: setting(flag, {
		initial: true,
		summary: 'Show a command\'s output a page at a time if it does not fit the terminal',
	}),
	'post-mortem': setting(flag, {
		initial: true,
		summary: 'Stop where an uncaught error was thrown',
		apply: async (session, isOn) => session.catches.setPostMortem(isOn),
		read: session => session.catches.uncaught !== undefined,
	}),
	prompt: setting(text(`${promptModes.join('|')}|FORMAT`, isPromptValue, promptModes), {
		initial: 'default',
		summary: 'The prompt. A format may have %N (name), %m (workspace), %n (input number), %i (nesting) '
			+ 'and %l (the open quote)',
	}),
	'record-limit': setting(wholeNumber(1000), {
		initial: 1_000_000,
		summary: 'How many statements a recording keeps at least, from its next start. '
			+ 'Each million can take nearly 1 GB',
		async apply(session, recordLimit) {
			if (recordLimit > mostRecorded) {
				throw new UserError(`record-limit can be ${mostRecorded} at most.`);
			}

			await session.prefer({recordLimit});
		},
	}),
	'record-memory': setting(wholeNumber(16), {
		initial: 256,
		summary: 'How many MB a recording may keep alive in each thread, from its next start. The oldest moments go',
		async apply(session, recordMemory) {
			if (recordMemory > mostRecordedMegabytes) {
				throw new UserError(`record-memory is in MB, and can be ${mostRecordedMegabytes} at most.`);
			}

			await session.prefer({recordMemory});
		},
	}),
	'stack-on-error': setting(flag, {initial: false, summary: 'Show the stack of an error that an evaluation throws'}),
	theme: setting(oneOf('auto', 'dark', 'light', 'basic', 'none'), {
		initial: 'auto',
		summary: 'Colours: by the terminal\'s background, for a dark or a light one, the terminal\'s own 16, or none',
	}),
	width: setting(either(wholeNumber(20), oneOf('auto')), {
		initial: 'auto',
		summary: 'The columns that values, columns and help may fill; '
			+ 'auto is the terminal\'s, and at most 80 for values',
	}),
};

export type SettingName = keyof typeof settingRecords;
export type SettingValues = {[Name in SettingName]: typeof settingRecords[Name]['initial']};

export const settingNames = Object.keys(settingRecords) as SettingName[];

/** A record, for code that handles all settings alike. */
export const recordOf = (name: SettingName): Setting<unknown> => settingRecords[name] as Setting<unknown>;
