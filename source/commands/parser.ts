// Tells a command from JavaScript, and splits input into commands.
import {programFault} from '../sources/input-syntax.js';
import {withoutTypes} from '../sources/strip-types.js';
import {cached} from '../support/async.js';
import {didYouMean} from '../support/text.js';
import type {Call, Command} from './command.js';
import {
	findCommand, subcommandWords, suggestCommand, usageOf,
} from './description.js';
import {depthChange, firstWord} from './grammar.js';

/** What the text of one command turns out to be. */
export type Meaning =
	| {kind: 'command'; command: Command; call: Call}
	| {kind: 'code'; code: string}
	| {kind: 'error'; message: string};

export function needsProgram(meaning: Meaning): boolean {
	if (meaning.kind === 'command') {
		return meaning.command.needsProgram || meaning.call.needsProgram === true;
	}

	return meaning.kind === 'code';
}

/** What words mean at one moment. Where text could be a command or JavaScript, `prefersCode` may choose the latter. */
export type Vocabulary = {
	commands: readonly Command[];
	prefersCode?: (command: Command, text: CommandText) => boolean;
};

/** These begin JavaScript, though they would pass as names too. */
const softKeywords = new Set(['let', 'async', 'await', 'using']);

/** Why the text is neither a program nor an expression, if it is neither. */
function syntaxFaultOf(text: string): string | undefined {
	const fault = programFault(text);
	return fault && programFault(`(${text}\n)`) ? fault.message : undefined;
}

/**
The text of one command. Its syntax is parsed once, as JavaScript and by a record's grammar. Which of the two counts
is chosen each time that it is asked, since an earlier command may make an alias or open a job while this one waits.
*/
export class CommandText {
	readonly word: string;
	readonly rest: string;
	readonly #calls = new Map<Command, Call | undefined>();
	#syntax: {fault: string | undefined} | undefined;
	#hasTypes: boolean | undefined;

	constructor(readonly text: string) {
		[this.word, this.rest] = firstWord(text);
	}

	/** It is a command when the rest fits that command's grammar, and JavaScript otherwise. */
	meaningIn({commands, prefersCode}: Vocabulary): Meaning {
		this.#syntax ??= {fault: syntaxFaultOf(this.text)};
		const {fault} = this.#syntax;
		const isJavaScript = fault === undefined;
		const named = findCommand(commands, this.word);
		const command = named?.yieldsToCode && (isJavaScript || this.#isTypeScript) ? undefined : named;
		if (command && !(isJavaScript && prefersCode?.(command, this))) {
			const call = cached(this.#calls, command, () => command.parse(this.rest, isJavaScript));
			if (call) {
				return {kind: 'command', command, call};
			}
		}

		if (isJavaScript || (!command && this.#isTypeScript)) {
			return {kind: 'code', code: this.text};
		}

		const complaint = command ? this.#misuseOf(command) : this.#unknownCommand(commands);
		return {kind: 'error', message: complaint ?? `SyntaxError: ${fault}`};
	}

	get #isTypeScript(): boolean {
		this.#hasTypes ??= withoutTypes(this.text) !== this.text;
		return this.#hasTypes;
	}

	/** Nothing if the text looks more like a faulty declaration. */
	#misuseOf(command: Command): string | undefined {
		const {rest} = this;
		if (command.isDeclarationKeyword && /[=;]/v.test(rest)) {
			return undefined;
		}

		if (rest === '') {
			return usageOf(command);
		}

		const [given] = firstWord(rest);
		const suggestion = didYouMean(given, subcommandWords(command).filter(word => word !== given));
		return `Cannot read "${rest}".${suggestion} ${usageOf(command)}`;
	}

	/** Nothing if the text looks more like faulty JavaScript. */
	#unknownCommand(commands: readonly Command[]): string | undefined {
		const {word, rest} = this;
		const hasShapeOfCommand = /^[a-z_]+$/v.test(word) && /^[\w.\/]/v.test(rest);
		if (!hasShapeOfCommand || softKeywords.has(word) || programFault(word)) {
			return undefined;
		}

		return `No command "${word}".${suggestCommand(commands, word) || ' "help" lists them.'}`;
	}
}

/** For text that is only looked at, and will not be run. */
export function parseInput(commands: readonly Command[], text: string): Meaning {
	return new CommandText(text).meaningIn({commands});
}

/** A string, a comment, an escaped brace, a `;;`, or any other character. */
const piece = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|\/\*.*?\*\/|\\[\{\}]|;;(?!;)|./gsv;

function splitAtSeparators(input: string): string[] {
	const parts = [''];
	let depth = 0;
	for (const [text] of input.matchAll(piece)) {
		depth = Math.max(0, depth + depthChange(text));
		if (text === ';;' && depth === 0) {
			parts.push('');
		} else {
			parts[parts.length - 1] += text;
		}
	}

	return parts.map(text => text.trim()).filter(Boolean);
}

/** Splits at each `;;` that is outside strings and brackets, and outside the list that one of `commands` takes. */
export function splitCommands(input: string, commands: readonly Command[] = []): string[] {
	const texts: string[] = [];
	for (const part of splitAtSeparators(input)) {
		const [word, rest] = firstWord(texts.at(-1) ?? '');
		const listEnd = findCommand(commands, word)?.listEnd?.(rest);
		if (listEnd && !listEnd.test(part)) {
			texts[texts.length - 1] += `;; ${part}`;
		} else {
			texts.push(part);
		}
	}

	return texts;
}
