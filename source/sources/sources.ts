import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {helperUrl} from '../agent/protocol.js';
import {cached} from '../support/async.js';
import {causeOf, UserError} from '../support/errors.js';
import {didYouMean} from '../support/text.js';
import {
	displayPath, packageOf, pathsOfUrl, realPath,
} from './paths.js';
import {projectFiles} from './project-files.js';
import {decodeFile, SourceText} from './text.js';

/** Whose code a file is. Stepping stays in `own`; `internal` never shows. */
export type Ownership = 'own' | 'library' | 'internal';

const maxCandidates = 8;

/** The program's files: their names, their texts and whose they are. A file is a real path, or a name such as `node:fs`. */
export class Sources {
	readonly #loaded = new Map<string, () => Promise<string | undefined>>();
	readonly #texts = new Map<string, Promise<SourceText>>();
	readonly #fileByUrl = new Map<string, string>();
	readonly #roots: string[];
	readonly #ownPackages: Array<string | undefined>;

	constructor(script?: string) {
		const scriptFolder = script && path.dirname(script);
		this.#roots = [process.cwd(), ...(scriptFolder && path.isAbsolute(displayPath(scriptFolder)) ? [scriptFolder] : [])];
		this.#ownPackages = [undefined, packageOf(script ?? ''), packageOf(process.cwd() + path.sep)];
	}

	fileOf(url: string): string {
		return cached(this.#fileByUrl, url, () => {
			const candidates = pathsOfUrl(url);
			return candidates.map(candidate => realPath(candidate)).find(Boolean) ?? candidates[0] ?? url;
		});
	}

	ownershipOf(file: string): Ownership {
		if (file.startsWith('node:') || file === helperUrl || /[\/\\]dist[\/\\]agent[\/\\](?:preload|relay)\.cjs$/v.test(file)) {
			return 'internal';
		}

		return path.isAbsolute(file) && this.#ownPackages.includes(packageOf(file)) ? 'own' : 'library';
	}

	/** JavaScript that tests, roughly and cheaply, whether the path in a variable is one of the user's. */
	ownTest(variable: string): string {
		const packages = this.#ownPackages.flatMap(folder => folder ? [`${variable}.startsWith(${JSON.stringify(folder)})`] : []);
		return `(${[`!${variable}.includes("node_modules")`, ...packages].join(' || ')})`;
	}

	/** Notes that the program loaded a file. `read` gives the text that is running, which the disk may no longer have. */
	register(file: string, read: () => Promise<string | undefined>): void {
		if (!this.#loaded.has(file)) {
			this.#texts.delete(file);
		}

		this.#loaded.set(file, read);
	}

	/** Forgets the last run, whose files may since have changed. */
	reset(): void {
		this.#loaded.clear();
		this.#texts.clear();
		this.#fileByUrl.clear();
	}

	async text(file: string): Promise<SourceText> {
		return cached(this.#texts, file, async () => new SourceText(await this.#read(file)));
	}

	/** The files that a user may want to open: their own first, then the libraries that are loaded. */
	files(): string[] {
		const all = new Set([...this.#loaded.keys(), ...this.#roots.flatMap(root => projectFiles(root))].filter(file => path.isAbsolute(file)));
		return (['own', 'library'] as const).flatMap(ownership => [...all].filter(file => this.ownershipOf(file) === ownership));
	}

	/** The file that a user means by a path, or by the end of one. */
	find(name: string): string {
		const exact = this.#loaded.has(name) ? name : this.fileOf(name.startsWith('file://') ? name : path.resolve(name));
		if (this.#loaded.has(exact) || fs.statSync(exact, {throwIfNoEntry: false})?.isFile()) {
			return exact;
		}

		const files = this.files();
		const matches = files.filter(file => file.endsWith(path.sep + path.normalize(name)));
		const own = matches.filter(file => this.ownershipOf(file) === 'own');
		const [first, ...others] = own.length > 0 ? own : matches;
		if (first && others.length > 0) {
			const candidates = [first, ...others].map(file => displayPath(file)).toSorted();
			const rest = candidates.length > maxCandidates ? ` and ${candidates.length - maxCandidates} more` : '';
			throw new UserError(`"${name}" matches ${candidates.slice(0, maxCandidates).join(', ')}${rest}. Give more of the path.`);
		}

		const found = first ?? realPath(path.resolve('node_modules', name));
		if (found && !fs.statSync(found, {throwIfNoEntry: false})?.isDirectory()) {
			return found;
		}

		const depth = name.split(path.sep).length;
		throw new UserError(`No file matches "${name}".${didYouMean(name, files.map(file => file.split(path.sep).slice(-depth).join(path.sep)))}`);
	}

	async #read(file: string): Promise<string> {
		const running = await this.#loaded.get(file)?.().catch(() => undefined);
		// Node reads every file as UTF-8, so the disk has the better text for one that is not.
		if (running !== undefined && !running.includes('\uFFFD')) {
			return running;
		}

		try {
			const bytes = await fs.promises.readFile(file);
			return running === undefined || bytes.toString() === running ? decodeFile(bytes) : running;
		} catch (error) {
			if (running === undefined) {
				throw new UserError(`Cannot read ${displayPath(file)}: ${causeOf(error)}.`);
			}

			return running;
		}
	}
}
