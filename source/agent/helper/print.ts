// Writes a value as `util.inspect` does, but within fixed bounds and without running the program's code.
import {Buffer} from 'node:buffer';
import {inspect, types} from 'node:util';
import type {PrintOptions} from '../protocol.js';
import {Absent} from './absent.js';
import {
	keyText, membersOf, stackOf, type Member,
} from './members.js';
import {originalOf, pastView} from './past/views.js';
import {isReference, sourceOf, type Reference} from './reflect.js';
import {
	bytesOf, isError, primitiveText, shapeOf, type Shape,
} from './shape.js';

const maxStringLength = 10_000;
/** Nested values stop opening after `values` of them, however wide each level is. */
const bounds = {members: 100, values: 5000};
const spreadBounds = {members: 10_000, values: 20_000};

const mostBytes = 250_000;

const indented = (text: string): string => text.replaceAll('\n', '\n  ');

function restText(count: number, {form}: Shape): string {
	const [one, many] = form === 'record' ? ['property', 'properties'] : ['item', 'items'];
	return `... ${count} more ${count > 1 ? many : one}`;
}

/** The lines of an error's stack that are neither Node's nor the debugger's. */
export function framesOf(error: Reference): string[] {
	return stackOf(error).split('\n').filter(line => /^\s+at /v.test(line) && !/node:|tdbg:/v.test(line));
}

/** Properties go by their keys, after the elements. */
function inOrder(list: Member[]): Member[] {
	const keyOf = (member: Member): string => member.role === 'property' ? String(member.key) : '';
	return list.toSorted((a, b) => {
		if (keyOf(a) === keyOf(b)) {
			return 0;
		}

		return keyOf(a) < keyOf(b) ? -1 : 1;
	});
}

function isNumericElement(member: Member): member is Member & {value: unknown} {
	return member.role === 'element' && (typeof member.value === 'number' || typeof member.value === 'bigint');
}

/** Writes one value. If it `isSpread`, each member has a line of its own, for a diff. */
class Printer {
	/** Whether anything has been left out. */
	isCut = false;
	/** The objects that are being written, outermost first. */
	readonly #open: Reference[] = [];
	readonly #cycles: Reference[] = [];
	#printed = 0;
	/** The depth of the object that was opened last. */
	#lastDepth = 0;

	constructor(readonly options: {depth: number; width: number; isSpread?: boolean}) {}

	value(given: unknown): string {
		const value = originalOf(given);
		this.#printed++;
		if (!isReference(value)) {
			this.isCut ||= typeof value === 'string' && value.length > maxStringLength / 10;
			return primitiveText(value, this.#open.length === 0 ? maxStringLength : maxStringLength / 10);
		}

		if (Absent.is(value)) {
			return value.text;
		}

		if (this.#open.includes(value)) {
			if (!this.#cycles.includes(value)) {
				this.#cycles.push(value);
			}

			return `[Circular *${this.#cycles.indexOf(value) + 1}]`;
		}

		const shape = shapeOf(value);
		return (this.options.isSpread ? this.#contents(value, shape) : undefined) ?? this.#reference(value, shape);
	}

	/** What the usual text of a value leaves out: all its bytes, or its code. */
	#contents(value: Reference, {name, head}: Shape): string | undefined {
		const bytes = bytesOf(pastView(value));
		if (!bytes) {
			const isFunction = typeof value === 'function' && !types.isProxy(value);
			return isFunction ? `${head} ${sourceOf(value).slice(0, 500).replaceAll(/\s+/gv, ' ')}` : undefined;
		}

		this.isCut ||= bytes.length > mostBytes;
		const rows = Buffer.from(bytes.subarray(0, mostBytes)).toString('hex').match(/.{1,32}/gv) ?? [];
		const lines = rows.map((row, index) => `  ${16 * index}: ${row.replaceAll(/..(?!$)/gv, '$& ')}`);
		return [`${name}(${bytes.length}) [`, ...lines, ']'].join('\n');
	}

	#reference(value: Reference, shape: Shape): string {
		const most = this.options.isSpread ? spreadBounds : bounds;
		const tooDeep = this.#open.length > this.options.depth || this.#printed > most.values;
		const isBuffer = shape.form === 'atom' && shape.size !== undefined;
		const {list, more} = isBuffer ? {list: [], more: 0} : membersOf(value, shape, tooDeep ? 1 : most.members);
		this.isCut ||= more > 0 || (tooDeep && list.length > 0);
		if (shape.form === 'proxy') {
			return `Proxy(${list.length > 1 && 'value' in list[0]! ? this.value(list[0].value) : '<revoked>'})`;
		}

		const head = isError(value) ? this.#errorHead(value, shape) : shape.head;
		const empty = `${head} ${shape.form === 'list' ? '[]' : '{}'}`.trimStart();
		if (list.length > 0 && !tooDeep) {
			return this.#opened(value, shape, {list, more}, empty);
		}

		if (shape.form === 'atom') {
			return head;
		}

		return list.length === 0 ? empty : `[${shape.name}]`;
	}

