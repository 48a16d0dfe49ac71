// Keeps the bytecode of instrumented code out of Node's compile cache, which outlives a recording.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {probePrefix} from '../protocol-sites.js';

/** Node has these from version 22 on. */
type CompileCache = {getCompileCacheDir?: () => string | undefined; flushCompileCache?: () => void};

/** A file system may round the time of a write down by so many ms. */
const clockSlack = 2000;

const compileCache = process.getBuiltinModule('node:module') as CompileCache;
const began = Date.now();
let isGuardingCompileCache = false;

function removeIfRecorded(file: string): void {
	try {
		const isNew = fs.statSync(file).mtimeMs > began - clockSlack;
		if (isNew && fs.readFileSync(file).includes(probePrefix)) {
			fs.unlinkSync(file);
		}
	} catch {
		// Another process has replaced or removed the entry, or it is a folder.
	}
}

/** Node writes its cache after the last of the program's code. So it is made to write now, which it does only once. */
function cleanCompileCache(): void {
	const folder = compileCache.getCompileCacheDir!();
	if (folder && fs.existsSync(folder)) {
		compileCache.flushCompileCache?.();
		for (const name of fs.readdirSync(folder)) {
			removeIfRecorded(path.join(folder, name));
		}
	}
}

/** Node's compile cache cannot be turned off, or told to pass over a file. Its entries with probes are removed. */
export function keepProbesOutOfCompileCache(): void {
	if (!isGuardingCompileCache && compileCache.getCompileCacheDir?.()) {
		isGuardingCompileCache = true;
		process.on('exit', cleanCompileCache);
	}
}
