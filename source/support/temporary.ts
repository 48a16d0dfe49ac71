import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {causeOf, codeOf, UserError} from './errors.js';

/**
Makes a folder that only this user can enter, in TMPDIR or else in /tmp, and has `fill` write what it needs there.
Its path is absolute, since other processes use it from other folders. A parent folder that `fits` refuses is
passed over.
*/
export async function inTemporaryFolder<Value>(
	prefix: string,
	fill: (folder: string) => Value | Promise<Value>,
	fits = (_parent: string) => true,
): Promise<Value> {
	const parents = [...new Set([path.resolve(os.tmpdir()), '/tmp'])].filter(parent => fits(parent));
	let failure: string | undefined;
	for (const parent of parents) {
		let folder: string | undefined;
		try {
			folder = fs.mkdtempSync(path.join(parent, prefix));
			// eslint-disable-next-line no-await-in-loop -- the next is tried only if this one fails
			return await fill(folder);
		} catch (error) {
			if (folder) {
				fs.rmSync(folder, {recursive: true, force: true});
			}

			if (codeOf(error) === undefined) {
				throw error;
			}

			failure ??= `${parent}: ${causeOf(error)}`;
		}
	}

	throw new UserError(`Cannot make a folder in ${failure}. Set TMPDIR to a folder that you can write.`);
}
