import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import type {File, Node} from '@babel/types';
import {makeBlocking} from '../platform/blocking.js';
import {readText} from '../commands/files.js';
import {exportsOf, type Export} from '../sources/exports.js';
import {wordsOf} from '../sources/symbols.js';
import {programFault} from '../sources/syntax.js';
import {parseSource, walk} from '../sources/tree.js';
import {UserError} from '../support/errors.js';

/** `word` declares a test. It comes `from` a module, as its default or by its name, or else is a global. */
type Runner = {word: string; from?: string; isDefault?: boolean};
type Manifest = {type?: string; scripts?: {test?: string}; dependencies?: Record<string, string>; devDependencies?: Record<string, string>};

const runners: Record<string, Runner> = {
	vitest: {word: 'test', from: 'vitest'},
	jest: {word: 'test'},
	ava: {word: 'test', from: 'ava', isDefault: true},
	mocha: {word: 'it'},
	node: {word: 'test', from: 'node:test'},
};

const quoted = (text: string): string => `'${text.replaceAll(/['\\]/gv, String.raw`\$&`).replaceAll('\n', String.raw`\n`)}'`;

/** Those of the folders above a file, nearest first. */
function manifestsAbove(file: string): Manifest[] {
	const folder = path.dirname(file);
	const above = folder === file ? [] : manifestsAbove(folder);
	try {
		return folder === file ? [] : [JSON.parse(readText(path.join(folder, 'package.json'))) as Manifest ?? {}, ...above];
	} catch {
		return above;
	}
}

/** The test script says more than the dependencies do. */
function runnerOf(manifests: Manifest[]): string {
	const names = Object.keys(runners);
	return manifests.flatMap(({scripts, dependencies, devDependencies}) => [
		...names.filter(name => new RegExp(name === 'node' ? String.raw`--test\b` : String.raw`\b${name}\b`, 'v').test(scripts?.test ?? '')),
		...names.filter(name => name !== 'node' && name in {...dependencies, ...devDependencies}),
	])[0] ?? 'node';
}

function titleOf(node: Node): {word: string; title: string} | undefined {
	const [word = ''] = node.type === 'CallExpression' ? wordsOf(node.callee.type === 'CallExpression' ? node.callee.callee : node.callee) : [];
	const first = node.type === 'CallExpression' && /^(?:test|it|describe|suite|context|t)$/v.test(word) && (word !== 't' || wordsOf(node.callee)[1] === 'test') ? node.arguments[0] : undefined;
	return first && {word, title: first.type === 'TemplateLiteral' ? first.quasis.map(({value}) => value.raw).join(' ') : wordsOf(first).join(' ')};
}

/** For each test, the words of its title and of the groups around it. */
function testsIn(tree: File): Array<{word: string; words: Set<string>}> {
	const tests: ReturnType<typeof testsIn> = [];
	walk(tree.program, (node, outers) => {
		const {word} = titleOf(node) ?? {};
		if (word) {
			tests.push({word, words: new Set([...outers, node].flatMap(each => titleOf(each)?.title.split(/[^\p{ID_Continue}$]+/v) ?? []))});
		}
	});
	return tests;
}

/** A name that cannot be a variable gets another. */
const variableFor = (name: string, taken: string): string => name === taken || programFault(`let ${name}`, 'module') ? `${name}_` : name;

function importLine(from: string, isModule: boolean, {whole, names = [], taken = ''}: {whole?: string; names?: string[]; taken?: string}): string {
	const bindings = names.map(name => variableFor(name, taken) === name ? name : `${name}${isModule ? ' as' : ':'} ${variableFor(name, taken)}`);
	const parts = [whole, names.length > 0 ? `{${bindings.join(', ')}}` : undefined].filter(Boolean);
	return isModule && parts.length > 0 ? `import ${parts.join(', ')} from ${quoted(from)};\n` : parts.map(part => `const ${part} = require(${quoted(from)});\n`).join('');
}

