// Puts the user's code back into an error that quotes a variable of the recording's in its place.
import {types} from 'node:util';
import {quotationPrefix} from '../protocol-sites.js';
import {stackOf} from './members.js';
import {ownValue} from './reflect.js';

const standIn = new RegExp(String.raw`${quotationPrefix.replace('$', String.raw`\$`)}\d+\$([\w$]*)`, 'gv');

function mended(text: string): string {
	const unescaped = (quotation: string): string =>
		quotation.replaceAll(/\$([\da-f]{4})/gv, (_, code: string) => String.fromCodePoint(Number.parseInt(code, 16)));
	return text.replaceAll(standIn, (_, quotation: string) => unescaped(quotation));
}

export function mendError(error: unknown): void {
	const message = typeof error === 'object' && types.isNativeError(error) ? ownValue(error, 'message') : undefined;
	if (typeof message === 'string' && message.includes(quotationPrefix)) {
		Reflect.set(error as Error, 'message', mended(message));
		Reflect.set(error as Error, 'stack', mended(stackOf(error as Error)));
	}
}
