// A variable whose declaration has not run must never seem to have a value.
import test from 'ava';
import {debug, project} from '../helpers/tdbg.js';

const noValue = (name, line) =>
	`ReferenceError: ${name} is not initialized yet: its declaration at line ${line} has not run.`;

for (const [head, first] of [['const item of [7, 8]', '7'], ['const item in {a: 1, b: 2}', '\'a\'']]) {
	test.serial(`at the head of for (${head}), the variable has no value yet, in any turn`, async t => {
		const cwd = project(t, {'app.js': `Math.abs(1);\nfor (${head}) { // @head\n\tString(item); // @body\n}\n`});
		const {path, values, errors} = await debug(t, 'app.js', 'next;; item;; next;; item;; next;; item', {cwd});
		t.deepEqual(path.slice(1), ['head', 'body', 'head']);
		t.deepEqual(values, [first]);
		t.deepEqual(errors, [noValue('item', 2), noValue('item', 2)]);
	});
}

test.serial('an array, an object or a template that needs such a variable says so, live and in the past', async t => {
	const cwd = project(t, {'app.js': 'Math.abs(1);\nconst later = 2;\nMath.abs(later);\n'});
	// eslint-disable-next-line no-template-curly-in-string -- it is the user's input
	const questions = 'p [later];; p {later};; p `${later}`';
	const commands = `${questions};; next 2;; step back;; ${questions}`;
	const {values, errors} = await debug(t, '--record app.js', commands, {cwd});
	t.deepEqual(values, []);
	t.deepEqual(errors, Array.from({length: 6}, () => noValue('later', 2)));
});
