// Finds the variable that an import or an export stands for. Either gives only its present value when it is read.
import {types} from 'node:util';
import {withoutAdditions} from '../additions.js';
import {listInSlot} from '../hidden.js';
import {current} from '../recording-state.js';
import {
	describe, isReference, ownValue, sourceOf, type Reference,
} from '../reflect.js';
import type {Variable} from '../variables.js';
import {callsMadeBy, variableOfCall} from './audited-calls.js';
import type {Histories} from './histories.js';

/** Where an export's value is kept: in a variable, or in a property of another module's exports. */
export type ExportHome = Variable | {holder: Reference; key: string};

/** The getters by which compilers export: they return `name`, `name.key` or `name[key]`, and do nothing else. */
const getterHead = /^(?:\(\)=>|(?:function|get)[\w$"']*\(\))(?:\{(?:try\{)?return)?\(?/v;
const getterBody = /^(?<name>[\w$]+)(?:\.(?<key>[\w$]+)|\[(?<keyName>[\w$]+)\])?\)?;?(?:\}catch\{\})?\}?$/v;

const homesByGetter = new WeakMap<Reference, ExportHome | undefined>();

/** A variable that has no home, and so reads as not recorded. */
const lost = (name: string): Variable => ({binding: {name, slot: 0}, home: undefined, isLocal: false});

/** Whether a recorded file declares a variable of this name at its top level. */
function isDeclared(name: string): boolean {
	return current.recorder!.table.scopes.some(({kind, bindings}) =>
		kind === 'top' && bindings.some(binding => binding.name === name && binding.imported === undefined));
}

/** The variable that an ES module exports by a name, and that has this value now. Nothing if it is never written. */
export function exportedAs(histories: Histories, name: string, present: unknown): Variable | undefined {
	const candidates = histories.exported().filter(({record, slot}) => Object.is(record[slot], present));
	const named = candidates.filter(({names}) => names.includes(name));
	if (new Set(named.map(({record}) => record)).size === 1) {
		const {record, slot} = named[0]!;
		return {binding: {name, slot}, home: record, isLocal: false};
	}

	// A module on the way may have renamed one of them. A primitive can be the same by chance, as a constant's is.
	const mayBeRenamed = candidates.length > 0 && (isReference(present) || !isDeclared(name));
	return named.length > 0 || mayBeRenamed ? lost(name) : undefined;
}

/** The variable itself, unless it is an import of one that is written. */
export function behindImport(histories: Histories, variable: Variable, present: () => unknown): Variable {
	const {imported, isFromPackage} = variable.binding;
	const isOfRecordedModule = imported !== undefined && !isFromPackage;
	return (isOfRecordedModule ? exportedAs(histories, imported, present()) : undefined) ?? variable;
}

function homeBehind(getter: Reference): ExportHome | undefined {
	const text = withoutAdditions(sourceOf(getter)).replaceAll(/\s|\/\*.*?\*\//gv, '');
	const {name, key, keyName} = getterBody.exec(text.replace(getterHead, ''))?.groups ?? {};
	if (name === undefined || name === 'this') {
		return undefined;
	}

	if (key === undefined && keyName === undefined) {
		const isRecorded = current.recorder!.callees.of(getter).owner === 'user';
		const [call] = isRecorded ? callsMadeBy(getter as () => unknown) : [];
		return call && variableOfCall(name, call);
	}

	const scopes = listInSlot<{object: Reference}>(getter, '[[Scopes]]').map(({object}) => object);
	const valueNamed = (word: string): unknown => ownValue(scopes.find(scope => word in scope) ?? {}, word);
	const holder = valueNamed(name);
	const property = key ?? valueNamed(keyName!);
	return isReference(holder) && typeof property === 'string' ? {holder, key: property} : undefined;
}

/** Whether the object is a module's namespace, or what a compiler makes in the place of one. */
export function isExports(object: Reference): boolean {
	if (types.isProxy(object)) {
		return false;
	}

	return Object.hasOwn(object, '__esModule') || ownValue(object, Symbol.toStringTag) === 'Module';
}

/** Nothing for a property that keeps its value itself, or that is no export. */
export function homeOfExport(histories: Histories, object: Reference, key: unknown): ExportHome | undefined {
	return typeof key === 'string' && isExports(object) ? homeOf(histories, object, key) : undefined;
}

function homeOf(histories: Histories, object: Reference, key: string): ExportHome | undefined {
	if (types.isModuleNamespaceObject(object)) {
		return exportedAs(histories, key, ownValue(object, key));
	}

	const getter = types.isProxy(object) ? undefined : describe(object, key)?.get;
	if (getter && !homesByGetter.has(getter)) {
		homesByGetter.set(getter, types.isProxy(getter) ? undefined : homeBehind(getter));
	}

	const home = getter && homesByGetter.get(getter);
	return home && 'holder' in home ? homeOf(histories, home.holder, home.key) ?? home : home;
}
