import {execFileSync} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';

/** Installs a folder's dependencies from its lock file, if any is missing. */
export function install(folder) {
	const has = name => fs.existsSync(path.join(folder, name));
	const {dependencies, devDependencies} = JSON.parse(fs.readFileSync(path.join(folder, 'package.json'), 'utf8'));
	const names = Object.keys({...dependencies, ...devDependencies});
	if (names.every(name => has(`node_modules/${name}`))) {
		return;
	}

	// A global install from a git URL runs this with npm still set to global, and with no dev dependencies.
	const asLocal = ['--global=false', '--location=project', '--prefix', folder, '--include=dev', '--dry-run=false'];
	const verb = has('package-lock.json') ? 'ci' : 'install';
	const options = {cwd: folder, stdio: ['ignore', 2, 2], shell: process.platform === 'win32'};
	execFileSync('npm', [verb, ...asLocal, '--ignore-scripts', '--no-audit', '--no-fund'], options);
}
