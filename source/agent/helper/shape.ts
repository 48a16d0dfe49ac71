// Sorts a value into its kind, and names it as `util.inspect` would.
import {Buffer} from 'node:buffer';
// eslint-disable-next-line n/prefer-global/url -- the helper's context has none of Node's globals
import {URL} from 'node:url';
import {inspect, types} from 'node:util';
import {Absent, notRecorded} from './absent.js';
import {slotsOf} from './hidden.js';
import {originalOf, pastView, viewOf} from './past/views.js';
import {
	builtIn, chain, classNameOf, inheritedValue, isReference, nameOf, ownValue, regExpParts, sourceOf, type Reference,
} from './reflect.js';

export type Form = 'list' | 'map' | 'set' | 'promise' | 'proxy' | 'record' | 'atom';

export type Shape = {
	/** An `atom` reads fully from its head, though it may have properties too. */
	form: Form;
	/** What stands before the brackets. */
	head: string;
	/** The class, for when there is no room for more. */
	name: string;
	size?: number;
};

const typedArrayPrototype = Reflect.getPrototypeOf(Uint8Array.prototype)!;
const bufferPrototype = Buffer.prototype as Reference;
const shownBytes = 50;

const longestHead = 10_000;

/** Shortens a text, and says so in the words that `inspect` has for a string. */
function cut(text: string, limit: number): string {
	return text.length > limit ? `${text.slice(0, limit)}... ${text.length - limit} more characters` : text;
}

export function primitiveText(value: unknown, maxStringLength: number): string {
	if (typeof value === 'symbol' && (value.description?.length ?? 0) > maxStringLength) {
		return `Symbol(${cut(value.description!, maxStringLength)})`;
	}

	// Finding a BigInt's decimal digits takes more than linear time, so their number is estimated from hexadecimal.
	const digits = typeof value === 'bigint' ? Math.round(value.toString(16).length * Math.log10(16)) : 0;
	if (digits > longestHead) {
		return `<${value as bigint < 0n ? 'negative ' : ''}BigInt of about ${digits} digits>`;
	}

	return inspect(value, {maxStringLength, breakLength: Number.POSITIVE_INFINITY});
}

export function isError(value: unknown): value is Reference {
	if (!isReference(value) || typeof value === 'function' || types.isProxy(value)) {
		return false;
	}

	return types.isNativeError(value) || [...chain(value)].slice(1).some(link => ownValue(link, 'name') === 'Error');
}

export function errorHeadline(error: Reference): string {
	const given = inheritedValue(error, 'name');
	const name = typeof given === 'string' && given !== 'Error' ? cut(given, 200) : classNameOf(error) ?? 'Error';
	// A DOMException keeps its message behind a getter of Node's own.
	const message: unknown = name === 'DOMException'
		? Reflect.get(originalOf(error), 'message')
		: inheritedValue(error, 'message');
	if (message === notRecorded) {
		return `${name}: ${notRecorded.text}`;
	}

	return typeof message === 'string' && message ? `${name}: ${cut(message, longestHead)}` : name;
}

function functionText(value: Reference): string {
	const name = cut(nameOf(value), 200);
	if (/^class\b/v.test(sourceOf(value))) {
		const parent = nameOf(Reflect.getPrototypeOf(value));
		return `[class ${name || '(anonymous)'}${parent ? ` extends ${parent}` : ''}]`;
	}

	const asyncPart = types.isAsyncFunction(value) ? 'Async' : '';
	const generatorPart = types.isGeneratorFunction(value) ? 'Generator' : '';
	const type = `${asyncPart}${generatorPart}Function`;
	return name ? `[${type}: ${name}]` : `[${type} (anonymous)]`;
}

function bytesText(bytes: Uint8Array, length: number): string {
	const count = Math.min(length, shownBytes);
	const shown = Array.from({length: count}, (_, index) => bytes[index]!.toString(16).padStart(2, '0'));
	const rest = length - shown.length;
	return shown.join(' ') + (rest > 0 ? ` ... ${rest} more byte${rest > 1 ? 's' : ''}` : '');
}

const boxes = [
	[types.isNumberObject, Number],
	[types.isStringObject, String],
	[types.isBooleanObject, Boolean],
	[types.isBigIntObject, BigInt],
] as const;

function boxedText(value: Reference): string {
	const box = boxes.find(([test]) => test(value))?.[1] ?? Symbol;
	return `[${box.name}: ${primitiveText(Reflect.apply(box.prototype.valueOf, value, []), 200)}]`;
}

function regExpText(value: Reference): string {
	const [source, flags] = regExpParts(value);
	return `/${cut(source, longestHead)}/${flags}`;
}

function dateText(value: Reference): string {
	return Number.isNaN(Date.prototype.getTime.call(value)) ? 'Invalid Date' : Date.prototype.toISOString.call(value);
}

function arrayBufferText(value: Reference, name: string): string {
	const {prototype} = types.isArrayBuffer(value) ? ArrayBuffer : SharedArrayBuffer;
	const length = builtIn<number>(prototype, 'byteLength', value);
	const contents = length > 0 ? bytesText(new Uint8Array(value as ArrayBuffer), length) : '';
	return `${name} { [Uint8Contents]: <${contents}>, byteLength: ${length} }`;
}

