import path from 'node:path';
import process from 'node:process';
import picomatch from 'picomatch';
import {recorderUrl} from '../agent/protocol-recording.js';
import {consoleUrl, helperUrl} from '../agent/protocol.js';
import {cached} from '../support/async.js';
import {isReplInput, packageOf} from './paths.js';

/** Whose code a file is. Stepping stays in `own`; `internal` never shows. */
export type Ownership = 'own' | 'library' | 'internal';

export type Rule = {glob: string; skips: boolean};

const agent = /[\/\\]dist[\/\\]agent[\/\\](?:preload|relay|api|summon|post-mortem|repl)\.cjs$/v;
/** Package managers that live outside any node_modules. */
const tooling = /[\/\\](?:\.yarn|yarn-v[\d.]+|\.pnp\.c?js$|corepack|\.local[\/\\]share[\/\\]pnpm|share[\/\\]nodejs)(?:[\/\\]|$)/v;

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
			return rule ? (rule.skips ? 'library' : 'own') : natural;
		});
	}

	/** Whether the file is parsed and mapped: the user's own, even if skipped, and any that is unskipped. */
	isProject(file: string): boolean {
		return this.of(file) === 'own' || (this.#rules.length > 0 && this.#natural(file) === 'own');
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

		if (isReplInput(file)) {
			return 'own';
		}

		return path.isAbsolute(file) && !tooling.test(file) && this.#ownPackages.includes(packageOf(file)) ? 'own' : 'library';
	}
}
