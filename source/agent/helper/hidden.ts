// What JavaScript cannot see of a value: private fields and internal slots. An inspector session on this thread can.
import {Session, type Runtime} from 'node:inspector';
import {inspect} from 'node:util';
import {
	constructorsOf, ownValue, programGlobal, sourceOf, type Reference,
} from './reflect.js';

const objectGroup = 'tdbg-hidden';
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

function take(remote: Runtime.RemoteObject): unknown {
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

type Properties = Record<'internalProperties' | 'privateProperties', Array<{name: string; value?: Runtime.RemoteObject}> | undefined>;

function hiddenOf(object: Reference, kind: keyof Properties): Map<string, unknown> {
	const {session, holderId} = connect();
	holder.value = object;
	const {result} = ask<Runtime.CallFunctionOnReturnType>(session, 'Runtime.callFunctionOn', {
		objectId: holderId, functionDeclaration: 'function () { return this.value; }', objectGroup,
	});
	const properties = ask<Properties>(session, 'Runtime.getProperties', {objectId: result.objectId, ownProperties: true, nonIndexedPropertiesOnly: true})[kind] ?? [];
	const values = new Map(properties.flatMap(({name, value}) => value ? [[name, take(value)]] : []));
	holder.value = undefined;
	ask(session, 'Runtime.releaseObjectGroup', {objectGroup});
	return values;
}

/** The internal slots of a proxy, a function or a generator, by names such as `[[Target]]`. */
export function slotsOf(object: Reference): Map<string, unknown> {
	return hiddenOf(object, 'internalProperties');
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
		return [(promiseStates as readonly unknown[]).indexOf(slots.get('[[PromiseState]]')), slots.get('[[PromiseResult]]')];
	});
}

export function outcomeOf(promise: Reference): {state: typeof promiseStates[number]; result: unknown} {
	promiseReader ??= findPromiseReader();
	const [state, result] = promiseReader(promise);
	return {state: promiseStates[state]!, result};
}

const privateByClass = new WeakMap<Reference, boolean>();
const heavy = new WeakSet<Reference>();
const heavyLength = 1_000_000;
const heavyKeys = 2000;

function declaresPrivate(constructor: Reference): boolean {
	if (!privateByClass.has(constructor)) {
		privateByClass.set(constructor, /^class\b.*[\s;\{\}]#[a-zA-Z$_\u00AA-\uFFDC]/sv.test(sourceOf(constructor)));
	}

	return privateByClass.get(constructor)!;
}

function isHeavy(values: unknown[]): boolean {
	return values.length > heavyKeys || values.some(value => typeof value === 'string' && value.length > heavyLength);
}

/** V8 gives private fields only along with a copy of every string that the object holds. Nothing is given where that is known to be slow. */
export function privateFieldsOf(object: Reference): Map<string, unknown> | undefined {
	if (!constructorsOf(object).some(constructor => declaresPrivate(constructor))) {
		return new Map();
	}

	if (heavy.has(object) || (!Array.isArray(object) && !ArrayBuffer.isView(object) && isHeavy(Object.getOwnPropertyNames(object).map(name => ownValue(object, name))))) {
		return undefined;
	}

	const fields = hiddenOf(object, 'privateProperties');
	if (isHeavy([...fields.values()])) {
		heavy.add(object);
	}

	return fields;
}

export function disconnect(): void {
	connection?.session.disconnect();
	connection = undefined;
}
