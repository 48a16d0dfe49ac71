// The tsx loader has esbuild remove all spaces. A statement then begins where the `return` before it ends, and V8 can
// put a breakpoint on only one of the two. So under the debugger, tsx gets an esbuild that keeps the spaces.
import Module, {createRequire} from 'node:module';
import path from 'node:path';
import process from 'node:process';
import {fileURLToPath} from 'node:url';
import {workerData} from 'node:worker_threads';

type Options = {
	minifyWhitespace?: boolean;
	keepNames?: boolean;
	sourcesContent?: boolean;
	sourcemap?: unknown;
	target?: unknown;
};
type Transform = (code: unknown, options?: Options) => unknown;
type Esbuild = {version: string; transform: Transform; transformSync: Transform};
type LoadableModule = Module & {load: (file: string) => void; _compile: (...arguments_: unknown[]) => void};

const loaderFlag = /^(?:--import|--require|-r|--(?:experimental-)?loader)$/v;
const tsxName = /^tsx(?:\/|$)|\/tsx\/dist\//v;

/** What names tsx among Node's flags: the package, or a file of it. */
function tsxAmong(flags: string[]): string | undefined {
	const words = flags.flatMap(flag => flag.startsWith('--') ? flag.split(/[=](.*)/v, 2) : [flag]);
	return words.find((word, index) => loaderFlag.test(words[index - 1] ?? '') && tsxName.test(word));
}

/**
The map gets the original text too, since the file may be edited while it runs.
The program may use the same esbuild for work of its own, which must not change.
*/
function withSpaces(transform: Transform): Transform {
	return (code, options) => {
		const isForTsx =
			options?.minifyWhitespace
			&& options.keepNames
			&& options.sourcemap === true
			&& options.target === `node${process.versions.node}`;
		return transform(code, isForTsx ? {...options, minifyWhitespace: false, sourcesContent: true} : options);
	};
}

function readable(esbuild: Esbuild): Esbuild {
	return Object.defineProperty({
		...esbuild,
		// The version is part of the key of tsx's cache, so the two kinds of output never mix.
		// To semver it is the same version.
		version: `${esbuild.version}+tdbg.2`,
		transform: withSpaces(esbuild.transform),
		transformSync: withSpaces(esbuild.transformSync),
	}, '__esModule', {value: true});
}

function replaceEsbuild(tsx: string): void {
	const fromHere = createRequire(path.join(process.cwd(), '_'));
	const file = createRequire(fromHere.resolve(tsx.startsWith('file:') ? fileURLToPath(tsx) : tsx)).resolve('esbuild');
	// An `import` gets the exports as they are when the module has loaded, so they are replaced before that.
	const module = new Module(file) as LoadableModule;
	const compile = module._compile.bind(module);
	module._compile = (...arguments_) => {
		compile(...arguments_);
		module.exports = readable(module.exports as Esbuild);
	};

	module.load(file);
	fromHere.cache[file] ??= module;
}

/** Call it in each thread, before tsx loads. */
export function keepTsxReadable(): void {
	const options = process.env.NODE_OPTIONS?.replaceAll('"', '').split(' ') ?? [];
	const tsx = tsxAmong([...process.execArgv, ...options]);
	// A worker of esbuild's own starts to serve as soon as it loads esbuild.
	if (tsx === undefined || (workerData as {esbuildVersion?: string} | undefined)?.esbuildVersion !== undefined) {
		return;
	}

	try {
		replaceEsbuild(tsx);
	} catch (error) {
		// Node is about to report a missing tsx itself.
		if ((error as NodeJS.ErrnoException).code === undefined) {
			throw error;
		}
	}
}
