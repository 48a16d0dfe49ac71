// An esbuild plugin that swaps out the parts of tdbg's dependencies that are slow to load or to run.
import {isBuiltin} from 'node:module';
import process from 'node:process';

const fromInk = /[\/\\]ink[\/\\]build$/v;
const inkPart = name => `export {default} from './source/ui/stand-ins/${name}.ts';`;

/** For each import: the folder that it must be made from, and the code that takes its place. */
const standIns = new Map([
	// Only the two languages that tdbg shows, of the library's 191.
	['highlight.js', [/./v, `
		const core = require('highlight.js/lib/core');
		core.registerLanguage('javascript', require('highlight.js/lib/languages/javascript'));
		core.registerLanguage('typescript', require('highlight.js/lib/languages/typescript'));
		module.exports = core;`]],
	// The highlighter reads back its own spans with a whole HTML parser, a fifth of the bundle.
	['parse5', [/cli-highlight/v, 'export {parseFragment} from "./source/ui/stand-ins/fragment.ts";']],
	['parse5-htmlparser2-tree-adapter', [/cli-highlight/v, 'export default {};']],
	// React's developer tools, which tdbg never connects to.
	['./devtools.js', [fromInk, '']],
	// Faster forms of the parts of Ink that run at every frame.
	['./output.js', [fromInk, inkPart('output')]],
	['./measure-text.js', [fromInk, inkPart('measure-text')]],
	['./wrap-text.js', [fromInk, inkPart('wrap-text')]],
	['widest-line', [fromInk, `
		import measure from './source/ui/stand-ins/measure-text.ts';
		export default text => measure(text).width;`]],
	// Panes give Ink no control sequences but colours, and tdbg has no screen-reader mode to wrap for.
	['./sanitize-ansi.js', [fromInk, 'export default text => text;']],
	['wrap-ansi', [fromInk, 'export default text => text;']],
]);

/**
The text of an ES module that stands for one of Node's. The bundle runs as a function, where there can be no import
statement. esbuild's own way to import a `require`d module would copy all of it for each file that imports it.
*/
function builtInModule(name) {
	// An `import * as` reads every key, and from Node 24 on fs.F_OK and its like warn when they are read.
	const isExported = key => /^[a-z]\w*$/iv.test(key) && !key.endsWith('_OK');
	const keys = Object.keys(process.getBuiltinModule(name)).filter(key => isExported(key));
	return `const whole = /* @__PURE__ */ require('${name}'), part = key => whole[key];
		export default whole;
		${keys.map(key => `const $${key} = /* @__PURE__ */ part('${key}'); export {$${key} as ${key}};`).join('\n')}`;
}

/** Sends an import to one of the plugin's two namespaces, or leaves it to esbuild. */
function resolve({path, resolveDir, kind}) {
	const [importingFolder] = standIns.get(path) ?? [];
	if (importingFolder?.test(resolveDir)) {
		return {path, namespace: 'stand-in'};
	}

	if (isBuiltin(path) && kind !== 'require-call') {
		return {path, namespace: 'built-in'};
	}
}

export function standInsPlugin(root) {
	return {
		name: 'stand-ins',
		setup(builder) {
			const unused = new Set(standIns.keys());
			// eslint-disable-next-line require-unicode-regexp -- esbuild reads these in Go, which has no such flag
			const filter = /./;
			builder.onResolve({filter}, resolve);
			builder.onLoad({filter, namespace: 'built-in'}, ({path}) => ({contents: builtInModule(path)}));
			builder.onLoad({filter, namespace: 'stand-in'}, ({path}) => {
				unused.delete(path);
				const [, contents] = standIns.get(path);
				return {contents, resolveDir: root};
			});
			builder.onEnd(() => {
				const errorFor = path => ({text: `Nothing imports ${path} any more. Update scripts/stand-ins.js.`});
				return {errors: [...unused].map(path => errorFor(path))};
			});
		},
	};
}
