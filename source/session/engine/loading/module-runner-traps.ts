import {bridgeName} from '../../../agent/protocol.js';
import type {InspectorClient} from '../../../inspector/client.js';
import {urlPattern} from '../../../sources/paths.js';
import {escapeRegExp} from '../../../support/text.js';
import type {Pause} from '../pause.js';
import {swapTest, turbopackRunnerPath, viteRunnerPath} from './loader-conditions.js';

/** A bundler's file that compiles modules by itself. `swapFor` is given what the pattern of its `line` captures. */
type Runner = {pathEnd: string; line: RegExp; swapFor: (first: string, second: string) => string};

const runners: Runner[] = [
	{
		// It makes a function of a module's `code`. The pattern captures the arguments of the constructor.
		pathEnd: viteRunnerPath,
		line: /^.*\bnew AsyncFunction\((.+?\bcode)\)/mv,
		swapFor: parts => `code = ${bridgeName}.swaps.asyncFunction(code, [${parts}])`,
	},
	{
		// It hands a saved module to `eval`. The pattern captures the code of the `entry`, and what is put before it.
		pathEnd: turbopackRunnerPath,
		line: /^ *const code = (entry\.map \? .+);\n(?:.*\n)?.*\(0, eval\)\(`([^`$]*)\$\{code\}`\)/mv,
		swapFor: (code, lead) => `entry = {code: ${bridgeName}.swaps.evaluated(${JSON.stringify(lead)}, ${code})}`,
	},
];

const runnerAt = (name: string): Runner | undefined => runners.find(({pathEnd}) => name.endsWith(pathEnd));

export const isModuleRunner = (name: string): boolean => runnerAt(name) !== undefined;

/**
A recording's traps in the module runners of Vite and Turbopack. Those compile a module in ways that pass no loader
function, so the runner's own line gets the trap.
*/
export class ModuleRunnerTraps {
	readonly #names = new Set<string>();
	/** By V8's id for a trap, the code that gives the runner the instrumented text. */
	readonly #swaps = new Map<string, string>();

	constructor(private readonly client: InspectorClient) {}

	/** Nothing unless one of these traps made the pause. */
	swapAt({hits}: Pause): string | undefined {
		return hits.map(id => this.#swaps.get(id)).find(Boolean);
	}

	/** `name` is the path or the URL of a runner, which need not have been compiled yet. */
	async setIn(name: string, code: string): Promise<void> {
		const runner = runnerAt(name);
		const match = runner?.line.exec(code);
		if (!match || this.#names.has(name)) {
			return;
		}

		this.#names.add(name);
		const swap = runner!.swapFor(match[1]!, match[2]!);
		const {breakpointId} = await this.client.send('Debugger.setBreakpointByUrl', {
			urlRegex: name.startsWith('file:') ? `^${escapeRegExp(name)}$` : urlPattern(name),
			lineNumber: code.slice(0, match.index).split('\n').length - 1,
			condition: swapTest(swap),
		});
		this.#swaps.set(breakpointId, swap);
	}
}
