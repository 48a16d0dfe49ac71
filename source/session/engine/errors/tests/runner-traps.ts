import {bridgeName} from '../../../../agent/protocol.js';
import {ignoreRefusal} from '../../../../inspector/client.js';
import type {Script} from '../../../../sources/script.js';
import {loggedAs} from '../../../../support/log.js';
import type {ThreadAccess} from '../../../values/thread-access.js';
import type {Pause} from '../../pause.js';
import type {NodeModules} from './node-modules.js';
import {
	nodeTestHook, placedHooks, type Hook, type PlacedHook,
} from './runners.js';

/** A hook in one script. The trap goes by the hash of the text, as Jest compiles itself again for each test file. */
type Site = {hook: Hook; scriptHash: string; lineNumber: number; columnNumber: number};

/** Puts what the pattern has matched into the hook's code. */
function filledIn(hook: PlacedHook, match: RegExpExecArray): Hook {
	const fill = (code: string): string =>
		code.replaceAll(/\$(\d|bridge)/gv, (_, name: string) => name === 'bridge' ? bridgeName : match[Number(name)]!);
	if (hook.kind === 'verdict') {
		return {...hook, condition: fill(hook.condition), verdict: fill(hook.verdict)};
	}

	return hook.kind === 'patch' ? {...hook, condition: fill(hook.condition)} : hook;
}

function sitesIn({text, info}: Script, hooks: PlacedHook[]): Site[] {
	return hooks.flatMap(hook => [...text?.text.matchAll(hook.after) ?? []].map(match => {
		const {line, column} = text!.positionOf(match.index + match[0].length);
		const lineNumber = info.startLine + line - 1;
		return {
			hook: filledIn(hook, match), scriptHash: info.hash, lineNumber, columnNumber: column,
		};
	}));
}

/**
Sets traps at the hooks of the test runners in one thread, as their code loads.

The thread runs on while a runner's script is read. But it cannot leave a pause until the traps are in, and a test that
fails by an error makes a pause at the throw, before the verdict.
*/
export class RunnerTraps {
	/** Whether a runner has been found that will tell of failed tests. */
	hasRunner = false;
	/** The hook of each trap so far, since a pause may be on its way when its trap is removed. */
	readonly #hooks = new Map<string, Hook | 'node:test'>();
	readonly #readHashes = new Set<string>();
	readonly #assertionSites: Site[] = [];
	#assertionTraps: Array<Promise<string | undefined>> | undefined;
	#starting: Promise<void> | undefined;
	#work: Promise<unknown> = Promise.resolve();
	#isNodeTestDue = false;

	/** `found` is called when `hasRunner` becomes true. */
	constructor(
		private readonly access: Pick<ThreadAccess, 'client' | 'scripts'>,
		private readonly nodeModules: NodeModules,
		private readonly found: () => Promise<void>,
	) {}

	/** The traps stay from then on. */
	async start(): Promise<void> {
		this.#starting ??= this.#start();
		await this.#starting;
	}

	/** The hook at which the pause is. `node:test` stands for the program's request for that module. */
	hookAt({hits}: Pause): Hook | 'node:test' | undefined {
		return hits.map(id => this.#hooks.get(id)).find(Boolean);
	}

	/** Resolves when the traps of all the scripts so far are in. The thread must be paused. */
	async settle(pause: Pause): Promise<void> {
		if (this.#isNodeTestDue || this.hookAt(pause) === 'node:test') {
			this.#isNodeTestDue = false;
			await this.#trapNodeTest();
		}

		await this.#work;
	}

	/** Has V8 pause whenever an assertion fails, before it throws, or no longer. The thread must be paused. */
	async trapAssertions(isWanted: boolean): Promise<void> {
		const ids = this.#assertionTraps;
		if (isWanted && !ids) {
			this.#assertionTraps = [
				...this.#assertionSites.map(async site => this.#trap(site)),
				this.#trapCall({kind: 'assertion'}, 'internal/assert/assertion_error', ''),
			];
			await Promise.all(this.#assertionTraps);
		} else if (!isWanted && ids) {
			this.#assertionTraps = undefined;
			await Promise.all(ids.map(async id => this.#remove(await id)));
		}
	}

	async #start(): Promise<void> {
		const {scripts} = this.access;
		for (const script of scripts.all()) {
			this.#noteScript(script);
		}

		scripts.added.subscribe(script => {
			this.#noteScript(script);
		});
		const [id, isLoaded] = await Promise.all([
			this.nodeModules.trapRequestFor('test'), this.nodeModules.isLoaded('test'),
		]);
		this.#isNodeTestDue = isLoaded;
		this.#remember(id, 'node:test');
	}

	#noteScript(script: Script): void {
		if (!script.file.includes('node_modules') || this.#readHashes.has(script.info.hash)) {
			return;
		}

		const hooks = placedHooks.filter(({file}) => file.test(script.file));
		if (hooks.length > 0) {
			this.#readHashes.add(script.info.hash);
			const trapping = this.#trapIn(script, hooks).catch(loggedAs('setting traps in a test runner'));
			this.#work = Promise.all([this.#work, trapping]);
		}
	}

	async #trapIn(script: Script, hooks: PlacedHook[]): Promise<void> {
		await this.access.scripts.loadText(script);
		const sites = sitesIn(script, hooks);
		const assertions = sites.filter(({hook}) => hook.kind === 'assertion');
		this.#assertionSites.push(...assertions);
		this.#assertionTraps?.push(...assertions.map(async site => this.#trap(site)));
		const others = sites.filter(site => !assertions.includes(site)).map(async site => this.#trap(site));
		await Promise.all([...others, ...this.#assertionTraps ?? []]);
		// Jest's and Vitest's `expect` can be used without their runners.
		if (sites.some(({hook}) => hook.kind === 'verdict') && !script.file.includes('/expect/')) {
			await this.#noteRunner();
		}
	}

	async #trapNodeTest(): Promise<void> {
		const requests = [...this.#hooks].filter(([, hook]) => hook === 'node:test');
		await Promise.all(requests.map(async ([id]) => this.#remove(id)));
		if (await this.#trapCall(nodeTestHook, 'internal/test_runner/test', '.Test.prototype.fail')) {
			await this.#noteRunner();
		}
	}

	async #noteRunner(): Promise<void> {
		if (!this.hasRunner) {
			this.hasRunner = true;
			await this.found();
		}
	}

	async #trap({hook, ...place}: Site): Promise<string | undefined> {
		const condition = 'condition' in hook ? hook.condition : undefined;
		const reply = await this.access.client
			.send('Debugger.setBreakpointByUrl', {...place, condition})
			.catch(ignoreRefusal);
		return this.#remember(reply?.breakpointId, hook);
	}

	async #trapCall(hook: Hook, module: string, member: string): Promise<string | undefined> {
		const condition = 'condition' in hook ? hook.condition : undefined;
		return this.#remember(await this.nodeModules.trapCall(module, member, condition), hook);
	}

	#remember(id: string | undefined, hook: Hook | 'node:test'): string | undefined {
		if (id !== undefined) {
			this.#hooks.set(id, hook);
		}

		return id;
	}

	async #remove(breakpointId: string | undefined): Promise<void> {
		if (breakpointId !== undefined) {
			await this.access.client.send('Debugger.removeBreakpoint', {breakpointId});
		}
	}
}
