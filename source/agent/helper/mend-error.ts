// Puts the user's code back into an error that quotes the recording's: a variable that stands in for an expression, or
// the text of a function with its probes.
import {types} from 'node:util';
import {quotationPrefix, quotesProbe} from '../protocol-sites.js';
import {withoutAdditions} from './additions.js';
import {stackOf} from './members.js';
import {ownValue} from './reflect.js';

/** It may be a property of an empty object, and not a variable. */
const standIn = new RegExp(String.raw`(?:\{\}\.)?${quotationPrefix.replace('$', String.raw`\$`)}\d+\$([\w$]*)`, 'gv');

/** V8 writes this, and then the last two characters, for the most part of a long function. */
const omission = '...<omitted>...';

function unescaped(quotation: string): string {
	const characterOf = (_: string, code: string): string => String.fromCodePoint(Number.parseInt(code, 16));
	return quotation.replaceAll(/\$([\da-f]{4})/gv, characterOf);
}

function withQuotations(message: string): string {
	// V8 leaves out the brackets of calls when it quotes something that cannot be iterated.
	const hasCalls = !message.endsWith(' is not iterable');
	return message.replaceAll(standIn, (_, name: string) => {
		const quotation = unescaped(name);
		return hasCalls ? quotation : quotation.replaceAll('(...)', '');
	});
}

function withPlainFunction(message: string): string {
	const cut = message.indexOf(omission);
	if (cut === -1) {
		return withoutAdditions(message);
	}

	// Either side of the cut may have a part of a mark.
	const head = withoutAdditions(message.slice(0, cut)).replace(/ \/(?:\*(?:<[bdgt]*\*?)?)?$/v, '');
	const tail = message.slice(cut + omission.length).replace(/^\*?\//v, '');
	return head + omission + withoutAdditions(tail);
}

export function mendError(error: unknown): void {
	const message = typeof error === 'object' && types.isNativeError(error) ? ownValue(error, 'message') : undefined;
	if (typeof message !== 'string' || !quotesProbe(message)) {
		return;
	}

	const mended = withPlainFunction(withQuotations(message));
	Reflect.set(error as Error, 'message', mended);
	Reflect.set(error as Error, 'stack', stackOf(error as Error).replace(message, () => mended));
}
