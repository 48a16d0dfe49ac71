// For a target older than ES2022, a private field is kept in a WeakMap or a variable beside its class, and a private
// method is a function there.
import {escapeRegExp} from '../../support/text.js';
import {stemOf} from './compiled-file.js';
import type {VariableView} from './view.js';
import type {WrittenVariable} from './written-scopes.js';

/** The code to put around an object's, in place of `.#name`. */
export type Access = {before: string; after: string};

/** The variables in view that the compiler made of a private name: `_size`, `_Box_size`, `size_fn` or `size`. */
function storesOf(view: VariableView, variable: WrittenVariable): string[] {
	const {file, offset} = view;
	const bare = variable.name.slice(1);
	const isLike = (name: string): boolean => stemOf(name) === stemOf(bare)
		|| name.replace(/_?\d+$/v, '').endsWith(`_${bare}`)
		|| name.replace(/\d+$/v, '') === `${bare}_fn`;
	const visible = file.script.outline.declarationsAt(offset, ({name}) => isLike(name));
	// A use is a call that names the store. Its place is that of the name, or for tsc that of the object before it.
	const named = variable.uses.flatMap(({at, role}) => {
		const places = role === 'declaration' ? [at] : [at, at - 'this.'.length];
		return places.flatMap(place => file.linksFrom(place)).flatMap(link => {
			const [call = ''] = file.code.slice(link.offset, link.offset + 200).split(/[\);\n]/v);
			return call.match(/[\w$]+/gv) ?? [];
		});
	});
	return [...new Set(named)].filter(name => visible.has(name) && !view.scope.lookUp(name));
}

/** The first words of what the script assigns to a store. */
function startOfValue(code: string, store: string): string {
	const value = String.raw`(?:\/\*.*?\*\/ ?)?(new WeakMap|new WeakSet|\{\s*\w+|.)`;
	const pattern = new RegExp(String.raw`(?<![\w$.])${escapeRegExp(store)} ?= ?${value}`, 'v');
	return pattern.exec(code)?.[1] ?? '';
}

/** A field in a WeakMap, as an object with a `value`. V8 takes it for a side effect to make one with a setter. */
function mappedField(code: string, name: string, store: string, isWritten: boolean): Access {
	const failure = `Cannot read private member ${name} from an object whose class did not declare it`;
	const check = `if (!${store}.has(tdbg$object)) throw new TypeError("${failure}");`;
	const read = `${store}.get(tdbg$object)`;
	const setter = `set value(tdbg$value) { ${store}.set(tdbg$object, tdbg$value); }`;
	const wrapper = isWritten ? `{get value() { return ${read}; }, ${setter}}` : `{value: ${read}}`;
	// In swc's map, and in that of older versions of Babel, is a descriptor of the field.
	const isDescribed = new RegExp(String.raw`, ${escapeRegExp(store)}, \{\s*writable: true`, 'v').test(code);
	const field = isDescribed ? read : wrapper;
	return {before: `[tdbg$object => { ${check} return ${field}; }][0](`, after: ').value'};
}

/** Nothing where the script has kept the private name, or where its store is not found. */
export function privateAccess(view: VariableView, name: string, isWritten: boolean): Access | undefined {
	const variable = view.scope.lookUp(name);
	const {code} = view.file;
	const isKept = variable && view.file.linksFrom(variable.at).some(({offset}) => code[offset] === '#');
	if (!variable?.member || variable.member === 'accessor' || isKept) {
		return undefined;
	}

	// A WeakSet only says which objects have a method.
	const [store, ...others] = storesOf(view, variable).filter(other => startOfValue(code, other) !== 'new WeakSet');
	if (store === undefined || others.length > 0) {
		return undefined;
	}

	if (variable.member === 'method') {
		return {before: `${store}.bind(`, after: ')'};
	}

	const start = startOfValue(code, store);
	if (start === 'new WeakMap') {
		return mappedField(code, name, store, isWritten);
	}

	// A static field is in an object of its own.
	const key = start.endsWith('_') ? '_' : 'value';
	return start.startsWith('{') ? {before: '[', after: `, ${store}][1].${key}`} : undefined;
}
