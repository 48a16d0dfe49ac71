import test from 'ava';
import {debug} from '../helpers/tdbg.js';

test.serial('in a field\'s initializer, the default constructor that runs it has the name of its class', async t => {
	const {frames} = await debug(t, 'time/objects.cjs', 'next;; step;; where');
	t.deepEqual(frames, [
		'#0 <instance_members_initializer>() at time/objects.cjs:3',
		'#1 Tally() at time/objects.cjs:2',
		'#2 <main> at time/objects.cjs:28',
	]);
});
