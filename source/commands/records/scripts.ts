// Commands that read and write files of commands.
import fs from 'node:fs';
import {clausesOf, type Breakpoint} from '../../session/model.js';
import {realPath, relativePath} from '../../sources/paths.js';
import {causeOf, UserError} from '../../support/errors.js';
import {writeAtomically} from '../../support/files.js';
import {plural} from '../../support/text.js';
import {define, type Context} from '../command.js';
import {expandHome, fileNamed, readText} from '../files.js';
import {fileName, optionalFile} from '../grammar.js';
import {entriesOf} from '../parser.js';

const defaultFile = '.tdbg-saved';
const heading = '# Saved by tdbg. "source FILE" or "tdbg -x FILE" runs it.';

function breakpointCommand(breakpoint: Breakpoint): string[] {
	const {file, line, column, symbol, log, temporary, enabled} = breakpoint;
	const name = relativePath(file);
	const place = `${/\s/v.test(name) ? JSON.stringify(name) : name}:${symbol ?? line}${column === undefined || symbol ? '' : `:${column + 1}`}`;
	const verb = log === undefined ? (temporary ? 'tbreak' : 'break') : 'log';
	return [`${verb} ${place} ${clausesOf(breakpoint)}`.trim(), ...(enabled ? [] : ['disable last'])];
}

export function stateAsCommands({session: {breakpoints, displays, catches, skips}, setup}: Pick<Context, 'session' | 'setup'>): string[] {
	const conditioned = (what: string, condition?: string): string => `catch ${what}${condition ? ` if ${condition}` : ''}`;
	const lasting = new Set(breakpoints.listLasting().map(({id}) => id));
	return [
		...[...setup.plugins].map(file => `plugin ${relativePath(file)}`),
		...setup.settings.chosen.map(name => `set ${name} ${setup.settings.text(name)}`),
		...[...setup.aliases].map(([name, commands]) => `alias ${name} ${commands}`),
		...[...setup.bindings].map(([key, commands]) => `bind ${key} ${commands}`),
		...skips.list().map(rule => `${rule.skips ? 'skip' : 'unskip'} ${rule.glob}`),
		...catches.list().map(({what, condition}) => conditioned(what, condition)),
		...(catches.uncaught?.condition ? [conditioned('uncaught', catches.uncaught.condition)] : []),
		...breakpoints.list().filter(({id}) => lasting.has(id)).flatMap(breakpoint => breakpointCommand(breakpoint)),
		...displays.list().flatMap(({expression, enabled}) => [`display ${expression}`, ...(enabled ? [] : ['disable display last'])]),
	];
}

export const scriptCommands = [
	define({
		names: ['so[urce]'],
		group: 'Set-up',
		usage: 'FILE',
		summary: 'Run the commands in a file',
		details: 'A line that fails is reported with its file and number, and the rest still run.',
		completes: 'file',
		needsProgram: false,
		grammar: fileName,
		async run({setup, run, within}, name) {
			const found = fileNamed(name, within);
			const file = realPath(found) ?? found;
			if (within.includes(file)) {
				throw new UserError(`${relativePath(file)} is already being run, so it would never end.`);
			}

			for (const {text, line} of entriesOf(setup.commands, readText(found))) {
				// eslint-disable-next-line no-await-in-loop -- commands run in order
				await run(text, {origin: `${relativePath(file)}:${line}`, within: [...within, file]});
			}
		},
	}),
	define({
		names: ['sa[ve]'],
		group: 'Set-up',
		usage: '[FILE]',
		summary: 'Write breakpoints, displays, catches, skips, settings, aliases, keys and plugins as commands',
		details: `FILE is ${defaultFile} if it is left out. It replaces only a file that "save" wrote, unless you are there to confirm.`,
		completes: 'file',
		needsProgram: false,
		grammar: optionalFile,
		async run(context, {value = defaultFile}) {
			const file = expandHome(value);
			const commands = stateAsCommands(context);
			const isAnother = fs.existsSync(file) && !readText(file).startsWith(heading) && fs.statSync(file).size > 0;
			if (isAnother && !context.session.preferences.isAttended) {
				throw new UserError(`${relativePath(file)} is not a file that "save" wrote, so it is left as it is.`);
			}

			if (isAnother && !await context.confirm(`Replace ${relativePath(file)}?`)) {
				return;
			}

			try {
				writeAtomically(file, [heading, ...commands, ''].join('\n'));
			} catch (error) {
				throw new UserError(`Cannot write ${relativePath(file)}: ${causeOf(error)}.`);
			}

			context.print(`Saved ${plural(commands.length, 'command')} to ${relativePath(file)}`, 'note');
		},
	}),
];