function dataViewText(value: Reference, name: string): string {
	return `${name} { byteLength: ${builtIn<number>(DataView.prototype, 'byteLength', value)} }`;
}

function generatorText(value: Reference): string {
	const tag = String(inheritedValue(value, Symbol.toStringTag));
	return `${tag} { <${String(slotsOf(value).get('[[GeneratorState]]'))}> }`;
}

/** The bytes that a view covers. `prototype` has the getters for its kind. */
function viewedBytes(prototype: Reference, view: Reference): Uint8Array {
	const buffer = builtIn<ArrayBuffer>(prototype, 'buffer', view);
	const offset = builtIn<number>(prototype, 'byteOffset', view);
	return new Uint8Array(buffer, offset, builtIn<number>(prototype, 'byteLength', view));
}

/** The bytes of a Buffer, an ArrayBuffer or a DataView. */
export function bytesOf(value: Reference): Uint8Array | undefined {
	if (types.isDataView(value)) {
		return viewedBytes(DataView.prototype, value);
	}

	if (types.isUint8Array(value) && Reflect.getPrototypeOf(value) === bufferPrototype) {
		return viewedBytes(typedArrayPrototype, value);
	}

	return types.isAnyArrayBuffer(value) ? new Uint8Array(value) : undefined;
}

function urlText(value: Reference): string | undefined {
	try {
		return `URL ${primitiveText(builtIn<string>(URL.prototype, 'href', value), 2000)}`;
	} catch {
		// A TypeError: the object has the prototype of a URL, but is none.
		return undefined;
	}
}

type Atom = [test: (value: Reference) => boolean, text: (value: Reference, name: string) => string | undefined];

/** The kinds of value that read fully from their head. The first that fits is taken. */
const atoms: Atom[] = [
	[value => typeof value === 'function', value => functionText(originalOf<Reference>(value))],
	[isError, errorHeadline],
	[types.isDate, dateText],
	[types.isRegExp, regExpText],
	[types.isBoxedPrimitive, boxedText],
	[types.isAnyArrayBuffer, arrayBufferText],
	[types.isDataView, dataViewText],
	[value => types.isWeakMap(value) || types.isWeakSet(value), (_, name) => `${name} { <items unknown> }`],
	[types.isMapIterator, () => '[Map Iterator]'],
	[types.isSetIterator, () => '[Set Iterator]'],
	[types.isGeneratorObject, generatorText],
	[value => Reflect.getPrototypeOf(value) === URL.prototype, urlText],
];

function listShape(value: Reference, name: string): Shape | undefined {
	if (types.isTypedArray(value)) {
		const size = builtIn<number>(typedArrayPrototype, 'length', value);
		const isBuffer = Reflect.getPrototypeOf(value) === bufferPrototype;
		const head = isBuffer ? `<Buffer ${bytesText(value as Uint8Array, size)}>` : `${name}(${size})`;
		return {
			form: isBuffer ? 'atom' : 'list', head, name, size,
		};
	}

	if (Array.isArray(value) || types.isArgumentsObject(value)) {
		const size = Number(ownValue(value, 'length'));
		const head = name === 'Array' ? '' : `${name}(${size})`;
		return {
			form: 'list', head: Array.isArray(value) ? head : '[Arguments]', name, size,
		};
	}

	return undefined;
}

function recordHead(value: Reference, name: string | undefined): string {
	if (types.isModuleNamespaceObject(value)) {
		return '[Module: null prototype]';
	}

	const tag = inheritedValue(value, Symbol.toStringTag);
	if (name !== undefined && typeof tag === 'string' && tag !== name) {
		return `${name} [${cut(tag, 200)}]`;
	}

	return name === 'Object' ? '' : name ?? '[Object: null prototype]';
}

export function shapeOf(original: Reference): Shape {
	const value = pastView(original);
	if (types.isProxy(value)) {
		return {form: 'proxy', head: 'Proxy', name: 'Proxy'};
	}

	const className = classNameOf(value);
	const name = className ?? 'Object: null prototype';
	if (Absent.is(value) || viewOf(original)?.unknown === 'contents') {
		const kindName = className ?? inheritedValue(value, Symbol.toStringTag) as string;
		const head = Absent.is(value) ? value.text : `${kindName} ${notRecorded.text}`;
		return {form: 'atom', head, name: head};
	}

	const atom = atoms.find(([test]) => test(value))?.[1](value, name);
	if (atom !== undefined) {
		return {form: 'atom', head: atom, name};
	}

	if (types.isMap(value) || types.isSet(value)) {
		const form = types.isMap(value) ? 'map' : 'set';
		const size = builtIn<number>((form === 'map' ? Map : Set).prototype, 'size', value);
		return {
			form, head: `${name}(${size})`, name, size,
		};
	}

	const form = types.isPromise(value) ? 'promise' : 'record';
	return listShape(value, name) ?? {form, head: recordHead(value, className), name};
}
