// `require` and `import` as a given file would have them.
import Module, {createRequire} from 'node:module';
import path from 'node:path';
import {consoleUrl} from '../protocol.js';

type Compilable = Module & {_compile: (code: string, file: string, format?: string) => void};

let made = 0;

/** The exports of a module that stands beside `file`. */
function exportsBeside(file: string, code: string, format: 'commonjs' | 'module'): unknown {
	const name = path.join(path.dirname(file), `${consoleUrl}-${++made}.${format === 'module' ? 'mjs' : 'cjs'}`);
	const neighbour = new Module(name) as Compilable;
	neighbour.filename = name;
	neighbour._compile(code, name, format);
	return neighbour.exports;
}

/** One export of a module, or the error that a static `import` of a missing one would give. */
export function exported(module: Record<string, unknown>, name: string, specifier: string): unknown {
	if (!(name in module)) {
		throw new SyntaxError(`The requested module '${specifier}' does not provide an export named '${name}'`);
	}

	return module[name];
}

export function requireFrom(file: string): NodeJS.Require {
	return createRequire(file);
}

type Importer = (...arguments_: unknown[]) => Promise<unknown>;

export async function importFrom(file: string, ...arguments_: unknown[]): Promise<unknown> {
	const code = 'module.exports = (name, options) => import(name, options);';
	const importer = exportsBeside(file, code, 'commonjs') as Importer;
	return importer(...arguments_);
}

/**
`import()` for a stopped program, in which no promise settles. Node can load an ES module at once, unless it has a
top-level `await`.
*/
// eslint-disable-next-line @typescript-eslint/promise-function-async -- the promise must be settled when it is returned
export function importNow(file: string, name: unknown, options: {with?: unknown} = {}): Promise<unknown> {
	const attributes = options.with ? ` with ${JSON.stringify(options.with)}` : '';
	const code = `export * as all from ${JSON.stringify(String(name))}${attributes};`;
	const {all} = exportsBeside(file, code, 'module') as {all: unknown};
	return Promise.resolve(all);
}
