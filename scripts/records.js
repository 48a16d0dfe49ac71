// What the reference and the man page both take from the records of commands, keys and options.
import {fullName} from '../source/commands/description.js';

/** Each group's name with its records, in the order in which the groups first appear. */
export function inGroups(records) {
	const names = new Set(records.map(({group}) => group));
	return [...names].map(name => [name, records.filter(({group}) => group === name)]);
}

/** An entry for the command and one for each subcommand, with the `forms` that can be typed and their `meaning`. */
export function commandEntries({names: [name, ...aliases], usage, summary, details = '', subcommands = {}}) {
	const own = {forms: [`${name} ${usage}`.trim(), ...aliases], meaning: `${summary}. ${details}`.trim()};
	// The subcommands of these two are the settings, which are listed by themselves.
	if (name === 'set' || name === 'show') {
		return [own];
	}

	const subcommandEntry = ([words, meaning]) => ({forms: [`${fullName(name)} ${words}`], meaning: `${meaning}.`});
	return [own, ...Object.entries(subcommands).map(entry => subcommandEntry(entry))];
}

export const shownOptions = parser => parser.options.filter(({hidden}) => !hidden);
