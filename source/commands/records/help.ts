import {UserError} from '../../support/errors.js';
import {didYouMean, wrapWords} from '../../support/text.js';
import {
	define, findCommand, printLines, type Command, type Context, type Line,
} from '../command.js';
import {suggestCommand} from '../parser.js';

const widestColumn = 30;
const widestProse = 100;

export type Listed = Pick<Command, 'names' | 'group' | 'usage' | 'summary'>;

function synopsis({names, usage}: Listed): string {
	return `${names[0]} ${usage}`.trim();
}

/** Terms on the left, and their meanings in a column on the right. */
function table(rows: Array<[term: string, meaning: string]>, width: number, column = Math.min(widestColumn, Math.max(...rows.map(([term]) => term.length)) + 4)): Line[] {
	return rows.flatMap(([term, meaning]) => {
		const head = `  ${term} `;
		const body = wrapWords(meaning, Math.max(20, width - column));
		const heads = head.length > width ? wrapWords(term, width - 6).map((text, index) => ' '.repeat(index === 0 ? 2 : 6) + text) : [head];
		const texts = head.length > column ? [...heads, ...body.map(text => ' '.repeat(column) + text)] : body.map((text, index) => (index === 0 ? head : '').padEnd(column) + text);
		return texts.map((text): Line => ({text: text.trimEnd(), style: 'plain'}));
	});
}

/** Every command, by group. The groups that the user has made come last. */
export function commandIndex(commands: readonly Listed[], width: number): Line[] {
	const first = Math.max(0, commands.findIndex(({names}) => names[0] === 's[tep]'));
	const ordered = [...commands.slice(first), ...commands.slice(0, first).toReversed()];
	return [...new Set(ordered.map(({group}) => group))].flatMap((group): Line[] => [
		{text: group, style: 'heading'},
		...table(ordered.filter(command => command.group === group).map(command => [synopsis(command), command.summary]), width, widestColumn),
	]);
}

function explain(context: Context, command: Command, sub: string): void {
	const {print, width} = context;
	const {names: [name, ...aliases], summary, details = '', subcommands = {}} = command;
	const rows = Object.entries(subcommands).filter(([usage]) => usage.startsWith(sub.toLowerCase()));
	if (sub && rows.length === 0 && command.subcommands) {
		throw new UserError(`"${name}" has no "${sub}".${didYouMean(sub, Object.keys(subcommands).map(usage => usage.split(' ')[0]!))}`);
	}

	print(synopsis(command) + (aliases.length > 0 ? `   (also ${aliases.join(', ')})` : ''), 'heading');
	if (!sub || rows.length === 0) {
		print(wrapWords(`${summary.replace(/\.$/v, '')}. ${details}`, Math.min(width(), widestProse) - 2).map(text => `  ${text}`).join('\n'));
	}

	printLines(context, table(rows, Math.min(width(), widestProse)));
}

export const helpCommands = [
	define({
		names: ['h[elp]', '.help'],
		group: 'Set-up',
		usage: '[COMMAND [SUB]]',
		summary: 'List the commands, or explain one',
		completes: 'command',
		needsProgram: false,
		inJobs: true,
		grammar: rest => /^(?:([a-z_@$][\w\-]*!?)(?:\s+([a-z][\w \-]*))?)?$/iv.exec(rest) ?? undefined,
		run(context, [, name, sub = '']) {
			const {setup: {commands}, print, width} = context;
			const command = name === undefined ? undefined : findCommand(commands, name);
			if (command) {
				explain(context, command, sub);
			} else if (name === undefined) {
				printLines(context, commandIndex(commands, width()));
				print(wrapWords('Other input is JavaScript. ";;" separates commands, and an empty line repeats a step. "help COMMAND" says more.', width()).join('\n'), 'note');
			} else {
				throw new UserError(`No command "${name}".${suggestCommand(commands, name)}`);
			}
		},
	}),
];
