import {realPath} from '../../sources/paths.js';
import {define} from '../command.js';
import {printValue} from '../evaluation.js';
import {fileNamed, readText} from '../files.js';
import {fileName, unquoted} from '../grammar.js';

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
			const file = fileNamed(name, context.within);
			await printValue(context, readText(file).replace(/^#!/v, '//'), {file: realPath(file), isBare: true});
		},
	}),
	define({
		names: ['measure'],
		group: 'Console',
		usage: '[on | off]',
		summary: 'Show how long each evaluation takes inside the program',
		completes: before => before.length === 0 ? ['on', 'off'] : [],
		needsProgram: false,
		inJobs: true,
		grammar: rest => /^(?::?on|:?off|)$/v.test(rest) ? !rest.endsWith('off') : undefined,
		run({setup, print}, isOn) {
			setup.measures = isOn;
			print(`measure is ${isOn ? 'on' : 'off'}`, 'note');
		},
	}),
	define({
		names: ['hist[ory]'],
		group: 'Console',
		usage: '[N] [-g TEXT]',
		summary: 'List what you have typed: the last N inputs, or those that have TEXT',
		needsProgram: false,
		inJobs: true,
		grammar: rest => /^(\d*)\s*(?:-[gG]\s+(.+))?$/sv.exec(rest) ?? undefined,
		run({setup: {history: {entries}}, print}, [, count, text = '']) {
			const width = String(entries.length).length;
			const lines = entries.map((entry, index) => ({entry, index})).filter(({entry}) => entry.includes(unquoted(text)) && !(text && entry.startsWith('hist')))
				.map(({entry, index}) => `${String(index + 1).padStart(width)}  ${entry.replaceAll('\n', `\n${' '.repeat(width + 2)}`)}`);
			print(lines.slice(-Number(count)).join('\n') || (text ? 'No input has that text.' : 'The history is empty.'));
		},
	}),
];
