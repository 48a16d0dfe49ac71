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
};

const quoted = JSON.stringify;
const probes = (names: string[]): string => `{${names.map(name => `[${quoted(name)}]: () => ${name}`).join(', ')}}`;

export function standInsFor({file, workspace}: Surroundings, isStopped: boolean): StandIns {
	return {
		await: isStopped ? `${bridge}.settled` : undefined,
		import: `${bridge}.${isStopped ? 'importNow' : 'importFrom'}(${quoted(file)}, `,
		meta: quoted({url: pathToFileURL(file).href, filename: file, dirname: path.dirname(file)}),
		this: workspace === undefined ? undefined : `${bridge}.held[${workspace}]`,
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
	const held = workspace === undefined ? undefined : `${bridge}.held[${workspace}]`;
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

/** The value of an expression that only reads, in an array of one. */
export function wrapPure(snippet: Snippet, surroundings: Surroundings): string {
	const isPlain = surroundings.workspace === undefined && !snippet.used.some(name => isLent(name, surroundings));
	return isPlain || snippet.hasPrivateNames ? wrapBare(snippet, surroundings, {isPure: true}) : `${scopesFor(snippet.used, surroundings, true)}[${snippet.code}]`;
}

/** The body of a function that runs the input. What it declares stays in that function, and is handed to the helper. */
function bodyOf({form, code, declared}: Snippet, name: string | undefined): string {
	const accessors = `({${declared.map(word => `[${quoted(word)}]: [() => ${word}, tdbg$value => { ${word} = tdbg$value; }]`).join(', ')}})`;
	const evaluated = (text: string): string => `eval(${quoted(`${text}\n//# sourceURL=${name ?? consoleUrl}`)})`;
	if (form === 'async') {
		const call = `(async () => { tdbg$turn.declared = () => ${accessors}; ${code} })()`;
		return `return ${name ? evaluated(call) : call};`;
	}

	if (declared.length === 0) {
		return `return [${form === 'expression' && !name ? code : evaluated(code)}];`;
	}

	// A function's declaration leaves the value of the last statement alone, and is hoisted out of the `eval` unless that is strict.
	const text = `${/^\s*["']/v.test(code) ? ';' : ''}${code}\n;function tdbg$declared() { return ${accessors}; }`;
	return `try { return [${evaluated(text)}]; } finally { tdbg$turn.declared = typeof tdbg$declared === 'function' && tdbg$declared; }`;
}

/** With `start`, it gives a promise. With a `name`, the input becomes a script that can have breakpoints. */
export function wrapInput(snippet: Snippet, surroundings: Surroundings, {method, name, options}: {method: 'run' | 'start'; name?: string; options: RunOptions}): string {
	const task = `tdbg$turn => { tdbg$turn.assigned = ${probes(snippet.assigned)}; ${scopesFor(snippet.used, surroundings, false)}return (() => { ${bodyOf(snippet, name)} })(); }`;
	return `${bridge}.${method}(${quoted(options)}, ${task})${method === 'run' ? '[0]' : ''}\n//# sourceURL=${consoleUrl}`;
}

/** An expression for the names whose assignment did not hold. */
export function lostAssignments({assigned}: Snippet): string {
	return `${bridge}.lost(${probes(assigned)})`;
}
