import process from 'node:process';
import {fileURLToPath} from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const bin = `${root}dist/cli.cjs`;

/** Only for a failure to be reported with what was seen. Nothing that passes waits this long. */
const deadline = Number(process.env.TDBG_TEST_DEADLINE ?? 60_000);

/** What a user's shell would have, without what npm, AVA or this machine adds. */
export function environment(extra = {}) {
	const {PATH, HOME, TMPDIR} = process.env;
	return Object.fromEntries(Object.entries({
		PATH, HOME, TMPDIR, ...extra,
	}).filter(([, value]) => value !== undefined));
}

/** Tests the condition now, and at each event. */
export async function waitFor(emitter, event, condition, describe) {
	const failure = new Error('Gave up');
	await new Promise((resolve, reject) => {
		const timer = setTimeout(() => {
			failure.message = `Gave up waiting for ${describe()}`;
			emitter.off(event, check);
			reject(failure);
		}, deadline);
		function check() {
			if (condition()) {
				clearTimeout(timer);
				emitter.off(event, check);
				resolve();
			}
		}

		emitter.on(event, check);
		check();
	});
}
