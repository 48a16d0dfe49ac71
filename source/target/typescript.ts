// How a TypeScript file gets run.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import {createRequire} from 'node:module';
import path from 'node:path';
import process from 'node:process';
import {pathToFileURL} from 'node:url';
import {logFailure} from '../support/log.js';

const compiled = /\.(?:[cm]?ts|[jt]sx)$/v;
const knownLoader = /\b(?:tsx|ts-node|swc|babel|esbuild|jiti|(?:strip|transform)-types)\b/v;

/** Syntax that needs more than its types removed. */
const unstrippable = [
	// Enums and namespaces.
	/^\s*(?:export\s+)?(?:const\s+)?(?:enum|namespace)\s+\w/mv,
	// Parameter properties.
	/\bconstructor\s*\([^\)]*\b(?:private|public|protected|readonly)\s/v,
	// Decorators.
	/^\s*@\w/mv,
	// `import x = require()` and `export =`.
	/^\s*(?:import\s+\w+|export)\s*=/mv,
];
const relativeImport = /\b(?:from|import|require)\s*\(?\s*["'](\.[^"']*)["']/gv;
const maxFiles = 300;

function tsxFrom(place: string): string | undefined {
	try {
		return createRequire(place).resolve('tsx');
	} catch (error) {
		logFailure(`looking for tsx from ${place}`, error);
		return undefined;
	}
}

function stripsTypes(runtime: string): boolean {
	if (runtime === process.execPath) {
		return Boolean(Reflect.get(process.features, 'typescript'));
	}

	const {stdout} = spawnSync(runtime, ['-p', 'process.features.typescript'], {encoding: 'utf8', timeout: 10_000});
	return /strip|transform/v.test(stdout ?? '');
}

/** Whether Node's type stripping can run the script and its imports. It needs exact file names, and takes no JSX. */
function isStrippable(script: string): boolean {
	const files = new Set([script]);
	for (const file of files) {
		if (!fs.statSync(file, {throwIfNoEntry: false})?.isFile() || file.endsWith('x')) {
			return false;
		}

		const text = compiled.test(file) && files.size < maxFiles ? fs.readFileSync(file, 'utf8') : '';
		if (unstrippable.some(syntax => syntax.test(text))) {
			return false;
		}

		for (const [, specifier] of text.matchAll(relativeImport)) {
			files.add(path.resolve(path.dirname(file), specifier!));
		}
	}

	return true;
}

/** The project's own tsx comes first, then Node's type stripping, which needs no tsx, and then tdbg's tsx. */
function tsxFor(script: string, runtime: string): string | undefined {
	const projectTsx = tsxFrom(script);
	if (projectTsx) {
		return projectTsx;
	}

	return stripsTypes(runtime) && isStrippable(script) ? undefined : tsxFrom(import.meta.url);
}

/** The flags that let Node run the script. There are none if it is JavaScript, or if the user has named a loader. */
export function loaderFlags(script: string, runtime: string, flags: string[]): string[] {
	if (!compiled.test(script) || knownLoader.test([...flags, process.env.NODE_OPTIONS].join(' '))) {
		return [];
	}

	const tsx = tsxFor(script, runtime);
	return tsx ? ['--import', pathToFileURL(tsx).href] : [];
}
