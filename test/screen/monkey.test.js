import test from 'ava';
import {monkey} from '../helpers/monkey.js';

// `npm run monkey` tries many more.
for (const seed of [1, 2, 8]) {
	test.serial(`random input of seed ${seed} breaks nothing, and leaves nothing`, async t => {
		await t.notThrowsAsync(monkey(seed, 3));
	});
}
