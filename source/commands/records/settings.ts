// `set` and `show`. The settings themselves are in settings/records.ts.
import {UserError} from '../../support/errors.js';
import {define} from '../command.js';
import {matching} from '../grammar.js';
import {note, plain} from '../lines.js';
import {recordOf, settingNames, type SettingName} from '../settings/records.js';
import {settingsNamed} from '../settings/settings.js';

/** `text` is its value, as `set` takes it. */
type ShownSetting = {name: SettingName; text: string};

const settingText = ({name, text}: ShownSetting): string => `${name} is ${text || 'empty'}`;

/** The second word of a name, or else its values. */
function wordsAfter(before: string[]): string[] {
	if (before.length === 0) {
		return [];
	}

	const {names, rest} = settingsNamed(before.join(' '));
	if (names.length > 1) {
		return names.map(name => name.split(' ')[1]!);
	}

	return rest ? [] : recordOf(names[0]!).kind.words;
}

function subcommandsBy(usageOf: (name: SettingName) => string): Record<string, string> {
	return Object.fromEntries(settingNames.map(name => [usageOf(name), recordOf(name).summary]));
}

export const settingCommands = [
	define({
		names: ['set'],
		group: 'Set-up',
		usage: 'NAME VALUE',
		summary: 'Change a setting',
		details: 'NAME may be any unique start of one, in any case. "set NAME" turns one on, and "set noNAME" off.',
		subcommands: subcommandsBy(name => `${name} ${recordOf(name).kind.usage}`),
		completes: wordsAfter,
		needsProgram: false,
		inJobs: true,
		grammar: (rest, isJavaScript) => !isJavaScript && /^[a-z][\w\-]*(?:\s|$)/iv.test(rest) ? rest : undefined,
		async run({setup: {settings}}, text): Promise<ShownSetting> {
			const {names, rest} = settingsNamed(text.replace(/^no-?(\S+)$/iv, '$1 off'));
			if (names.length > 1) {
				throw new UserError('Use "set history size N", "set history save on|off" '
					+ 'or "set history filename FILE".');
			}

			const name = names[0]!;
			await settings.set(name, rest);
			return {name, text: settings.text(name)};
		},
		render: setting => note(settingText(setting)),
	}),
	define({
		names: ['show'],
		group: 'Set-up',
		usage: '[NAME]',
		summary: 'Show a setting, or all of them',
		subcommands: subcommandsBy(name => name),
		completes: before => before.length === 1 && before[0] === 'history' ? wordsAfter(before) : [],
		needsProgram: false,
		inJobs: true,
		grammar: matching(/^(?:\w[\w\-]*(?:\s+\w+)?)?$/v),
		run({setup: {settings}}, text): ShownSetting[] {
			const names = text ? settingsNamed(text).names : settingNames;
			return names.map(name => ({name, text: settings.text(name)}));
		},
		render: settings => settings.flatMap(setting => plain(settingText(setting))),
	}),
];
