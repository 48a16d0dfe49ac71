import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {cached} from '../support/async.js';
import {Emitter} from '../support/emitter.js';
import {causeOf, UserError} from '../support/errors.js';
import {didYouMean} from '../support/text.js';
import {BundlerNames, isBundlerName, type Clues} from './bundler-names.js';
import {Owners} from './ownership.js';
import {
	shortPath, mangled, pathsOfUrl, realPath, relativePath,
} from './paths.js';
import {projectFiles} from './project-files.js';
import {decodeFile, SourceText} from './text.js';
import {modifiedAt, Versions} from './versions.js';

/** A folder as the program knows it, and as this machine does. */
export type PathMap = {remote: string; local: string};

/** The latest script that has code of a file. */
export type Load = {
	/** The script's own file. That is another one if the file is known only from the script's map. */
	script: string;
	hash: string;
	hasMap: boolean;
	/** When the script loaded, and when its thread began. */
	at: number;
	since: number;
	/** Gives the text that the script was made from. */
	read: () => Promise<SourceText | undefined>;
};

const maxCandidates = 8;

function moved(file: string, from: string, to: string): string | undefined {
	return file === from || file.startsWith(from.endsWith(path.sep) ? from : from + path.sep) ? path.join(to, file.slice(from.length)) : undefined;
}

const haveSameLines = (a: SourceText, b: SourceText): boolean => a === b || a.lines.join('\n') === b.lines.join('\n');

/** The program's files: their names, their texts and whose they are. A file is a real path, or a name such as `node:fs`. */
export class Sources {
	/** Gives each file as a run first loads it. */
	readonly loaded = new Emitter<string>();
	readonly owners: Owners;
	/** Reads a file where the program runs, if that may be another machine. */
	readRemote: ((file: string) => Promise<string | undefined>) | undefined;
	/** What the user gave the console, by the name of the script that it became. That script has more in it. */
	readonly typed = new Map<string, SourceText>();
	/** The texts that `reload` has put in place of what runs. */
	readonly reloaded = new Map<string, SourceText>();
	readonly versions = new Versions();
	/** Why a script's map could not be used, by the script's file. */
	readonly mapFaults = new Map<string, string>();
	/** Gives the text that the selected frame was made from, if that frame is in the file. */
	textOfFrame: ((file: string) => Promise<SourceText | undefined>) | undefined;
	readonly #loaded = new Map<string, Load>();
	/** The text that each file was last shown in. */
	readonly #shown = new Map<string, SourceText>();
	readonly #remoteTexts = new Map<string, Promise<string | undefined>>();
	readonly #bundlerNames: BundlerNames;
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
		this.#bundlerNames = new BundlerNames(this.#roots, () => this.#roots.flatMap(root => projectFiles(root)));
		this.owners = new Owners(script);
		this.#expect(script ?? '');
	}

	get loads(): ReadonlyMap<string, Load> {
		return this.#loaded;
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

	/** The file that a source map means by a URL, or by a bundler's name. */
	fileOfSource(name: string, clues: Clues): string {
		if (!isBundlerName(name)) {
			return this.fileOf(name);
		}

		return this.fileOf(this.#bundlerNames.pathOf(name, clues) ?? name);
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

	/** Notes that the program loaded a file. Maps are read late, so an earlier load may be told of after a later one. */
	register(file: string, load: Load): void {
		const before = this.#loaded.get(file);
		if (!before || before.at <= load.at) {
			this.#loaded.set(file, load);
			this.reloaded.delete(file);
		}

		if (!before) {
			this.loaded.emit(file);
		}
	}

	/** Forgets the last run, whose files may since have changed. */
	reset(): void {
		for (const map of [this.#loaded, this.typed, this.#shown, this.reloaded, this.#remoteTexts, this.#fileByUrl, this.mapFaults]) {
			map.clear();
		}

		this.#bundlerNames.reset();
	}

	/** The text to show: that of the selected frame in its own file, and the newest in any other. */
	async text(file: string): Promise<SourceText> {
		const text = this.reloaded.get(file) ?? await this.textOfFrame?.(file) ?? await this.newest(file);
		this.#shown.set(file, text);
		return text;
	}

	/** The text that the program last loaded, unless the file has been edited since the program began. */
	async newest(file: string): Promise<SourceText> {
		return this.#editedSince(file, this.#loaded.get(file)?.since) ?? this.running(file);
	}

	/** The text that the program last loaded, or else the one that it would load. */
	async running(file: string): Promise<SourceText> {
		return this.typed.get(file) ?? await this.#loaded.get(file)?.read() ?? this.#stored(file);
	}

	/** Whether the file has had another text since `text`, which a thread that began at `since` has loaded. */
	async isOutdated(file: string, text: SourceText, since: number | undefined): Promise<boolean> {
		const now = this.#editedSince(file, since) ?? await this.running(file);
		return now !== text && text !== this.versions.onDisk(file)?.text && !haveSameLines(now, text);
	}

	isLoaded(file: string): boolean {
		return this.#loaded.has(file);
	}

	/** Shows the files as they now are on disk, whatever the program runs. Gives those that changed. */
	reload(): string[] {
		const changed = [...this.#shown].flatMap(([file, before]) => {
			const now = path.isAbsolute(file) ? this.versions.onDisk(file)?.text : undefined;
			return now && !haveSameLines(before, now) ? [{file, now}] : [];
		});
		for (const {file, now} of changed) {
			this.reloaded.set(file, now);
			this.#shown.set(file, now);
		}

		return changed.map(({file}) => file);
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

	/** Under `attach` the disk here counts only if it is the program's own. */
	#editedSince(file: string, since = Number.POSITIVE_INFINITY): SourceText | undefined {
		const isHere = !this.readRemote || this.remoteOf(file) === file;
		return isHere && path.isAbsolute(file) && modifiedAt(file) > since ? this.versions.onDisk(file)?.text : undefined;
	}

	async #stored(file: string): Promise<SourceText> {
		const {readRemote} = this;
		const remote = readRemote && await cached(this.#remoteTexts, file, async () => readRemote(this.remoteOf(file)).catch(() => undefined));
		const saved = remote === undefined ? this.versions.onDisk(file) : undefined;
		try {
			return saved?.text ?? this.versions.of(file, new SourceText(remote ?? decodeFile(await fs.promises.readFile(file))));
		} catch (error) {
			throw new UserError(`Cannot read ${shortPath(file)}: ${causeOf(error)}.`);
		}
	}
}
