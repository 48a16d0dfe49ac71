import {UserError} from '../../support/errors.js';
import {didYouMean, wrapWords} from '../../support/text.js';
import {define} from '../command.js';
import {
	findCommand, subcommandWords, suggestCommand, type CommandDescription,
} from '../description.js';
import {groups} from '../grammar.js';
import {
	heading, note, plain, type Line,
} from '../lines.js';

/** A command as the index shows it. */
export type Listed = Pick<CommandDescription, 'names' | 'group' | 'usage' | 'summary'>;

type Row = {term: string; meaning: string};

type Index = {kind: 'index'; commands: Listed[]};

/** It has no `prose` if only some of its subcommands were asked for. */
type Explanation = {kind: 'command'; command: Listed; prose?: string; subcommands: Row[]};

const widestColumn = 30;
const narrowestMeaning = 20;
const widestProse = 100;
/** For the further lines of a term that is wider than the screen. */
const hangingIndent = 6;
const footnote = 'Other input is JavaScript. ";;" separates commands, and an empty line repeats a step. '
	+ '"help COMMAND" says more.';

function listedOf({names, group, usage, summary}: Listed): Listed {
	return {
		names, group, usage, summary,
	};
}

function synopsis({names, usage}: Listed): string {
	return `${names[0]} ${usage}`.trim();
}

/** The meaning begins at `column`: beside its term, or below one that is too long. */
function rowTexts({term, meaning}: Row, width: number, column: number): string[] {
	const head = `  ${term} `;
	const body = wrapWords(meaning, Math.max(narrowestMeaning, width - column));
	if (head.length <= column) {
		return body.map((text, index) => (index === 0 ? head : '').padEnd(column) + text);
	}

	const below = body.map(text => ' '.repeat(column) + text);
	if (head.length <= width) {
		return [head, ...below];
	}

	const [first, ...further] = wrapWords(term, width - hangingIndent);
	return [`  ${first}`, ...further.map(text => ' '.repeat(hangingIndent) + text), ...below];
}

function table(rows: Row[], width: number, column: number): Line[] {
	return rows.flatMap(row => rowTexts(row, width, column)).map(text => ({text: text.trimEnd(), style: 'plain'}));
}

/** Every command, by group. The groups that the user has made come last. */
export function commandIndex(commands: readonly Listed[], width: number): Line[] {
	// The user's own commands stand before the first built-in one, newest first.
	const firstBuiltIn = Math.max(0, commands.findIndex(({names}) => names[0] === 's[tep]'));
	const ordered = [...commands.slice(firstBuiltIn), ...commands.slice(0, firstBuiltIn).toReversed()];
	return [...new Set(ordered.map(({group}) => group))].flatMap(group => {
		const members = ordered.filter(command => command.group === group);
		const rows = members.map(command => ({term: synopsis(command), meaning: command.summary}));
		return [...heading(group), ...table(rows, width, widestColumn)];
	});
}

/** With a `topic`, only the subcommands that start with it. */
function explain(command: CommandDescription, topic: string): Explanation {
	const {names, summary, details = ''} = command;
	const subcommands = Object.entries(command.subcommands ?? {})
		.filter(([usage]) => usage.startsWith(topic.toLowerCase()))
		.map(([term, meaning]) => ({term, meaning}));
	if (topic && subcommands.length === 0 && command.subcommands) {
		throw new UserError(`"${names[0]}" has no "${topic}".${didYouMean(topic, subcommandWords(command))}`);
	}

	const prose = topic && subcommands.length > 0 ? undefined : `${summary.replace(/\.$/v, '')}. ${details}`;
	return {
		kind: 'command', command: listedOf(command), prose, subcommands,
	};
}

function explanationLines({command, prose, subcommands}: Explanation, width: number): Line[] {
	const otherNames = command.names.slice(1);
	const also = otherNames.length > 0 ? `   (also ${otherNames.join(', ')})` : '';
	const proseTexts = prose === undefined ? [] : wrapWords(prose, width - 2);
	const longestTerm = Math.max(...subcommands.map(({term}) => term.length));
	return [
		...heading(synopsis(command) + also),
		...proseTexts.flatMap(text => plain(`  ${text}`)),
		...table(subcommands, width, Math.min(widestColumn, longestTerm + 4)),
	];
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
		grammar: groups<'name' | 'topic'>(/^(?:(?<name>[a-z_@$][\w\-]*!?)(?:\s+(?<topic>[a-z][\w \-]*))?)?$/iv),
		run({setup: {commands}}, {name, topic = ''}): Index | Explanation {
			if (name === undefined) {
				return {kind: 'index', commands: commands.map(command => listedOf(command))};
			}

			const command = findCommand(commands, name);
			if (!command) {
				throw new UserError(`No command "${name}".${suggestCommand(commands, name)}`);
			}

			return explain(command, topic);
		},
		render(help, {width}) {
			if (help.kind === 'command') {
				return explanationLines(help, Math.min(width, widestProse));
			}

			return [...commandIndex(help.commands, width), ...note(wrapWords(footnote, width).join('\n'))];
		},
	}),
];
