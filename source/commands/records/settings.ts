import type {Session} from '../../session/session.js';
import {UserError} from '../../support/errors.js';
import {didYouMean} from '../../support/text.js';
import {define} from '../command.js';

/** All that there is to know of a setting. */
type Setting = {
	name: string;
	values: readonly string[];
	summary: string;
	read: (session: Session) => string;
	write: (session: Session, value: string) => Promise<void>;
};

const settings: Setting[] = [
	{
		name: 'asyncstacks',
		values: ['auto', 'on', 'off'],
		summary: 'record who set each timer and promise callback, for the stack; auto does so while a breakpoint is enabled',
		read: session => session.asyncStacks,
		write: async (session, value) => session.setAsyncStacks(value as Session['asyncStacks']),
	},
];

function settingNamed(prefix: string): Setting {
	const [setting, other] = settings.filter(({name}) => name.startsWith(prefix.toLowerCase()));
	if (!setting || other) {
		throw new UserError(`No one setting starts with "${prefix}".${didYouMean(prefix, settings.map(({name}) => name)) || ' "show" lists them.'}`);
	}

	return setting;
}

const describe = (session: Session, {name, read}: Setting): string => `${name} is ${read(session)}`;

export const settingCommands = [
	define({
		names: ['set'],
		group: 'Set-up',
		usage: 'NAME VALUE',
		summary: 'Change a setting',
		details: settings.map(({name, values, summary}) => `${name} ${values.join('|')}: ${summary}.`).join(' '),
		needsProgram: false,
		grammar: (rest, isJavaScript) => isJavaScript ? undefined : /^([\w\-]+)\s+(\S+)$/v.exec(rest) ?? undefined,
		async run({session, print}, [, name, value]) {
			const setting = settingNamed(name!);
			if (!setting.values.includes(value!)) {
				throw new UserError(`${setting.name} takes ${setting.values.join(', ')}, not "${value}".`);
			}

			await setting.write(session, value!);
			print(describe(session, setting), 'note');
		},
	}),
	define({
		names: ['show'],
		group: 'Set-up',
		usage: '[NAME]',
		summary: 'Show a setting, or all of them',
		needsProgram: false,
		grammar: rest => /^(?:\w[\w\-]*)?$/v.test(rest) ? rest : undefined,
		run({session, print}, name) {
			print((name ? [settingNamed(name)] : settings).map(setting => describe(session, setting)).join('\n'));
		},
	}),
];
