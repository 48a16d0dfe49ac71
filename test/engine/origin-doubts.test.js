import test from 'ava';
import {checkTranscript} from '../helpers/questions.js';

const program = `const library = require('library');
const a = 1 + 1; // @a
const b = 3 - 1; // @b
const reversed = [a, b];
reversed.reverse(); // @reverse
const sorted = [a, 9, 7]; // @sorted
sorted.sort();
const shifted = [a, b]; // @shifted
shifted.shift(); // @shift
const grown = [a];
grown.unshift(b); // @unshift
const filled = [a, a]; // @filled
filled.fill(b, 1); // @fill
const merged = {v: a, w: a}; // @merged
Object.assign(merged, {v: b}); // @assign
let moving = a; // @moving
function get() {
	try {
		return moving; // @return
	} finally {
		moving = b;
		library.next();
	}
}
const got = get(); // @got
const wrapped = library.same(library.same)(a); // @wrapped
const inPlace = (value => value)(a); // @inPlace
const frozen = Object.freeze(merged); // @frozen
const text = ' x'.trim().toUpperCase(); // @text
debugger;
`;

test.serial('origin takes no equal value for the true one, and no unknown call for a computation', async t => {
	await checkTranscript(t, {'main.js': program}, `
		> origin reversed[0]
		@ reverse reversed.reverse(); // @reverse
		Stopped at reverse in <main> (past)
		reversed[0] = 2. More than one of this statement's sources had that value, so its way is not recorded.
		>> present
		> origin sorted[0]
		@ sorted const sorted = [a, 9, 7]; // @sorted
		@ a const a = 1 + 1; // @a
		Stopped at a in <main> (past)
		sorted[0] = 2. This statement computes it.
		>> present
		> origin shifted[0]
		@ shift shifted.shift(); // @shift
		@ shifted const shifted = [a, b]; // @shifted
		@ b const b = 3 - 1; // @b
		Stopped at b in <main> (past)
		shifted[0] = 2. This statement computes it.
		>> present
		> origin grown[0]
		@ unshift grown.unshift(b); // @unshift
		@ b const b = 3 - 1; // @b
		Stopped at b in <main> (past)
		grown[0] = 2. This statement computes it.
		>> present
		> origin filled[0]
		@ filled const filled = [a, a]; // @filled
		@ a const a = 1 + 1; // @a
		Stopped at a in <main> (past)
		filled[0] = 2. This statement computes it.
		>> present
		> origin filled[1]
		@ fill filled.fill(b, 1); // @fill
		@ b const b = 3 - 1; // @b
		Stopped at b in <main> (past)
		filled[1] = 2. This statement computes it.
		>> present
		> origin merged.v
		@ assign Object.assign(merged, {v: b}); // @assign
		@ b const b = 3 - 1; // @b
		Stopped at b in <main> (past)
		merged.v = 2. This statement computes it.
		>> present
		> origin merged.w
		@ merged const merged = {v: a, w: a}; // @merged
		@ a const a = 1 + 1; // @a
		Stopped at a in <main> (past)
		merged.w = 2. This statement computes it.
		>> present
		> origin got
		@ got const got = get(); // @got
		@ return return moving; // @return
		@ moving let moving = a; // @moving
		@ a const a = 1 + 1; // @a
		Stopped at a in <main> (past)
		got = 2. This statement computes it.
		>> present
		> origin wrapped
		@ wrapped const wrapped = library.same(library.same)(a); // @wrapped
		Stopped at wrapped in <main> (past)
		wrapped = 2. This statement gets it from a call that is not recorded.
		>> present
		> origin inPlace
		@ inPlace const inPlace = (value => value)(a); // @inPlace
		Stopped at inPlace in <main> (past)
		inPlace = 2. Where this statement got it is not recorded.
		>> present
		> origin frozen
		@ frozen const frozen = Object.freeze(merged); // @frozen
		Stopped at frozen in <main> (past)
		frozen = { v: 2, w: 2 }. Where this statement got it is not recorded.
		>> present
		> origin text
		@ text const text = ' x'.trim().toUpperCase(); // @text
		Stopped at text in <main> (past)
		text = 'X'. This statement computes it.
		>> present
	`);
});
