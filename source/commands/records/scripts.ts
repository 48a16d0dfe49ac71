// Commands that read and write files of commands.
import fs from 'node:fs';
import type {Session} from '../../session/api.js';
import {clausesOf, type Breakpoint} from '../../session/model.js';
import {realPath, relativePath} from '../../sources/paths.js';
import {causeOf, UserError} from '../../support/errors.js';
import {writeAtomically} from '../../support/files.js';
import {plural} from '../../support/text.js';
import {define, noLines, type Context} from '../command.js';
import {expandHome, fileNamed, readText} from '../files.js';
import {fileName, optionalFile} from '../grammar.js';
import {note} from '../lines.js';
import {entriesOf} from '../multiline.js';
import {columnSuffix} from './breakpoints.js';
import {catchText} from './filters.js';

const defaultFile = '.tdbg-saved';
const heading = '# Saved by tdbg. "source FILE" or "tdbg -x FILE" runs it.';

function verbFor({log, temporary}: Breakpoint): string {
	if (log !== undefined) {
		return 'log';
	}

	return temporary ? 'tbreak' : 'break';
}

function commandsToSet(breakpoint: Breakpoint): string[] {
	const {file, line, symbol, enabled} = breakpoint;
	const name = relativePath(file);
	const quotedName = /\s/v.test(name) ? JSON.stringify(name) : name;
	const place = `${quotedName}:${symbol ?? line}${columnSuffix(breakpoint)}`;
	const command = `${verbFor(breakpoint)} ${place} ${clausesOf(breakpoint)}`.trim();
	return enabled ? [command] : [command, 'disable last'];
}

function intentAsCommands({breakpoints, displays, catches, skips}: Session): string[] {
	const commands = [
		...skips.list().map(rule => `${rule.skips ? 'skip' : 'unskip'} ${rule.glob}`),
		...catches.listAsked().map(entry => `catch ${catchText(entry)}`),
	];
	if (catches.uncaught?.condition) {
		commands.push(`catch ${catchText({what: 'uncaught', ...catches.uncaught})}`);
	}

	const lasting = new Set(breakpoints.listRestorable().map(({id}) => id));
	for (const breakpoint of breakpoints.list().filter(({id}) => lasting.has(id))) {
		commands.push(...commandsToSet(breakpoint));
	}

	for (const {expression, enabled} of displays.list()) {
		commands.push(`display ${expression}`);
		if (!enabled) {
			commands.push('disable display last');
		}
	}

	return commands;
}

/** The commands that would bring a new tdbg to the set-up and the intent of this one. */
export function stateAsCommands({session, setup}: Pick<Context, 'session' | 'setup'>): string[] {
	return [
		...[...setup.plugins].map(file => `plugin ${relativePath(file)}`),
		...setup.settings.chosen.map(name => `set ${name} ${setup.settings.text(name)}`),
		...[...setup.aliases].map(([name, commands]) => `alias ${name} ${commands}`),
		...[...setup.bindings].map(([key, commands]) => `bind ${key} ${commands}`),
		...intentAsCommands(session),
	];
}

/** Whether `save` may write the file. It asks before it replaces one that it did not write. */
async function mayReplace({session, confirm}: Context, file: string): Promise<boolean> {
	const isForeign = fs.existsSync(file) && !readText(file).startsWith(heading) && fs.statSync(file).size > 0;
	if (!isForeign) {
		return true;
	}

	if (!session.preferences.isAttended) {
		throw new UserError(`${relativePath(file)} is not a file that "save" wrote, so it is left as it is.`);
	}

	return confirm(`Replace ${relativePath(file)}?`);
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
		async run({setup, run, callers}, name) {
			const found = fileNamed(name, callers);
			const file = realPath(found) ?? found;
			if (callers.some(caller => caller.kind === 'file' && caller.file === file)) {
				throw new UserError(`${relativePath(file)} is already being run, so it would never end.`);
			}

			for (const {text, line} of entriesOf(setup.commands, readText(found))) {
				// eslint-disable-next-line no-await-in-loop -- commands run in order
				await run(text, {kind: 'file', file, line});
			}
		},
		render: noLines,
	}),
	define({
		names: ['sa[ve]'],
		group: 'Set-up',
		usage: '[FILE]',
		summary: 'Write breakpoints, displays, catches, skips, settings, aliases, keys and plugins as commands',
		details: `FILE is ${defaultFile} if it is left out. `
			+ 'It replaces only a file that "save" wrote, unless you are there to confirm.',
		completes: 'file',
		needsProgram: false,
		grammar: optionalFile,
		async run(context, {value = defaultFile}) {
			const file = expandHome(value);
			const commands = stateAsCommands(context);
			if (!await mayReplace(context, file)) {
				return undefined;
			}

			try {
				writeAtomically(file, [heading, ...commands, ''].join('\n'));
			} catch (error) {
				throw new UserError(`Cannot write ${relativePath(file)}: ${causeOf(error)}.`);
			}

			return {file, count: commands.length};
		},
		render: saved => saved ? note(`Saved ${plural(saved.count, 'command')} to ${relativePath(saved.file)}`) : [],
	}),
];
