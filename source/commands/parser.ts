import {programFault} from '../sources/syntax.js';
import {didYouMean} from '../support/text.js';
import {
	findCommand, fullName, mainName, type Action, type Command,
} from './command.js';

export type Parsed =
	| {kind: 'command'; command: Command; action: Action}
	| {kind: 'code'; code: string}
	| {kind: 'error'; message: string};

const piece = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`(?:\\.|[^`\\])*`|;;|./gsv;

/** Splits at each `;;` that is outside strings and brackets. */
export function splitCommands(input: string): string[] {
	const parts = [''];
	let depth = 0;
	for (const [text] of input.matchAll(piece)) {
		depth = Math.max(0, depth + Number('([{'.includes(text)) - Number(')]}'.includes(text)));
		if (text === ';;' && depth === 0) {
			parts.push('');
		} else {
			parts[parts.length - 1] += text;
		}
	}

	return parts.map(part => part.trim()).filter(Boolean);
}

export function suggestCommand(commands: readonly Command[], word: string): string {
	return didYouMean(word, commands.flatMap(({names}) => names.map(name => fullName(name))).filter(name => name.length > 2));
}

/** Input is a command when the rest fits that command's grammar, and JavaScript otherwise. */
export function parseInput(commands: readonly Command[], input: string): Parsed {
	const [, word = '', rest = ''] = /^(\S*)\s*(.*)$/sv.exec(input.trim())!;
	const command = findCommand(commands, word);
	const fault = programFault(input) && programFault(`(${input}\n)`) && programFault(input);
	const action = command?.parse(rest, !fault);
	if (command && action) {
		return {kind: 'command', command, action};
	}

	if (!fault) {
		return {kind: 'code', code: input};
	}

	if (command && !(command.names.includes('v[ar]') && /[=;]/v.test(rest))) {
		const usage = `${mainName(command)} ${command.usage}`.trim() + (command.usage.includes('LOCATION') ? ', where LOCATION is LINE or FILE:LINE' : '');
		return {kind: 'error', message: `${rest ? `Cannot read "${rest}". ` : ''}Usage: ${usage}`};
	}

	const looksLikeCommand = /^[a-z]+$/v.test(word) && /^[\w.\/]/v.test(rest) && !programFault(word) && !['let', 'async', 'await'].includes(word);
	return {kind: 'error', message: looksLikeCommand ? `No command "${word}".${suggestCommand(commands, word) || ' "help" lists them.'}` : `SyntaxError: ${fault.message}`};
}
