// The large programs of bench/scale.js, each at a given fraction of its full size.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import {buildSync, transformSync} from 'esbuild';

const times = (count, make) => Array.from({length: count}, (_, index) => make(index));

/** A program that prints how long `body` took, and the time since Node started. */
const timed = body => `const start = performance.now();
${body}
console.log('took', performance.now() - start, process.uptime() * 1000);
`;

export const computing = {
	'main.js': timed(`function fibonacci(n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }
const words = new Map();
for (let turn = 0; turn < 3e6; turn++) words.set('w' + turn % 5000, {turn, small: fibonacci(turn % 9)});
fibonacci(38);
function rare() {
	return 1;
}
if (words.size === 0) rare();`),
};

export const hugeValues = scale => ({
	'main.js': `function hold() {
	const text = 'x'.repeat(${50e6 * scale});
	const bytes = Buffer.alloc(${200e6 * scale}, 1);
	const numbers = Array.from({length: ${5e6 * scale}}, (_, index) => index);
	const wide = Object.fromEntries(numbers.slice(0, ${5e5 * scale}).map(index => ['key' + index, index]));
	require('node:fs').writeFileSync('reached', String(performance.timeOrigin + performance.now()));
	debugger;
${'\ttext.length;\n'.repeat(30)}}
hold();
`,
});

const smallFunction = index => `function f${index}(a) {\n\tconst b = a + ${index};\n\treturn b * 2;\n}\n`;
const functions = count => times(count, smallFunction).join('');
const calls = times(40, index => `total += f${index}(total) % 7;\n`).join('');

export const longFile = scale => ({'main.js': `let total = 0;\n${calls}${functions(25_000 * scale)}`});

export function bundle(scale) {
	const longLine = functions(100_000 * scale).replaceAll(/[\n\t]/gv, '');
	return {'main.js': `let total = 0;\n${calls}${longLine}\n`};
}

export const smallFile = longFile(0.002);

/** A thousand files of a hundred lines, minified into one with a source map. */
export function mappedBundle(scale) {
	const names = times(25, index => `f${index}`);
	const partText = `${functions(25)}export const all = [${names}];\nglobalThis.kept = all;\n`;
	const parts = times(1000 * scale, part => [`part${part}.js`, partText]);
	const entry = `import './first.js';\n${times(parts.length, part => `import './part${part}.js';\n`).join('')}`;
	const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'tdbg-bench-'));
	for (const [name, text] of [...parts, ['entry.js', entry], ['first.js', smallFile['main.js']]]) {
		fs.writeFileSync(path.join(folder, name), text);
	}

	const {outputFiles} = buildSync({
		absWorkingDir: folder,
		entryPoints: ['entry.js'],
		outfile: 'main.js',
		bundle: true,
		minify: true,
		sourcemap: true,
		write: false,
	});
	fs.rmSync(folder, {recursive: true});
	return Object.fromEntries(outputFiles.toReversed().map(file => [path.basename(file.path), file.text]));
}

/** A tree of modules, ten to a parent. */
export function modules(scale, isModule) {
	const count = 2000 * scale;
	const extension = isModule ? 'mjs' : 'js';
	const load = index => isModule ? `import './m${index}.mjs';\n` : `require('./m${index}.js');\n`;
	const body = functions(20);
	return Object.fromEntries(times(count, index => {
		const children = times(10, child => (10 * index) + child + 1).filter(child => child < count);
		const text = children.map(child => load(child)).join('') + body;
		return index === 0 ? [`main.${extension}`, text + timed('')] : [`m${index}.${extension}`, text];
	}));
}

/** The same tree as a compiler leaves it: each module has a source map and an original. */
export function compiledModules(scale, isModule) {
	return Object.fromEntries(Object.entries(modules(scale, isModule)).flatMap(([name, text]) => {
		const sourcefile = name.replace(/\.m?js$/v, '.ts');
		const {code, map} = transformSync(text, {sourcefile, sourcemap: 'external'});
		return [[name, `${code}//# sourceMappingURL=${name}.map\n`], [`${name}.map`, map], [sourcefile, text]];
	}));
}

export const endless = {
	'main.js': `const seen = [];
for (let turn = 0; ; turn++) {
	const item = {turn, name: "n" + turn};
	seen[turn % 10] = item;
}
`,
};

export const flood = scale => ({
	'main.js': `for (let line = 0; line < ${1e6 * scale}; line++) console.log('line', line, 'of a long and chatty log');
debugger;
`,
});
