import fs from 'node:fs';
import path from 'node:path';
import process from 'node:process';
import {cached} from '../support/async.js';
import {Emitter} from '../support/emitter.js';
import {causeOf, UserError} from '../support/errors.js';
import {loggedAs} from '../support/log.js';
import {BundlerNames, isBundlerName, type Clues} from './bundler-names.js';
import {FileNames, type PathMap} from './file-names.js';
import {findByEnd, pathEndsWith} from './file-search.js';
import {Owners} from './ownership.js';
import {
	shortPath, mangled, realPath, relativePath,
} from './paths.js';
import {projectFiles} from './project-files.js';
import {decodeFile, SourceText} from './text.js';
import {modifiedAt, Versions} from './versions.js';

export type {PathMap} from './file-names.js';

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

const relativeSourcePath = /^[^\/:][^:]*\.[cm]?[jt]sx?$/v;

const haveSameLines = (a: SourceText, b: SourceText): boolean => a === b || a.lines.join('\n') === b.lines.join('\n');

/** The folders of the user's project: the working folder, and the script's if that lies outside it. */
function rootsOf(script: string | undefined): string[] {
	const folder = script && path.dirname(script);
	return folder && path.isAbsolute(relativePath(folder)) ? [process.cwd(), folder] : [process.cwd()];
}

/**
The program's files: their names, their texts and whose they are. A file is a real path, or a name such as `node:fs`.
*/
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
	readonly #names: FileNames;
	readonly #roots: string[];

	constructor(script?: string, maps: PathMap[] = []) {
		this.#roots = rootsOf(script);
		this.#names = new FileNames(maps, url => this.#isRelativePath(url));
		this.#bundlerNames = new BundlerNames(this.#roots, () => this.#projectFiles());
		this.owners = new Owners(script);
		this.#names.expect(script ?? '');
	}

	get loads(): ReadonlyMap<string, Load> {
		return this.#loaded;
	}

	/** The file that a script's name stands for. */
	fileOf(url: string): string {
		return this.#names.fileOf(url);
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
		return this.#names.remoteOf(file);
	}

	/** Every path that a script of the file may be named by. */
	namesOf(file: string): string[] {
		this.#names.expect(file);
		const names = new Set([file, this.remoteOf(file), mangled(file)]);
		if (!this.readRemote) {
			names.add(relativePath(file));
		}

		return [...names];
	}

	/** Notes that the program loaded a file. Maps are read late, so loads may be registered out of order. */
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
		for (const map of [this.#loaded, this.typed, this.#shown, this.reloaded, this.#remoteTexts, this.mapFaults]) {
			map.clear();
		}

		this.#names.reset();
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
		const changed: string[] = [];
		for (const [file, before] of this.#shown) {
			const now = path.isAbsolute(file) ? this.versions.onDisk(file)?.text : undefined;
			if (now && !haveSameLines(before, now)) {
				this.reloaded.set(file, now);
				this.#shown.set(file, now);
				changed.push(file);
			}
		}

		return changed;
	}

	/** The files that a user may want to open: their own first, then the libraries that are loaded. */
	files(): string[] {
		const known = new Set([...this.#loaded.keys(), ...this.#projectFiles()]);
		const files = [...known].filter(file => path.isAbsolute(file));
		const own = files.filter(file => this.owners.of(file) === 'own');
		const libraries = files.filter(file => this.owners.of(file) === 'library');
		return [...own, ...libraries];
	}

	/** The file that a user means by a path, or by the end of one. */
	named(name: string): string {
		const isRemote = this.readRemote !== undefined;
		const exact = this.#exactFileOf(name);
		// With no --map, a file here that the program has not loaded may be a mere copy of one that it has.
		const mayBeCopy = isRemote && [...this.#loaded.keys()].some(file => pathEndsWith(file, name));
		const isHere = fs.statSync(exact, {throwIfNoEntry: false})?.isFile() === true && !mayBeCopy;
		if (isHere) {
			this.#names.noteLink(name, exact);
		}

		if (isHere || this.#loaded.has(exact) || (isRemote && path.isAbsolute(name))) {
			return exact;
		}

		const isLoadedRemotely = (file: string): boolean => isRemote && this.#loaded.has(file);
		const isOwn = (file: string): boolean => this.owners.of(file) === 'own';
		return findByEnd(name, this.files(), [isLoadedRemotely, isOwn]);
	}

	/** The file that a name means if it is a whole path or URL. That file need not exist. */
	#exactFileOf(name: string): string {
		if (this.#loaded.has(name)) {
			return name;
		}

		return realPath(name) ?? this.fileOf(name.startsWith('file://') ? name : path.resolve(name));
	}

	#projectFiles(): string[] {
		return this.#roots.flatMap(root => projectFiles(root));
	}

	/** `vm` takes any name for a script, and programs pass it the relative path that they read the file by. */
	#isRelativePath(url: string): boolean {
		return !this.readRemote && relativeSourcePath.test(url) && !this.typed.has(url) && realPath(url) !== undefined;
	}

	/** The text on disk, if it was saved after `since`. Under `attach`, only if this disk is the program's own. */
	#editedSince(file: string, since = Number.POSITIVE_INFINITY): SourceText | undefined {
		const isHere = !this.readRemote || this.remoteOf(file) === file;
		const isEdited = isHere && path.isAbsolute(file) && modifiedAt(file) > since;
		return isEdited ? this.versions.onDisk(file)?.text : undefined;
	}

	/** The file's text where the program runs, or else on this machine. */
	async #stored(file: string): Promise<SourceText> {
		const {readRemote} = this;
		if (readRemote) {
			const remote = await cached(this.#remoteTexts, file, async () =>
				readRemote(this.remoteOf(file)).catch(loggedAs('reading a file where the program runs')));
			if (remote !== undefined) {
				return this.versions.of(file, new SourceText(remote));
			}
		}

		return this.versions.onDisk(file)?.text ?? this.#readOrExplain(file);
	}

	/** For what `Versions` cannot read: a pipe or a device, which can be read here, or a failure that needs words. */
	async #readOrExplain(file: string): Promise<SourceText> {
		try {
			const bytes = await fs.promises.readFile(file);
			return this.versions.of(file, new SourceText(decodeFile(bytes)));
		} catch (error) {
			throw new UserError(`Cannot read ${shortPath(file)}: ${causeOf(error)}.`);
		}
	}
}
