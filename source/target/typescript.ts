// How a TypeScript file gets run.
import {spawnSync} from 'node:child_process';
import fs from 'node:fs';
import {createRequire} from 'node:module';
import path from 'node:path';
import process from 'node:process';
import {pathToFileURL} from 'node:url';

const compiled = /\.(?:[cm]?ts|[jt]sx)$/v;
const knownLoader = /\b(?:tsx|ts-node|swc|babel|esbuild|jiti|(?:strip|transform)-types)\b/v;

/** Enums, namespaces, parameter properties, decorators and `import x = require()` need more than their types removed. */
const unstrippable = /^\s*(?:export\s+)?(?:const\s+)?(?:enum|namespace)\s+\w|\bconstructor\s*\([^\)]*\b(?:private|public|protected|readonly)\s|^\s*@\w|^\s*(?:import\s+\w+|export)\s*=/mv;
const relativeImport = /\b(?:from|import|require)\s*\(?\s*["'](\.[^"']*)["']/gv;
const maxFiles = 300;

function tsxFrom(place: string): string | undefined {
	try {
		return createRequire(place).resolve('tsx');
	} catch {
		return undefined;
	}
}

function stripsTypes(runtime: string): boolean {
	return runtime === process.execPath
		? Boolean(Reflect.get(process.features, 'typescript'))
		: /strip|transform/v.test(spawnSync(runtime, ['-p', 'process.features.typescript'], {encoding: 'utf8', timeout: 10_000}).stdout ?? '');
}

/** Node finds a file only by its exact name, and takes no JSX. */
function isStrippable(script: string): boolean {
	const files = new Set([script]);
	for (const file of files) {
		if (!fs.statSync(file, {throwIfNoEntry: false})?.isFile() || file.endsWith('x')) {
			return false;
		}

		const text = compiled.test(file) && files.size < maxFiles ? fs.readFileSync(file, 'utf8') : '';
		if (unstrippable.test(text)) {
			return false;
		}

		for (const [, specifier] of text.matchAll(relativeImport)) {
			files.add(path.resolve(path.dirname(file), specifier!));
		}
	}

	return true;
}

/** The flags that let Node run the script: for the project's tsx, none for Node's own type stripping, or for tdbg's tsx. */
export function loaderFlags(script: string, runtime: string, flags: string[]): string[] {
	if (!compiled.test(script) || knownLoader.test([...flags, process.env.NODE_OPTIONS].join(' '))) {
		return [];
	}

	const tsx = tsxFrom(script) ?? (stripsTypes(runtime) && isStrippable(script) ? undefined : tsxFrom(import.meta.url));
	return tsx ? ['--import', pathToFileURL(tsx).href] : [];
}
