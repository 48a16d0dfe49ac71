import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {fileURLToPath} from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const bin = `${root}dist/cli.cjs`;

/** How long a wait lasts before it fails and reports what was seen. No test that passes waits this long. */
const deadline = Number(process.env.TDBG_TEST_DEADLINE ?? (process.env.TDBG_TEST_SLOW ? 150_000 : 60_000));

const states = fs.mkdtempSync(path.join(os.tmpdir(), 'tdbg-state-'));
let lastState = 0;
process.on('exit', () => {
	fs.rmSync(states, {recursive: true, force: true});
});

/** What a new user's shell would have: no init file, no saved state, and nothing that npm, AVA or this machine adds. */
export function environment(extra = {}) {
	const {PATH, HOME, TMPDIR} = process.env;
	return Object.fromEntries(Object.entries({
		PATH, HOME, TMPDIR, TDBGRC: os.devNull, XDG_STATE_HOME: path.join(states, String(++lastState)), ...extra,
	}).filter(([, value]) => value !== undefined));
}

/** Waits until a condition is met. It is tested now and at each event. `describe` words it for a failure. */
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
