import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {cached} from '../support/async.js';
import {Emitter} from '../support/emitter.js';
import {causeOf, UserError} from '../support/errors.js';
import {didYouMean} from '../support/text.js';
import {Owners} from './ownership.js';
import {
	displayPath, mangled, pathsOfUrl, realPath, relativePath,
} from './paths.js';
import {projectFiles} from './project-files.js';
import {decodeFile, SourceText} from './text.js';

/** A folder as the program knows it, and as this machine does. */
export type PathMap = {remote: string; local: string};

const maxCandidates = 8;

function moved(file: string, from: string, to: string): string | undefined {
	return file === from || file.startsWith(from.endsWith(path.sep) ? from : from + path.sep) ? path.join(to, file.slice(from.length)) : undefined;
}

/** The program's files: their names, their texts and whose they are. A file is a real path, or a name such as `node:fs`. */
export class Sources {
	/** Gives each file as a run first loads it. */
	readonly loaded = new Emitter<string>();
	readonly owners: Owners;
	/** Reads a file where the program runs, if that may be another machine. */
	readRemote: ((file: string) => Promise<string | undefined>) | undefined;
	/** What the user gave the console, by the name of the script that it became. That script has more in it. */
	readonly typed = new Map<string, SourceText>();
	readonly #loaded = new Map<string, () => Promise<string | undefined>>();
	readonly #texts = new Map<string, Promise<SourceText>>();
	readonly #fileByUrl = new Map<string, string>();
	readonly #roots: string[];
	readonly #aliases = new Map<string, string>();
	/** The files that the user has named, by what Node makes of their names, where that is something else. */
	readonly #byMangled = new Map<string, string>();
	readonly #maps: PathMap[];

	constructor(script?: string, maps: PathMap[] = []) {
		const scriptFolder = script && path.dirname(script);
		this.#roots = [process.cwd(), ...(scriptFolder && path.isAbsolute(relativePath(scriptFolder)) ? [scriptFolder] : [])];
		this.#maps = maps.map(({remote, local}) => ({remote, local: realPath(local) ?? local})).toSorted((a, b) => b.remote.length - a.remote.length);
		this.owners = new Owners(script);
		this.#expect(script ?? '');
	}

	fileOf(url: string): string {
		return cached(this.#fileByUrl, url, () => {
			const names = this.#isRelative(url) ? [path.resolve(url)] : pathsOfUrl(url);
			const candidates = names.map(name => this.#byMangled.get(name) ?? this.#maps.map(({remote, local}) => moved(name, remote, local)).find(Boolean) ?? name);
			const index = Math.max(0, candidates.findIndex(candidate => realPath(candidate)));
			const file = (candidates[index] && realPath(candidates[index])) ?? candidates[0] ?? url;
			if (names[index] && names[index] !== file && !this.#byMangled.has(names[index])) {
				this.#aliases.set(file, names[index]);
			}

			return file;
		});
	}

	/** The path that the program knows a file by, through `--map` or a symbolic link. */
	remoteOf(file: string): string {
		return this.#aliases.get(file) ?? this.#maps.map(({remote, local}) => moved(file, local, remote)).find(Boolean) ?? file;
	}

	/** Every path that a script of the file may be named by. */
	namesOf(file: string): string[] {
		this.#expect(file);
		return [...new Set([file, this.remoteOf(file), mangled(file), ...(this.readRemote ? [] : [relativePath(file)])])];
	}

	/** Notes that the program loaded a file. `read` gives the text that is running, which the disk may no longer have. */
	register(file: string, read: () => Promise<string | undefined>): void {
		if (!this.#loaded.has(file)) {
			this.#texts.delete(file);
			this.loaded.emit(file);
		}

		this.#loaded.set(file, read);
	}

	/** Forgets the last run, whose files may since have changed. */
	reset(): void {
		this.#loaded.clear();
		this.typed.clear();
		this.#texts.clear();
		this.#fileByUrl.clear();
	}

	async text(file: string): Promise<SourceText> {
		return this.typed.get(file) ?? cached(this.#texts, file, async () => new SourceText(await this.#read(file)));
	}

	isLoaded(file: string): boolean {
		return this.#loaded.has(file);
	}

	/** Shows the files as they now are on disk, whatever the program runs. Gives those that changed. */
	async reload(): Promise<string[]> {
		const changed = await Promise.all([...this.#texts].filter(([file]) => path.isAbsolute(file)).map(async ([file, shown]) => {
			const [before, now] = await Promise.all([shown, fs.promises.readFile(file)]).catch(() => []);
			const text = now && new SourceText(decodeFile(now));
			if (!before || !text || before.lines.join('\n') === text.lines.join('\n')) {
				return [];
			}

			this.#texts.set(file, Promise.resolve(text));
			return [file];
		}));
		return changed.flat();
	}

	/** The files that a user may want to open: their own first, then the libraries that are loaded. */
	files(): string[] {
		const all = new Set([...this.#loaded.keys(), ...this.#roots.flatMap(root => projectFiles(root))].filter(file => path.isAbsolute(file)));
		return (['own', 'library'] as const).flatMap(ownership => [...all].filter(file => this.owners.of(file) === ownership));
	}

	/** The file that a user means by a path, or by the end of one. */
	named(name: string): string {
		const exact = this.#loaded.has(name) ? name : (realPath(name) ?? this.fileOf(name.startsWith('file://') ? name : path.resolve(name)));
		// With no --map, a file here that the program has not loaded may be a mere copy of one that it has.
		const isHere = fs.statSync(exact, {throwIfNoEntry: false})?.isFile() && !(this.readRemote && [...this.#loaded.keys()].some(file => file.endsWith(path.sep + path.normalize(name))));
		if (this.#loaded.has(exact) || isHere === true || (this.readRemote && path.isAbsolute(name))) {
			// Under --preserve-symlinks the program will know it by the link.
			if (isHere && this.#maps.length === 0 && !this.#aliases.has(exact) && realPath(name) === exact && path.resolve(name) !== exact) {
				this.#aliases.set(exact, path.resolve(name));
			}

			return exact;
		}

		return this.#findByEnd(name);
	}

	#expect(file: string): void {
		if (path.isAbsolute(file) && mangled(file) !== file && !fs.existsSync(mangled(file))) {
			this.#byMangled.set(mangled(file), file);
		}
	}

	/** `vm` takes any name for a script, and programs pass it the one that they read the file by. */
	#isRelative(url: string): boolean {
		return !this.readRemote && /^[^\/:][^:]*\.[cm]?[jt]sx?$/v.test(url) && !this.typed.has(url) && realPath(url) !== undefined;
	}

	#findByEnd(name: string): string {
		const files = this.files();
		const matches = files.filter(file => file.endsWith(path.sep + path.normalize(name)));
		const running = this.readRemote ? matches.filter(file => this.#loaded.has(file)) : [];
		const likely = running.length > 0 ? running : matches;
		const own = likely.filter(file => this.owners.of(file) === 'own');
		const [first, ...others] = own.length > 0 ? own : likely;
		if (first && others.length > 0) {
			const candidates = [first, ...others].map(file => relativePath(file)).toSorted();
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
		const running = await (this.#loaded.get(file)?.() ?? this.readRemote?.(this.remoteOf(file)))?.catch(() => undefined);
		// Node reads every file as UTF-8, so the disk has the better text for one that is plainly not.
		if (running !== undefined && (!running.includes('\uFFFD') || /[^\0-\u007F\uFFFD]/v.test(running))) {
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