	/** Writes an object with its members. `empty` is how it would read with none. */
	#opened(value: Reference, shape: Shape, {list, more}: {list: Member[]; more: number}, empty: string): string {
		const {isSpread} = this.options;
		this.#lastDepth = this.#open.length;
		this.#open.push(value);
		const entries = (isSpread ? inOrder(list) : list).map(member => this.#member(member));
		if (isSpread && (shape.form === 'map' || shape.form === 'set')) {
			entries.sort();
		}

		this.#open.pop();
		if (more > 0) {
			entries.push(restText(more, shape));
		}

		const mark = this.#cycles.includes(value) ? `<ref *${this.#cycles.indexOf(value) + 1}> ` : '';
		const start = mark + empty.slice(0, -1);
		if (isSpread) {
			return `${start}\n  ${indented(entries.join(',\n'))},\n${empty.at(-1)}`;
		}

		const grouped = shape.form === 'list' ? this.#columns(list, entries) : undefined;
		return grouped ? `${start}${grouped}]` : this.#enclose(start, entries, empty.at(-1)!);
	}

	#errorHead(error: Reference, {head}: Shape): string {
		if (this.#open.length > 0 || !Number.isFinite(this.options.width)) {
			return `[${head}]`;
		}

		const frames = framesOf(error);
		return frames.length > 0 ? [head, ...frames].join('\n') : `[${head}]`;
	}

	#member(member: Member): string {
		switch (member.role) {
			case 'holes': {
				return `<${member.count} empty item${member.count > 1 ? 's' : ''}>`;
			}

			case 'element':
			case 'item': {
				return this.value(member.value);
			}

			case 'entry': {
				return `${this.value(member.key)} => ${this.value(member.value)}`;
			}

			case 'property': {
				return `${keyText(member.key)}: ${this.value(member.value)}`;
			}

			case 'private': {
				return `${member.name}: ${this.value(member.value)}`;
			}

			case 'slot': {
				return `${member.name === '<fulfilled>' ? '' : member.name} ${this.value(member.value)}`.trim();
			}
		}
	}

	/** Lets `util.inspect` arrange many short elements in columns, by handing it stand-ins that print as they do. */
	#columns(list: Member[], entries: string[]): string | undefined {
		if (list.length <= 6 || !Number.isFinite(this.options.width) || entries.some(entry => entry.includes('\n'))) {
			return undefined;
		}

		const standIns = list.map((member, index) =>
			isNumericElement(member) ? member.value : {[inspect.custom]: () => entries[index]});
		const breakLength = this.options.width - (2 * this.#open.length);
		const text = inspect(standIns, {breakLength, maxArrayLength: null}).slice(1, -1);
		if (!text.includes('\n')) {
			return undefined;
		}

		return entries.length > list.length ? `${text.trimEnd()},\n  ${entries.at(-1)}\n` : text;
	}

	#enclose(start: string, entries: string[], end: string): string {
		const depth = this.#open.length;
		const {width} = this.options;
		// Node's rule: the three innermost levels may share a line, if they fit with ten columns to spare.
		const length = entries.join('').length + (2 * entries.length) + (2 * depth) + start.length + 10;
		const fits = this.#lastDepth - depth < 3 && length <= width;
		const isOneLine = fits && ![start, ...entries].some(text => text.includes('\n'));
		if (isOneLine || !Number.isFinite(width)) {
			return `${start} ${entries.join(', ')} ${end}`;
		}

		return `${start}\n  ${indented(entries.join(',\n'))}\n${end}`;
	}
}

export function print(value: unknown, {depth, width = Number.POSITIVE_INFINITY}: PrintOptions): string {
	return new Printer({depth, width}).value(value);
}

/** Writes a value with a line for each member, and a comma after each, so that one change makes one line differ. */
export function spread(value: unknown): {text: string; isCut: boolean} {
	const printer = new Printer({depth: 50, width: Number.POSITIVE_INFINITY, isSpread: true});
	return {text: printer.value(value), isCut: printer.isCut};
}
