import path from 'node:path';
import {firstSite} from '../../../agent/protocol-sites.js';
import type {Compilation, Replacement, RunningText} from '../../../agent/protocol-texts.js';
import type {ProbeFilter} from '../../../recording/probe-filter.js';
import {RecordedFile} from '../../../recording/recorded-file.js';
import {isEvalBundle, withModulesReplaced} from '../../../sources/eval-modules.js';
import {programFault} from '../../../sources/input-syntax.js';
import {namesAtEndOf} from '../../../sources/magic-comments.js';
import {evaluatedBodyOf, wrappedBodyOf, type ModuleBody} from '../../../sources/module-body.js';
import {shortPath} from '../../../sources/paths.js';
import type {Script} from '../../../sources/script.js';
import {hashOf} from '../../../sources/text.js';
import {messageOf} from '../../../support/errors.js';
import type {ThreadAccess} from '../../values/thread-access.js';
import {notifyOnce} from '../notify-once.js';
import type {CallFrame, Pause} from '../pause.js';

const coverageNotice = 'Code is not recorded while V8 measures its coverage, since the probes would change the '
	+ 'figures. Run without coverage, or with istanbul\'s.';

/** Jest loads its setup files before it turns coverage on. This tells, in the frame of its runner, that it will. */
const jestsCoverage = {
	frame: 'runTestInternal',
	expression: 'globalConfig.collectCoverage && globalConfig.coverageProvider === "v8"',
};

/** Nothing for global code, whose variables and value the probes would change. */
function bodyOf({kind, code}: Compilation): {body?: ModuleBody} | undefined {
	if (kind !== 'script') {
		return {body: kind === 'eval' ? evaluatedBodyOf(code) : undefined};
	}

	const body = wrappedBodyOf(code);
	return body && {body};
}

/**
Adds the probes to the user's code while a thread is paused on its way into a compiler. That is after every loader and
transpiler, and after every cache of theirs, and leaves no frame of the debugger's in the program's stack traces.

Each text is instrumented once. The helper keeps the result, and puts it in place by itself from then on.
*/
export class Instrumenting {
	/** The next free number of each kind. */
	readonly #counts = {sites: firstSite, scopes: 0};
	#tellsValues = false;
	#ownPathTest: string | undefined;
	#awaitsJestsCoverage: boolean | undefined;

	constructor(
		private readonly access: ThreadAccess,
		private readonly probeFilter: ProbeFilter,
		private readonly notify: (text: string) => void,
	) {}

	/** Has the compilers of `vm` pause for the user's new code. Call it again when whose a file is may have changed. */
	async watchVmCompilers(): Promise<void> {
		const {scripts, helper} = this.access;
		const test = scripts.sources.owners.ownPathCondition('file');
		if (test !== this.#ownPathTest) {
			this.#ownPathTest = test;
			await helper.call('watchVmCompilers', test);
		}
	}

	/** `swap` is the code that has the compiler's frame take the helper's text, if that is needed. */
	async atCompiler(pause: Pause, swap: string, tellsValues: boolean): Promise<void> {
		const {helper} = this.access;
		const compilation = await helper.call('takeCompilation');
		if (!compilation) {
			return;
		}

		this.#tellsValues = tellsValues;
		const isCovered = await this.#willJestMeasureCoverage(pause);
		const replacement = await this.#replacementOf(isCovered ? {...compilation, obstacle: 'coverage'} : compilation);
		await helper.call('settleCompilation', replacement);
		if (replacement && swap) {
			await this.#evaluateIn(pause.top, `void (${swap})`);
		}
	}

	async #replacementOf(compilation: Compilation): Promise<Replacement | undefined> {
		const {sources} = this.access.scripts;
		const file = sources.fileOf(compilation.name);
		if (!path.isAbsolute(file) || !sources.owners.isProject(file)) {
			return undefined;
		}

		if (isEvalBundle(compilation.code)) {
			return this.#replacementOfBundle(compilation);
		}