function nameOf({name, local}: Export, file: string): string {
	const fromFile = path.parse(file).name.replaceAll(/[^\w$]+(.?)/gv, (_, next: string) => next.toUpperCase()).replace(/^\d/v, '_$&');
	return name === 'default' ? local ?? fromFile : name;
}

function importsOf(file: string, testFile: string, exports: Export[], {isModule, taken}: {isModule: boolean; taken: string}): string {
	const relative = path.relative(path.dirname(testFile), file).replaceAll(path.sep, '/');
	const whole = exports.filter(({name}) => name === 'default').map(item => variableFor(nameOf(item, file), taken))[0];
	const names = exports.map(({name}) => name).filter(name => name !== 'default' && /^[\p{ID_Continue}$]+$/v.test(name));
	return importLine(relative.startsWith('../') ? relative : `./${relative}`, isModule, {whole, names, taken});
}

/** A file's own kind goes before its project's. */
function isModuleFile(testFile: string, tree: File, manifest: Manifest | undefined, runner: Runner): boolean {
	return /\.m[jt]s$/v.test(testFile) || (!/\.c[jt]s$/v.test(testFile) && (manifest?.type === 'module' || tree.program.sourceType === 'module' || runner.from === 'vitest'));
}

function runnerNamed(name: string): Runner {
	if (!Object.hasOwn(runners, name)) {
		throw new UserError(`No runner "${name}". There are ${Object.keys(runners).join(', ')}.`);
	}

	return runners[name]!;
}

/** Each function, and each method after its owner, that no test names. A name that several have is told by its owner's. */
function untested(exports: Export[], file: string, tests: ReturnType<typeof testsIn>): string[][] {
	const subjects = exports.flatMap(item => [...(item.isFunction ? [[nameOf(item, file)]] : []), ...item.methods.map(method => [nameOf(item, file), method])]);
	const marksOf = (subject: string[]): string[] => subjects.filter(other => other.at(-1) === subject.at(-1)).length > 1 ? subject : subject.slice(-1);
	return subjects.filter(subject => !tests.some(({words}) => marksOf(subject).every(mark => words.has(mark))));
}

export function scaffold(file: string, testFile: string | undefined, runnerName: string | undefined): number {
	const code = readText(file);
	const tree = parseSource(code, file);
	const exports = exportsOf(tree);
	if (exports.length === 0) {
		throw new UserError(`${file} exports no function, and nothing with a public method.`);
	}

	const target = testFile ?? path.join(path.dirname(file), `test${path.extname(file)}`);
	const manifests = manifestsAbove(path.resolve(target));
	const runner = runnerNamed(runnerName ?? runnerOf(manifests));
	const existing = testFile && fs.existsSync(testFile) ? readText(testFile).trim() : '';
	const testTree = parseSource(existing, target);
	const tests = testsIn(testTree);
	const missing = untested(exports, file, tests);
	const word = tests.find(test => test.word === 'it' || test.word === 'test')?.word ?? runner.word;
	const isModule = isModuleFile(target, existing ? testTree : tree, manifests[0], runner);
	const unknown = exports.filter(item => missing.some(([name]) => name === nameOf(item, file)) && !existing.split(/[^\p{ID_Continue}$]+/v).includes(nameOf(item, file)));
	const framework = runner.from && !existing ? importLine(runner.from, isModule, runner.isDefault ? {whole: word} : {names: [word]}) : '';
	const indent = /^(?:\t| {2,4})(?=[^\s*])/mv.exec(existing || code)?.[0] ?? '\t';
	const blocks = missing.map(subject => subject.join('.')).map(name => `\n${word}(${quoted(name)}, () => {\n${indent}throw new Error(${quoted(`Write a test for ${name}`)});\n});\n`);
	makeBlocking(process.stdout);
	process.stdout.write(framework + importsOf(file, target, unknown, {isModule, taken: word}) + blocks.join(''));
	process.stderr.write(missing.length === 0 ? `tdbg: ${testFile} has a test for each export of ${file}.\n` : '');
	return 0;
}
