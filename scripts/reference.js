// The pages of the manual that are made from the records of options, commands and keys.
import {makeParser} from '../source/cli/options.js';
import {commands} from '../source/commands/records/index.js';
import {keyLabel, keyRecords} from '../source/ui/keys.js';

const code = text => `\`${text}\``;
const escaped = text => text.replaceAll('|', String.raw`\|`);
const prose = text => text.replaceAll('*', String.raw`\*`);

function table(headings, rows) {
	return [headings, headings.map(() => '---'), ...rows].map(cells => `| ${cells.map(cell => escaped(cell)).join(' | ')} |`).join('\n');
}

function byGroup(records, headings, rowOf) {
	return [...new Set(records.map(({group}) => group))]
		.map(group => `### ${group}\n\n${table(headings, records.filter(record => record.group === group).map(record => rowOf(record)))}`)
		.join('\n\n');
}

/** For each page, what stands between its `generated` marks. */
export const sections = {
	'docs/commands.md': byGroup(commands, ['Command', 'What it does'], ({names: [name, ...aliases], usage, summary, details}) =>
		[[`${name} ${usage}`.trim(), ...aliases].map(text => code(text)).join(', '), prose(`${summary}. ${details ?? ''}`.trim())]),
	'docs/screen.md': byGroup(keyRecords, ['Keys', 'What they do'], ({keys, help}) => [keys.map(key => code(keyLabel(key))).join(' '), help]),
	'docs/command-line.md': table(['Option', 'Meaning'], makeParser().options.map(({flags, description}) => [code(flags), prose(description)])),
};
