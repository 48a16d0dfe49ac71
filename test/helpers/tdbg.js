// Drives the built tdbg on real programs. A fixture's line is named by a comment, such as `// @loop`:
// `cart.js@loop` stands for its place in commands, and stops are reported by the same names.
import {execFileSync, spawn} from 'node:child_process';
import {EventEmitter} from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import process from 'node:process';
import {
	bin, environment, root, waitFor,
} from './process.js';
import {Terminal} from './terminal.js';

export const fixtures = path.join(root, 'fixtures');

/** The Node that programs run on. CI runs the engine's tests once for each. */
export const runtime = process.env.TDBG_TEST_RUNTIME ?? process.execPath;
const runtimeFlags = runtime === process.execPath ? [] : ['--runtime', runtime];

function versionOfRuntime() {
	return runtime === process.execPath ? process.version : execFileSync(runtime, ['--version'], {encoding: 'utf8'});
}

/** The major version of that Node, for the tests of what V8 does differently from one to the next. */
export const runtimeMajor = Number(/\d+/v.exec(versionOfRuntime())[0]);

const linesOf = file => fs.existsSync(file) ? fs.readFileSync(file, 'utf8').split('\n') : [];

export function lineOf(file, name, cwd = fixtures) {
	const line = linesOf(path.resolve(cwd, file)).findIndex(text => text.endsWith(`// @${name}`)) + 1;
	if (line === 0) {
		throw new Error(`${file} has no line @${name}`);
	}

	return line;
}

function withLines(text, cwd) {
	return text.replaceAll(/([\w.\/\-]+\.[cm]?[jt]s)@(\w+)/gv, (_, file, name) => `${file}:${lineOf(file, name, cwd)}`);
}

/** A folder of files that is removed after the test. */
export function project(t, files = {}) {
	const folder = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'tdbg-test-')));
	t.teardown(() => fs.rmSync(folder, {recursive: true, force: true}));
	for (const [name, content] of Object.entries(files)) {
		fs.mkdirSync(path.dirname(path.join(folder, name)), {recursive: true});
		fs.writeFileSync(path.join(folder, name), content);
	}

	return folder;
}

/** A project of its own made from a folder of fixtures/tools, with or without those tools installed in it. */
export function copyOfTools(t, name, {withTools = true, files} = {}) {
	const folder = project(t, files);
	fs.cpSync(path.join(fixtures, 'tools', name), folder, {recursive: true});
	if (withTools) {
		fs.symlinkSync(path.join(fixtures, 'tools/node_modules'), path.join(folder, 'node_modules'));
	}

	return folder;
}

/** A process on pipes, and what it has written. */
export class Running {
	stdout = '';
	stderr = '';
	status;
	#events = new EventEmitter();
	#read = {stdout: 0, stderr: 0};

	constructor(t, [command, ...arguments_], {cwd = fixtures, env} = {}) {
		this.cwd = cwd;
		this.child = spawn(command, arguments_, {cwd, env: environment(env)});
		this.child.stdin.on('error', () => undefined);
		for (const stream of ['stdout', 'stderr']) {
			this.child[stream].setEncoding('utf8').on('data', text => {
				this[stream] += text;
				this.#events.emit('change');
			});
		}

		this.child.on('close', (code, signal) => {
			this.status = code ?? 128 + os.constants.signals[signal];
			this.#events.emit('change');
		});
		t.teardown(() => this.child.kill());
	}

	get lines() {
		return this.stdout.trimEnd().split('\n');
	}

	/** Each stop as `line's name (reason)`. */
	get stops() {
		return [...this.stdout.matchAll(/^Stopped at (.+):(\d+) in .*? (\(.*)$/gmv)].map(([, file, line, reason]) => {
			const name = /\/\/ @(.+)$/v.exec(linesOf(path.resolve(this.cwd, file))[line - 1] ?? '')?.[1];
			return `${name ?? `${file}:${line}`} ${reason}`;
		});
	}

	/** The names of the lines stopped at. */
	get path() {
		return this.stops.map(stop => stop.replace(/ \(.*/v, ''));
	}

	get values() {
		return this.starting('=> ');
	}

	get errors() {
		return this.starting('*** ');
	}

	get frames() {
		return this.lines.filter(line => /^(?:-->| {3}) (?:#|\.\.\.)/v.test(line)).map(line => line.slice(4));
	}

	starting(prefix) {
		return this.lines.filter(line => line.startsWith(prefix)).map(line => line.slice(prefix.length));
	}

	/** Waits for output after what was last waited for. */
	async says(pattern, stream = 'stdout') {
		let match;
		await waitFor(this.#events, 'change', () => {
			match = pattern.exec(this[stream].slice(this.#read[stream]));
			return match ?? this.status !== undefined;
		}, () => `${pattern} in\n${this.stdout}\n${this.stderr}`);
		if (!match) {
			throw new Error(`It ended without ${pattern}:\n${this.stdout}\n${this.stderr}`);
		}

		this.#read[stream] += match.index + match[0].length;
		return match;
	}

	async send(commands, pattern) {
		this.child.stdin.write(`${withLines(commands, this.cwd)}\n`);
		return pattern && this.says(pattern);
	}

	async exit() {
		const describe = () => `the end of\n${this.stdout}\n${this.stderr}`;
		await waitFor(this.#events, 'change', () => this.status !== undefined, describe);
		return this;
	}
}

function commandLine(call, cwd = fixtures) {
	const words = (typeof call === 'string' ? call.split(' ') : call).map(word => withLines(word, cwd));
	return [bin, ...(words.includes('attach') || words[0] === 'dap' ? [] : runtimeFlags), ...words];
}

/** Starts tdbg in line mode, for commands to be sent one by one. */
export function start(t, call, options = {}) {
	return new Running(t, [process.execPath, ...commandLine(call, options.cwd)], options);
}

/** Runs tdbg to its end, with `input` on its standard input. */
export async function run(t, call, options = {}) {
	const tdbg = start(t, call, options);
	tdbg.child.stdin.end(options.input ?? '');
	return tdbg.exit();
}

/** Runs commands on a program under `--batch`. */
export async function debug(t, call, commands, options) {
	return run(t, ['--batch', '-e', commands, ...(typeof call === 'string' ? call.split(' ') : call)], options);
}

/** Runs a command on a terminal. */
export function onTerminal(t, [command, ...arguments_], options = {}) {
	const terminal = new Terminal(command, arguments_, {cwd: fixtures, ...options});
	t.teardown(async () => terminal.close());
	return terminal;
}

/** Opens the full screen, and waits for `ready`: by default, for the first stop. */
export async function screen(t, call, {ready = /^ tdbg .*:\d+ /v, ...options} = {}) {
	const terminal = onTerminal(t, [process.execPath, ...commandLine(call, options.cwd)], options);
	await terminal.shows(ready);
	return terminal;
}

export function isAlive(pid) {
	try {
		return !/\) Z /v.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
	} catch {
		return false;
	}
}

/** Waits for a process to end. It polls, since only the test's own children give a signal to wait on. */
export async function ended(pid) {
	const clock = new EventEmitter();
	const timer = setInterval(() => clock.emit('tick'), 10);
	try {
		await waitFor(clock, 'tick', () => !isAlive(pid), () => `the end of process ${pid}`);
	} finally {
		clearInterval(timer);
	}

	return true;
}
