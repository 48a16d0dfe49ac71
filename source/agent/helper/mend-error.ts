// Puts the user's code back into an error that quotes the recording's: a variable that stands in for an expression, or
// the text of a function with its probes.
import {types} from 'node:util';
import {quotationPrefix, quotesProbe} from '../protocol-sites.js';
import {stackOf} from './members.js';
import {withPlainFunction} from './quoted-functions.js';
import {isReference, ownValue, type Reference} from './reflect.js';

/** It may be a property of an empty object, and not a variable. */
const standIn = new RegExp(String.raw`(?:\{\}\.)?${quotationPrefix.replace('$', String.raw`\$`)}\d+\$([\w$]*)`, 'gv');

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

/** A `DOMException`, such as that of `structuredClone`, has a getter for its message. */
function isDomException(error: Reference): boolean {
	const prototype = types.isProxy(error) ? undefined : Reflect.getPrototypeOf(error);
	return isReference(prototype) && ownValue(prototype, Symbol.toStringTag) === 'DOMException';
}

function messageOf(error: Reference): unknown {
	if (isDomException(error)) {
		return quotesProbe(stackOf(error)) ? Reflect.get(error, 'message') : undefined;
	}

	return types.isNativeError(error) ? ownValue(error, 'message') : undefined;
}

/** Gives whether the message has been changed. */
function replaceMessage(error: Reference, message: unknown): message is string {
	if (typeof message !== 'string' || !quotesProbe(message)) {
		return false;
	}

	const value = withPlainFunction(withQuotations(message));
	return Reflect.defineProperty(error, 'message', {value, writable: true, configurable: true});
}

/** For an error whose stack is about to be written, and so has no need to be mended. */
export function mendMessage(error: unknown): void {
	if (isReference(error) && types.isNativeError(error)) {
		replaceMessage(error, ownValue(error, 'message'));
	}
}

export function mendError(error: unknown): void {
	if (!isReference(error)) {
		return;
	}

	const message = messageOf(error);
	if (replaceMessage(error, message)) {
		const stack = stackOf(error).replace(message, () => ownValue(error, 'message') as string);
		Reflect.set(error, 'stack', stack);
	}
}
