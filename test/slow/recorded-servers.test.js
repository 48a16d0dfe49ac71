// A recording under dev servers and watchers, before a save and after it.
import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {
	fixtures, lineOf, project, start,
} from '../helpers/tdbg.js';

const frameworks = path.join(fixtures, 'frameworks');
const env = {
	NEXT_TELEMETRY_DISABLED: '1', NO_UPDATE_NOTIFIER: '1', NPM_CONFIG_UPDATE_NOTIFIER: 'false', NO_COLOR: '1',
};
const address = /127\.0\.0\.1:[1-9]\d+/v;
const onLoopback = ['-H', '127.0.0.1', '-p', '0'];

const servers = {
	'Next with Turbopack': {name: 'next', file: 'app/order/route.ts', more: ['--', ...onLoopback]},
	'Next with webpack': {name: 'next', file: 'app/order/route.ts', more: ['--', '--webpack', ...onLoopback]},
	Vite: {name: 'vite', file: 'src/order.ts'},
	Nest: {name: 'nest', file: 'src/order.controller.ts', restarts: true},
	nodemon: {name: 'nodemon', file: 'src/server.js', restarts: true},
};

/** The copy is beside the frameworks' packages, because Turbopack follows no link out of a project. */
function copyOf(t, name) {
	fs.mkdirSync(path.join(frameworks, 'runs'), {recursive: true});
	const folder = fs.mkdtempSync(path.join(frameworks, 'runs', `${name}-`));
	t.teardown(() => fs.rmSync(folder, {recursive: true, force: true, maxRetries: 5}));
	fs.cpSync(path.join(frameworks, name), folder, {recursive: true});
	return folder;
}

/** Sends a request, and at its stop asks where `total` came from. Gives that place, and the answer. */
async function request(tdbg, host) {
	const answer = fetch(`http://${host}/order?count=7`).then(async response => response.text());
	answer.catch(() => undefined);
	await tdbg.says(/\(breakpoint 1\)/v);
	const past = /Stopped at (\S+) in [^\n]*\(past\).*?=> (\d+)\n|\*\*\* [^\n]*/sv;
	const [text, place, count] = await tdbg.send('why total;; count', past);
	await tdbg.send('present;; continue', /Back in the present/v);
	return {origin: place ? `${place} ${count}` : text, answer: await answer};
}

for (const [title, {name, file, more = [], restarts}] of Object.entries(servers)) {
	test.serial(`${title}: a handler has a past, and so has its new text after a save`, async t => {
		const cwd = copyOf(t, name);
		const line = lineOf(file, 'handler', cwd);
		const call = ['--record', '-b', `${file}:${line + 1}`, '--', 'npm', 'run', 'dev', ...more];
		const tdbg = start(t, call, {cwd, env});
		let [host] = await tdbg.send('continue', address);
		const before = await request(tdbg, host);
		t.deepEqual(before, {origin: `${file}:${line} 7`, answer: '{"total":42}'});

		const text = fs.readFileSync(path.join(cwd, file), 'utf8');
		fs.writeFileSync(path.join(cwd, file), `// one\n// two\n${text.replace('price(count)', 'price(count + 1)')}`);
		[host] = restarts ? await tdbg.says(address) : [host];
		// A server that stays up gives no sign that it has seen the save, so it may answer from the old text first.
		let after;
		do {
			// eslint-disable-next-line no-await-in-loop -- each request waits for the last
			after = await request(tdbg, host);
		} while (after.answer === before.answer);

		t.deepEqual(after, {origin: `${file}:${line + 2} 7`, answer: '{"total":48}'});
	});
}

const watchers = {
	'node --watch': ['node', '--watch', 'app.js'],
	'tsx watch': [path.join(fixtures, 'tools/node_modules/.bin/tsx'), 'watch', 'app.ts'],
};

// The program stops only after a while, so that its watcher has learnt of its files.
const program = lead =>
	`${lead}let total = 0;\ntotal += 5;\nsetInterval(() => {\n\tdebugger;\n\tvoid total;\n}, 300);\n`;

for (const [name, call] of Object.entries(watchers)) {
	test.serial(`${name}: the program has a past again after a save`, async t => {
		const file = call.at(-1);
		const cwd = project(t, {'package.json': '{}', [file]: program('')});
		const tdbg = start(t, ['--record', '--', ...call], {cwd});
		const origin = /Stopped at app\.[jt]s:(\d+) in <main> \(past\)/v;
		await tdbg.send('continue', /debugger statement/v);
		const [, before] = await tdbg.send('why total', origin);
		fs.writeFileSync(path.join(cwd, file), program('// one\n'));
		await tdbg.says(/debugger statement\) \[thread 2\]/v);
		const [, after] = await tdbg.send('why total', origin);
		t.deepEqual([before, after], ['2', '3']);
	});
}
