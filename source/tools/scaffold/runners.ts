// The test runners that tests can be written for, and how to tell which a project uses.
import path from 'node:path';
import {readText} from '../../commands/files.js';
import {UserError} from '../../support/errors.js';
import {ignoreUserError} from '../../support/refusals.js';

export type Runner = {
	/** The function that declares a test. */
	testFunction: string;
	/** The module that exports that function. Without one, it is a global. */
	from?: string;
	isDefaultExport?: boolean;
	/** Whether the runner's module can only be imported, and not required. */
	needsImport?: boolean;
};

/** A package.json. */
export type Manifest = {
	type?: string;
	scripts?: {test?: string};
	dependencies?: Record<string, string>;
	devDependencies?: Record<string, string>;
};

/** Of several that a project has, the first here is taken. */
const runners: Record<string, Runner> = {
	vitest: {testFunction: 'test', from: 'vitest', needsImport: true},
	jest: {testFunction: 'test'},
	ava: {testFunction: 'test', from: 'ava', isDefaultExport: true},
	mocha: {testFunction: 'it'},
	node: {testFunction: 'test', from: 'node:test'},
};

const runnerNames = Object.keys(runners);

/** Nothing if the folder has no package.json, or one that is not JSON. */
function manifestIn(folder: string): Manifest | undefined {
	try {
		const text = readText(path.join(folder, 'package.json'));
		// The JSON may be `null`.
		return JSON.parse(text) as Manifest ?? {};
	} catch (error) {
		if (!(error instanceof SyntaxError)) {
			ignoreUserError(error);
		}

		return undefined;
	}
}

/** The manifests of the folders above an absolute path, nearest first. */
export function manifestsAbove(file: string): Manifest[] {
	const folder = path.dirname(file);
	if (folder === file) {
		return [];
	}

	const nearest = manifestIn(folder);
	const further = manifestsAbove(folder);
	return nearest ? [nearest, ...further] : further;
}

function isRunBy(script: string, name: string): boolean {
	const pattern = name === 'node' ? String.raw`--test\b` : String.raw`\b${name}\b`;
	return new RegExp(pattern, 'v').test(script);
}

/** The test script says more than the dependencies do. */
function runnerNameIn({scripts, dependencies, devDependencies}: Manifest): string | undefined {
	const packages = {...dependencies, ...devDependencies};
	const inScript = runnerNames.find(name => isRunBy(scripts?.test ?? '', name));
	return inScript ?? runnerNames.find(name => name !== 'node' && name in packages);
}

/** The runner that the user has named, or else that of the nearest manifest that has one, or else Node's own. */
export function chooseRunner(named: string | undefined, manifests: Manifest[]): Runner {
	const name = named ?? manifests.map(manifest => runnerNameIn(manifest)).find(Boolean) ?? 'node';
	if (!Object.hasOwn(runners, name)) {
		throw new UserError(`No runner "${name}". There are ${runnerNames.join(', ')}.`);
	}

	return runners[name]!;
}
