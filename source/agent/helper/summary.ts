// One-line descriptions of values.
import type {SummaryStyle, ValueKind} from '../protocol.js';
import {Absent} from './absent.js';
import {
	keyText, membersOf, stackOf, type Member,
} from './members.js';
import {originalOf} from './past/views.js';
import {print} from './print.js';
import {inheritedValue, isReference, type Reference} from './reflect.js';
import {
	errorHeadline, isError, primitiveText, shapeOf, type Shape,
} from './shape.js';

const briefLength = 40;
const compactMembers = 12;
const compactLength = 160;
const inspectLength = 1000;

export function kindOf(value: unknown): ValueKind {
	if (Absent.is(value)) {
		return value.kind;
	}

	if (typeof value === 'function') {
		return 'function';
	}

	if (isReference(value)) {
		return isError(value) ? 'error' : 'object';
	}

	if (value === null || value === undefined) {
		return 'nothing';
	}

	return typeof value === 'bigint' ? 'number' : typeof value as ValueKind;
}

function stringText(value: string, limit: number): string {
	if (value.length <= limit) {
		return primitiveText(value, limit);
	}

	return `String(${value.length}) ${primitiveText(value.slice(0, limit), limit)}...`;
}

/** The shortest useful text: what stands for a value inside another. */
export function brief(value: unknown): string {
	if (typeof value === 'string' && value.length > briefLength) {
		return `${primitiveText(value.slice(0, briefLength), briefLength)}...`;
	}

	if (!isReference(value)) {
		return primitiveText(value, briefLength);
	}

	if (Absent.is(value)) {
		return value.text;
	}

	const {form, head, name, size} = shapeOf(value);
	if (size !== undefined) {
		return `${name}(${size})`;
	}

	if (form === 'atom') {
		return head.length > briefLength || head.includes('\n') ? name : head;
	}

	return name.startsWith('Object') ? '{...}' : name;
}

function memberText(member: Member): string {
	if (member.role === 'holes') {
		return `<${member.count} empty>`;
	}

	const text = brief(member.value);
	switch (member.role) {
		case 'element':
		case 'item': {
			return text;
		}

		case 'entry': {
			return `${brief(member.key)} => ${text}`;
		}

		case 'property': {
			return `${keyText(member.key)}: ${text}`;
		}

		case 'private': {
			return `${member.name}: ${text}`;
		}

		case 'slot': {
			return `${member.name} ${text}`.trim();
		}
	}
}

function compactReference(value: Reference, shape: Shape): string {
	if (shape.form === 'atom') {
		if (shape.size === undefined) {
			return shape.head.slice(0, compactLength);
		}

		// The one atom that has a size is a Buffer.
		return shape.head.replace('<Buffer', `Buffer(${shape.size}) <`).replace('< ', '<');
	}

	const {list, more} = membersOf(value, shape, compactMembers);
	if (shape.form === 'proxy') {
		const [target] = list;
		return `Proxy(${list.length > 1 && target && 'value' in target ? compact(target.value) : '<revoked>'})`;
	}

	const entries = list.map(member => memberText(member));
	const body = (more > 0 ? [...entries, '...'] : entries).join(', ');
	if (shape.form === 'list') {
		const needsSize = more > 0 || body.length > 16;
		return `${shape.head || (needsSize ? `Array(${shape.size})` : '')} [${body}]`.trimStart();
	}

	const size = shape.form === 'record' && more > 0 ? `${shape.name}(${list.length + more})` : shape.head;
	return `${size} {${body}}`.trimStart();
}

function compact(value: unknown): string {
	if (typeof value === 'string') {
		return stringText(value, compactLength);
	}

	return isReference(value) && !Absent.is(value) ? compactReference(value, shapeOf(value)) : brief(value);
}

export function summarize(given: unknown, style: SummaryStyle): string {
	const value = originalOf(given);
	if (style === 'compact') {
		return compact(value);
	}

	if (typeof value === 'string') {
		return primitiveText(value, inspectLength);
	}

	const text = print(value, {depth: 2});
	return text.length > inspectLength ? compact(value) : text;
}

/** An error's name and message, or any other value on one line. */
export function headline(given: unknown): string {
	const value = originalOf(given);
	if (!isError(value)) {
		return summarize(value, 'inspect');
	}

	// Only the stack says which file did not compile.
	const isSyntaxError = inheritedValue(value, 'name') === 'SyntaxError';
	const place = isSyntaxError ? /^(\/.*:\d+)\n/v.exec(stackOf(value))?.[1] : undefined;
	return errorHeadline(value) + (place ? ` (${place})` : '');
}
