// Finds out whether the objects that some variables lead to have changed. It runs none of the program's code.
import {Buffer} from 'node:buffer';
import {types} from 'node:util';
import {privateFieldsOf} from './hidden.js';
import {
	builtIn, constructorsOf, inheritedValue, nameOf, ownValue, sourceOf, type Reference,
} from './reflect.js';

/** `root` is the variable that first led to the object. */
type Remembered = {root: string; contents: unknown[]};

/** The cost of a check is bounded by this many keys and values. */
const mostContents = 10_000;
/** Reading private fields takes a request of the inspector, which costs as much as this many values. */
const privateFieldsCost = 200;

/** Mocha's `this` leads to its own objects for the test, which always change when that ends. */
const mochasKeys = new Set<unknown>(['_runnable', 'test', 'currentTest']);

const getterOfTypedArrays = <Value>(key: string, array: Reference): Value =>
	builtIn<Value>(Reflect.getPrototypeOf(Uint8Array.prototype)!, key, array);

const usesPrivateByClass = new WeakMap<Reference, boolean>();

function usesPrivateFields(constructor: Reference): boolean {
	// The context of node:test keeps the state of its test in one.
	const uses = usesPrivateByClass.get(constructor)
		?? (nameOf(constructor) !== 'TestContext' && sourceOf(constructor).includes('this.#'));
	usesPrivateByClass.set(constructor, uses);
	return uses;
}

const hasPrivateFields = (object: Reference): boolean =>
	constructorsOf(object).some(constructor => usesPrivateFields(constructor));

/** How many elements the object has, where that can be told without listing them. */
function sizeOf(object: Reference): number {
	if (types.isMap(object) || types.isSet(object)) {
		return builtIn(types.isMap(object) ? Map.prototype : Set.prototype, 'size', object);
	}

	if (types.isTypedArray(object)) {
		return getterOfTypedArrays('byteLength', object);
	}

	return Array.isArray(object) ? object.length : 0;
}

/** What a built-in object holds apart from its properties. */
function slotsOf(object: Reference): unknown[] {
	if (types.isMap(object)) {
		return [...Map.prototype.entries.call(object)].flat();
	}

	if (types.isSet(object)) {
		return [...Set.prototype.values.call(object)];
	}

	return types.isDate(object) ? [Date.prototype.getTime.call(object)] : [];
}

function propertiesOf(object: Reference): unknown[] {
	const isMochas = inheritedValue(object, '_runnable') !== undefined;
	// Reading an error's stack would make V8 write it, and runners rewrite it.
	const isLeftOut = (key: PropertyKey): boolean =>
		(isMochas && mochasKeys.has(key)) || (key === 'stack' && types.isNativeError(object));
	return Reflect.ownKeys(object).filter(key => !isLeftOut(key)).flatMap(key => [key, ownValue(object, key)]);
}

/** A list that is the same, element for element, for as long as the object itself is unchanged. */
function contentsOf(object: Reference): unknown[] {
	if (types.isTypedArray(object)) {
		const [buffer, start, length] = ['buffer', 'byteOffset', 'byteLength'].map(key =>
			getterOfTypedArrays<never>(key, object));
		return [length === 0 ? '' : Buffer.from(buffer!, start, length).toString('latin1')];
	}

	const fields = hasPrivateFields(object) ? privateFieldsOf(object) : undefined;
	return [...slotsOf(object), ...propertiesOf(object), ...fields?.values() ?? []];
}

/** Functions are mostly a library's, and lead to all of it. */
function isWorthChecking(value: unknown): value is Reference {
	return typeof value === 'object' && value !== null && !types.isProxy(value);
}

/** Remembers the objects that some variables lead to, nearest first, until its limit is reached. */
export class ChangeCheck {
	isPartial = false;
	readonly #objects = new Map<Reference, Remembered>();

	constructor(variables: Array<[name: string, value: unknown]>) {
		const queue = [...variables];
		let room = mostContents;
		for (const [root, value] of queue) {
			if (!isWorthChecking(value) || this.#objects.has(value)) {
				continue;
			}

			if (sizeOf(value) >= room) {
				this.isPartial = true;
				continue;
			}

			const contents = contentsOf(value);
			this.#objects.set(value, {root, contents});
			room -= Math.max(contents.length, sizeOf(value)) + (hasPrivateFields(value) ? privateFieldsCost : 1);
			for (const inner of contents.filter(content => isWorthChecking(content))) {
				queue.push([root, inner]);
			}
		}
	}

	/** The variables that lead to an object which is no longer as it was. */
	changed(): string[] {
		const roots = new Set<string>();
		for (const [object, {root, contents}] of this.#objects) {
			const now = contentsOf(object);
			if (now.length !== contents.length || now.some((content, index) => !Object.is(content, contents[index]))) {
				roots.add(root);
			}
		}

		return [...roots];
	}
}
