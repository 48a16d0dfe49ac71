// The code around console input. It brings the console's names into scope by `with`, so the input's own text is not changed.
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {bridgeName as bridge, consoleUrl, type RunOptions} from '../../agent/protocol.js';
import type {Snippet, StandIns} from '../../sources/snippet.js';

export type Surroundings = {
	/** The file that `require` and `import` resolve from. */
	file: string;
	/** The place of the workspace among the helper's held values. */
	workspace?: number;
	/** Console variables that the frame's own variables hide. */
	variables: ReadonlySet<string>;
	/** Those that hide the frame's instead. */
	shadows: ReadonlySet<string>;
	/** Names that any of the program's hides, a global too. */
	given: ReadonlySet<string>;
	/** The names that functions which were declared in this frame use, under a number for the frame. */
	captured?: {frame: number; names: string[]};
};

const quoted = JSON.stringify;
const probes = (names: string[]): string => `{${names.map(name => `[${quoted(name)}]: () => ${name}`).join(', ')}}`;

export function standInsFor({file, workspace}: Surroundings, isStopped: boolean): StandIns {
	return {
		await: isStopped ? `${bridge}.settled` : undefined,
		import: `${bridge}.${isStopped ? 'importNow' : 'importFrom'}(${quoted(file)}, `,
		exported: `${bridge}.exported`,
		meta: quoted({url: pathToFileURL(file).href, filename: file, dirname: path.dirname(file)}),
		this: workspace === undefined ? undefined : `${bridge}.pinned[${workspace}]`,
	};
}

const isLent = (name: string, {variables, given}: Surroundings): boolean => variables.has(name) || given.has(name) || name === 'require';

/** The `with` heads for code that has these names. */
function scopesFor(used: string[], {file, workspace, variables, shadows, given}: Surroundings, isPure: boolean): string {
	const lendsRequire = !isPure && used.includes('require') && !variables.has('require');
	const hidden = used.flatMap(name => {
		if (variables.has(name)) {
			return shadows.has(name) ? [] : [`[${quoted(name)}]: ${bridge}.isLocal(() => ${name}, ${quoted(name)}, globalThis)`];
		}

		return given.has(name) || (lendsRequire && name === 'require') ? [`${name}: ${bridge}.exists(() => ${name})`] : [];
	});
	const held = workspace === undefined ? undefined : `${bridge}.pinned[${workspace}]`;
	const view = `${bridge}.view({${['__proto__: null', ...hidden].join(', ')}}${lendsRequire ? `, ${bridge}.requireFrom(${quoted(file)})` : ''})`;
	return `${held ? `with (${held}) ` : ''}with (${view}) `;
}

/**
An expression's value in an array of one, with no function or `with` around it: only there does V8 lend it the private
names of any class. Each name that may be the console's is looked up by itself.
*/
export function wrapBare(snippet: Snippet, surroundings: Surroundings, {isPure, number}: {isPure: boolean; number?: number}): string {
	const code = snippet.withReads(name => isLent(name, surroundings) || surroundings.workspace !== undefined
		? `(() => { ${scopesFor([name], surroundings, isPure)}return ${name}; })()`
		: undefined);
	return number === undefined ? `[${code}]` : `${bridge}.remember(${number}, [${code}])`;
}

/** An expression that only reads, as one that gives its value in an array of one. */
export function wrapPure(snippet: Snippet, surroundings: Surroundings): string {
	const isPlain = surroundings.workspace === undefined && !snippet.used.some(name => isLent(name, surroundings));
	return isPlain || snippet.hasPrivateNames ? wrapBare(snippet, surroundings, {isPure: true}) : `[(() => { ${scopesFor(snippet.used, surroundings, true)}return ${snippet.code}; })()]`;
}

function accessorsFor(names: string[], live?: Snippet['live']): string {
	return `({${names.map(name => `[${quoted(name)}]: [() => ${live?.get(name) ?? name}, tdbg$value => { ${name} = tdbg$value; }]`).join(', ')}})`;
}

/** The body of a function that runs the input. What it declares stays in that function, and is handed to the helper. */
function bodyOf({form, code, declared, vars, live}: Snippet, name: string | undefined): string {
	const evaluated = (text: string): string => `eval(${quoted(`${text}\n//# sourceURL=${name ?? consoleUrl}`)})`;
	// A function's declaration leaves the value of the last statement alone, and is hoisted out of an `eval` unless that is strict.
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

	return `${seeds}try { return [${evaluated(`${/^\s*["']/v.test(code) ? ';' : ''}${code}${trailer}`)}]; } finally { tdbg$turn.declared = typeof tdbg$declared === 'function' && tdbg$declared; }`;
}

/**
Code that gives the input's value in an array of one, or what it threw in an array of two. With `start`, it gives a promise
of that. With a `name`, the input becomes a script that can have breakpoints.
*/
export function wrapInput(snippet: Snippet, surroundings: Surroundings, {method, name, options}: {method: 'run' | 'start'; name?: string; options: RunOptions}): string {
	const {workspace, captured} = surroundings;
	// Each evaluation has its own copy of a frame's variables, and a function from an earlier one must use the present copy.
	const frame = captured?.names.length ? `with (${bridge}.frame(${captured.frame}, ${accessorsFor(captured.names)}, globalThis)) ` : '';
	// Names are slow to look up through a `with`. A function needs one for any name that a later input may declare.
	const isPlain = workspace === undefined && snippet.free.every(word => word in globalThis) && !snippet.used.some(word => isLent(word, surroundings));
	const scopes = frame + (isPlain ? '' : scopesFor(snippet.used, surroundings, false));
	const task = `tdbg$turn => { tdbg$turn.assigned = ${probes(snippet.assigned)}; ${scopes}return (() => { ${bodyOf(snippet, name)} })(); }`;
	return `${bridge}.${method}(${quoted(options)}, ${task})\n//# sourceURL=${consoleUrl}`;
}

/** An expression for the names whose assignment did not hold. */
export function lostAssignments({assigned}: Snippet): string {
	return `${bridge}.lost(${probes(assigned)})`;
}
