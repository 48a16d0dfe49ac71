// Commands for the console itself.
import {realPath} from '../../sources/paths.js';
import {define} from '../command.js';
import {firstArgumentFrom} from '../description.js';
import {evaluatedLines, evaluateInput} from '../evaluation.js';
import {fileNamed, readText} from '../files.js';
import {fileName, groups, unquoted} from '../grammar.js';
import {listed, note, type Line} from '../lines.js';

/** `total` counts the whole history, and `search` is the text that was looked for. */
type HistoryPart = {entries: Array<{number: number; input: string}>; total: number; search?: string};

function historyLines({entries, total, search}: HistoryPart): Line[] {
	const width = String(total).length;
	const margin = ' '.repeat(width + 2);
	const rows = entries.map(({number, input}) =>
		`${String(number).padStart(width)}  ${input.replaceAll('\n', `\n${margin}`)}`);
	return listed(rows, search === undefined ? 'The history is empty.' : 'No input has that text.');
}

export const consoleCommands = [
	define({
		names: ['load', '.load'],
		group: 'Console',
		usage: 'FILE',
		summary: 'Evaluate a file of JavaScript as one input, and keep what it declares',
		details: 'Its require and import resolve from the file.',
		completes: 'file',
		needsProgram: true,
		inJobs: true,
		grammar: fileName,
		async run(context, name) {
			const file = fileNamed(name, context.callers);
			const code = readText(file).replace(/^#!/v, '//');
			return evaluateInput(context, code, {file: realPath(file), isBare: true});
		},
		render: evaluatedLines,
	}),
	define({
		names: ['measure'],
		group: 'Console',
		usage: '[on | off]',
		summary: 'Show how long each evaluation takes inside the program',
		completes: firstArgumentFrom('on', 'off'),
		needsProgram: false,
		inJobs: true,
		grammar: rest => /^(?::?on|:?off|)$/v.test(rest) ? !rest.endsWith('off') : undefined,
		run({setup}, isOn) {
			setup.measures = isOn;
			return {isOn};
		},
		render: ({isOn}) => note(`measure is ${isOn ? 'on' : 'off'}`),
	}),
	define({
		names: ['hist[ory]'],
		group: 'Console',
		usage: '[N] [-g TEXT]',
		summary: 'List what you have typed: the last N inputs, or those that have TEXT',
		needsProgram: false,
		inJobs: true,
		grammar: groups<'count' | 'text'>(/^(?<count>\d*)\s*(?:-[gG]\s+(?<text>.+))?$/sv),
		run({setup: {history}}, {count, text}): HistoryPart {
			const search = text && unquoted(text);
			// A search would otherwise find itself, and the searches before it.
			const matches = (input: string): boolean =>
				search === undefined || (input.includes(search) && !input.startsWith('hist'));
			const all = history.entries.map((input, index) => ({number: index + 1, input}));
			const entries = all.filter(({input}) => matches(input)).slice(-Number(count));
			return {entries, total: all.length, search};
		},
		render: historyLines,
	}),
];
