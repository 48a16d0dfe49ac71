// Runs the test runners of fixtures/tools on tests that fail.
import process from 'node:process';
import {copyOfTools, debug, fixtures} from './tdbg.js';

const env = {PATH: `${fixtures}/tools/node_modules/.bin:${process.env.PATH}`};

/** Runs commands under `--batch`, in a copy of fixtures/tools/failing that has these `files` too. */
export async function debugTests(t, call, commands, files) {
	return debug(t, call, commands, {cwd: copyOfTools(t, 'failing', {files}), env});
}

/** Commands that go through so many stops to the end, and run `atEach` at each. */
export const through = (count, atEach) => `continue${`;; ${atEach};; continue`.repeat(count)}`;

/** Input that keeps the stop going for so many milliseconds. */
export const linger = time => `void Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ${time})`;
