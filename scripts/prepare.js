// Installs what is missing and builds what is stale, so that each npm script works on a fresh clone.
import fs from 'node:fs';
import path from 'node:path';
import {fileURLToPath} from 'node:url';
import {install} from './install.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const modified = file => fs.statSync(path.join(root, file), {throwIfNoEntry: false})?.mtimeMs ?? 0;

install(root);

const sources = fs.readdirSync(path.join(root, 'source'), {recursive: true}).map(file => `source/${file}`);
const buildScripts = ['build', 'bundle', 'pack', 'stand-ins'].map(name => `scripts/${name}.js`);
const inputs = ['cli.tsx', 'package.json', ...buildScripts, ...sources];
if (inputs.some(file => modified(file) >= modified('dist/cli.cjs'))) {
	await import('./build.js');
}
