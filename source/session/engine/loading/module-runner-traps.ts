import {bridgeName} from '../../../agent/protocol.js';
import type {InspectorClient} from '../../../inspector/client.js';
import {escapeRegExp} from '../../../support/text.js';
import type {Pause} from '../pause.js';
import {swapTest} from './loader-conditions.js';

/** The line that makes a function of a module's `code`, and the arguments that it gives the constructor. */
const construction = /^.*\bnew AsyncFunction\((.+?\bcode)\)/mv;

/**
A recording's traps in Vite's module runner. That compiles each module by the constructor of async functions, which
passes no loader function. So the runner's own line gets the trap.
*/
export class ModuleRunnerTraps {
	readonly #urls = new Set<string>();
	/** By V8's id for a trap, the code that gives the runner the instrumented text. */
	readonly #swaps = new Map<string, string>();

	constructor(private readonly client: InspectorClient) {}

	/** Nothing unless one of these traps made the pause. */
	swapAt({hits}: Pause): string | undefined {
		return hits.map(id => this.#swaps.get(id)).find(Boolean);
	}

	/** `code` is that of the runner, which need not have been compiled yet. */
	async setIn(url: string, code: string): Promise<void> {
		const match = construction.exec(code);
		if (!match || this.#urls.has(url)) {
			return;
		}

		this.#urls.add(url);
		const swap = `code = ${bridgeName}.swaps.asyncFunction(code, [${match[1]}])`;
		const {breakpointId} = await this.client.send('Debugger.setBreakpointByUrl', {
			urlRegex: `^${escapeRegExp(url)}$`,
			lineNumber: code.slice(0, match.index).split('\n').length - 1,
			condition: swapTest(swap),
		});
		this.#swaps.set(breakpointId, swap);
	}
}
