// Each framework's own dev command on the full screen: break in a handler, edit above the breakpoint, and ask again.
import fs from 'node:fs';
import path from 'node:path';
import test from 'ava';
import {fixtures, lineOf, screen} from '../helpers/tdbg.js';

const frameworks = path.join(fixtures, 'frameworks');
const env = {NEXT_TELEMETRY_DISABLED: '1', NO_UPDATE_NOTIFIER: '1', NPM_CONFIG_UPDATE_NOTIFIER: 'false'};
const onLoopback = '-H 127.0.0.1 -p 0';

/** The copy is beside the frameworks' packages, because Turbopack follows no link out of a project. */
function copyOf(t, name) {
	fs.mkdirSync(path.join(frameworks, 'runs'), {recursive: true});
	const folder = fs.mkdtempSync(path.join(frameworks, 'runs', `${name}-`));
	t.teardown(() => fs.rmSync(folder, {recursive: true, force: true, maxRetries: 5}));
	fs.cpSync(path.join(frameworks, name), folder, {recursive: true});
	return folder;
}

const addresses = new WeakMap();

/** The last address that the server has printed, even if that has scrolled away. */
function addressOn(terminal) {
	addresses.set(terminal, terminal.text.match(/127\.0\.0\.1:[1-9]\d+/gv)?.at(-1) ?? addresses.get(terminal));
	return addresses.get(terminal);
}

async function serve(t, {name, file, more = ''}, mark = 'handler') {
	const cwd = copyOf(t, name);
	const terminal = await screen(t, `-b ${file}:${lineOf(file, mark, cwd)} -- npm run dev ${more}`.trim(), {
		cwd, env, ready: /not started/v, columns: 120, rows: 90,
	});
	await terminal.press('c', () => addressOn(terminal));
	return {cwd, terminal};
}

/** Sends a request, sees the stop that it makes, and lets it finish. Gives the screen at the stop, and the answer. */
async function request(terminal, route) {
	const answer = fetch(`http://${addressOn(terminal)}${route}`).then(async response => response.text());
	answer.catch(() => undefined);
	await terminal.shows(/^ tdbg .* breakpoint 1/v);
	const {text} = terminal;
	await terminal.press('c', /^ tdbg .* running/v);
	return {text, answer: await answer};
}

const servers = {
	'Next with Turbopack': {name: 'next', file: 'app/order/route.ts', more: `-- ${onLoopback}`},
	'Next with webpack': {name: 'next', file: 'app/order/route.ts', more: `-- --webpack ${onLoopback}`},
	Vite: {name: 'vite', file: 'src/order.ts'},
	Nest: {name: 'nest', file: 'src/order.controller.ts', restarts: true},
	webpack: {name: 'webpack', file: 'src/server.js', restarts: true},
	nodemon: {name: 'nodemon', file: 'src/server.js', restarts: true},
};

for (const [title, server] of Object.entries(servers)) {
	test.serial(`${title}: a breakpoint stops in a handler, and in its new text after a save`, async t => {
		const {file, restarts} = server;
		const {cwd, terminal} = await serve(t, server);
		const line = lineOf(file, 'handler', cwd);
		const before = await request(terminal, '/order?count=7');
		t.regex(before.text, new RegExp(String.raw`●▶ +${line} +const total = price\(count\); `, 'v'));
		t.regex(before.text, /count +7/v);
		t.notRegex(before.text, /__webpack|__TURBOPACK|__vite|Cannot|Internal error/v);
		t.is(before.answer, '{"total":42}');

		const address = addressOn(terminal);
		const text = fs.readFileSync(path.join(cwd, file), 'utf8');
		fs.writeFileSync(path.join(cwd, file), `// one\n// two\n${text.replace('price(count)', 'price(count + 1)')}`);
		await terminal.shows(`Moved breakpoint 1 to line ${line + 2}`);
		await terminal.shows(() => !restarts || addressOn(terminal) !== address);

		// A server that stays up gives no sign that it has seen the save, so it may answer from the old text first.
		let after;
		do {
			// eslint-disable-next-line no-await-in-loop -- each request waits for the last
			after = await request(terminal, '/order?count=7');
			const isOld = after.answer === before.answer;
			t.is(after.text.includes('(old text)'), isOld);
			const stoppedLine = isOld ? line : line + 2;
			const addition = isOld ? '' : String.raw` \+ 1`;
			const marked = String.raw`●▶ +${stoppedLine} +const total = price\(count${addition}\)`;
			t.regex(after.text, new RegExp(marked, 'v'));
		} while (after.answer === before.answer);

		t.is(after.answer, '{"total":48}');
	});
}

for (const title of ['Next with Turbopack', 'Next with webpack']) {
	test.serial(`${title}: a breakpoint stops in a page of a dynamic route, and a step goes into its import`, async t => {
		const {terminal} = await serve(t, {...servers[title], file: 'app/items/[id]/page.tsx'}, 'page');
		const answer = fetch(`http://${addressOn(terminal)}/items/3`);
		await terminal.shows(/^ tdbg +app\/items\/\[id\]\/page.tsx:5 +Page/v);
		t.regex(terminal.text, /id +'3'/v);
		await terminal.press('s', /^ tdbg +lib\/price.ts:2 +price/v);
		// React calls stand-ins for the page's frames, which have the page's map. They must make no stop.
		await terminal.press(':break page.tsx:6;; continue\r', /^ tdbg .*page.tsx:6 +Page/v);
		terminal.type('continue\r');
		const page = await answer;
		t.regex(await page.text(), /<p>18<\/p>/v);
	});
}

test.serial('Vite: a breakpoint stops in a middleware of the config file', async t => {
	const {terminal} = await serve(t, {name: 'vite', file: 'vite.config.ts'}, 'middleware');
	const {text} = await request(terminal, '/order?count=7');
	t.regex(text, /●▶ +9 +const \{order\} = await server.ssrLoadModule/v);
});
