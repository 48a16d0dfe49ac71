// For a target older than ES2022, a private field is kept in a WeakMap or a variable beside its class, and a private method is a function there.
import type {Declaration} from '../outline.js';
import {stemOf} from './compiled-file.js';
import type {View} from './view.js';
import type {WrittenVariable} from './written-scopes.js';

/** The code to put around an object's, in place of `.#name`. */
export type Access = {before: string; after: string};

/** The declarations in view that the compiler made of a private name: `_size`, `_Box_size`, `size_fn` or `size`. */
function storesOf(view: View, variable: WrittenVariable): Declaration[] {
	const {file, offset} = view;
	const bare = variable.name.slice(1);
	const isLike = (name: string): boolean => stemOf(name) === stemOf(bare) || name.replace(/_?\d+$/v, '').endsWith(`_${bare}`) || name.replace(/\d+$/v, '') === `${bare}_fn`;
	const visible = file.script.outline.declarationsAt(offset, ({name}) => isLike(name));
	// A use is a call that names the store. Its place is that of the name, or for tsc that of the object before it.
	const named = variable.uses.flatMap(({at, role}) => {
		const places = role === 'declaration' ? [at] : [at, at - 'this.'.length];
		return places.flatMap(place => file.linksFrom(place)).flatMap(link => /^[^\);\n]*/v.exec(file.code.slice(link.offset, link.offset + 200))![0].match(/[\w$]+/gv) ?? []);
	});
	const isUsers = (name: string): boolean => view.scope.find(name) !== undefined;
	return [...new Set(named)].flatMap(name => isUsers(name) ? [] : visible.get(name) ?? []);
}

/** Nothing where the script has kept the private name, or where its store is not found. */
export function privateAccess(view: View, name: string): Access | undefined {
	const variable = view.scope.find(name);
	const {code} = view.file;
	if (!variable?.member || view.file.linksFrom(variable.at).some(({offset}) => code[offset] === '#')) {
		return undefined;
	}

	const stores = storesOf(view, variable).map(({name: store}) => {
		const [, start = ''] = new RegExp(String.raw`(?<![\w$.])${store.replaceAll('$', String.raw`\$`)} = (?:/\*.*?\*/ ?)?(new WeakMap|new WeakSet|\{\s*\w+|.)`.replaceAll('/', String.raw`\/`), 'v').exec(code) ?? [];
		return {store, start};
	}).filter(({start}) => start !== 'new WeakSet');
	if (stores.length !== 1 || variable.member.kind === 'accessor') {
		return undefined;
	}

	const [{store, start}] = stores as [typeof stores[number]];
	if (variable.member.kind === 'method') {
		return {before: `${store}.bind(`, after: ')'};
	}

	if (start !== 'new WeakMap') {
		return start.startsWith('{') ? {before: '(', after: `, ${store}).${start.endsWith('_') ? '_' : 'value'}`} : undefined;
	}

	const check = `tdbg$object => { if (!${store}.has(tdbg$object)) throw new TypeError("Cannot read private member ${name} from an object whose class did not declare it");`;
	// In swc's map, and in that of older versions of Babel, is a descriptor of the field.
	const isDescribed = new RegExp(String.raw`, ${store.replaceAll('$', String.raw`\$`)}, \{\s*writable: true`, 'v').test(code);
	const field = isDescribed ? `${store}.get(tdbg$object)` : `{get value() { return ${store}.get(tdbg$object); }, set value(tdbg$value) { ${store}.set(tdbg$object, tdbg$value); }}`;
	return {before: `[${check} return ${field}; }][0](`, after: ').value'};
}
