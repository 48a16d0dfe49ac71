import test from 'ava';
import {checkTranscript} from '../helpers/questions.js';

const program = `const library = require('library');
function pass(value) {
	return value; // @pass
}
const keep = value => value; // @keep
function fallback(value = seed) { // @fallback
	return value; // @fallbackReturn
}
function pick({inner: [first]}) {
	return first; // @pick
}
async function later(value) {
	await null;
	return value; // @later
}
class Box {
	field = seed; // @field
	#hidden;
	constructor(value) {
		this.#hidden = value; // @hide
	}
	get hidden() {
		return this.#hidden; // @getter
	}
	set hidden(value) {
		this.#hidden = value; // @setter
	}
}
const seed = 6 * 7; // @seed
const twin = 40 + 2; // @twin
(async () => {
	let assigned;
	assigned = seed; // @assigned
	const returned = pass(assigned); // @returned
	const nested = keep(pass(seed)); // @nested
	const defaulted = fallback(); // @defaulted
	const box = new Box(seed); // @box
	const got = box.hidden; // @got
	box.hidden = twin; // @set
	const gotAgain = box.hidden; // @gotAgain
	const literal = {a: seed, b: twin, inner: [twin]}; // @literal
	const spread = {...literal, c: 1}; // @spread
	const {b: renamed, missing = seed} = spread; // @destructured
	const picked = pick(literal); // @picked
	const awaited = await later(twin); // @awaited
	const list = [1]; // @list
	list.push(seed); // @pushed
	let last;
	for (const item of list) { // @loop
		last = item; // @last
	}
	const mapped = list.map(item => { // @mapped
		return item; // @callback
	});
	const map = new Map();
	map.set('key', twin); // @entry
	const fetched = map.get('key'); // @fetched
	list.shift(); // @shifted
	const popped = [...list].pop(); // @popped
	let [x, y] = [seed, 1]; // @pair
	[x, y] = [y, x]; // @swap
	// Each of these has two candidates of one value, of which only one is right.
	const yes = true;
	const chosen = yes ? twin : seed; // @chosen
	const other = !yes ? twin : seed; // @other
	const either = seed && twin; // @either
	const sum = seed + 0; // @sum
	const zero = 0; // @zero
	const literalZero = yes ? 0 : zero; // @literalZero
	const both = [pass(seed), pass(twin)]; // @both
	const overridden = {a: seed, ...{a: twin}}; // @overridden
	const overwritten = {...literal, a: 42}; // @overwritten
	const {a: present = twin} = {a: 42}; // @present
	const explicit = fallback(42); // @explicit
	const same = [seed, twin]; // @same
	let second;
	for (const item of same) second = item; // @second
	const filled = [0, 0];
	filled.splice(0, 2, seed, twin); // @spliced
	const lengths = [];
	const one = 1; // @one
	lengths.push(one); // @length
	const again = [seed]; // @again
	again.push(twin); // @pushedAgain
	const foreign = library.same(seed); // @foreign
	let given;
	library.give(value => { given = value; }, seed); // @given
	const target = {};
	library.put(target, 'a', seed); // @put
	const viaLibrary = target.a; // @viaLibrary
	let counted = seed;
	counted++; // @counted
	let moving = seed; // @moving
	const reset = () => { moving = twin; }; // @reset
	const early = [moving, reset()]; // @early
	const assignedTo = Object.assign({}, {a: seed}, literal, {a: twin}); // @objectAssign
	const {length} = 'x'.repeat(2); // @string
	debugger;
})();
`;

