// `npm start`: tdbg on the demo, or on the arguments given.
import process from 'node:process';
import {fileURLToPath} from 'node:url';

await import('./prepare.js');

if (process.argv.length > 2) {
	// Paths are meant from where npm was called, not from the package's root.
	process.chdir(process.env.INIT_CWD ?? '.');
} else {
	process.chdir(fileURLToPath(new URL('../fixtures/demo', import.meta.url)));
	process.argv.push('shop.js');
}

await import('../dist/cli.cjs');
