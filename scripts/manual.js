// The man page, made from the same records as the help and the reference.
import {makeParser} from '../source/cli/options.js';
import {tools} from '../source/cli/tools.js';
import {commands} from '../source/commands/records/index.js';
import {recordOf, settingNames} from '../source/commands/settings/records.js';
import {keyLabel} from '../source/terminal/input-keys.js';
import {keyRecords} from '../source/ui/keys.js';
import {commandEntries, inGroups, shownOptions} from './records.js';

const namedEscapes = {
	'\\': String.raw`\e`, '-': String.raw`\-`, '\'': String.raw`\(aq`, '`': String.raw`\(ga`,
};

function escapeOf(character) {
	const hex = character.codePointAt(0).toString(16).toUpperCase().padStart(4, '0');
	return namedEscapes[character] ?? String.raw`\[u${hex}]`;
}

/** Plain text in roff, the language of man pages, where a line that starts with a dot would be a request. */
function roff(text) {
	const escaped = text.replaceAll(/[\\\-'`]|[^\t-~]/gv, character => escapeOf(character));
	return escaped.replace(/^\./v, String.raw`\&.`);
}

const item = (term, text) => `.TP\n\\fB${roff(term)}\\fR\n${roff(text)}`;
const section = (title, parts) => [`.SH ${title}`, ...parts].join('\n');

/** A subsection for each group of the records. */
function subsections(records, itemsOf) {
	return inGroups(records).flatMap(([group, members]) => [
		`.SS ${roff(group)}`,
		...members.flatMap(record => itemsOf(record)),
	]);
}

const optionItems = parser => shownOptions(parser).map(({flags, description}) => item(flags, description));
const commandItems = command => commandEntries(command).map(({forms, meaning}) => item(forms.join(', '), meaning));
const keyItems = ({keys, help}) => [item(keys.map(key => keyLabel(key)).join(' '), help)];
const settingItem = name => item(`${name} ${recordOf(name).kind.usage}`, `${recordOf(name).summary}.`);
const toolSubsection = parser => [`.SS ${parser.name()}`, roff(parser.description()), ...optionItems(parser)];

const mainParser = makeParser();
const toolParsers = [...tools.values()].map(make => make().parser);

function synopsis() {
	// The last line of the usage only lists the tools, and here each has a line of its own.
	const mainLines = `tdbg ${mainParser.usage()}`.split('\n').slice(0, -1).map(line => line.trim());
	const toolLines = toolParsers.map(parser => `${parser.name()} ${parser.usage()}`);
	return ['.nf', ...[...mainLines, ...toolLines].map(line => roff(line)), '.fi'];
}

const description = `${mainParser.description()} Input in its console is a command when it fits one, `
	+ 'and JavaScript otherwise. ";;" separates commands.';

const exitStatus = '2 for a wrong call or a program that cannot start. Otherwise the program\'s own, if it ended; '
	+ 'otherwise 1 if a command failed under --batch; otherwise 0.';

const parts = [
	'.TH TDBG 1 "" tdbg\n.nh\n.ad l',
	section('NAME', [String.raw`tdbg \- a full-screen terminal debugger for Node.js`]),
	section('SYNOPSIS', synopsis()),
	section('DESCRIPTION', [roff(description)]),
	section('OPTIONS', optionItems(mainParser)),
	section('TOOLS', toolParsers.flatMap(parser => toolSubsection(parser))),
	section('KEYS', subsections(keyRecords, keyItems)),
	section('COMMANDS', subsections(commands, commandItems)),
	section('SETTINGS', settingNames.map(name => settingItem(name))),
	section('FILES', [
		item('$TDBGRC or ~/.tdbgrc, then ./.tdbgrc', 'Commands to run at the start.'),
		item('$XDG_STATE_HOME/tdbg', 'Each project\'s history, breakpoints and watches.'),
	]),
	section('EXIT STATUS', [roff(exitStatus)]),
	section('SEE ALSO', ['The pages in the docs folder of the package.']),
];

export const manual = `${parts.join('\n')}\n`;
