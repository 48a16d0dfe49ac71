// A breakpoint's condition that cannot be tested in the past stops the search, and says why, as it does live.
import test from 'ava';
import {debug, project} from '../helpers/tdbg.js';

const app = {
	'app.js': `const orders = [{cart: {size: 1}}, {}, {cart: {size: 3}}];
const seen = [];
for (const order of orders) {
	seen.push(order); // @push
}
debugger; // @end
`,
};

const cannotRead = 'The condition of breakpoint 1 failed: '
	+ 'TypeError: Cannot read properties of undefined (reading \'size\')';

test.serial('a condition that throws is reported in the past in the same words as live', async t => {
	const cwd = project(t, app);
	const set = 'break 4 if order.cart.size > 5';
	const live = await debug(t, 'app.js', `${set};; continue;; p seen.length`, {cwd});
	const past = await debug(t, '--record app.js', `continue;; ${set};; continue back;; p seen.length`, {cwd});
	t.like(live, {errors: [cannotRead], values: ['1']});
	t.like(past, {errors: [cannotRead], values: ['1']});
	t.is(past.stops.at(-1), 'push (past)');
});

test.serial('it is reported going forward through the past too', async t => {
	const cwd = project(t, app);
	const commands = 'continue;; continue back;; break 4 if order.cart.size > 5;; continue;; p seen.length;; continue';
	const tdbg = await debug(t, '--record app.js', commands, {cwd});
	t.like(tdbg, {errors: [cannotRead], values: ['1']});
	t.deepEqual(tdbg.path.slice(-2), ['push', 'end']);
});

test.serial('a condition that would change something is not run in the past, and is not taken as met in silence', async t => {
	const cwd = project(t, app);
	const commands = 'continue;; break 4 if globalThis.count = 1;; continue back;; present;; p typeof count';
	const tdbg = await debug(t, '--record app.js', commands, {cwd});
	t.deepEqual(tdbg.errors, ['The condition of breakpoint 1 failed: Not run: it may have side effects']);
	t.deepEqual(tdbg.values, ['\'undefined\'']);
});
