// The code that goes around console input. It brings the console's names into scope by `with`, so the input's own text
// is not changed. What it calls on the bridge is in agent/helper/bridge.ts.
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {bridgeName as bridge, consoleUrl, type RunOptions} from '../../agent/protocol.js';
import type {Snippet, StandIns} from '../../sources/snippet.js';

/** What an input can reach, besides the program's own variables. */
export type Surroundings = {
	/** The file that `require` and `import` resolve from. */
	file: string;
	/** The index of the workspace among the helper's pinned values. */
	workspace?: number;
	/** The console's variables. One of the frame's own hides one of these. */
	variables: ReadonlySet<string>;
	/** Those of them that were declared in this frame, and so hide the frame's instead. */
	shadows: ReadonlySet<string>;
	/** Names that the console provides, such as `_`. Any name of the program's hides one, a global too. */
	given: ReadonlySet<string>;
	/** The names that functions which were declared in this frame use, under a number for the frame. */
	captured?: {frame: number; names: string[]};
};

const quoted = JSON.stringify;

/** Code for an object that has, for each name, a function that reads it. */
function readersFor(names: string[]): string {
	return `{${names.map(name => `[${quoted(name)}]: () => ${name}`).join(', ')}}`;
}

/** Code for an object that has, for each name, a function that reads it and one that writes it. */
function accessorsFor(names: string[], live?: Snippet['live']): string {
	const pairOf = (name: string): string =>
		`[() => ${live?.get(name) ?? name}, tdbg$value => { ${name} = tdbg$value; }]`;
	return `({${names.map(name => `[${quoted(name)}]: ${pairOf(name)}`).join(', ')}})`;
}

/** Code to put in place of the syntax that an evaluation cannot have. */
export function standInsFor({file, workspace}: Surroundings, cannotWait: boolean): StandIns {
	return {
		await: cannotWait ? `${bridge}.settled` : undefined,
		import: `${bridge}.${cannotWait ? 'importNow' : 'importFrom'}(${quoted(file)}, `,
		exported: `${bridge}.exported`,
		meta: quoted({url: pathToFileURL(file).href, filename: file, dirname: path.dirname(file)}),
		this: workspace === undefined ? undefined : `${bridge}.pinned[${workspace}]`,
	};
}

function mayBeConsoles(name: string, {variables, given}: Surroundings): boolean {
	return variables.has(name) || given.has(name) || name === 'require';
}

function needsConsole({used}: Snippet, surroundings: Surroundings): boolean {
	return surroundings.workspace !== undefined || used.some(name => mayBeConsoles(name, surroundings));
}

/** The `with` heads for code that uses these names. */
function withHeadsFor(used: string[], surroundings: Surroundings, isPure: boolean): string {
	const {file, workspace, variables, shadows, given} = surroundings;
	const lendsRequire = !isPure && used.includes('require') && !variables.has('require');
	// For each name that the program may have too, a test for whether it does. The program's then wins.
	const tests = ['__proto__: null'];
	for (const name of used) {
		if (variables.has(name) && !shadows.has(name)) {
			tests.push(`[${quoted(name)}]: ${bridge}.isLocal(() => ${name}, ${quoted(name)}, globalThis)`);
		} else if (!variables.has(name) && (given.has(name) || (lendsRequire && name === 'require'))) {
			tests.push(`${name}: ${bridge}.exists(() => ${name})`);
		}
	}

	const workspaceHead = workspace === undefined ? '' : `with (${bridge}.pinned[${workspace}]) `;
	const lentRequire = lendsRequire ? `, ${bridge}.requireFrom(${quoted(file)})` : '';
	return `${workspaceHead}with (${bridge}.view({${tests.join(', ')}}${lentRequire})) `;
}

