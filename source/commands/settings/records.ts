// One record for each setting. `set`, `show`, `save`, completion, help and the manual derive from them.
import type {Session} from '../../session/api.js';
import {pathStyle} from '../../sources/paths.js';
import {UserError} from '../../support/errors.js';
import {promptModes} from '../prompt.js';
import {
	either, flag, oneOf, shellWords, text, whole, type Kind,
} from './kinds.js';

export type Setting<Value> = {
	kind: Kind<Value>;
	initial: Value;
	summary: string;
	/** For one that the session must know of. */
	apply?: (session: Session, value: Value) => Promise<void> | void;
	/** For one that other commands or flags change too. */
	read?: (session: Session) => Value;
};

function setting<Value>(kind: Kind<Value>, initial: NoInfer<Value>, summary: string, links: Pick<Setting<Value>, 'apply' | 'read'> = {}): Setting<Value> {
	return {
		kind, initial, summary, ...links,
	};
}

function pathSetting(name: keyof typeof pathStyle, summary: string): Setting<boolean> {
	return setting(flag, false, summary, {
		apply(_, value) {
			Object.assign(pathStyle, value ? {basename: false, fullpath: false} : {}, {[name]: value});
		},
		read: () => pathStyle[name],
	});
}

export const settingRecords = {
	args: setting(shellWords, [], 'The program\'s arguments at its next start, quoted as for a shell', {
		apply(session, value) {
			if (!session.program.arguments) {
				throw new UserError('tdbg did not start this program, so it cannot change its arguments.');
			}

			session.arguments = value;
		},
		read: session => session.arguments,
	}),
	asyncstacks: setting(oneOf('auto', 'on', 'off'), 'auto', 'Record who set each timer and promise callback, for the stack; auto does so while a breakpoint is enabled', {
		apply: async (session, asyncStacks) => session.prefer({asyncStacks}),
	}),
	autocomplete: setting(flag, true, 'Show the menu of completions and the preview while typing; Tab completes either way'),
	autoeval: setting(flag, true, 'Evaluate input that is no command; when off, JavaScript needs "p"'),
	autoindent: setting(flag, true, 'Indent the lines of an input by its open brackets'),
	autolist: setting(oneOf('auto', 'on', 'off'), 'auto', 'List source at each stop and change of frame; auto does so in line mode only'),
	autoreload: setting(flag, false, 'Run "reload" at each stop and before each listing'),
	autorepl: setting(flag, false, 'Open a job at each stop, as "repl" does'),
	'backtrace-limit': setting(whole(1), 50, 'How many frames "where" and the stack of an error show'),
	basename: pathSetting('basename', 'Show files by their names alone'),
	callstyle: setting(oneOf('long', 'short'), 'long', 'Show a frame\'s parameters with their values, or only their names'),
	echo: setting(flag, true, 'Show the value of JavaScript input; "p" always does'),
	'echo-on-assignment': setting(oneOf('on', 'off', 'truncate'), 'on', 'Show the value of an assignment or a declaration, or only one line of it'),
	'eval-history': setting(whole(0), 100, 'How many results __ keeps', {apply: async (session, keptResults) => session.prefer({keptResults})}),
	'eval-timeout': setting(either(whole(0), oneOf('auto', 'off')), 'auto', 'Seconds that an evaluation may run; auto is 3 where Ctrl-C cannot end it, and else no limit', {
		apply: async (session, value) => session.prefer({evaluationLimit: value === 'auto' ? undefined : (value === 'off' ? 0 : value * 1000)}),
	}),
	forcestep: setting(flag, false, 'Make a step go to another line, even out of a loop that is all on one', {apply: async (session, forceStep) => session.prefer({forceStep})}),
	fullpath: pathSetting('fullpath', 'Show files by their absolute paths'),
	'history filename': setting(text('FILE|auto', Boolean, ['auto']), 'auto', 'The file that holds the history; auto is one for each project'),
	'history save': setting(flag, true, 'Save what is typed, for later runs'),
	'history size': setting(whole(0), 1000, 'How many inputs the history keeps'),
	'ignore-eof': setting(flag, false, 'Stay when Ctrl-D is pressed at an empty prompt'),
	'ignore-sigint': setting(flag, true, 'Stay when Ctrl-C is pressed at an empty prompt with nothing to interrupt'),
	inspect: setting(oneOf('default', 'deep', 'line', 'json', 'string'), 'default', 'How values are shown: as util.inspect does, to any depth, on one line, by JSON.stringify or by String'),
	linetrace: setting(flag, false, 'The same as "trace line all" and "trace off"', {
		apply: async (session, isOn) => session.prefer({trace: isOn ? {lines: true, calls: false, exceptions: false} : undefined}),
		read: session => session.preferences.trace?.lines ?? false,
	}),
	listsize: setting(whole(1), 10, 'How many lines a listing has'),
	pager: setting(flag, true, 'Show a command\'s output a page at a time if it does not fit the terminal'),
	'post-mortem': setting(flag, true, 'Stop where an uncaught error was thrown', {
		apply: async (session, value) => session.catches.setPostMortem(value),
		read: session => session.catches.uncaught !== undefined,
	}),
	prompt: setting(
		text(`${promptModes.join('|')}|FORMAT`, value => promptModes.includes(value) || /\W/v.test(value), promptModes),
		'default',
		'The prompt. A format may have %N (name), %m (workspace), %n (input number), %i (nesting) and %l (the open quote)',
	),
	'record-limit': setting(whole(1000), 1_000_000, 'How many statements a recording keeps at least, from its next start. Each million can take nearly 1 GB', {
		apply: async (session, recordLimit) => recordLimit > 30e6 ? Promise.reject(new UserError('record-limit can be 30000000 at most.')) : session.prefer({recordLimit}),
	}),
	'stack-on-error': setting(flag, false, 'Show the stack of an error that an evaluation throws'),
	theme: setting(oneOf('auto', 'dark', 'light', 'basic', 'none'), 'auto', 'Colours: by the terminal\'s background, for a dark or a light one, the terminal\'s own 16, or none'),
	width: setting(either(whole(20), oneOf('auto')), 'auto', 'The columns that values, columns and help may fill; auto is the terminal\'s, and at most 80 for values'),
};

export type SettingName = keyof typeof settingRecords;
export type SettingValues = {[Name in SettingName]: typeof settingRecords[Name]['initial']};

export const settingNames = Object.keys(settingRecords) as SettingName[];

/** A record, for code that handles all settings alike. */
export const recordOf = (name: SettingName): Setting<unknown> => settingRecords[name] as Setting<unknown>;
