// An input is what is submitted in one go. It may have several commands.
import {cached} from '../support/async.js';
import type {Command} from './command.js';
import {entriesOf} from './multiline.js';
import {CommandText, splitCommands, type Vocabulary} from './parser.js';

/** It is parsed once, and then queued, asked about and run. */
export type Input = {
	/** An empty line repeats the last step. */
	readonly isEmpty: boolean;
	commandsIn: (vocabulary: Vocabulary) => CommandText[];
};

const onlyComment = /^(?:\/\/[^\n]*|\/\*(?:(?!\*\/).)*\*\/)$/sv;

/** One command, even if it has a `;;` or several lines. */
export function singleCommand(command: string | CommandText): Input {
	const text = typeof command === 'string' ? new CommandText(command) : command;
	return {isEmpty: text.word === '', commandsIn: () => [text]};
}

/** Text whose commands are parted by `;;` or by lines. */
export class CommandList implements Input {
	readonly isEmpty: boolean;
	readonly #parsed = new Map<string, CommandText>();
	/** Where an entry ends depends on which commands there are, so each set of them has its own. */
	readonly #entries = new Map<readonly Command[], string[]>();

	constructor(private readonly text: string) {
		this.isEmpty = text.trim() === '';
	}

	commandsIn(vocabulary: Vocabulary): CommandText[] {
		const texts = this.#entriesIn(vocabulary).flatMap(entry => splitCommands(entry, vocabulary.commands));
		return texts.filter(text => !onlyComment.test(text)).map(text => this.#parse(text));
	}

	/** Several lines are one entry if they are all JavaScript. */
	#entriesIn(vocabulary: Vocabulary): string[] {
		const {text} = this;
		if (!text.includes('\n')) {
			return [text];
		}

		const {commands} = vocabulary;
		const entries = cached(this.#entries, commands, () => entriesOf(commands, text).map(entry => entry.text));
		const hasCommand = entries.some(entry => this.#parse(entry).meaningIn(vocabulary).kind === 'command');
		return hasCommand ? entries : [text];
	}

	#parse(text: string): CommandText {
		return cached(this.#parsed, text, () => new CommandText(text));
	}
}
