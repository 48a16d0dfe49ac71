// An esbuild plugin that swaps out the parts of tdbg's dependencies that are slow to load or to run.
import {isBuiltin} from 'node:module';
import process from 'node:process';

const fromInk = /[\/\\]ink[\/\\]build$/v;
const inkPart = name => `export {default} from './source/ui/stand-ins/${name}.ts';`;

/** For each import: the folder that it must be made from, and the code that takes its place. */
const standIns = new Map([
	// Two languages, not 191.
	['highlight.js', [/./v, `
		const core = require('highlight.js/lib/core');
		core.registerLanguage('javascript', require('highlight.js/lib/languages/javascript'));
		core.registerLanguage('typescript', require('highlight.js/lib/languages/typescript'));
		module.exports = core;`]],
	// The highlighter reads back its own spans with a whole HTML parser, a fifth of the bundle.
	['parse5', [/cli-highlight/v, 'export {parseFragment} from "./source/ui/stand-ins/fragment.ts";']],
	['parse5-htmlparser2-tree-adapter', [/cli-highlight/v, 'export default {};']],
	['./devtools.js', [fromInk, '']],
	['./output.js', [fromInk, inkPart('output')]],
	['./measure-text.js', [fromInk, inkPart('measure-text')]],
	['./wrap-text.js', [fromInk, inkPart('wrap-text')]],
	['widest-line', [fromInk, 'import measure from "./source/ui/stand-ins/measure-text.ts"; export default text => measure(text).width;']],
	// Panes give Ink no control sequences but colours, and tdbg has no screen-reader mode to wrap for.
	['./sanitize-ansi.js', [fromInk, 'export default text => text;']],
	['wrap-ansi', [fromInk, 'export default text => text;']],
]);

/** As CommonJS, all of it would be copied for each file that imports it. */
function builtInModule(name) {
	// An `import * as` reads every key, and from Node 24 on fs.F_OK and its like warn when they are read.
	const keys = Object.keys(process.getBuiltinModule(name)).filter(key => /^[a-z]\w*$/iv.test(key) && !key.endsWith('_OK'));
	return `const whole = /* @__PURE__ */ require('${name}'), part = key => whole[key];
		export default whole;
		${keys.map(key => `const $${key} = /* @__PURE__ */ part('${key}'); export {$${key} as ${key}};`).join('\n')}`;
}

export function standInsPlugin(root) {
	return {
		name: 'stand-ins',
		setup(builder) {
			const used = new Set();
			// eslint-disable-next-line require-unicode-regexp -- esbuild reads these in Go, which has no such flag
			const filter = /./;
			builder.onResolve({filter}, ({path, resolveDir}) => standIns.get(path)?.[0].test(resolveDir) ? {path, namespace: 'stand-in'} : undefined);
			// The bundle runs as a function, where there can be no import statement.
			builder.onResolve({filter}, ({path, kind}) => isBuiltin(path) && kind !== 'require-call' ? {path, namespace: 'built-in'} : undefined);
			builder.onLoad({filter, namespace: 'built-in'}, ({path}) => ({contents: builtInModule(path)}));
			builder.onLoad({filter, namespace: 'stand-in'}, ({path}) => {
				used.add(path);
				return {contents: standIns.get(path)[1], resolveDir: root};
			});
			builder.onEnd(() => ({
				errors: [...standIns.keys()].filter(path => !used.has(path)).map(path => ({text: `Nothing imports ${path} any more. Update scripts/stand-ins.js.`})),
			}));
		},
	};
}
