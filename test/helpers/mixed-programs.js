// Generates programs in which the user's own code, built-ins and an unrecorded library all write to the same objects.
import fc from 'fast-check';
import {filled} from './programs.js';

/** It writes to what it is handed, at once or later, and to what it has handed out. */
export const library = `const kept = [];
module.exports = {
	read: value => JSON.stringify(value),
	set(object, key, value) { object[key] = value; },
	drop(object, key) { delete object[key]; },
	call: (target, name, ...rest) => target[name](...rest),
	each(list, task) { for (const item of [...list]) { list[0] = item; task(item); } },
	keep(object) { kept.unshift(object); },
	poke(value) { if (kept[0]) kept[0].a = value; },
	make() { kept.unshift({a: 0}); return kept[0]; },
};
`;

// So few values make it likely that a write puts an earlier one back.
const value = fc.integer({min: 0, max: 3});
const key = fc.constantFrom('a', 'b', 'c');
const object = fc.constantFrom('plain', 'parsed', 'nested.inner', 'box');
const array = fc.constantFrom('list', 'split');

const ownStatement = fc.oneof(
	filled([
		'local = $1;',
		'local += $1;',
		'captured++;',
		'bump($1);',
		'[local, captured] = [captured, $1];',
		'({a: local = 9} = plain);',
		'for (let turn = 0; turn < $1; turn++) local++;',
		'try { fail($1); } catch (error) { local = error; }',
		'try { none.a; } catch { captured = $1; }',
		'await null;',
		'for (const item of count($1)) captured += item;',
		'box.grow($1);',
		'box = new Box();',
		'nested.inner = {a: $1};',
		'date.setUTCHours($1);',
		'Date.prototype.setTime.call(date, $1);',
		'pattern.test("aaa");',
	], value),
	filled([
		'$1.$2 = $3;',
		'$1["$2"] = $3;',
		'$1.$2++;',
		'$1.$2 ??= $3;',
		'$1.$2 += bump($3);',
		'delete $1.$2;',
		'[$1.$2] = [$3];',
		'Object.assign($1, {$2: $3});',
		'assign($1, {$2: $3}, {b: 1});',
		'Reflect.set($1, "$2", $3);',
		'Reflect.deleteProperty($1, "$2");',
		'Object.defineProperty($1, "$2", {value: $3, enumerable: true, writable: true, configurable: true});',
		'new Proxy($1, {set(target, name, given) { return Reflect.set(target, name, given); }}).$2 = $3;',
	], object, key, value),
	filled([
		'$1.push($2);',
		'$1.push($2, $3);',
		'$1.push(...[$2, $3]);',
		'$1.pop();',
		'$1.shift();',
		'$1.unshift($2);',
		'$1.splice($2, 1);',
		'$1.splice($2, $3, 7, 8);',
		'$1.reverse();',
		'$1.sort((a, b) => b - a);',
		'$1.fill($2, $3);',
		'$1.copyWithin($2, $3);',
		'$1[$2] = $3;',
		'$1[$2] += $3;',
		'$1.length = $2;',
		'$1.push.apply($1, [$2, $3]);',
		'Array.prototype.unshift.call($1, $2);',
		'Reflect.apply([].splice, $1, [$2, 1]);',
		'$1[["push", "pop", "shift", "unshift"][$2]]($3);',
		'$1.push.bind($1)($2);',
		'({held: $1})?.held.push($2);',
		'[$1].at(0).shift();',
		'$1?.pop?.();',
	], array, value, value),
	filled([
		'map.set($1, $2);',
		'map.delete($1);',
		'map.clear();',
		'Map.prototype.set.call(map, $1, $2);',
		'set.add($1);',
		'set.delete($1);',
		'set["add"]($1);',
		'[$1, $2].forEach(set.add, set);',
		'bytes[$1] = $2;',
		'bytes[$1]--;',
		'bytes.fill($2, $1);',
		'bytes.set([$2], $1);',
		'bytes.reverse();',
		'view.setUint16($1, 258 * $2);',
		'words[$1 & 1] = 300 * $2;',
		'buffer.writeUInt8($2, $1);',
		'buffer.write("ab", $1);',
		'Buffer.from([$1, $2]).copy(buffer, 1);',
		'Atomics.add(bytes, $1, $2);',
	], value, value),
	filled(['library.read($1);'], fc.oneof(object, array)),
);

const libraryStatement = fc.oneof(
	filled([
		'library.set($1, "$2", $3);',
		'library.drop($1, "$2");',
		'library.keep($1);',
		'library.poke($3);',
		'parsed = library.make();',
		'new Proxy($1, {}).$2 = $3;',
	], object, key, value),
	filled([
		'library.call($1, "push", $2);',
		'library.call($1, "shift");',
		'library.call($1, "reverse");',
		'library.set($1, $2, $3);',
		'library.each($1, item => { captured = item; });',
		'library.call(map, "set", $2, $3);',
		'library.call(set, "delete", $2);',
		'library.set(bytes, $2, $3);',
	], array, value, value),
);

const statements = statement => fc.array(statement, {minLength: 6, maxLength: 14});

/** `isOwn` if the library only reads. */
export const mixedPrograms = fc.oneof(
	statements(ownStatement).map(list => ({statements: list, isOwn: true})),
	statements(fc.oneof(ownStatement, libraryStatement)).map(list => ({statements: list, isOwn: false})),
);

/** The top of a file of such programs. */
export const preamble = `const library = require('library');
const {assign} = Object;
const none = undefined;
class Box { #size = 1; a = 2; get size() { return this.#size; } grow(by) { this.#size += by; } }
function fail(error) { throw error; }
function * count(last) { for (let number = 0; number < last; number++) yield number; }`;

/** The first line of one. Each of its statements follows on a line of its own. */
export const opening = `async () => {
let local = 0, captured = 0, box = new Box(), parsed = JSON.parse('{"a":1,"b":2}');
const bump = by => captured += by, plain = {a: 1}, nested = {inner: {b: 1}}, list = [1, 2, 3], split = '1,2'.split(',');
const map = new Map([[0, 0], [1, 1]]), set = new Set([1, 2]), date = new Date(0), pattern = /a/g;
const buffer = Buffer.alloc(6), bytes = new Uint8Array(8);
const view = new DataView(bytes.buffer), words = new Uint32Array(bytes.buffer);`.replaceAll('\n', ' ');
