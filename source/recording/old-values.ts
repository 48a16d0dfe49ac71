// The code that reads a property's value just before a write replaces it. It runs no getter and no proxy trap.
import type {AnyNode, MemberExpression} from 'acorn';
import {probePrefix} from '../agent/protocol-sites.js';
import {keyNameOf} from './nodes.js';
import {call, skipped} from './probe-text.js';

/** Code for the value that a write is about to replace. `parts` has the code for the object, and for a key. */
export function oldValueOf(site: number, write: AnyNode, target: MemberExpression, parts: string[]): string {
	const [object = '', key] = parts;
	if (target.computed) {
		return `${call('lookKey')}${object}, ${key})`;
	}

	const name = keyNameOf(target)!;
	if (name.startsWith('#')) {
		return oldFieldOf(object, name);
	}

	if (name === 'length' && write.type === 'UpdateExpression') {
		return `${call('lookLength')}${object})`;
	}

	return `${probePrefix}known[${site}] === ${object} ? ${object}.${name} : ${call('look')}${site}, ${object})`;
}

/** Only its class can read a private field. If the object lacks it, the write itself throws the error. */
export function oldFieldOf(object: string, name: string): string {
	return `${call('isObject')}${object}) && ${name} in ${object} ? ${object}.${name} : ${skipped}`;
}
