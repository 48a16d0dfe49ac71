// Run by shim.sh when a Node needs more than the environment that it has. Prints the shell commands that prepare it.
import path from 'node:path';
import process from 'node:process';
import {injectIntoChild, runFiles} from './injection.js';
import {splitArguments} from './node-flags.js';

const quote = (word: string): string => `'${word.replaceAll('\'', String.raw`'\''`)}'`;

// NODE_OPTIONS comes as an argument, so that it does not apply here: `=` and its value, or nothing if it is unset.
const [folder, options, ...words] = process.argv.slice(2) as [string, string, ...string[]];
const environment: NodeJS.ProcessEnv = {...process.env, NODE_OPTIONS: options ? options.slice(1) : undefined};
const route = {socket: path.join(folder, runFiles.socket), preload: path.join(__dirname, 'preload.cjs')};
const injected = injectIntoChild({command: 'node', arguments: words, environment}, route);

// The script and its arguments stay with the shell, since their bytes may not be UTF-8.
const kept = splitArguments(words).rest.length;
const flags = injected.arguments.slice(0, injected.arguments.length - kept);
const changed = Object.entries(injected.environment).filter(([name, value]) => value !== environment[name]);
process.stdout.write([
	...changed.map(([name, value]) => `export ${name}=${quote(value!)}`),
	`shift ${words.length - kept}`,
	`set -- ${flags.map(flag => quote(flag)).join(' ')} "$@"`,
	// With the shim back in PATH, `node` would be the shim again.
	injected.environment.PATH === environment.PATH ? '' : `exec ${quote(process.execPath)} "$@"`,
].join('\n'));
