// Commands that add commands and keys.
import {UserError} from '../../support/errors.js';
import {escapeRegExp} from '../../support/text.js';
import {
	define, type Command, type Context, type Grammar,
} from '../command.js';
import {fileNamed} from '../files.js';
import {
	anyText, fileName, firstWord, isQuoted, unquoted,
} from '../grammar.js';
import {loadPlugin} from '../plugins/load.js';

const bindable = /^(?:\S|ctrl-[abd-fklnopr-y]|(?:(?:shift|ctrl|alt)-)?f(?:[1-9]|1[0-2]))$/v;

const definition: Grammar<[string, string]> = (rest, isJavaScript) => rest !== '' && isJavaScript && /^(?:[=\(]|\W+\s+\S+$)/v.test(rest) ? undefined : firstWord(rest);
const takesList = (rest: string): boolean => firstWord(rest)[1] !== '' && !isQuoted(firstWord(rest)[1]);

function aliasCommand(name: string, commands: string): Command {
	return define({
		names: [name],
		group: 'Aliases',
		usage: '',
		summary: commands,
		details: 'This is an alias. What follows its name is added to its last command.',
		completes: 'code',
		needsProgram: false,
		inJobs: true,
		repeats: /^(?:s|n|fin|u|d)\w*(?:\s+\d+)?(?:;;|$)/v.test(commands) ? 'whole' : undefined,
		grammar: anyText,
		run: async ({run, within}, rest) => run(`${commands} ${rest}`.trim(), {within: [...within, name]}),
	});
}

/** `Ctrl-T`, `C-t` and `^T` are all `ctrl-t`. */
function keyNamed(text: string): string {
	const key = text.length === 1 ? text : text.toLowerCase().replace(/^(?:\^|c-|ctrl\+)/v, 'ctrl-');
	if (!bindable.test(key)) {
		throw new UserError(`Cannot bind "${text}". A key is one character, F1 to F12 (also with Shift-, Ctrl- or Alt-), or Ctrl- and a letter other than C, G, H, I, J, M, Q and Z.`);
	}

	return key;
}

/** Lists the definitions, or one of them. */
function printDefinitions({print}: Context, noun: 'alias' | 'key', all: Map<string, string>, name: string): void {
	if (name && !all.has(name)) {
		throw new UserError(`No ${noun} "${name}" is defined.`);
	}

	print([...all].filter(([key]) => !name || key === name).map(([key, commands]) => `${key} = ${commands}`).join('\n') || `No ${noun} is defined.`);
}

const shared = {group: 'Set-up', needsProgram: false} as const;

export const customCommands = [
	define({
		...shared,
		names: ['alias'],
		usage: '[NAME CMDS]',
		summary: 'Give commands a name of your own, or list the aliases',
		details: 'CMDS is the rest of the line, ";;" and all, up to a use of the alias itself. Quote it to end it sooner.',
		listEnd: rest => takesList(rest) ? new RegExp(String.raw`^(?:${escapeRegExp(firstWord(rest)[0])}|alias|bind)(?:\s|$)`, 'v') : undefined,
		grammar: definition,
		run(context, [name, commands]) {
			const {setup} = context;
			if (commands && !/^[a-z_][\w\-]*!?$/iv.test(name)) {
				throw new UserError(`"${name}" cannot be an alias: a name is letters, digits, _ and -.`);
			}

			if (commands) {
				setup.aliases.set(name, unquoted(commands));
				setup.add(aliasCommand(name, unquoted(commands)));
				context.print(`${name} = ${unquoted(commands)}`, 'note');
			} else {
				printDefinitions(context, 'alias', setup.aliases, name);
			}
		},
	}),
	define({
		...shared,
		names: ['unalias'],
		usage: 'NAME',
		summary: 'Remove an alias',
		completes: (_, {aliases}) => [...aliases.keys()],
		grammar: rest => /^[\w\-]+!?$/v.test(rest) ? rest : undefined,
		run({setup}, name) {
			if (!setup.aliases.delete(name)) {
				throw new UserError(`No alias "${name}" is defined.`);
			}

			setup.remove(name);
		},
	}),
	define({
		...shared,
		names: ['bind'],
		usage: '[KEY CMDS]',
		summary: 'Make a key run commands, or list such keys',
		details: 'KEY is a character, or such as F6 or Ctrl-T. A character works in the panes of the full screen; the others at any prompt too. CMDS is the rest of the line, unless it is quoted.',
		listEnd: rest => takesList(rest) ? /^(?:alias|bind)(?:\s|$)/v : undefined,
		grammar: definition,
		run(context, [name, commands]) {
			const {bindings} = context.setup;
			if (commands) {
				bindings.set(keyNamed(name), unquoted(commands));
				context.print(`${keyNamed(name)} = ${unquoted(commands)}`, 'note');
			} else {
				printDefinitions(context, 'key', bindings, name && keyNamed(name));
			}
		},
	}),
	define({
		...shared,
		names: ['unbind'],
		usage: 'KEY',
		summary: 'Give a key its usual meaning back',
		completes: (_, {bindings}) => [...bindings.keys()],
		grammar: rest => /^\S+$/v.test(rest) ? rest : undefined,
		run({setup: {bindings}}, name) {
			if (!bindings.delete(keyNamed(name))) {
				throw new UserError(`No key "${name}" is defined.`);
			}
		},
	}),
	define({
		...shared,
		names: ['plugin', '--plugin'],
		usage: 'FILE',
		summary: 'Load a plugin: a module that adds commands, and hears of stops',
		completes: 'file',
		grammar: fileName,
		run: async (context, name) => loadPlugin(context, fileNamed(name, context.within)),
	}),
];
