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

const ava = spawn(process.execPath, [fileURLToPath(new URL('node_modules/ava/entrypoints/cli.mjs', root)), ...process.argv.slice(2)], {cwd: root, stdio: ['ignore', 'pipe', 'inherit']});
let report = '';
ava.stdout.on('data', chunk => {
	process.stdout.write(chunk);
	report += chunk;
});

const [status] = await once(ava, 'close');
const count = mark => stripVTControlCharacters(report).split('\n').filter(line => new RegExp(`^ {2}${mark} `, 'v').test(line)).length;
console.log(`${count('[✔√]')} passed, ${count('[✘×]')} failed`);
process.exitCode = status ?? 1;
