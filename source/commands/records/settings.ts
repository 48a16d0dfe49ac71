import {UserError} from '../../support/errors.js';
import {define, type Completion, type Context} from '../command.js';
import {recordOf, settingNames, type SettingName} from '../settings/records.js';
import {settingsNamed} from '../settings/settings.js';

const describe = ({setup: {settings}}: Context, name: SettingName): string => `${name} is ${settings.text(name) || 'empty'}`;

const subcommands = Object.fromEntries(settingNames.map(name => [`${name} ${recordOf(name).kind.usage}`, recordOf(name).summary]));

/** The second word of a name, or else its values. */
const completes: Completion = before => {
	if (before.length === 0) {
		return [];
	}

	const {names, rest} = settingsNamed(before.join(' '));
	return names.length > 1 ? names.map(name => name.split(' ')[1]!) : (rest ? [] : recordOf(names[0]!).kind.words);
};

export const settingCommands = [
	define({
		names: ['set'],
		group: 'Set-up',
		usage: 'NAME VALUE',
		summary: 'Change a setting',
		details: 'NAME may be any unique start of one, in any case. "set NAME" turns one on, and "set noNAME" off.',
		subcommands,
		completes,
		needsProgram: false,
		inJobs: true,
		grammar: (rest, isJavaScript) => !isJavaScript && /^[a-z][\w\-]*(?:\s|$)/iv.test(rest) ? rest : undefined,
		async run(context, text) {
			const {names: [name, other], rest} = settingsNamed(text.replace(/^no-?(\S+)$/iv, '$1 off'));
			if (other) {
				throw new UserError('Use "set history size N", "set history save on|off" or "set history filename FILE".');
			}

			await context.setup.settings.set(name!, rest);
			context.print(describe(context, name!), 'note');
		},
	}),
	define({
		names: ['show'],
		group: 'Set-up',
		usage: '[NAME]',
		summary: 'Show a setting, or all of them',
		subcommands: Object.fromEntries(settingNames.map(name => [name, recordOf(name).summary])),
		completes: async (before, setup) => before.length === 1 && before[0] === 'history' ? completes(before, setup) : [],
		needsProgram: false,
		inJobs: true,
		grammar: rest => /^(?:\w[\w\-]*(?:\s+\w+)?)?$/v.test(rest) ? rest : undefined,
		run(context, text) {
			context.print((text ? settingsNamed(text).names : settingNames).map(name => describe(context, name)).join('\n'));
		},
	}),
];
