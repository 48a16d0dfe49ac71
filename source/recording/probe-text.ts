// The words that probes are written in.
import {probePrefix} from '../agent/protocol-sites.js';

/** The start of a call of a probe, up to its first argument. */
export const call = (method: string): string => `${probePrefix}${method}(`;

/** The variables that have a call's token, and the record of a call that can be suspended. */
export const tokenName = 'tdbg$call';
export const ownRecordName = 'tdbg$own';
export const nothing = 'void 0';

/** The recorder's markers, which stand where there is no value to log. */
export const absent = `${probePrefix}absent`;
export const skipped = `${probePrefix}skipped`;
export const uninitialized = `${probePrefix}unset`;
export const unknown = `${probePrefix}unknown`;

/** A string as code that has no line end in it. */
export function stringCode(text: string): string {
	return JSON.stringify(text).replaceAll('\u2028', String.raw`\u2028`).replaceAll('\u2029', String.raw`\u2029`);
}

/** A record has the record around it, the token of its call, and then its slots. */
export function recordCode(parent: string, token: string, slots: string[]): string {
	return `[${[parent, token, ...slots].join(', ')}]`;
}

/** Makes a statement of each expression. */
export const asStatements = (expressions: string[]): string => expressions.map(text => `${text};`).join('');
