// The ways in which tests compile a program. Each is given a folder, and the names of the files in it.
import fs from 'node:fs';
import {createRequire} from 'node:module';
import path from 'node:path';
import {promisify} from 'node:util';
import {fixtures, project} from './tdbg.js';

const tools = path.join(fixtures, 'tools');
const tool = createRequire(path.join(tools, 'package.json'));

/** A way that compiles each file by itself into `out`. `compile` gives the code, and the map as an object. */
function fileByFile(compile, type = 'commonjs') {
	return {
		type,
		async build(cwd, files) {
			fs.mkdirSync(path.join(cwd, 'out'));
			await Promise.all(files.map(async file => {
				const {code, map} = await compile(fs.readFileSync(path.join(cwd, file), 'utf8'), file);
				const name = file.replace(/\.ts$/v, '.js');
				const bare = code.replace(/^\/\/# sourceMappingURL=.*/mv, '').trimEnd();
				fs.writeFileSync(path.join(cwd, 'out', name), `${bare}\n//# sourceMappingURL=${name}.map\n`);
				const mapText = JSON.stringify({...map, sources: [`../${file}`]});
				fs.writeFileSync(path.join(cwd, 'out', `${name}.map`), mapText);
			}));
			return 'out/main.js';
		},
	};
}

export const tsc = (target, options) => fileByFile((text, fileName) => {
	const compilerOptions = {
		target, module: 'commonjs', sourceMap: true, downlevelIteration: true, esModuleInterop: true, ...options,
	};
	const {outputText, sourceMapText} = tool('typescript').transpileModule(text, {fileName, compilerOptions});
	return {code: outputText, map: JSON.parse(sourceMapText)};
});

export const esbuild = (target, options) => fileByFile(async (text, sourcefile) => {
	const {code, map} = await tool('esbuild').transform(text, {
		target, sourcefile, loader: 'ts', format: 'cjs', sourcemap: true, ...options,
	});
	return {code, map: JSON.parse(map)};
});

export const swc = (target, options) => fileByFile(async (text, filename) => {
	const {code, map} = await tool('@swc/core').transform(text, {
		filename,
		swcrc: false,
		sourceMaps: true,
		module: {type: 'commonjs'},
		jsc: {target, parser: {syntax: 'typescript'}, ...options},
	});
	return {code, map: JSON.parse(map)};
});

export const babel = targets =>
	fileByFile(async (text, filename) =>
		tool('@babel/core').transformAsync(text, {
			filename,
			cwd: tools,
			configFile: false,
			babelrc: false,
			sourceMaps: true,
			presets: [['@babel/env', {targets, modules: 'commonjs'}], '@babel/typescript'],
		}));

export const esbuildBundle = options => ({
	type: 'commonjs',
	async build(cwd) {
		await tool('esbuild').build({
			absWorkingDir: cwd,
			entryPoints: ['main.ts'],
			bundle: true,
			platform: 'node',
			sourcemap: true,
			outfile: 'out/main.js',
			...options,
		});
		return 'out/main.js';
	},
});

export const webpack = devtool => ({
	isPlain: true,
	async build(cwd) {
		const stats = await promisify(tool('webpack'))({
			context: cwd,
			entry: './main.js',
			mode: 'development',
			target: 'node',
			devtool,
			output: {path: path.join(cwd, 'out')},
		});
		if (stats.hasErrors()) {
			throw new Error(stats.toString());
		}

		return 'out/main.js';
	},
});

const tsx = type => ({
	type,
	async build(cwd) {
		fs.symlinkSync(path.join(tools, 'node_modules'), path.join(cwd, 'node_modules'));
		return 'main.ts';
	},
});

/** A test runner that compiles the program itself, as it imports it into a test. */
const runner = (command, files) => ({
	async build(cwd) {
		fs.symlinkSync(path.join(tools, 'node_modules'), path.join(cwd, 'node_modules'));
		for (const [name, text] of Object.entries(files)) {
			fs.writeFileSync(path.join(cwd, name), text);
		}

		return ['--', ...`node_modules/.bin/${command}`.split(' ')];
	},
});

export const vitest = runner('vitest run --globals --no-cache', {
	'main.test.ts': 'import "./main.ts";\ntest("ran", () => {});\n',
});

export const jest = runner('jest --no-cache', {
	'main.test.js': 'require("./main.ts");\ntest("ran", () => {});\n',
	'jest.config.json': JSON.stringify({moduleNameMapper: {'^(\\./\\w+)\\.js$': '$1'}}),
	'.babelrc': JSON.stringify({presets: [['@babel/env', {targets: {node: '20'}}], '@babel/typescript']}),
});

export const plain = {isPlain: true, type: 'module', build: async () => 'main.js'};

/** Each compiler at a modern target, and at the oldest that it has. */
export const compilers = {
	tsx: tsx('commonjs'),
	'tsx on ES modules': tsx('module'),
	'tsc for ES2022': tsc('es2022'),
	'tsc for ES5': tsc('es5'),
	'esbuild for ES2022': esbuildBundle({target: 'es2022'}),
	'esbuild for ES2015': esbuild('es2015'),
	'swc for ES2022': swc('es2022'),
	'swc for ES5': swc('es5'),
	'Babel for Node 20': babel({node: '20'}),
	'Babel for ES5': babel({ie: '11'}),
};

/**
Types are written as comments, which become code: `size /*: number*\/`, and `/*:: type Size = number *\/` for whole
statements.
*/
const withTypes = text => text.replaceAll(/\/\*:: (.*?) ?\*\//gv, '$1').replaceAll(/ ?\/\*(: .*?)\*\//gv, '$1');

/**
Makes a project of `texts`, which are ES modules by their names, among them `main.js`. Unless the way `isPlain`, they
become TypeScript.
Gives its folder, its source files, and what to run: a file, or the words of a command.
*/
export async function compiled(t, texts, way) {
	const sources = Object.entries(texts).map(([name, text]) =>
		way.isPlain ? [name, text] : [name.replace(/\.js$/v, '.ts'), withTypes(text)]);
	const cwd = project(t, {
		...Object.fromEntries(sources),
		'package.json': JSON.stringify({name: 'program', type: way.type}),
	});
	const files = sources.map(([name]) => name);
	return {cwd, files, main: await way.build(cwd, files)};
}
