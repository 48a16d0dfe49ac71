import {UserError} from '../../support/errors.js';
import {wrapWords} from '../../support/text.js';
import {
	define, findCommand, type Command, type Line,
} from '../command.js';
import {suggestCommand} from '../parser.js';

export function synopsis({names, usage}: Command): string {
	return `${names[0]} ${usage}`.trim();
}

/** Every command, by group. */
export function commandIndex(commands: readonly Command[], width: number): Line[] {
	const column = Math.min(30, Math.max(...commands.map(command => synopsis(command).length)) + 4);
	return [...new Set(commands.map(({group}) => group))].flatMap((group): Line[] => [
		{text: group, style: 'heading'},
		...commands.filter(command => command.group === group).flatMap(command => {
			const head = `  ${synopsis(command)} `;
			const body = wrapWords(command.summary, Math.max(20, width - column));
			const texts = head.length > column ? [head, ...body.map(text => ' '.repeat(column) + text)] : body.map((text, index) => (index === 0 ? head : '').padEnd(column) + text);
			return texts.map((text): Line => ({text: text.trimEnd(), style: 'plain'}));
		}),
	]);
}

export const helpCommands = [
	define({
		names: ['h[elp]'],
		group: 'Set-up',
		usage: '[COMMAND]',
		summary: 'List the commands, or explain one',
		needsProgram: false,
		grammar: rest => /^(?:([a-z_]+!?)(?:\s+[a-z]+)?)?$/v.exec(rest) ?? undefined,
		run({commands, print, width}, [, name]) {
			if (name === undefined) {
				for (const {text, style} of commandIndex(commands, width())) {
					print(text, style);
				}

				print(wrapWords('Other input is JavaScript. ";;" separates commands, and an empty line repeats a step. "help COMMAND" says more.', width()).join('\n'), 'note');
				return;
			}

			const command = findCommand(commands, name);
			if (!command) {
				throw new UserError(`No command "${name}".${suggestCommand(commands, name)}`);
			}

			const {names: [, ...aliases], summary, details = ''} = command;
			print(synopsis(command) + (aliases.length > 0 ? `   (also ${aliases.join(', ')})` : ''), 'heading');
			print(wrapWords(`${summary}. ${details}`, Math.min(width(), 100) - 2).map(text => `  ${text}`).join('\n'));
		},
	}),
];
