import type {Session} from '../../session/api.js';
import {Emitter} from '../../support/emitter.js';
import {UserError} from '../../support/errors.js';
import {didYouMean} from '../../support/text.js';
import {firstWord, unquoted} from '../grammar.js';
import {
	recordOf, settingNames, type SettingName, type SettingValues,
} from './records.js';

const headOf = (name: string): string => name.split(' ')[0]!;

/** The word that is the prefix, or the only one that starts with it. */
function oneStarting(prefix: string, words: string[]): string {
	const wanted = prefix.toLowerCase().replaceAll('_', '-');
	const matches = words.includes(wanted) ? [wanted] : words.filter(word => word.startsWith(wanted));
	if (matches.length === 1) {
		return matches[0]!;
	}

	const advice = matches.length > 1 ? ` It may be ${matches.join(', ')}.` : didYouMean(wanted, words);
	throw new UserError(`No one setting starts with "${prefix}".${advice || ' "show" lists them.'}`);
}

/** The settings that the start of some text names, and the text after that. `history` alone names three. */
export function settingsNamed(text: string): {names: SettingName[]; rest: string} {
	const [first, afterFirst] = firstWord(text);
	const head = oneStarting(first, [...new Set(settingNames.map(name => headOf(name)))]);
	const names = settingNames.filter(name => headOf(name) === head);
	if (names.length === 1 || afterFirst === '') {
		return {names, rest: afterFirst};
	}

	const [second, rest] = firstWord(afterFirst);
	return {names: [oneStarting(`${head} ${second}`, names) as SettingName], rest};
}

/** Throws if the text is no value for the setting. */
function parseSetting(name: SettingName, text: string): unknown {
	const {kind} = recordOf(name);
	const value = kind.parse(text);
	if (value === undefined) {
		const given = text ? `, not "${unquoted(text)}"` : '';
		throw new UserError(`${name} takes ${kind.usage.replaceAll('|', ', ')}${given}.`);
	}

	return value;
}

/** The present value of each setting. */
export class Settings {
	readonly changed = new Emitter<SettingName>();
	readonly #values = new Map<SettingName, unknown>();

	constructor(private readonly session: Session) {}

	/** Those that the user has set. */
	get chosen(): SettingName[] {
		return [...this.#values.keys()];
	}

	get<Name extends SettingName>(name: Name): SettingValues[Name] {
		const {read, initial} = recordOf(name);
		return (read?.(this.session) ?? this.#values.get(name) ?? initial) as SettingValues[Name];
	}

	text(name: SettingName): string {
		return recordOf(name).kind.show(this.get(name));
	}

	async set(name: SettingName, text: string): Promise<void> {
		const value = parseSetting(name, text);
		await recordOf(name).apply?.(this.session, value);
		this.#values.set(name, value);
		this.changed.emit(name);
	}
}
