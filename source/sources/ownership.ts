import path from 'node:path';
import process from 'node:process';
import picomatch from 'picomatch';
import {recorderUrl} from '../agent/protocol-sites.js';
import {consoleUrl, helperUrl} from '../agent/protocol.js';
import {cached} from '../support/async.js';
import {isOwnBundlerName} from './bundler-names.js';
import {isReplInput, packageOf} from './paths.js';

/** Whose code a file is. Stepping stays in `own`; `internal` never shows. */
export type Ownership = 'own' | 'library' | 'internal';

/** A `skip` of the user's, or an `unskip`. */
export type Rule = {glob: string; skips: boolean};

/** The files of tdbg that run inside the program. */
const agent = /[\/\\]dist[\/\\]agent[\/\\](?:preload|relay|api|summon|post-mortem|repl)\.cjs$/v;
/** Package managers that live outside any node_modules. */
const packageManagers = [
	String.raw`\.yarn|yarn-v[\d.]+|\.pnp\.(?:c?js|loader\.mjs)$`,
	String.raw`corepack|\.local[\/\\]share[\/\\]pnpm|share[\/\\]nodejs`,
];
const tooling = new RegExp(String.raw`[\/\\](?:${packageManagers.join('|')})(?:[\/\\]|$)`, 'v');

/** Vite's own modules, whose names look like paths. */
const viteModule = /^\/@(?:vite|id)\//v;

/** Where dev servers put what they make of the user's files. Only a source map says which parts are the user's. */
const buildFolder = /^(?:\/.*)?\/(?:\.next|node_modules\/\.vite-temp)\//v;
/** The chunks in which Next puts packages, and nothing else. */
const packageChunk = /\/(?:vendor-chunks\/|node_modules_[^\/]*$)/v;

/** A glob matches the end of a path, or a folder on it. */
function matcherOf(glob: string): (file: string) => boolean {
	const full = (/^\.\.?\//v.test(glob) ? path.resolve(glob) : glob).replace(/\/$/v, '');
	const anchored = path.isAbsolute(full) ? full : `**/${full}`;
	return picomatch([anchored, `${anchored}/**`], {dot: true});
}

function isInternal(file: string): boolean {
	const isDebuggers = file === helperUrl || file === recorderUrl || file.includes(consoleUrl) || agent.test(file);
	return isDebuggers || file.startsWith('node:');
}

/** Sorts files into the user's, libraries' and Node's, with the user's `skip` and `unskip` on top. */
export class Owners {
	#rules: Array<Rule & {matches: (file: string) => boolean}> = [];
	readonly #byFile = new Map<string, Ownership>();
	readonly #isProjectByDefault = new Map<string, boolean>();
	readonly #passedOver = new Set<string>();
	/** The folders of the packages that are the user's. `undefined` stands for all that is outside node_modules. */
	readonly #ownPackages: Array<string | undefined>;

	/** The package that holds the script or the working folder is the user's, even inside node_modules. */
	constructor(script = '') {
		this.#ownPackages = [undefined, packageOf(script), packageOf(process.cwd() + path.sep)];
	}

	get rules(): Rule[] {
		return this.#rules.map(({glob, skips}) => ({glob, skips}));
	}

	of(file: string): Ownership {
		return cached(this.#byFile, file, () => {
			const byDefault = this.#byDefault(file);
			const rule = byDefault === 'internal' ? undefined : this.#rules.findLast(({matches}) => matches(file));
			if (rule) {
				return rule.skips ? 'library' : 'own';
			}

			return byDefault === 'own' && this.#isPassedOver(file) ? 'library' : byDefault;
		});
	}

	/** Whether tdbg parses and maps the file: the user's own, even if skipped, any unskipped, and a build of those. */
	isProject(file: string): boolean {
		const isByDefault = cached(this.#isProjectByDefault, file, () =>
			buildFolder.test(file) ? !packageChunk.test(file) : this.#byDefault(file) === 'own');
		return isByDefault || this.of(file) === 'own';
	}

	/** Whether a recording takes the file's code: the user's own, even if skipped, and any unskipped. */
	isWrittenByUser(file: string): boolean {
		return this.of(file) === 'own' || (this.#byDefault(file) === 'own' && !this.#isPassedOver(file));
	}

	/**
	Has steps pass over a file, unless the user says otherwise. This is for one in a map's `ignoreList`, and for one
	whose own lines are a bundler's.
	*/
	passOver(file: string): void {
		this.#passedOver.add(file);
		this.#byFile.delete(file);
	}

	/** The opposite of a rule that is there undoes it. Otherwise the latest rule wins. */
	add(rule: Rule): void {
		const undoes = this.#rules.some(({glob, skips}) => glob === rule.glob && skips !== rule.skips);
		this.#rules = this.#rules.filter(({glob}) => glob !== rule.glob);
		if (!undoes) {
			this.#rules.push({...rule, matches: matcherOf(rule.glob)});
		}

		this.#byFile.clear();
	}

	/** JavaScript that tests, roughly and cheaply, whether the path in a variable is one of the user's. */
	ownPathCondition(variable: string): string {
		const hasUnskip = this.#rules.some(({skips}) => !skips);
		if (hasUnskip) {
			return 'true';
		}

		const isOutsidePackages = `!${variable}.includes("node_modules")`;
		const isInOwnPackage = this.#ownPackages
			.filter(folder => folder !== undefined)
			.map(folder => `${variable}.startsWith(${JSON.stringify(folder)})`);
		return `(${[isOutsidePackages, ...isInOwnPackage].join(' || ')})`;
	}

	#isPassedOver(file: string): boolean {
		return this.#passedOver.has(file) || buildFolder.test(file);
	}

	/** Whose the file is by its path alone, without the user's rules. */
	#byDefault(file: string): Ownership {
		if (isInternal(file)) {
			return 'internal';
		}

		if (isReplInput(file) || isOwnBundlerName(file)) {
			return 'own';
		}

		const isTools = tooling.test(file) || viteModule.test(file);
		const isOwn = path.isAbsolute(file) && !isTools && this.#ownPackages.includes(packageOf(file));
		return isOwn ? 'own' : 'library';
	}
}
