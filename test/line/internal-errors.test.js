// Faults in tdbg itself, brought about by a preload that breaks a built-in which tdbg calls.
import fs from 'node:fs';
import {SourceMap} from 'node:module';
import path from 'node:path';
import process from 'node:process';
import test from 'ava';
import {bin, root} from '../helpers/process.js';
import {project, Running} from '../helpers/tdbg.js';

const brokenPauses = `const {parse} = JSON;
const broken = {get method() { return null.method; }};
JSON.parse = (text, ...rest) => text.startsWith('{"method":"Debugger.paused"') ? broken : parse(text, ...rest);
`;

async function withFault(t, fault, {command = bin, commands = 'continue', env} = {}) {
	const cwd = project(t, {'fault.cjs': fault, 'app.js': 'console.log(1);\n'});
	const words = [process.execPath, '-r', './fault.cjs', command, '--batch', '-e', commands, 'app.js'];
	return new Running(t, words, {cwd, env}).exit();
}

const logOf = tdbg => fs.readFileSync(path.join(tdbg.cwd, 'log'), 'utf8');
const sourceLine = (file, line) => fs.readFileSync(path.join(root, file), 'utf8').split('\n')[line - 1];

test.serial('an uncaught error names the line of tdbg\'s source where it arose', async t => {
	const tdbg = await withFault(t, brokenPauses);
	t.is(tdbg.status, 70);
	const [, file, line] = /^tdbg: Internal error: Cannot read .* \(at (\S+):(\d+)\)\n$/v.exec(tdbg.stderr);
	t.is(file, 'source/inspector/client.ts');
	t.regex(sourceLine(file, line), /message\.method/v);
});

test.serial('the log has the whole stack of an internal error, with the names of functions and of source files', async t => {
	const log = logOf(await withFault(t, brokenPauses, {env: {TDBG_LOG: 'log'}}));
	const [entry] = / internal TypeError: .*\n(?:\t.*\n)+/v.exec(log);
	t.regex(entry, /at (?:_?InspectorClient\.)?#receive \(source\/inspector\/client\.ts:\d+\)/v);
	t.regex(entry, /\(source\/inspector\/transport\.ts:\d+\)/v);
	t.notRegex(entry, /bundle\.js/v);
});

test.serial('a source map that was replaced while tdbg ran is not believed', async t => {
	const copy = project(t);
	fs.cpSync(path.join(root, 'dist'), path.join(copy, 'dist'), {recursive: true});
	fs.copyFileSync(path.join(root, 'package.json'), path.join(copy, 'package.json'));
	const upgrade = `require('node:fs').appendFileSync(${JSON.stringify(`${copy}/dist/bundle.js.map`)}, ' ');\n`;
	const tdbg = await withFault(t, upgrade + brokenPauses, {command: `${copy}/dist/cli.cjs`, env: {TDBG_LOG: 'log'}});
	t.is(tdbg.status, 70);
	t.notRegex(tdbg.stderr, /\(at /v);
	t.regex(logOf(tdbg), /bundle\.js:\d+:\d+.*The source map is of no use: it has changed since tdbg started/sv);
});

test('the source map leads from each UserError in the bundle to the line that makes it', t => {
	const map = new SourceMap(JSON.parse(fs.readFileSync(path.join(root, 'dist/bundle.js.map'), 'utf8')));
	const lines = fs.readFileSync(path.join(root, 'dist/bundle.js'), 'utf8').split('\n');
	const entries = lines.flatMap((text, line) =>
		[...text.matchAll(/new UserError\(/gv)].map(({index}) => map.findEntry(line, index)));
	const isRight = entry => sourceLine(entry.originalSource, entry.originalLine + 1).includes('new UserError(');
	t.true(entries.length > 100);
	t.deepEqual(entries.filter(entry => !isRight(entry)), []);
});