/**
An expression's value in an array of one, with no function or `with` around it: only there does V8 lend it the private
names of any class. Each name that may be the console's is looked up by itself. With a `number`, the value becomes `_`.
*/
export function wrapBare(
	snippet: Snippet,
	surroundings: Surroundings,
	{isPure, number}: {isPure: boolean; number?: number},
): string {
	const code = snippet.withReads(name => mayBeConsoles(name, surroundings) || surroundings.workspace !== undefined
		? `(() => { ${withHeadsFor([name], surroundings, isPure)}return ${name}; })()`
		: undefined);
	return number === undefined ? `[${code}]` : `${bridge}.remember(${number}, [${code}])`;
}

/** An expression that only reads, as one that gives its value in an array of one. */
export function wrapPure(snippet: Snippet, surroundings: Surroundings): string {
	if (snippet.hasPrivateNames || !needsConsole(snippet, surroundings)) {
		return wrapBare(snippet, surroundings, {isPure: true});
	}

	return `[(() => { ${withHeadsFor(snippet.used, surroundings, true)}return ${snippet.code}; })()]`;
}

/**
The body of a function that runs the input. What the input declares stays in that function. The helper gets at it
through the accessors that `tdbg$declared` gives.
*/
function bodyOf({form, code, declared, vars, live}: Snippet, name: string | undefined): string {
	const evaluated = (text: string): string => `eval(${quoted(`${text}\n//# sourceURL=${name ?? consoleUrl}`)})`;
	// A function's declaration leaves the value of the last statement alone, and is hoisted out of a sloppy `eval`.
	const trailer = `\n;function tdbg$declared() { return ${accessorsFor(declared, live)}; }`;
	// To declare a `var` again does not empty it.
	const seeds = vars.map(word => `var ${word} = ${bridge}.view({})[${quoted(word)}]; `).join('');
	if (form === 'async') {
		const call = `(async () => { tdbg$turn.declared = tdbg$declared; ${seeds}${code}${trailer} })()`;
		return `return ${name ? evaluated(call) : call};`;
	}

	if (declared.length === 0) {
		return `return [${form === 'expression' && !name ? code : evaluated(code)}];`;
	}

	// A string at the start could be "use strict", and then the trailer would not be hoisted.
	const sloppy = /^\s*["']/v.test(code) ? `;${code}` : code;
	const handOver = 'tdbg$turn.declared = typeof tdbg$declared === \'function\' && tdbg$declared;';
	return `${seeds}try { return [${evaluated(sloppy + trailer)}]; } finally { ${handOver} }`;
}

/**
Code that gives the input's value in an array of one, or what it threw in an array of two. With `start`, it gives a
promise of that. With a `name`, the input becomes a script that can have breakpoints.
*/
export function wrapInput(
	snippet: Snippet,
	surroundings: Surroundings,
	{method, name, options}: {method: 'run' | 'start'; name?: string; options: RunOptions},
): string {
	const {captured} = surroundings;
	let heads = '';
	// Each evaluation has its own copy of a frame's variables. A function from an earlier one must use the new copy.
	if (captured?.names.length) {
		heads += `with (${bridge}.frame(${captured.frame}, ${accessorsFor(captured.names)}, globalThis)) `;
	}

	// Names are slow to look up through a `with`. But a function needs one for any name that a later input may declare.
	if (needsConsole(snippet, surroundings) || !snippet.free.every(word => word in globalThis)) {
		heads += withHeadsFor(snippet.used, surroundings, false);
	}

	const noteAssigned = `tdbg$turn.assigned = ${readersFor(snippet.assigned)};`;
	const task = `tdbg$turn => { ${noteAssigned} ${heads}return (() => { ${bodyOf(snippet, name)} })(); }`;
	return `${bridge}.${method}(${quoted(options)}, ${task})\n//# sourceURL=${consoleUrl}`;
}

/** An expression for the names whose assignment V8 has dropped. */
export function lostAssignments({assigned}: Snippet): string {
	return `${bridge}.lost(${readersFor(assigned)})`;
}
