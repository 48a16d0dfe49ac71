// Runs AVA, and ends with a plain count for CI to read.
import {spawn} from 'node:child_process';
import {once} from 'node:events';
import process from 'node:process';
import {fileURLToPath} from 'node:url';
import {stripVTControlCharacters} from 'node:util';
import {install} from './install.js';

await import('./prepare.js');

const root = new URL('..', import.meta.url);
install(fileURLToPath(new URL('fixtures/tools', root)));
if (process.env.TDBG_TEST_SLOW) {
	install(fileURLToPath(new URL('fixtures/frameworks', root)));
}

const avaCommand = fileURLToPath(new URL('node_modules/ava/entrypoints/cli.mjs', root));
const options = {cwd: root, stdio: ['ignore', 'pipe', 'inherit']};
const ava = spawn(process.execPath, [avaCommand, ...process.argv.slice(2)], options);
let report = '';
ava.stdout.on('data', chunk => {
	process.stdout.write(chunk);
	report += chunk;
});

const [status] = await once(ava, 'close');
const lines = stripVTControlCharacters(report).split('\n');
const passed = lines.filter(line => /^ {2}[✔√] /v.test(line));
const failed = lines.filter(line => /^ {2}[✘×] /v.test(line));
console.log(`${passed.length} passed, ${failed.length} failed`);
process.exitCode = status ?? 1;
