// Keeps the bytecode of instrumented code out of the caches that outlive a recording.
import type {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {Script} from 'node:vm';
import {probePrefix} from '../protocol-recording.js';
import {helperUrl} from '../protocol.js';

/** Node has these from version 22 on. */
type CompileCache = {getCompileCacheDir?: () => string | undefined; flushCompileCache?: () => void};

/** Where V8's bytecode has the length of the code that it was made from. */
const sourceLengthAt = 8;
/** A file system may round the time of a write down by so many ms. */
const clockSlack = 2000;

const compileCache = process.getBuiltinModule('node:module') as CompileCache;
const began = Date.now();
/** The code of each recorded `vm.Script`, by the length that it has with its probes. */
const plainByLength = new Map<number, string>();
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

/** From now on, `createCachedData` of a script with probes gives the bytecode of its `plain` code. */
export function keepProbesOutOfScriptData(runningLength: number, plain: string): void {
	if (plainByLength.size === 0) {
		const nativePrototype = Object.getPrototypeOf(Script.prototype) as Script;
		nativePrototype.createCachedData = new Proxy(nativePrototype.createCachedData, {
			apply(create, script) {
				const data = Reflect.apply(create, script, []) as Buffer;
				const code = data.length > sourceLengthAt ? plainByLength.get(data.readUInt32LE(sourceLengthAt)) : undefined;
				return code === undefined ? data : Reflect.apply(create, new Script(code, {filename: helperUrl}), []) as Buffer;
			},
		});
	}

	plainByLength.set(runningLength, plain);
}
