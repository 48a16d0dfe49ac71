import {ignoreRefusal, type InspectorClient} from '../../../inspector/client.js';
import {unmappedModulesIn} from '../../../sources/eval-modules.js';
import type {Script} from '../../../sources/script.js';
import {cached} from '../../../support/async.js';
import type {Pause} from '../pause.js';
import type {FilesWithBreakpoints} from './breakpoint-files.js';

/** A module's name, and the line of the bundle that hands it to `eval`. */
type EvalModule = {name: string; lineNumber: number};

/**
Traps in a bundle that hands each of its modules to `eval`, as webpack's `eval` devtools have it do.

An `eval` passes no loader function, and V8's pause before scripts with a source map misses a module that has none. So
such a module gets a trap just before its `eval`. From that trap until the next pause, V8 must pause before any script.
*/
export class EvalTraps {
	/** Each bundle's modules that have no source map, and no trap yet. */
	readonly #untrapped = new Map<Script, EvalModule[]>();
	readonly #trapIds = new Set<string>();
	#isAtTrap = false;
	#awaitsScript = false;

	constructor(private readonly client: InspectorClient) {}

	/** Whether the last pause was at one of these traps. */
	get isAtTrap(): boolean {
		return this.#isAtTrap;
	}

	/** Whether the thread last went on from one of these traps, so that the next script is the module. */
	get awaitsScript(): boolean {
		return this.#awaitsScript;
	}

	/** Sets a trap before each module of the bundle that may be one of the files. */
	async setIn(bundle: Script, files: FilesWithBreakpoints): Promise<void> {
		const modules = cached(this.#untrapped, bundle, () => bundle.text ? unmappedModulesIn(bundle.text) : []);
		const due = new Set(modules.filter(({name}) => files.mayInclude(name)));
		this.#untrapped.set(bundle, modules.filter(module => !due.has(module)));
		await Promise.all([...due].map(async ({lineNumber}) => {
			const location = {scriptId: bundle.id, lineNumber};
			const reply = await this.client.send('Debugger.setBreakpoint', {location}).catch(ignoreRefusal);
			if (reply) {
				this.#trapIds.add(reply.breakpointId);
			}
		}));
	}

	notePause(pause: Pause): void {
		this.#isAtTrap = pause.hits.some(id => this.#trapIds.has(id));
	}

	/** The thread is about to go on. Gives whether that changes `awaitsScript`. */
	leavePause(): boolean {
		const hasChanged = this.#awaitsScript !== this.#isAtTrap;
		this.#awaitsScript = this.#isAtTrap;
		return hasChanged;
	}
}