		const text = await this.#record(compilation);
		// The helper takes an empty code for that of the replacement, which then travels only once.
		return text && {code: text.code, texts: [{...text, code: ''}]};
	}

	/** The bundle's own lines are webpack's. Only the user's modules in it get probes. */
	async #replacementOfBundle(bundle: Compilation): Promise<Replacement | undefined> {
		const {scripts} = this.access;
		const texts: RunningText[] = [];
		const code = await withModulesReplaced(bundle.code, async (name, moduleCode) => {
			const module = {
				...bundle, kind: 'eval', name, code: moduleCode, lineOffset: 0, columnOffset: 0,
			} as const;
			const text = scripts.sources.owners.isProject(name) ? await this.#record(module, bundle.name) : undefined;
			if (text) {
				texts.push(text);
			}

			return text?.code;
		});
		if (texts.length === 0) {
			return undefined;
		}

		scripts.standFor(hashOf(code), await scripts.preview(bundle));
		return {code, texts};
	}

	/** Nothing if the code is to run as it is. `bundle` is the name of the script that hands it to `eval`. */
	async #record(compilation: Compilation, bundle?: string): Promise<RunningText | undefined> {
		const {scripts, helper} = this.access;
		const {code, lineOffset, columnOffset} = compilation;
		// V8 knows a script by the name in its last comment, if it has one.
		const {name = compilation.name, mapReference} = namesAtEndOf(code);
		const preview = await scripts.preview({
			...compilation, name, mapReference, bundle,
		});
		const recorded = this.#instrument(compilation, preview);
		if (!recorded) {
			return undefined;
		}

		const {instrumented: {tables}, running, hash} = recorded;
		this.#counts.sites += tables.sites.length;
		this.#counts.scopes += tables.scopes.length;
		this.probeFilter.add(recorded);
		scripts.standFor(hash, preview);
		await helper.call('addTables', tables);
		return {
			name, code: running.text, lineOffset, columnOffset, hash, sites: [recorded.firstSite, this.#counts.sites],
		};
	}

	#instrument(compilation: Compilation, preview: Script): RecordedFile | undefined {
		const {owners} = this.access.scripts.sources;
		const {kind, code, obstacle} = compilation;
		const isUsers = (file: string): boolean => owners.isWrittenByUser(file);
		if (!(preview.map?.files ?? [preview.file]).some(file => isUsers(file))) {
			return undefined;
		}

		try {
			const shape = bodyOf(compilation);
			if (!shape || obstacle) {
				this.#explain(shape && obstacle, preview.file);
				return undefined;
			}

			const parameters = kind === 'function' ? compilation.parameters : undefined;
			const recorded = new RecordedFile(preview, {
				...shape, kind, parameters, isUsers, counts: this.#counts, tellsValues: this.#tellsValues,
			});
			return recorded.running.text === code ? undefined : recorded;
		} catch (error) {
			// Node and Jest first try a file of unknown kind as CommonJS, and then as a module.
			const getsAnotherTry = kind !== 'module' && error instanceof SyntaxError && !programFault(code, 'module');
			if (!getsAnotherTry) {
				const fault = `${shortPath(preview.file)} is not recorded: ${messageOf(error)}.`;
				notifyOnce(this.notify, `${fault} It runs as it is.`);
			}

			return undefined;
		}
	}

	#explain(obstacle: Compilation['obstacle'], file: string): void {
		if (obstacle === 'bytecode') {
			const cause = 'the program keeps its bytecode, and the probes must not get into that';
			notifyOnce(this.notify, `${shortPath(file)} is not recorded: ${cause}.`);
		} else if (obstacle === 'coverage') {
			notifyOnce(this.notify, coverageNotice);
			for (const earlier of new Set(this.probeFilter.files.map(recorded => shortPath(recorded.file)))) {
				notifyOnce(this.notify, `${earlier} got its probes before coverage began. Ignore any figures for it.`);
			}
		}
	}

	async #willJestMeasureCoverage({frames}: Pause): Promise<boolean> {
		const frame = frames.find(({functionName}) => functionName === jestsCoverage.frame);
		if (frame && this.#awaitsJestsCoverage === undefined) {
			this.#awaitsJestsCoverage = await this.#evaluateIn(frame, jestsCoverage.expression) === true;
		}

		return this.#awaitsJestsCoverage ?? false;
	}

	async #evaluateIn({callFrameId}: CallFrame, expression: string): Promise<unknown> {
		const {result} = await this.access.client.send('Debugger.evaluateOnCallFrame', {
			callFrameId, expression, returnByValue: true, silent: true,
		});
		return result.value;
	}
}
