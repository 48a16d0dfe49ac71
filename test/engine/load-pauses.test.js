import {Buffer} from 'node:buffer';
import test from 'ava';
import {debug, project} from '../helpers/tdbg.js';

/** A map from one line of code to the second line of `source`. The source's name is escaped, as in a URL. */
const mapTo = source => `{"version":3,"sources":["${encodeURI(source)}"],"names":[],"mappings":"AACA"}`;
const original = '// Two lines\nglobalThis.hasRun = true;\n';
const compiled = reference => `globalThis.hasRun = true;\n//# sourceMappingURL=${reference}\n`;

const read = 'const file = __dirname + "/out.js", code = require("fs").readFileSync(file, "utf8");';
const loaders = {
	require: 'require("./out.js");',
	import: 'import("./out.mjs");',
	'vm.compileFunction': `${read} require("vm").compileFunction(code, [], {filename: file})();`,
	'vm.Script': `${read} new (require("vm").Script)(code, {filename: file}).runInThisContext();`,
};
const name = 'un café.ts';
const references = {
	'in a file': 'out.map',
	'in base64': `data:application/json;base64,${Buffer.from(mapTo(name)).toString('base64')}`,
	'in a plain data URL': `data:application/json,${encodeURIComponent(mapTo(name))}`,
};

for (const [loader, load] of Object.entries(loaders)) {
	for (const [form, reference] of Object.entries(references)) {
		test.serial(`the first breakpoint, set at a stop, catches the start of a script that ${loader} loads with its map ${form}`, async t => {
			const cwd = project(t, {
				'app.js': `debugger;\n${load}\n`,
				[name]: original,
				'out.js': compiled(reference),
				'out.mjs': compiled(reference),
				'out.map': mapTo(name),
			});
			const commands = `where;; break "${name}":2;; continue;; p globalThis.hasRun`;
			const {stops, values} = await debug(t, '--no-stop app.js', commands, {cwd});
			t.deepEqual([stops.at(-1), values], [`${name}:2 (breakpoint 1)`, ['undefined']]);
		});
	}
}

const parts = Array.from({length: 20}, (_, index) => `part${index}`);
const partFiles = extension => Object.fromEntries(parts.flatMap(part => [
	[`${part}.ts`, original], [`${part}.${extension}`, compiled(`${part}.map`)], [`${part}.map`, mapTo(`${part}.ts`)],
]));
/** A program that runs the code `load`, and counts V8's pauses meanwhile with an inspector session of its own. */
const countingPauses = load => `const session = new (require('inspector').Session)();
let pauses = 0;
session.connect();
session.on('Debugger.paused', () => pauses++).post('Debugger.enable');
(async () => {
${load}
console.log('pauses', pauses);
})();
`;

test.serial('of many compiled modules, only the one with a breakpoint makes the program pause', async t => {
	const cwd = project(t, {
		'app.js': countingPauses(parts.map(part => `require('./${part}.js');`).join('\n')),
		...partFiles('js'),
	});
	const [without, withOne] = await Promise.all([
		debug(t, '--no-stop app.js', 'continue', {cwd}),
		debug(t, '--no-stop -b part7.ts:2 app.js', 'continue', {cwd}),
	]);
	// Of the two pauses, one is the load pause that binds the breakpoint, and the other is its stop.
	t.deepEqual(without.starting('pauses '), ['0']);
	t.deepEqual(withOne.starting('pauses '), ['2']);
	t.deepEqual(withOne.stops, ['part7.ts:2 (breakpoint 1)']);
});

test.serial('a graph of compiled ES modules makes one load pause, and so does the next', async t => {
	const importing = names => names.map(part => `import './${part}.mjs';\n`).join('');
	const cwd = project(t, {
		'app.js': countingPauses('await import("./first.mjs");\nawait import("./second.mjs");'),
		'first.mjs': importing(parts.slice(0, 10)),
		'second.mjs': importing(parts.slice(10)),
		...partFiles('mjs'),
	});
	const commands = 'where;; break part7.ts:2;; continue;; continue;; continue;; continue';
	const tdbg = await debug(t, '--no-stop -b part0.ts:2 -b part10.ts:2 -b part19.ts:2 app.js', commands, {cwd});
	t.deepEqual(tdbg.path, ['part0.ts:2', 'part7.ts:2', 'part10.ts:2', 'part19.ts:2']);
	t.deepEqual(tdbg.starting('pauses '), ['6']);
});

test.serial('at a stop, the originals of all loaded scripts are known, though none made a load pause', async t => {
	const map = JSON.stringify({...JSON.parse(mapTo('gone.ts')), sourcesContent: [original]});
	const cwd = project(t, {
		'app.mjs': 'import "./out.mjs";\ndebugger;\n',
		'out.mjs': compiled('out.map'),
		'out.map': map,
	});
	const {errors, stdout} = await debug(t, '--no-stop app.mjs', 'where;; list gone.ts:1', {cwd});
	t.deepEqual(errors, []);
	t.regex(stdout, /1 \| \/\/ Two lines/v);
});
