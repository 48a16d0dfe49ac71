import path from 'node:path';
import process from 'node:process';
import picomatch from 'picomatch';
import {recorderUrl} from '../agent/protocol-recording.js';
import {consoleUrl, helperUrl} from '../agent/protocol.js';
import {cached} from '../support/async.js';
import {isOwnBundlerName} from './bundler-names.js';
import {isReplInput, packageOf} from './paths.js';

/** Whose code a file is. Stepping stays in `own`; `internal` never shows. */
export type Ownership = 'own' | 'library' | 'internal';

export type Rule = {glob: string; skips: boolean};

const agent = /[\/\\]dist[\/\\]agent[\/\\](?:preload|relay|api|summon|post-mortem|repl)\.cjs$/v;
/** Package managers that live outside any node_modules. */
const tooling = /[\/\\](?:\.yarn|yarn-v[\d.]+|\.pnp\.(?:c?js|loader\.mjs)$|corepack|\.local[\/\\]share[\/\\]pnpm|share[\/\\]nodejs)(?:[\/\\]|$)/v;

/** Where dev servers put what they have made of the user's files. Only its source map says which parts are the user's. */
const buildFolder = /^(?:\/.*)?\/(?:\.next|node_modules\/\.vite-temp)\//v;
/** The chunks in which Next puts packages, and nothing else. */
const packageChunk = /\/(?:vendor-chunks\/|node_modules_[^\/]*$)/v;

/** A glob matches the end of a path, or a folder on it. */
function matcherOf(glob: string): (file: string) => boolean {
	const full = (/^\.\.?\//v.test(glob) ? path.resolve(glob) : glob).replace(/\/$/v, '');
	const anchored = path.isAbsolute(full) ? full : `**/${full}`;
	return picomatch([anchored, `${anchored}/**`], {dot: true});
}

/** Sorts files into the user's, libraries' and Node's, with the user's `skip` and `unskip` on top. */
export class Owners {
	#rules: Array<Rule & {matches: (file: string) => boolean}> = [];
	readonly #byFile = new Map<string, Ownership>();
	readonly #isNaturallyProject = new Map<string, boolean>();
	readonly #passedOver = new Set<string>();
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
			const natural = this.#natural(file);
			const rule = natural === 'internal' ? undefined : this.#rules.findLast(({matches}) => matches(file));
			if (rule) {
				return rule.skips ? 'library' : 'own';
			}

			const isPassedOver = this.#passedOver.has(file) || buildFolder.test(file);
			return natural === 'own' && isPassedOver ? 'library' : natural;
		});
	}

	/** Whether the file is parsed and mapped: the user's own, even if skipped, any that is unskipped, and a build of those. */
	isProject(file: string): boolean {
		const isNaturally = cached(this.#isNaturallyProject, file, () => buildFolder.test(file) ? !packageChunk.test(file) : this.#natural(file) === 'own');
		return isNaturally || this.of(file) === 'own';
	}

	/** Steps pass over the file, unless the user says otherwise. It is in a map's `ignoreList`, or its own lines are a bundler's. */
	passOver(file: string): void {
		this.#passedOver.add(file);
		this.#byFile.delete(file);
	}

	/** The opposite of a rule that is there undoes it. Otherwise the latest rule wins. */
	add(rule: Rule): void {
		const undoes = this.#rules.some(({glob, skips}) => glob === rule.glob && skips !== rule.skips);
		this.#rules = [...this.#rules.filter(({glob}) => glob !== rule.glob), ...(undoes ? [] : [{...rule, matches: matcherOf(rule.glob)}])];
		this.#byFile.clear();
	}

	/** JavaScript that tests, roughly and cheaply, whether the path in a variable is one of the user's. */
	test(variable: string): string {
		const packages = this.#ownPackages.flatMap(folder => folder ? [`${variable}.startsWith(${JSON.stringify(folder)})`] : []);
		return this.#rules.some(({skips}) => !skips) ? 'true' : `(${[`!${variable}.includes("node_modules")`, ...packages].join(' || ')})`;
	}

	#natural(file: string): Ownership {
		if (file.startsWith('node:') || file === helperUrl || file === recorderUrl || file.includes(consoleUrl) || agent.test(file)) {
			return 'internal';
		}

		if (isReplInput(file) || isOwnBundlerName(file)) {
			return 'own';
		}

		return path.isAbsolute(file) && !tooling.test(file) && this.#ownPackages.includes(packageOf(file)) ? 'own' : 'library';
	}
}
