import test from 'ava';
import {debug, project} from '../helpers/tdbg.js';

test.serial('in a field\'s initializer, the default constructor that runs it has the name of its class', async t => {
	const {frames} = await debug(t, 'time/objects.cjs', 'next;; step;; where');
	t.deepEqual(frames, [
		'#0 <instance_members_initializer>() at time/objects.cjs:3',
		'#1 Tally() at time/objects.cjs:2',
		'#2 <main> at time/objects.cjs:28',
	]);
});

test.serial('input runs in a field\'s initializer beside a static field, where V8 would abort Node 22', async t => {
	const cwd = project(t, {
		'app.js': `const scale = 3;
class Shape {
	static made = 0;
	name = 'square';
	sides = 4 * scale;
}
console.log(new Shape().sides);
`,
	});
	const commands = 'display scale;; c;; p this.name + scale;; this.name = "box";; this.name;; var local;; c';
	const tdbg = await debug(t, '-b 5 app.js', commands, {cwd});
	t.like(tdbg, {values: ['\'square3\'', '\'box\'', '\'box\''], errors: [], status: 0});
	t.true(tdbg.lines.includes('1: scale = 3'));
	t.is(tdbg.lines.at(-2), '12');
});

test.serial('in a class with no static field, an initializer can use private names and assign', async t => {
	const cwd = project(t, {
		'app.js': `let scale = 3;
class Other {
	static made = 0;
}
class Shape {
	static make() {}
	#name = 'square';
	sides = 4 * scale;
}
console.log(new Shape().sides);
`,
	});
	const tdbg = await debug(t, '-b 8 app.js', 'c;; p this.#name;; scale = 5;; c', {cwd});
	t.like(tdbg, {values: ['\'square\'', '5'], errors: []});
	t.is(tdbg.lines.at(-2), '20');
});
