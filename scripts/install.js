import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';

/** Installs a folder's dependencies from its lock file, if any is missing. */
export function install(folder) {
	const has = name => fs.existsSync(path.join(folder, name));
	const {dependencies, devDependencies} = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
	if (Object.keys({...dependencies, ...devDependencies}).some(name => !has(`node_modules/${name}`))) {
		// A global install from a git URL runs this with npm still set to global, and with no dev dependencies.
		const flags = ['--global=false', '--location=project', '--prefix', folder, '--include=dev', '--dry-run=false', '--ignore-scripts', '--no-audit', '--no-fund'];
		execFileSync('npm', [has('package-lock.json') ? 'ci' : 'install', ...flags], {cwd: folder, stdio: ['ignore', 2, 2], shell: process.platform === 'win32'});
	}
}
