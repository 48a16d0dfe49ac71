// The large programs of bench/scale.js, each at a given fraction of its full size.
const times = (count, make) => Array.from({length: count}, (_, index) => make(index));
const timed = body => `const start = performance.now();\n${body}\nconsole.log('took', performance.now() - start, process.uptime() * 1000);\n`;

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

const functions = count => times(count, index => `function f${index}(a) {\n\tconst b = a + ${index};\n\treturn b * 2;\n}\n`).join('');
const calls = times(40, index => `total += f${index}(total) % 7;\n`).join('');

export const longFile = scale => ({'main.js': `let total = 0;\n${calls}${functions(25_000 * scale)}`});

export const bundle = scale => ({'main.js': `let total = 0;\n${calls}${functions(100_000 * scale).replaceAll(/[\n\t]/gv, '')}\n`});

export const smallFile = longFile(0.002);

/** A tree of modules, ten to a parent. */
export function modules(scale, isModule) {
	const [count, extension] = [2000 * scale, isModule ? 'mjs' : 'js'];
	const load = index => isModule ? `import './m${index}.mjs';\n` : `require('./m${index}.js');\n`;
	const body = functions(20);
	return Object.fromEntries(times(count, index => [
		index === 0 ? `main.${extension}` : `m${index}.${extension}`,
		times(10, child => (10 * index) + child + 1).filter(child => child < count).map(child => load(child)).join('') + body + (index === 0 ? timed('') : ''),
	]));
}

export const endless = {'main.js': 'const seen = [];\nfor (let turn = 0; ; turn++) {\n\tconst item = {turn, name: "n" + turn};\n\tseen[turn % 10] = item;\n}\n'};

export const flood = scale => ({
	'main.js': `for (let line = 0; line < ${1e6 * scale}; line++) console.log('line', line, 'of a long and chatty log');\ndebugger;\n`,
});
