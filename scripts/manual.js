// The man page, made from the same records as the help and the reference.
import {makeParser} from '../source/cli/options.js';
import {tools} from '../source/cli/tools.js';
import {fullName} from '../source/commands/command.js';
import {commands} from '../source/commands/records/index.js';
import {recordOf, settingNames} from '../source/commands/settings/records.js';
import {keyLabel} from '../source/terminal/input-keys.js';
import {keyRecords} from '../source/ui/keys.js';

const special = {
	'\\': String.raw`\e`, '-': String.raw`\-`, '\'': String.raw`\(aq`, '`': String.raw`\(ga`,
};
const glyph = character => special[character] ?? String.raw`\[u${character.codePointAt(0).toString(16).toUpperCase().padStart(4, '0')}]`;
const roff = text => text.replaceAll(/[\\\-'`]|[^\t-~]/gv, character => glyph(character)).replace(/^\./v, String.raw`\&.`);
const item = (term, text) => `.TP\n\\fB${roff(term)}\\fR\n${roff(text)}`;
const section = (title, parts) => [`.SH ${title}`, ...parts].join('\n');
const optionsOf = parser => parser.options.filter(({hidden}) => !hidden).map(({flags, description}) => item(flags, description));

function byGroup(records, itemsOf) {
	return [...new Set(records.map(({group}) => group))].flatMap(group => [`.SS ${roff(group)}`, ...records.filter(record => record.group === group).flatMap(record => itemsOf(record))]);
}

function commandItems({names: [name, ...aliases], usage, summary, details = '', subcommands = {}}) {
	const own = item([`${name} ${usage}`.trim(), ...aliases].join(', '), `${summary}. ${details}`.trim());
	return [own, ...Object.entries(['set', 'show'].includes(name) ? {} : subcommands).map(([words, meaning]) => item(`${fullName(name)} ${words}`, `${meaning}.`))];
}

const main = makeParser();
const parsers = [...tools.values()].map(make => make().parser);

export const manual = `${[
	'.TH TDBG 1 "" tdbg\n.nh\n.ad l',
	section('NAME', [String.raw`tdbg \- a full-screen terminal debugger for Node.js`]),
	section('SYNOPSIS', ['.nf', ...`tdbg ${main.usage()}`.split('\n').slice(0, -1).map(line => roff(line.trim())), ...parsers.map(parser => roff(`${parser.name()} ${parser.usage()}`)), '.fi']),
	section('DESCRIPTION', [roff(`${main.description()} Input in its console is a command when it fits one, and JavaScript otherwise. ";;" separates commands.`)]),
	section('OPTIONS', optionsOf(main)),
	section('TOOLS', parsers.flatMap(parser => [`.SS ${parser.name()}`, roff(parser.description()), ...optionsOf(parser)])),
	section('KEYS', byGroup(keyRecords, ({keys, help}) => [item(keys.map(key => keyLabel(key)).join(' '), help)])),
	section('COMMANDS', byGroup(commands, commandItems)),
	section('SETTINGS', settingNames.map(name => item(`${name} ${recordOf(name).kind.usage}`, `${recordOf(name).summary}.`))),
	section('FILES', [item('$TDBGRC or ~/.tdbgrc, then ./.tdbgrc', 'Commands to run at the start.'), item('$XDG_STATE_HOME/tdbg', 'Each project\'s history, breakpoints and watches.')]),
	section('EXIT STATUS', [roff('2 for a wrong call or a program that cannot start. Otherwise the program\'s own, if it ended; otherwise 1 if a command failed under --batch; otherwise 0.')]),
	section('SEE ALSO', ['The pages in the docs folder of the package.']),
].join('\n')}\n`;
