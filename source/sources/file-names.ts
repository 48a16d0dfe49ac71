import fs from 'node:fs';
import path from 'node:path';
import {cached} from '../support/async.js';
import {mangled, pathsOfUrl, realPath} from './paths.js';

/** A folder as the program knows it, and as this machine does. */
export type PathMap = {remote: string; local: string};

/** The path of a file once the folder `from` is put at `to`. Nothing if the file is not in that folder. */
function moved(file: string, from: string, to: string): string | undefined {
	const prefix = from.endsWith(path.sep) ? from : from + path.sep;
	return file === from || file.startsWith(prefix) ? path.join(to, file.slice(from.length)) : undefined;
}

/**
Converts between a file's real path here and the name that the program knows it by. The two differ under `--map`,
through a symbolic link, and where Node's URL has lost some of the path's characters.
*/
export class FileNames {
	/** The longest remote folder first. */
	readonly #maps: PathMap[];
	readonly #fileByUrl = new Map<string, string>();
	/** By file, the other path that the program knows it by. */
	readonly #aliases = new Map<string, string>();
	/** The files that the user has named, by what Node makes of their names, where that is something else. */
	readonly #byMangled = new Map<string, string>();

	/** `isRelativePath` tells whether a script's name is a path from the working folder. */
	constructor(maps: PathMap[], private readonly isRelativePath: (url: string) => boolean) {
		this.#maps = maps
			.map(({remote, local}) => ({remote, local: realPath(local) ?? local}))
			.toSorted((a, b) => b.remote.length - a.remote.length);
	}

	/** The file that a script's name stands for. A name that is no file's, such as `node:fs`, stays as it is. */
	fileOf(url: string): string {
		return cached(this.#fileByUrl, url, () => this.#resolve(url));
	}

	/** The path that the program knows a file by. */
	remoteOf(file: string): string {
		const mapped = this.#maps.map(({remote, local}) => moved(file, local, remote)).find(Boolean);
		return this.#aliases.get(file) ?? mapped ?? file;
	}

	/** Notes a file that the program may load, so that it is recognised if Node mangles its name. */
	expect(file: string): void {
		const name = mangled(file);
		if (path.isAbsolute(file) && name !== file && !fs.existsSync(name)) {
			this.#byMangled.set(name, file);
		}
	}

	/** Notes the user's name for a file, if it is a link: under --preserve-symlinks the program will use that. */
	noteLink(name: string, file: string): void {
		if (this.#maps.length > 0 || this.#aliases.has(file)) {
			return;
		}

		const link = path.resolve(name);
		if (link !== file && realPath(name) === file) {
			this.#aliases.set(file, link);
		}
	}

	/** Forgets what URLs stood for, since files may have come and gone. */
	reset(): void {
		this.#fileByUrl.clear();
	}

	/** Of the paths that a URL may stand for, takes the first that exists here, or else the likeliest. */
	#resolve(url: string): string {
		const names = this.isRelativePath(url) ? [path.resolve(url)] : pathsOfUrl(url);
		const name = names.find(candidate => realPath(this.#localOf(candidate))) ?? names[0];
		if (name === undefined) {
			return url;
		}

		const local = this.#localOf(name);
		const file = realPath(local) ?? local;
		if (name !== file && !this.#byMangled.has(name)) {
			this.#aliases.set(file, name);
		}

		return file;
	}

	#localOf(name: string): string {
		const mapped = this.#maps.map(({remote, local}) => moved(name, remote, local)).find(Boolean);
		return this.#byMangled.get(name) ?? mapped ?? name;
	}
}