test.serial('origin follows each kind of copy, and ends where it cannot tell which of equal values was taken', async t => {
	await checkTranscript(t, {'main.js': program}, `
		> origin assigned
		@ assigned assigned = seed; // @assigned
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		assigned = 42. This statement computes it.
		>> present
		> origin returned
		@ returned const returned = pass(assigned); // @returned
		@ pass return value; // @pass
		@ returned const returned = pass(assigned); // @returned
		@ assigned assigned = seed; // @assigned
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		returned = 42. This statement computes it.
		>> present
		> origin nested
		@ nested const nested = keep(pass(seed)); // @nested
		@ keep const keep = value => value; // @keep
		@ nested const nested = keep(pass(seed)); // @nested
		@ pass return value; // @pass
		@ nested const nested = keep(pass(seed)); // @nested
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		nested = 42. This statement computes it.
		>> present
		> origin defaulted
		@ defaulted const defaulted = fallback(); // @defaulted
		@ fallbackReturn return value; // @fallbackReturn
		@ defaulted const defaulted = fallback(); // @defaulted
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		defaulted = 42. This statement computes it.
		>> present
		> origin got
		@ got const got = box.hidden; // @got
		@ getter return this.#hidden; // @getter
		@ hide this.#hidden = value; // @hide
		@ box const box = new Box(seed); // @box
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		got = 42. This statement computes it.
		>> present
		> origin gotAgain
		@ gotAgain const gotAgain = box.hidden; // @gotAgain
		@ getter return this.#hidden; // @getter
		@ setter this.#hidden = value; // @setter
		@ set box.hidden = twin; // @set
		@ twin const twin = 40 + 2; // @twin
		Stopped at twin in <main> (past)
		gotAgain = 42. This statement computes it.
		>> present
		> origin box.field
		@ field field = seed; // @field
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		box.field = 42. This statement computes it.
		>> present
		> origin literal.a
		@ literal const literal = {a: seed, b: twin, inner: [twin]}; // @literal
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		literal.a = 42. This statement computes it.
		>> present
		> origin literal.inner[0]
		@ literal const literal = {a: seed, b: twin, inner: [twin]}; // @literal
		@ twin const twin = 40 + 2; // @twin
		Stopped at twin in <main> (past)
		literal.inner[0] = 42. This statement computes it.
		>> present
		> origin spread.a
		@ spread const spread = {...literal, c: 1}; // @spread
		@ literal const literal = {a: seed, b: twin, inner: [twin]}; // @literal
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		spread.a = 42. This statement computes it.
		>> present
		> origin renamed
		@ destructured const {b: renamed, missing = seed} = spread; // @destructured
		@ spread const spread = {...literal, c: 1}; // @spread
		@ literal const literal = {a: seed, b: twin, inner: [twin]}; // @literal
		@ twin const twin = 40 + 2; // @twin
		Stopped at twin in <main> (past)
		renamed = 42. This statement computes it.
		>> present
		> origin missing
		@ destructured const {b: renamed, missing = seed} = spread; // @destructured
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		missing = 42. This statement computes it.
		>> present
		> origin picked
		@ picked const picked = pick(literal); // @picked
		@ pick return first; // @pick
		@ picked const picked = pick(literal); // @picked
		@ literal const literal = {a: seed, b: twin, inner: [twin]}; // @literal
		@ twin const twin = 40 + 2; // @twin
		Stopped at twin in <main> (past)
		picked = 42. This statement computes it.
		>> present
		> origin awaited
		@ awaited const awaited = await later(twin); // @awaited
		@ later return value; // @later
		@ awaited const awaited = await later(twin); // @awaited
		@ twin const twin = 40 + 2; // @twin
		Stopped at twin in <main> (past)
		awaited = 42. This statement computes it.
		>> present
		> origin last
		@ last last = item; // @last
		@ loop for (const item of list) { // @loop
		@ pushed list.push(seed); // @pushed
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		last = 42. This statement computes it.
		>> present
		> origin mapped[1]
		*** No recorded statement wrote mapped[1]. Its value came from a getter, a built-in that made its object, or
		... code that is not recorded, or is older than what is kept. Ask about what holds it.
		>> present
		> origin fetched
		@ fetched const fetched = map.get('key'); // @fetched
		@ entry map.set('key', twin); // @entry
		@ twin const twin = 40 + 2; // @twin
		Stopped at twin in <main> (past)
		fetched = 42. This statement computes it.
		>> present
		> origin list[0]
		@ shifted list.shift(); // @shifted
		@ pushed list.push(seed); // @pushed
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		list[0] = 42. This statement computes it.
		>> present
		> origin popped
		@ popped const popped = [...list].pop(); // @popped
		@ shifted list.shift(); // @shifted
		@ pushed list.push(seed); // @pushed
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		popped = 42. This statement computes it.
		>> present
		> origin y
		@ swap [x, y] = [y, x]; // @swap
		@ pair let [x, y] = [seed, 1]; // @pair
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		y = 42. This statement computes it.
		>> present
		> origin chosen
		@ chosen const chosen = yes ? twin : seed; // @chosen
		@ twin const twin = 40 + 2; // @twin
		Stopped at twin in <main> (past)
		chosen = 42. This statement computes it.
		>> present
		> origin other
		@ other const other = !yes ? twin : seed; // @other
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		other = 42. This statement computes it.
		>> present
		> origin either
		@ either const either = seed && twin; // @either
		@ twin const twin = 40 + 2; // @twin
		Stopped at twin in <main> (past)
		either = 42. This statement computes it.
		>> present
		> origin sum
		@ sum const sum = seed + 0; // @sum
		Stopped at sum in <anonymous> (past)
		sum = 42. This statement computes it.
		>> present
		> origin literalZero
		@ literalZero const literalZero = yes ? 0 : zero; // @literalZero
		Stopped at literalZero in <anonymous> (past)
		literalZero = 0. This statement computes it.
		>> present
		> origin both[0]
		@ both const both = [pass(seed), pass(twin)]; // @both
		@ pass return value; // @pass
		@ both const both = [pass(seed), pass(twin)]; // @both
		@ seed const seed = 6 * 7; // @seed
		Stopped at seed in <main> (past)
		both[0] = 42. This statement computes it.
		>> present
		> origin both[1]
		@ both const both = [pass(seed), pass(twin)]; // @both
		@ pass return value; // @pass
		@ both const both = [pass(seed), pass(twin)]; // @both
		@ twin const twin = 40 + 2; // @twin
		Stopped at twin in <main> (past)
		both[1] = 42. This statement computes it.
		>> present
		> origin overridden.a
		@ overridden const overridden = {a: seed, ...{a: twin}}; // @overridden
		@ twin const twin = 40 + 2; // @twin
		Stopped at twin in <main> (past)
		overridden.a = 42. This statement computes it.
		>> present
		> origin overwritten.a
		@ overwritten const overwritten = {...literal, a: 42}; // @overwritten
		Stopped at overwritten in <anonymous> (past)
		overwritten.a = 42. This statement computes it.
		>> present
		> origin present
		@ present const {a: present = twin} = {a: 42}; // @present
		Stopped at present in <anonymous> (past)
		present = 42. This statement computes it.
		>> present
		> origin explicit
		@ explicit const explicit = fallback(42); // @explicit
		@ fallbackReturn return value; // @fallbackReturn
		@ explicit const explicit = fallback(42); // @explicit
		Stopped at explicit in <anonymous> (past)
		explicit = 42. This statement computes it.
		>> present
		> origin second
		@ second for (const item of same) second = item; // @second
		@ second for (const item of same) second = item; // @second
		Stopped at second in <anonymous> (past)
		second = 42. More than one of this statement's sources had that value, so its way is not recorded.
		>> present
		> origin filled[0]
		@ spliced filled.splice(0, 2, seed, twin); // @spliced
		Stopped at spliced in <anonymous> (past)
		filled[0] = 42. More than one of this statement's sources had that value, so its way is not recorded.
		>> present
		> origin filled[1]
		@ spliced filled.splice(0, 2, seed, twin); // @spliced
		Stopped at spliced in <anonymous> (past)
		filled[1] = 42. More than one of this statement's sources had that value, so its way is not recorded.
		>> present
		> origin lengths.length
		@ length lengths.push(one); // @length
		Stopped at length in <anonymous> (past)
		lengths.length = 1. This statement computes it.
		>> present
		> origin again[1]
		@ pushedAgain again.push(twin); // @pushedAgain
		@ twin const twin = 40 + 2; // @twin
		Stopped at twin in <main> (past)
		again[1] = 42. This statement computes it.
		>> present
		> origin foreign
		@ foreign const foreign = library.same(seed); // @foreign
		Stopped at foreign in <anonymous> (past)
		foreign = 42. This statement gets it from a call that is not recorded.
		>> present
		> origin given
		@ given library.give(value => { given = value; }, seed); // @given
		@ given library.give(value => { given = value; }, seed); // @given
		Stopped at given in <anonymous> (past)
		given = 42. Where this statement got it is not recorded.
		>> present
		> origin viaLibrary
		@ viaLibrary const viaLibrary = target.a; // @viaLibrary
		@ put library.put(target, 'a', seed); // @put
		Stopped at put in <anonymous> (past)
		viaLibrary = 42. Its write is not recorded. That was during the call of library.put, which was handed the
		... object.
		>> present
		> origin counted
		@ counted counted++; // @counted
		Stopped at counted in <anonymous> (past)
		counted = 43. This statement computes it.
		>> present
		> origin early[0]
		@ early const early = [moving, reset()]; // @early
		Stopped at early in <anonymous> (past)
		early[0] = 42. More than one of this statement's sources had that value, so its way is not recorded.
		>> present
		> origin assignedTo.a
		@ objectAssign const assignedTo = Object.assign({}, {a: seed}, literal, {a: twin}); // @objectAssign
		@ twin const twin = 40 + 2; // @twin
		Stopped at twin in <main> (past)
		assignedTo.a = 42. This statement computes it.
		>> present
		> origin length
		@ string const {length} = 'x'.repeat(2); // @string
		Stopped at string in <anonymous> (past)
		length = 2. Where this statement got it is not recorded.
		>> present
		> origin nope
		*** ReferenceError: nope is not defined
		>> present
	`);
});
