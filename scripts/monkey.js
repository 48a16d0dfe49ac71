// A long run of random keys, pastes and resizes: `npm run monkey -- [FIRST_SEED] [SEEDS] [BATCHES]`.
// A failure names its seed.
import process from 'node:process';
import {monkey} from '../test/helpers/monkey.js';

const [first = 1, count = 200, batches = 10] = process.argv.slice(2).map(Number);
let failures = 0;
for (let seed = first; seed < first + count; seed++) {
	try {
		// eslint-disable-next-line no-await-in-loop -- one terminal at a time
		await monkey(seed, batches);
	} catch (error) {
		failures++;
		console.log(`Seed ${seed}: ${error.message}\n`);
	}
}

console.log(`${count - failures} passed, ${failures} failed`);
process.exitCode = failures > 0 ? 1 : 0;
