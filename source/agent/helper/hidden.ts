// What JavaScript cannot see of a value: private fields and internal slots. An inspector session on this thread can.
import {Session, type Runtime} from 'node:inspector';
import {inspect} from 'node:util';
import {
	constructorsOf, ownValue, programGlobal, sourceOf, type Reference,
} from './reflect.js';

const objectGroup = 'tdbg-hidden';
/** Values pass between this code and the session through this object, whose id the session knows. */
const holder: {value?: unknown} = {};
let connection: {session: Session; holderId: string} | undefined;

/** A session on the same thread answers before `post` returns. */
function ask<Reply>(session: Session, method: string, parameters: Record<string, unknown>): Reply {
	let reply: unknown;
	session.post(method, parameters, (_error, result) => {
		reply = result;
	});
	return (reply ?? {}) as Reply;
}

function connect(): {session: Session; holderId: string} {
	if (!connection) {
		const session = new Session();
		session.connect();
		const globals = programGlobal();
		globals.tdbgHolder = holder;
		const {result} = ask<Runtime.EvaluateReturnType>(session, 'Runtime.evaluate', {expression: 'tdbgHolder'});
		delete globals.tdbgHolder;
		connection = {session, holderId: result.objectId!};
	}

	return connection;
}

/** The real value that the session describes. */
function valueOf(remote: Runtime.RemoteObject): unknown {
	const {session, holderId} = connect();
	const {objectId, unserializableValue} = remote;
	ask(session, 'Runtime.callFunctionOn', {
		objectId: holderId,
		functionDeclaration: 'function (value) { this.value = value; }',
		arguments: [objectId ? {objectId} : {value: remote.value as unknown, unserializableValue}],
	});
	const taken = holder.value;
	holder.value = undefined;
	return taken;
}

type Property = {name: string; value?: Runtime.RemoteObject; get?: Runtime.RemoteObject};
type Properties = Record<'internalProperties' | 'privateProperties', Property[] | undefined>;

function hiddenOf(object: Reference, kind: keyof Properties, part: 'value' | 'get' = 'value'): Map<string, unknown> {
	const {session, holderId} = connect();
	holder.value = object;
	const {result} = ask<Runtime.CallFunctionOnReturnType>(session, 'Runtime.callFunctionOn', {
		objectId: holderId, functionDeclaration: 'function () { return this.value; }', objectGroup,
	});
	const request = {objectId: result.objectId, ownProperties: true, nonIndexedPropertiesOnly: true};
	const properties = ask<Properties>(session, 'Runtime.getProperties', request)[kind] ?? [];
	const values = new Map(properties.flatMap(({name, [part]: value}) => value ? [[name, valueOf(value)]] : []));
	holder.value = undefined;
	ask(session, 'Runtime.releaseObjectGroup', {objectGroup});
	return values;
}

/** The internal slots of a proxy, a function or a generator, by names such as `[[Target]]`. */
export function slotsOf(object: Reference): Map<string, unknown> {
	return hiddenOf(object, 'internalProperties');
}

/** An internal slot that is a list. V8 gives it no prototype. */
export function listInSlot<Item>(object: Reference, slot: string): Item[] {
	return Array.prototype.slice.call(slotsOf(object).get(slot) ?? []) as Item[];
}

type PromiseReader = (promise: Reference) => [state: number, result?: unknown];

/** Readers of Node's own, which `inspect` has in its closure. */
type Readers = {
	getPromiseDetails?: PromiseReader;
	getOwnNonIndexProperties?: (list: Reference, filter: number) => Array<string | symbol>;
};

const promiseStates = ['pending', 'fulfilled', 'rejected'] as const;
/** V8's filter for enumerable properties. */
const onlyEnumerable = 2;
let promiseReader: PromiseReader | undefined;
let readers: Readers | undefined;

function nodeReaders(): Readers {
	readers ??= (slotsOf(inspect).get('[[Scopes]]') as Array<{object?: Readers}> | undefined)?.[0]?.object ?? {};
	return readers;
}

/** The enumerable names of an array that are not indexes, at a cost that does not grow with its length. */
export function namedKeysOf(list: Reference): string[] {
	const keys = nodeReaders().getOwnNonIndexProperties?.(list, onlyEnumerable) ?? [];
	return keys.filter(key => typeof key === 'string');
}

/**
Node's own reader comes first. The inspector would copy a result that is a string, and run the getters of one
that is an error.
*/
function findPromiseReader(): PromiseReader {
	return nodeReaders().getPromiseDetails ?? (promise => {
		const slots = slotsOf(promise);
		const state = (promiseStates as readonly unknown[]).indexOf(slots.get('[[PromiseState]]'));
		return [state, slots.get('[[PromiseResult]]')];
	});
}

export function outcomeOf(promise: Reference): {state: typeof promiseStates[number]; result: unknown} {
	promiseReader ??= findPromiseReader();
	const [state, result] = promiseReader(promise);
	return {state: promiseStates[state]!, result};
}

const privateByClass = new WeakMap<Reference, boolean>();
/** The objects whose private fields have proved slow to read. */
const heavy = new WeakSet<Reference>();
const heavyLength = 1_000_000;
const heavyKeys = 2000;

function declaresPrivate(constructor: Reference): boolean {
	if (!privateByClass.has(constructor)) {
		privateByClass.set(constructor, /^class\b.*[\s;\{\}]#[a-zA-Z$_\u00AA-\uFFDC]/sv.test(sourceOf(constructor)));
	}

	return privateByClass.get(constructor)!;
}

/** Whether one of the object's classes has a private name. */
export function declaresPrivateFields(object: Reference): boolean {
	return constructorsOf(object).some(constructor => declaresPrivate(constructor));
}

function isHeavy(values: unknown[]): boolean {
	return values.length > heavyKeys || values.some(value => typeof value === 'string' && value.length > heavyLength);
}

function hasHeavyProperties(object: Reference): boolean {
	if (Array.isArray(object) || ArrayBuffer.isView(object)) {
		return false;
	}

	return isHeavy(Object.getOwnPropertyNames(object).map(name => ownValue(object, name)));
}

/**
An object's private fields, or nothing where reading them is known to be slow: V8 gives them only along with a copy of
every string that the object holds.
*/
export function privateFieldsOf(object: Reference): Map<string, unknown> | undefined {
	if (!declaresPrivateFields(object)) {
		return new Map();
	}

	if (heavy.has(object) || hasHeavyProperties(object)) {
		return undefined;
	}

	const fields = hiddenOf(object, 'privateProperties');
	if (isHeavy([...fields.values()])) {
		heavy.add(object);
	}

	return fields;
}

/** The same, or for a class its static ones. */
export function ownPrivateFieldsOf(object: Reference): Map<string, unknown> | undefined {
	const hasStatics = typeof object === 'function' && declaresPrivate(object);
	return hasStatics ? hiddenOf(object, 'privateProperties') : privateFieldsOf(object);
}

export function privateGettersOf(object: Reference): Map<string, unknown> {
	return hiddenOf(object, 'privateProperties', 'get');
}

export function disconnect(): void {
	connection?.session.disconnect();
	connection = undefined;
}
