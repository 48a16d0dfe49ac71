import path from 'node:path';
import type {BreakpointFiles} from '../../../agent/helper/breakpoint-filter.js';
import type {Sources} from '../../../sources/sources.js';

/** The longest part of a file's name that no source map would escape. A search for it finds any map of the file. */
function plainPartOf(file: string): string {
	const parts = path.basename(file).split(/[^\w.\-]/v);
	return parts.toSorted((a, b) => b.length - a.length)[0]!;
}

/** The files that have breakpoints, and how to know a script that may be made from one of them. */
export class FilesWithBreakpoints {
	#files = new Set<string>();
	#forHelper: BreakpointFiles = {files: [], words: []};

	constructor(private readonly sources: Sources) {}

	get isEmpty(): boolean {
		return this.#files.size === 0;
	}

	/** Whether all are TypeScript or JSX, and so need a compiler. */
	get areAllCompiled(): boolean {
		return [...this.#files].every(file => /\.(?:[cm]?ts|[jt]sx)$/v.test(file));
	}

	/** A string literal, which tells the helper's tests of a loading script what to look for. */
	get literal(): string {
		return JSON.stringify(JSON.stringify(this.#forHelper));
	}

	/** Gives whether the files differ from those before. */
	update(files: Set<string>): boolean {
		if (files.size === this.#files.size && [...files].every(file => this.#files.has(file))) {
			return false;
		}

		const names = [...files].flatMap(file => this.sources.namesOf(file));
		const words = new Set(names.map(name => plainPartOf(name)));
		this.#files = files;
		this.#forHelper = {files: names, words: [...words]};
		return true;
	}

	/** Whether a bundler's name for a module may stand for one of the files. */
	mayInclude(moduleName: string): boolean {
		return this.#forHelper.words.some(word => moduleName.includes(word));
	}
}
