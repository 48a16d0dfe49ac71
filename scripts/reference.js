// The pages of the manual that are made from the records of options, commands, settings and keys.
import {makeParser} from '../source/cli/options.js';
import {commands} from '../source/commands/records/index.js';
import {recordOf, settingNames} from '../source/commands/settings/records.js';
import {inputKeyRecords, keyLabel} from '../source/terminal/input-keys.js';
import {keyRecords} from '../source/ui/keys.js';
import {commandEntries, inGroups, shownOptions} from './records.js';

const code = text => `\`${text}\``;
const escaped = text => text.replaceAll('|', String.raw`\|`);
const prose = text => text.replaceAll(/[*\\]|__/gv, String.raw`\$&`);

function table(headings, rows) {
	const rule = headings.map(() => '---');
	return [headings, rule, ...rows].map(cells => `| ${cells.map(cell => escaped(cell)).join(' | ')} |`).join('\n');
}

/** A heading and a table for each group of the records. */
function groupTables(records, headings, rowsOf) {
	const parts = inGroups(records).map(([group, members]) => {
		const rows = members.flatMap(record => rowsOf(record));
		return `### ${group}\n\n${table(headings, rows)}`;
	});
	return parts.join('\n\n');
}

function commandRows(command) {
	const rowOf = ({forms, meaning}) => [forms.map(form => code(form)).join(', '), prose(meaning)];
	return commandEntries(command).map(entry => rowOf(entry));
}

function settingRow(name) {
	const {kind, initial, summary} = recordOf(name);
	const shownDefault = kind.show(initial);
	return [code(name), code(kind.usage), shownDefault && code(shownDefault), prose(`${summary}.`)];
}

const keyRow = ({keys, help}) => [keys.map(key => code(keyLabel(key))).join(' '), help];
const optionRow = ({flags, description}) => [code(flags), prose(description)];

/** For each page, what stands between its `generated` marks. */
export const sections = {
	'docs/commands.md': groupTables(commands, ['Command', 'What it does'], commandRows),
	'docs/settings.md': table(['Setting', 'Values', 'Default', 'Meaning'], settingNames.map(name => settingRow(name))),
	'docs/screen.md': groupTables(keyRecords, ['Keys', 'What they do'], record => [keyRow(record)]),
	'docs/console.md': table(['Keys', 'What they do'], inputKeyRecords.map(record => keyRow(record))),
	'docs/command-line.md': table(['Option', 'Meaning'], shownOptions(makeParser()).map(option => optionRow(option))),
};
