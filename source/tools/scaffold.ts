import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import type {File, Node} from '@babel/types';
import {makeBlocking} from '../agent/blocking.js';
import {readText} from '../commands/files.js';
import {exportsOf, type Export} from '../sources/exports.js';
import {wordsOf} from '../sources/symbols.js';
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

function importLine(from: string, isModule: boolean, whole: string | undefined, names: string[]): string {
	const list = names.length > 0 ? `{${names.join(', ')}}` : undefined;
	const parts = [whole, list].filter(Boolean);
	return isModule ? `import ${parts.join(', ')} from ${quoted(from)};\n` : parts.map(part => `const ${part} = require(${quoted(from)});\n`).join('');
}

function nameOf({name, local}: Export, file: string): string {
	const fromFile = path.parse(file).name.replaceAll(/[^\w$]+(.?)/gv, (_, next: string) => next.toUpperCase()).replace(/^\d/v, '_$&');
	return name === 'default' ? local ?? fromFile : name;
}

function header(file: string, testFile: string, tree: File, {runner, manifest}: {runner: Runner; manifest?: Manifest}): string {
	const exports = exportsOf(tree);
	const isModule = /\.m[jt]s$/v.test(testFile) || (!/\.c[jt]s$/v.test(testFile) && (manifest?.type === 'module' || tree.program.sourceType === 'module' || runner.from === 'vitest'));
	const relative = path.relative(path.dirname(testFile), file).replaceAll(path.sep, '/');
	const whole = exports.find(({name}) => name === 'default');
	const names = exports.map(({name}) => name).filter(name => name !== 'default' && name !== runner.word && /^[\p{ID_Continue}$]+$/v.test(name));
	const framework = runner.from ? importLine(runner.from, isModule, runner.isDefault ? runner.word : undefined, runner.isDefault ? [] : [runner.word]) : '';
	return framework + importLine(relative.startsWith('../') ? relative : `./${relative}`, isModule, whole && nameOf(whole, file), names);
}

export function scaffold(file: string, testFile: string | undefined, runnerName: string | undefined): number {
	const tree = parseSource(readText(file), file);
	const target = testFile ?? path.join(path.dirname(file), `test${path.extname(file)}`);
	const manifests = manifestsAbove(path.resolve(target));
	if (runnerName !== undefined && !Object.hasOwn(runners, runnerName)) {
		throw new UserError(`No runner "${runnerName}". There are ${Object.keys(runners).join(', ')}.`);
	}

	const subjects = exportsOf(tree).flatMap(item => [...(item.isFunction ? [[nameOf(item, file)]] : []), ...item.methods.map(method => [nameOf(item, file), method])]);
	if (subjects.length === 0) {
		throw new UserError(`${file} exports no function, and nothing with a public method.`);
	}

	const runner = runners[runnerName ?? runnerOf(manifests)]!;
	const existing = testFile && fs.existsSync(testFile) ? readText(testFile) : '';
	const tests = existing.trim() ? testsIn(parseSource(existing, testFile!)) : [];
	// A name that several have is told by its owner's.
	const marksOf = (subject: string[]): string[] => subjects.filter(other => other.at(-1) === subject.at(-1)).length > 1 ? subject : subject.slice(-1);
	const missing = subjects.filter(subject => !tests.some(({words}) => marksOf(subject).every(mark => words.has(mark))));
	const word = tests.find(test => test.word === 'it' || test.word === 'test')?.word ?? runner.word;
	const indent = /^(?:\t| {2,4})(?=[^\s*])/mv.exec(existing || readText(file))?.[0] ?? '\t';
	const blocks = missing.map(subject => `\n${word}(${quoted(subject.join('.'))}, () => {\n${indent}throw new Error(${quoted(`Write a test for ${subject.join('.')}`)});\n});\n`);
	makeBlocking(process.stdout);
	process.stdout.write((existing.trim() ? '' : header(file, target, tree, {runner, manifest: manifests[0]})) + blocks.join(''));
	process.stderr.write(missing.length === 0 ? `tdbg: ${testFile} has a test for each export of ${file}.\n` : '');
	return 0;
}
