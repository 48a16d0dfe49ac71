// The tracer and the profiler.
import type {Profile, Trace} from '../../session/model.js';
import {relativePath} from '../../sources/paths.js';
import {UserError} from '../../support/errors.js';
import {define, failingAfter, type Answer} from '../command.js';
import {writeNamed} from '../files.js';
import {
	compiled, groups, unquoted, type Grammar, type Pattern,
} from '../grammar.js';
import {note, type Line} from '../lines.js';
import {profileTable} from '../profile-table.js';

/** `word` is in the singular, and empty if the command only asks. */
type TraceText = {word: string; isAll: boolean; pattern?: Pattern; into?: string};

/** It has no `kinds` while nothing is traced, and no `thread` if all are. */
type TraceStatus = {kinds?: string[]; thread?: number; filter?: string; into?: string; runsBySteps: boolean};

type Profiled =
	| {kind: 'started'}
	/** The front end may have shown it in a view of its own. `file` is where it was written. */
	| {kind: 'profile'; profile: Profile; hasOwnView: boolean; file?: string};

const traceKinds = ['lines', 'calls', 'exceptions'] as const;
const tracePattern = /^(on|off|lines?|calls?|exceptions?|)(\s+all)?(?:\s+\/(.+?)\/(i?))?(?:\s+into:\s*(.+))?$/sv;
const profilePattern = /^(?:(?<start>start)(?<noCalls>\s+(?:--)?no-calls)?|(?<stop>stop)(?:\s+(?<file>.+))?)?$/sv;

const traceText: Grammar<TraceText> = rest => {
	const match = tracePattern.exec(rest);
	if (!match) {
		return undefined;
	}

	const [, word = '', all, source, flags = '', into] = match;
	return {
		word: word.replace(/s$/v, ''),
		isAll: all !== undefined,
		pattern: source ? {source, flags} : undefined,
		into: into && unquoted(into),
	};
};

/** A word adds to the trace that there is. */
function widened(before: Trace | undefined, {word, isAll, pattern, into}: TraceText, currentThread: number): Trace {
	const thread = before ? before.thread : currentThread;
	return {
		lines: word === 'on' || word === 'line' || before?.lines === true,
		calls: word === 'call' || before?.calls === true,
		exceptions: word === 'exception' || before?.exceptions === true,
		thread: isAll ? undefined : thread,
		filter: pattern ? compiled(pattern) : before?.filter,
		into: into ? writeNamed(into, '', 'a') : before?.into,
	};
}

function traceLines({kinds, thread, filter, into, runsBySteps}: TraceStatus): Line[] {
	if (!kinds) {
		return note('Not tracing.');
	}

	const clauses = [
		`Tracing ${kinds.join(' and ')} of ${thread ? `thread ${thread}` : 'all threads'}`,
		filter && `that match ${filter}`,
		into && `into ${relativePath(into)}`,
	];
	const status = note(`${clauses.filter(Boolean).join(' ')}.`);
	const warning = 'Without a recording it follows only "continue", by steps, which is slow. --record makes it fast.';
	return runsBySteps ? [...status, ...note(warning)] : status;
}

function profiledLines(profiled: Profiled): Line[] {
	if (profiled.kind === 'started') {
		return note('Profiling. Let the program run, and then use "profile stop".');
	}

	const {profile, hasOwnView, file} = profiled;
	const table = hasOwnView ? [] : profileTable(profile);
	return file ? [...table, ...note(`Wrote ${relativePath(file)}`)] : table;
}

export const measuringCommands = [
	define({
		names: ['tr[ace]'],
		group: 'Time',
		usage: '[on | off | line | call | exception] [all] [/re/] [into: FILE]',
		summary: 'Print what your code does as it runs',
		details: 'The kinds add up until "trace off". It is for the current thread, or for all. '
			+ '/re/ keeps the lines that match, and FILE is added to. Displays stand beside each line.',
		subcommands: {
			on: 'The same as "trace line"',
			off: 'Stop tracing',
			line: 'Each line',
			call: 'Each call with its arguments, and each return with its value',
			exception: 'Each throw, handled or not',
		},
		needsProgram: false,
		grammar: traceText,
		async run({session}, text): Promise<TraceStatus> {
			const {preferences, state} = session;
			if (text.word === 'off') {
				await session.prefer({trace: undefined});
			} else if (text.word) {
				const currentThread = state.kind === 'stopped' ? state.stop.thread : 1;
				await session.prefer({trace: widened(preferences.trace, text, currentThread)});
			}

			const {trace, records} = preferences;
			return {
				kinds: trace && traceKinds.filter(kind => trace[kind]),
				thread: trace?.thread,
				filter: trace?.filter?.toString(),
				into: trace?.into,
				runsBySteps: ['on', 'line', 'call'].includes(text.word) && !records && !session.timeline.isStarted,
			};
		},
		render: traceLines,
	}),
	define({
		names: ['prof[ile]'],
		group: 'Time',
		usage: '[start [no-calls] | stop [FILE]]',
		summary: 'Measure where the time goes; alone, show the last profile again',
		subcommands: {
			'start [no-calls]': 'Begin. The time at a stop is left out. '
				+ 'Counting calls keeps V8 from optimising, and "no-calls" does without',
			'stop [FILE]': 'End, and show the result. FILE gets a .cpuprofile, which Chrome opens',
		},
		needsProgram: false,
		grammar: groups<'start' | 'noCalls' | 'stop' | 'file'>(profilePattern),
		async run({session: {profiler}, showProfile}, {start, noCalls, stop, file}): Promise<Answer<Profiled>> {
			if (start) {
				await profiler.start(!noCalls);
				return {kind: 'started'};
			}

			const profile = stop && profiler.options ? await profiler.stop() : profiler.last;
			if (!profile) {
				throw new UserError('There is no profile. "profile start" begins one.');
			}

			showProfile?.(profile);
			const profiled: Profiled = {kind: 'profile', profile, hasOwnView: showProfile !== undefined};
			if (!file) {
				return profiled;
			}

			try {
				return {...profiled, file: writeNamed(unquoted(file), JSON.stringify(profiler.forChrome()))};
			} catch (error) {
				return failingAfter(profiled, error);
			}
		},
		render: profiledLines,
	}),
];
