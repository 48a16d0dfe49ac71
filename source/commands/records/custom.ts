// Commands that add commands and keys.
import {relativePath} from '../../sources/paths.js';
import {UserError} from '../../support/errors.js';
import {escapeRegExp} from '../../support/text.js';
import {define, noLines, type Command} from '../command.js';
import {mainName} from '../description.js';
import {fileNamed} from '../files.js';
import {
	anyText, fileName, firstWord, isQuoted, matching, unquoted, type Grammar,
} from '../grammar.js';
import {listed, note, type Line} from '../lines.js';
import {loadPlugin} from '../plugins/load.js';

type Noun = 'alias' | 'key';

/** Aliases or keys: the one that `isNew`, or those that were asked for. */
type Definitions = {isNew: boolean; definitions: Array<{name: string; commands: string}>};

const bindable = /^(?:\S|ctrl-[abd-fklnopr-y]|(?:(?:shift|ctrl|alt)-)?f(?:[1-9]|1[0-2]))$/v;
/** Commands that begin with a step, or with a move on the stack. */
const beginsWithMove = /^(?:s|n|fin|u|d)\w*(?:\s+\d+)?(?:;;|$)/v;

/** `[NAME [CMDS]]`. `bind = 1`, `bind (x)` and `alias + b` are JavaScript. */
const nameAndCommands: Grammar<[name: string, commands: string]> = (rest, isJavaScript) =>
	isJavaScript && /^(?:[=\(]|\W+\s+\S+$)/v.test(rest) ? undefined : firstWord(rest);

/** Commands without quotes take those that follow, up to another definition or one of the `otherEnds`. */
function definitionEnd(rest: string, ...otherEnds: string[]): RegExp | undefined {
	const [, commands] = firstWord(rest);
	if (commands === '' || isQuoted(commands)) {
		return undefined;
	}

	const words = [...otherEnds, 'alias', 'bind'].map(word => escapeRegExp(word));
	return new RegExp(String.raw`^(?:${words.join('|')})(?:\s|$)`, 'v');
}

/** An alias that takes the name of a built-in command, as `alias quit quit!` does, is queued and previewed like it. */
function aliasCommand(name: string, commands: string, builtIns: readonly Command[]): Command {
	const hidden = builtIns.find(command => mainName(command) === name);
	return define({
		names: [name],
		group: 'Aliases',
		usage: '',
		summary: commands,
		details: 'This is an alias. What follows its name is added to its last command.',
		completes: 'code',
		needsProgram: false,
		inJobs: true,
		urgency: hidden?.urgency,
		isPreviewed: hidden?.isPreviewed,
		repeats: beginsWithMove.test(commands) ? 'whole' : undefined,
		grammar: anyText,
		run: async ({run}, rest) => run(`${commands} ${rest}`.trim(), {kind: 'alias', name}),
		render: noLines,
	});
}

/** `Ctrl-T`, `C-t` and `^T` are all `ctrl-t`. */
function keyNamed(text: string): string {
	const key = text.length === 1 ? text : text.toLowerCase().replace(/^(?:\^|c-|ctrl\+)/v, 'ctrl-');
	if (!bindable.test(key)) {
		throw new UserError(`Cannot bind "${text}". A key is one character, F1 to F12 (also with Shift-, Ctrl- or `
			+ 'Alt-), or Ctrl- and a letter other than C, G, H, I, J, M, Q and Z.');
	}

	return key;
}

/** The definition with the `wanted` name, or all if that is empty. */
function lookUp(noun: Noun, all: Map<string, string>, wanted: string): Definitions {
	if (wanted && !all.has(wanted)) {
		throw new UserError(`No ${noun} "${wanted}" is defined.`);
	}

	const entries = [...all].filter(([name]) => !wanted || name === wanted);
	return {isNew: false, definitions: entries.map(([name, commands]) => ({name, commands}))};
}

function definitionLines(noun: Noun, {isNew, definitions}: Definitions): Line[] {
	const rows = definitions.map(({name, commands}) => `${name} = ${commands}`);
	return isNew ? note(rows.join('\n')) : listed(rows, `No ${noun} is defined.`);
}

const shared = {group: 'Set-up', needsProgram: false} as const;

export const customCommands = [
	define({
		...shared,
		names: ['alias'],
		usage: '[NAME CMDS]',
		summary: 'Give commands a name of your own, or list the aliases',
		details: 'CMDS is the rest of the line, ";;" and all, up to a use of the alias itself. '
			+ 'Quote it to end it sooner.',
		listEnd: rest => definitionEnd(rest, firstWord(rest)[0]),
		grammar: nameAndCommands,
		run({setup}, [name, text]): Definitions {
			if (!text) {
				return lookUp('alias', setup.aliases, name);
			}

			if (!/^[a-z_][\w\-]*!?$/iv.test(name)) {
				throw new UserError(`"${name}" cannot be an alias: a name is letters, digits, _ and -.`);
			}

			const commands = unquoted(text);
			setup.aliases.set(name, commands);
			setup.add(aliasCommand(name, commands, setup.builtIns));
			return {isNew: true, definitions: [{name, commands}]};
		},
		render: definitions => definitionLines('alias', definitions),
	}),
	define({
		...shared,
		names: ['unalias'],
		usage: 'NAME',
		summary: 'Remove an alias',
		completes: (_, {aliases}) => [...aliases.keys()],
		grammar: matching(/^[\w\-]+!?$/v),
		run({setup}, name) {
			if (!setup.aliases.delete(name)) {
				throw new UserError(`No alias "${name}" is defined.`);
			}

			setup.remove(name);
		},
		render: noLines,
	}),
	define({
		...shared,
		names: ['bind'],
		usage: '[KEY CMDS]',
		summary: 'Make a key run commands, or list such keys',
		details: 'KEY is a character, or such as F6 or Ctrl-T. A character works in the panes of the full screen; '
			+ 'the others at any prompt too. CMDS is the rest of the line, unless it is quoted.',
		listEnd: rest => definitionEnd(rest),
		grammar: nameAndCommands,
		run({setup: {bindings}}, [key, text]): Definitions {
			const name = key && keyNamed(key);
			if (!text) {
				return lookUp('key', bindings, name);
			}

			const commands = unquoted(text);
			bindings.set(name, commands);
			return {isNew: true, definitions: [{name, commands}]};
		},
		render: definitions => definitionLines('key', definitions),
	}),
	define({
		...shared,
		names: ['unbind'],
		usage: 'KEY',
		summary: 'Give a key its usual meaning back',
		completes: (_, {bindings}) => [...bindings.keys()],
		grammar: matching(/^\S+$/v),
		run({setup: {bindings}}, name) {
			if (!bindings.delete(keyNamed(name))) {
				throw new UserError(`No key "${name}" is defined.`);
			}
		},
		render: noLines,
	}),
	define({
		...shared,
		names: ['plugin', '--plugin'],
		usage: 'FILE',
		summary: 'Load a plugin: a module that adds commands, and hears of stops',
		completes: 'file',
		grammar: fileName,
		run: async (context, name) => loadPlugin(context, fileNamed(name, context.callers)),
		render: ({file, isNew}) => isNew ? note(`Loaded the plugin ${relativePath(file)}`) : [],
	}),
];
