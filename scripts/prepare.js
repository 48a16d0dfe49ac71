// Installs what is missing and builds what is stale, so that each npm script works on a fresh clone.
import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {fileURLToPath} from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const modified = file => fs.statSync(path.join(root, file), {throwIfNoEntry: false})?.mtimeMs ?? 0;

const {dependencies, devDependencies} = JSON.parse(fs.readFileSync(path.join(root, 'package.json'), 'utf8'));
if (Object.keys({...dependencies, ...devDependencies}).some(name => !modified(`node_modules/${name}`))) {
	// A global install from a git URL runs this with npm still set to global, and with no dev dependencies.
	const flags = ['--global=false', '--location=project', '--prefix', root, '--include=dev', '--dry-run=false', '--ignore-scripts', '--no-audit', '--no-fund'];
	execFileSync('npm', [modified('package-lock.json') ? 'ci' : 'install', ...flags], {cwd: root, stdio: ['ignore', 2, 2], shell: process.platform === 'win32'});
}

const inputs = ['cli.tsx', 'package.json', 'scripts/build.js', 'scripts/stand-ins.js', ...fs.readdirSync(path.join(root, 'source'), {recursive: true}).map(file => `source/${file}`)];
if (inputs.some(file => modified(file) >= modified('dist/cli.js'))) {
	await import('./build.js');
}
