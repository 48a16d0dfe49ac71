// Watchers that run a file again after a save, and Yarn's layout.
import {execFile} from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {promisify} from 'node:util';
import test from 'ava';
import {environment} from '../helpers/process.js';
import {
	debug, fixtures, project, start,
} from '../helpers/tdbg.js';

const price = (factor, exporting) => `${exporting} function price(count) {
	const total = count * ${factor};
	return total;
}
`;
const typed = {
	file: 'price.ts',
	exporting: 'export',
	files: {
		'tsconfig.json': '{"compilerOptions": {"module": "commonjs", "target": "es2022"}}',
		'app.ts': 'import {price} from "./price";\nconsole.log("gave", price(1));\nsetInterval(() => {}, 1000);\n',
	},
	done: /gave/v,
};
const watchers = {
	'tsx watch': {...typed, command: 'tsx watch app.ts'},
	'ts-node-dev': {...typed, command: 'ts-node-dev --transpile-only --respawn app.ts'},
	'jest --watchAll': {
		command: 'jest --watchAll --testTimeout 3600000',
		file: 'price.js',
		exporting: 'exports.price =',
		files: {'price.test.js': 'test("price", () => { require("./price.js").price(1); });\n'},
		done: /Ran all test suites/v,
	},
	'vitest --watch': {
		command: 'vitest --watch --testTimeout 0',
		file: 'price.ts',
		exporting: 'export',
		files: {
			'price.test.ts': `import {test} from "vitest";
import {price} from "./price";
test("price", () => { price(1); });
`,
		},
		done: /Waiting for file changes/v,
	},
};

for (const [name, {command, file, exporting, files, done}] of Object.entries(watchers)) {
	test.serial(`under ${name}, each run stops at the moved line of its own text`, async t => {
		const cwd = project(t, {'package.json': '{}', ...files, [file]: price(6, exporting)});
		fs.symlinkSync(path.join(fixtures, 'tools/node_modules'), path.join(cwd, 'node_modules'));
		const tdbg = start(t, `-b ${file}:3 -- node_modules/.bin/${command}`, {cwd, env: {NO_COLOR: '1'}});
		const ran = async () => tdbg.says(done, name.startsWith('jest') ? 'stderr' : 'stdout');
		await tdbg.send('continue', /Stopped at/v);
		for (const factor of [7, 8]) {
			/* eslint-disable no-await-in-loop -- each save follows a run */
			await tdbg.send('total;; continue');
			await ran();
			fs.writeFileSync(path.join(cwd, file), '// One more\n'.repeat(factor - 6) + price(factor, exporting));
			await tdbg.says(/Stopped at/v);
			/* eslint-enable no-await-in-loop */
		}

		await tdbg.send('total', /=> \d+/v);
		t.deepEqual([tdbg.path, tdbg.values], [[3, 4, 5].map(line => `${file}:${line}`), ['6', '7', '8']]);
		t.deepEqual(tdbg.starting(' > '), [3, 4, 5].map(line => `${line} | \treturn total;`));
		t.notRegex(tdbg.stdout, /older version/v);
	});
}

test.serial('under Yarn\'s Plug\'n\'Play, a workspace that loads by a virtual path is the file on disk', async t => {
	const manifest = (name, more) => JSON.stringify({name, version: '1.0.0', ...more});
	const workspaces = Object.fromEntries(['price', 'tax', 'unit'].map(name => [name, 'workspace:*']));
	const cwd = project(t, {
		'package.json': manifest('shop', {workspaces: ['packages/*'], dependencies: workspaces}),
		'yarn.lock': '',
		'packages/unit/package.json': manifest('unit'),
		'packages/price/package.json': manifest('price', {peerDependencies: {unit: '*'}}),
		'packages/price/index.js': 'const unit = 6;\nexports.price = count => {\n\treturn count * unit;\n};\n',
		'packages/tax/package.json': manifest('tax', {type: 'module', main: 'index.js', peerDependencies: {unit: '*'}}),
		'packages/tax/index.js': 'const rate = 2;\nexport default rate;\n',
		'app.js': 'console.log(require.resolve("price"));\nrequire("price").price(7);\nimport("tax");\n',
	});
	const yarn = path.join(fixtures, 'frameworks/node_modules/@yarnpkg/cli-dist/bin/yarn.js');
	const env = {
		YARN_ENABLE_TELEMETRY: '0',
		YARN_ENABLE_NETWORK: '0',
		YARN_GLOBAL_FOLDER: path.join(cwd, '.global'),
		YARN_PNP_ENABLE_ESM_LOADER: '1',
	};
	await promisify(execFile)(process.execPath, [yarn, 'install'], {cwd, env: environment(env)});
	const breaks = '-b packages/price/index.js:1 -b packages/price/index.js:3 -b packages/tax/index.js:2';
	const commands = 'continue;; continue;; count;; continue;; rate';
	const tdbg = await debug(t, `${breaks} -- node ${yarn} node app.js`, commands, {cwd, env});
	t.regex(tdbg.stdout, /__virtual__/v);
	t.deepEqual(tdbg.path, ['packages/price/index.js:1', 'packages/price/index.js:3', 'packages/tax/index.js:2']);
	t.deepEqual(tdbg.values, ['7', '2']);
});
