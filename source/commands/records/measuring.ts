// The tracer and the profiler.
import type {Trace} from '../../session/model.js';
import {relativePath} from '../../sources/paths.js';
import {UserError} from '../../support/errors.js';
import {
	define, printLines, type Context, type Grammar,
} from '../command.js';
import {writeNamed} from '../files.js';
import {compiled, unquoted, type Pattern} from '../grammar.js';
import {profileTable} from '../profile-table.js';

type TraceText = {word: string; isAll: boolean; pattern?: Pattern; into?: string};

const traceText: Grammar<TraceText> = rest => {
	const [whole, word = '', all, source, flags = '', into] = /^(on|off|lines?|calls?|exceptions?|)(\s+all)?(?:\s+\/(.+?)\/(i?))?(?:\s+into:\s*(.+))?$/sv.exec(rest) ?? [];
	return whole === undefined
		? undefined
		: {
			word: word.replace(/s$/v, ''), isAll: all !== undefined, pattern: source ? {source, flags} : undefined, into: into && unquoted(into),
		};
};

function traceStatus(trace: Trace | undefined): string {
	if (!trace) {
		return 'Not tracing.';
	}

	const {thread, filter, into} = trace;
	const kinds = (['lines', 'calls', 'exceptions'] as const).filter(kind => trace[kind]).join(' and ');
	return `Tracing ${kinds} of ${thread ? `thread ${thread}` : 'all threads'}${filter ? ` that match ${String(filter)}` : ''}${into ? ` into ${relativePath(into)}` : ''}.`;
}

/** A word adds to the trace that there is. */
function widened(before: Trace | undefined, {word, isAll, pattern, into}: TraceText, current: number): Trace {
	return {
		lines: word === 'on' || word === 'line' || before?.lines === true,
		calls: word === 'call' || before?.calls === true,
		exceptions: word === 'exception' || before?.exceptions === true,
		thread: isAll ? undefined : (before ? before.thread : current),
		filter: pattern ? compiled(pattern) : before?.filter,
		into: into ? writeNamed(into, '', 'a') : before?.into,
	};
}

async function setTrace({session, print}: Context, text: TraceText): Promise<void> {
	const {preferences, state} = session;
	const {word} = text;
	if (word) {
		await session.prefer({trace: word === 'off' ? undefined : widened(preferences.trace, text, state.kind === 'stopped' ? state.stop.thread : 1)});
	}

	print(traceStatus(preferences.trace), 'note');
	if (word && word !== 'off' && word !== 'exception' && !preferences.records) {
		print('Without a recording it follows only "continue", by steps, which is slow. --record makes it fast.', 'note');
	}
}

export const measuringCommands = [
	define({
		names: ['tr[ace]'],
		group: 'Time',
		usage: '[on | off | line | call | exception] [all] [/re/] [into: FILE]',
		summary: 'Print what your code does as it runs',
		details: 'The kinds add up until "trace off". It is for the current thread, or for all. /re/ keeps the lines that match, and FILE is added to. Displays stand beside each line.',
		subcommands: {
			on: 'The same as "trace line"', off: 'Stop tracing', line: 'Each line', call: 'Each call with its arguments, and each return with its value', exception: 'Each throw, handled or not',
		},
		needsProgram: false,
		grammar: traceText,
		run: setTrace,
	}),
	define({
		names: ['prof[ile]'],
		group: 'Time',
		usage: '[start [no-calls] | stop [FILE]]',
		summary: 'Measure where the time goes; alone, show the last profile again',
		subcommands: {
			'start [no-calls]': 'Begin. The time at a stop is left out. Counting calls keeps V8 from optimising, and "no-calls" does without',
			'stop [FILE]': 'End, and show the result. FILE gets a .cpuprofile, which Chrome opens',
		},
		needsProgram: false,
		grammar: rest => /^(?:(start)(\s+(?:--)?no-calls)?|(stop)(?:\s+(.+))?)?$/sv.exec(rest) ?? undefined,
		async run(context, [, start, noCalls, stop, file]) {
			const {session, print, showProfile} = context;
			if (start) {
				await session.profiler.start(!noCalls);
				print('Profiling. Let the program run, and then use "profile stop".', 'note');
				return;
			}

			const profile = stop && session.profiler.options ? await session.profiler.stop() : session.profiler.last;
			if (!profile) {
				throw new UserError('There is no profile. "profile start" begins one.');
			}

			if (showProfile) {
				showProfile(profile);
			} else {
				printLines(context, profileTable(profile));
			}

			if (file) {
				print(`Wrote ${relativePath(writeNamed(unquoted(file), JSON.stringify(session.profiler.forChrome())))}`, 'note');
			}
		},
	}),
];
