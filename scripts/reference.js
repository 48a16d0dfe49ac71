// The pages of the manual that are made from the records of options, commands, settings and keys.
import {makeParser} from '../source/cli/options.js';
import {fullName} from '../source/commands/command.js';
import {commands} from '../source/commands/records/index.js';
import {recordOf, settingNames} from '../source/commands/settings/records.js';
import {inputKeyRecords, keyLabel} from '../source/terminal/input-keys.js';
import {keyRecords} from '../source/ui/keys.js';

const code = text => `\`${text}\``;
const escaped = text => text.replaceAll('|', String.raw`\|`);
const prose = text => text.replaceAll(/[*\\]|__/gv, String.raw`\$&`);

function table(headings, rows) {
	return [headings, headings.map(() => '---'), ...rows].map(cells => `| ${cells.map(cell => escaped(cell)).join(' | ')} |`).join('\n');
}

function byGroup(records, headings, rowsOf) {
	return [...new Set(records.map(({group}) => group))]
		.map(group => `### ${group}\n\n${table(headings, records.filter(record => record.group === group).flatMap(record => rowsOf(record)))}`)
		.join('\n\n');
}

function commandRows({names: [name, ...aliases], usage, summary, details, subcommands = {}}) {
	const own = [[`${name} ${usage}`.trim(), ...aliases].map(text => code(text)).join(', '), prose(`${summary}. ${details ?? ''}`.trim())];
	// Settings have a page of their own.
	return [own, ...Object.entries(['set', 'show'].includes(name) ? {} : subcommands).map(([words, meaning]) => [code(`${fullName(name)} ${words}`), prose(`${meaning}.`)])];
}

function settingRow(name) {
	const {kind, initial, summary} = recordOf(name);
	return [code(name), code(kind.usage), kind.show(initial) && code(kind.show(initial)), prose(`${summary}.`)];
}

const keyRow = ({keys, help}) => [keys.map(key => code(keyLabel(key))).join(' '), help];

/** For each page, what stands between its `generated` marks. */
export const sections = {
	'docs/commands.md': byGroup(commands, ['Command', 'What it does'], commandRows),
	'docs/settings.md': table(['Setting', 'Values', 'Default', 'Meaning'], settingNames.map(name => settingRow(name))),
	'docs/screen.md': byGroup(keyRecords, ['Keys', 'What they do'], record => [keyRow(record)]),
	'docs/console.md': table(['Keys', 'What they do'], inputKeyRecords.map(record => keyRow(record))),
	'docs/command-line.md': table(['Option', 'Meaning'], makeParser().options.filter(({hidden}) => !hidden).map(({flags, description}) => [code(flags), prose(description)])),
};
