// `tdbg scaffold`: prints a failing test for each function and method that a file exports, and that has no test yet.
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import type {File} from '@babel/types';
import {readText} from '../../commands/files.js';
import {makeBlocking} from '../../platform/blocking.js';
import {exportsOf, type Export} from '../../sources/exports.js';
import {parseSource} from '../../sources/babel-tree.js';
import {UserError} from '../../support/errors.js';
import {
	failingTest, importCode, indentOf, variableFor, type Imports,
} from './code.js';
import {
	namesIn, testsIn, untested, type Subject,
} from './existing-tests.js';
import {
	chooseRunner, manifestsAbove, type Manifest, type Runner,
} from './runners.js';

/** An export, with what the tests call it. */
type TitledExport = Export & {title: string};

/** A name for a variable, made from a file's: `price-list.js` gives `priceList`. */
function nameFromFile(file: string): string {
	const inCamelCase = path.parse(file).name.replaceAll(/[^\w$]+(.?)/gv, (_, next: string) => next.toUpperCase());
	return inCamelCase.replace(/^\d/v, '_$&');
}

function titledExportsOf(tree: File, file: string): TitledExport[] {
	const exports = exportsOf(tree);
	if (exports.length === 0) {
		throw new UserError(`${file} exports no function, and nothing with a public method.`);
	}

	return exports.map(item => {
		const title = item.name === 'default' ? item.local ?? nameFromFile(file) : item.name;
		return {...item, title};
	});
}

function subjectsOf({title, isFunction, methods}: TitledExport): Subject[] {
	const ofMethods = methods.map((method): Subject => [title, method]);
	return isFunction ? [[title], ...ofMethods] : ofMethods;
}

/** Whether the tests are an ES module. `model` is the test file's own code if it has any, or else the tested code. */
function isModuleFile(testFile: string, model: File, manifest: Manifest | undefined, runner: Runner): boolean {
	if (/\.m[jt]s$/v.test(testFile)) {
		return true;
	}

	if (/\.c[jt]s$/v.test(testFile)) {
		return false;
	}

	return manifest?.type === 'module' || model.program.sourceType === 'module' || runner.needsImport === true;
}

function runnerImportCode({from, isDefaultExport, testFunction}: Runner, isModule: boolean): string {
	if (!from) {
		return '';
	}

	const imports = isDefaultExport ? {from, whole: testFunction} : {from, names: [testFunction]};
	return importCode(imports, isModule);
}

/** How the test file imports some of a file's exports. The name `taken` is in use there. */
function importsOf(exports: TitledExport[], file: string, testFile: string, taken: string): Imports {
	const relative = path.relative(path.dirname(testFile), file).replaceAll(path.sep, '/');
	const whole = exports.find(({name}) => name === 'default');
	const names = exports.map(({name}) => name);
	return {
		from: relative.startsWith('../') ? relative : `./${relative}`,
		whole: whole && variableFor(whole.title, taken),
		// An export can have any string for its name, and such a one is not imported.
		names: names.filter(name => name !== 'default' && /^[\p{ID_Continue}$]+$/v.test(name)),
	};
}

export function scaffold(file: string, givenTestFile: string | undefined, runnerName: string | undefined): number {
	const code = readText(file);
	const tree = parseSource(code, file);
	const exports = titledExportsOf(tree, file);

	const testFile = givenTestFile ?? path.join(path.dirname(file), `test${path.extname(file)}`);
	const manifests = manifestsAbove(path.resolve(testFile));
	const runner = chooseRunner(runnerName, manifests);
	const testCode = givenTestFile && fs.existsSync(testFile) ? readText(testFile).trim() : '';
	const testTree = parseSource(testCode, testFile);
	const tests = testsIn(testTree);
	const missing = untested(exports.flatMap(item => subjectsOf(item)), tests);

	// New tests are written as the file's own are, if it has any.
	const {testFunction} = tests.find(test => ['it', 'test'].includes(test.testFunction)) ?? runner;
	const isModule = isModuleFile(testFile, testCode ? testTree : tree, manifests[0], runner);
	const indent = indentOf(testCode || code);

	const needed = new Set(missing.map(([title]) => title));
	const known = new Set(namesIn(testCode));
	const toImport = exports.filter(({title}) => needed.has(title) && !known.has(title));
	const parts = [
		testCode ? '' : runnerImportCode(runner, isModule),
		importCode(importsOf(toImport, file, testFile, testFunction), isModule, testFunction),
		...missing.map(subject => failingTest(subject.join('.'), testFunction, indent)),
	];
	makeBlocking(process.stdout);
	process.stdout.write(parts.join(''));
	if (missing.length === 0) {
		process.stderr.write(`tdbg: ${testFile} has a test for each export of ${file}.\n`);
	}

	return 0;
}
