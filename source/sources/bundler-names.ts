// Finds the files that bundlers name by schemes of their own, such as `webpack://shop/./src/cart.js?1f2e`.
import fs from 'node:fs';
import path from 'node:path';
import {cached} from '../support/async.js';
import {decoded, realPath} from './paths.js';
import {readText, withoutByteOrderMark} from './text.js';

/**
A scheme of a bundler's. `about:` and `rsc:` are none: React makes stand-ins for a server component's frames under
them, which borrow its map but run none of its code.
*/
const scheme = /^(?!(?:file|https?|wasm|about|rsc):)[a-z][\w+.\-]*:\/\//iv;
const runtimeNames = [
	String.raw`webpack\/(?:bootstrap|runtime\/|startup|before-|after-|universal)`,
	String.raw`\(webpack\)`,
	String.raw`\[turbopack\]`,
	String.raw`external (?:[\w\-]+ )?["\[]`,
	String.raw`ignored\|`,
];
/** The name of something that webpack or Turbopack adds to a bundle. No file has it. */
const runtimePart = new RegExp(String.raw`(?:^|\/)(?:${runtimeNames.join('|')})`, 'v');
/** The name of a layer, as in `(rsc)/./app/page.tsx`, or Turbopack's word for the root. */
const label = /^(?:\(.+\)|\[project\])$/v;
const sourceFile = /\.(?:[cm]?[jt]sx?|vue|svelte|astro|coffee)$/v;

/** Webpack's own parts have no scheme where a template gives the files their plain paths. */
export function isBundlerName(name: string): boolean {
	return scheme.test(name) || name.startsWith('[project]/') || name.search(runtimePart) === 0;
}

/** Whether a name is that of a bundler's module which may be the user's. A mere number may be anyone's module. */
export function isOwnBundlerName(name: string): boolean {
	const isModule = name.startsWith('webpack-internal:///') || (scheme.test(name) && /\/\.\.?\//v.test(name));
	return isModule && !name.includes('node_modules') && !runtimePart.test(name);
}

/** The paths that a name may hold, the likeliest first. A namespace may have a slash, and nothing marks its end. */
export function pathsInName(name: string): string[] {
	const withoutLoaders = name.replace(scheme, '').replace(/^.*!/sv, '');
	const whole = withoutLoaders.replace(/[?\|].*/sv, '');
	const absolute = /^[^\/]*\/(\/.+)$/sv.exec(whole)?.[1];
	if (absolute) {
		return [absolute];
	}

	const parts = whole.split('/');
	const marked = parts.findIndex(part => part === '.' || part === '..');
	if (marked !== -1) {
		return [parts.slice(marked).join('/')];
	}

	const labelled = parts.slice(0, 2).findIndex(part => label.test(part));
	const namespaceLength = whole.startsWith('@') ? 2 : 1;
	const starts = labelled === -1 ? [namespaceLength, 0, 2] : [labelled + 1, labelled];
	return [...new Set(starts.map(start => parts.slice(start).join('/')).filter(Boolean))];
}

/** A folder and those above it, the nearest first. */
function foldersFrom(folder: string): string[] {
	const parent = path.dirname(folder);
	return parent === folder ? [folder] : [folder, ...foldersFrom(parent)];
}

const isFile = (file: string): boolean => realPath(file) !== undefined && fs.statSync(file).isFile();

/** A file that a name may mean, and its context: webpack's word for the folder that names are relative to. */
type Candidate = {file: string; context: string};

export type Clues = {
	/** The folder of the bundle that has the name, if that is known. */
	folder?: string;
	/** The text that the bundler read. */
	content?: string;
};

/** Finds the file for a bundler's name. A bundle does not say what its context is, so that is guessed and learnt. */
export class BundlerNames {
	/** The context that each bundle's folder has been seen to have. */
	readonly #contexts = new Map<string | undefined, string>();
	readonly #guessedContexts = new Map<string | undefined, string[]>();
	#projectFiles: string[] | undefined;

	constructor(private readonly roots: string[], private readonly listProjectFiles: () => string[]) {}

	/** The path of the file, which need not exist here. Nothing if the name is not a file's. */
	pathOf(name: string, clues: Clues): string | undefined {
		const paths = [...new Set(pathsInName(name).flatMap(part => [part, decoded(part)]))];
		const [likeliest] = paths;
		if (!likeliest || runtimePart.test(name)) {
			return undefined;
		}

		// A bundle may have thousands of libraries' files, and those are not worth a search.
		const isLibrary = likeliest.includes('node_modules/');
		const found = isLibrary ? this.#nearby(paths, clues)[0] : this.#search(paths, clues);
		if (found) {
			return found.file;
		}

		const isPath = isLibrary || likeliest.startsWith('.') || sourceFile.test(likeliest);
		if (!isPath) {
			return undefined;
		}

		const context = this.#contexts.get(clues.folder) ?? this.#packageOf(clues.folder);
		return path.resolve(context, likeliest);
	}

	reset(): void {
		this.#projectFiles = undefined;
	}

	/** A file that has the text which the bundler read is certain. Without one, the likeliest is taken. */
	#search(paths: string[], clues: Clues): Candidate | undefined {
		const nearby = this.#nearby(paths, clues);
		const certain = this.#confirm(nearby, clues);
		if (certain) {
			return certain;
		}

		const [likeliest] = nearby;
		if (likeliest && (clues.content === undefined || likeliest.context === this.#contexts.get(clues.folder))) {
			return likeliest;
		}

		const anywhere = this.#inProject(paths);
		const only = anywhere.length === 1 ? anywhere[0] : undefined;
		return this.#confirm(anywhere, clues) ?? likeliest ?? only;
	}

	/** The candidate that has the text which the bundler read. Its context is remembered as the bundle's. */
	#confirm(candidates: Candidate[], {folder, content}: Clues): Candidate | undefined {
		if (content === undefined) {
			return undefined;
		}

		const text = withoutByteOrderMark(content);
		const found = candidates.find(({file}) => readText(file) === text);
		if (found) {
			this.#contexts.set(folder, found.context);
		}

		return found;
	}

	/** The files that exist in the likely contexts. */
	#nearby(paths: string[], {folder}: Clues): Candidate[] {
		const known = this.#contexts.get(folder);
		const guessed = cached(this.#guessedContexts, folder, () => this.#guessContexts(folder));
		const contexts = new Set(known ? [known, ...guessed] : guessed);
		return [...contexts]
			.flatMap(context => paths.map(part => ({file: path.resolve(context, part), context})))
			.filter(({file}) => isFile(file));
	}

	/** The project's files whose paths end as the name does. */
	#inProject(paths: string[]): Candidate[] {
		this.#projectFiles ??= this.listProjectFiles();
		const files = this.#projectFiles;
		return paths.flatMap(part => {
			const end = path.join('/', part);
			return files.filter(file => file.endsWith(end)).map(file => ({file, context: file.slice(0, -end.length)}));
		});
	}

	/**
	A context is mostly the bundle's package, the working folder, or a folder above the bundle. The bundle's own folder
	is last: `./main.js` is seldom the bundle itself.
	*/
	#guessContexts(folder: string | undefined): string[] {
		const likeliest = [this.#packageOf(folder), ...this.roots];
		return folder ? [...likeliest, ...foldersFrom(path.dirname(folder)), folder] : likeliest;
	}

	/** The nearest folder with a package.json, but for Next's build folder, which has one of its own. */
	#packageOf(folder: string | undefined): string {
		const above = folder ? foldersFrom(folder).filter(candidate => !/\/\.next(?:\/|$)/v.test(candidate)) : [];
		return above.find(candidate => fs.existsSync(path.join(candidate, 'package.json'))) ?? this.roots[0]!;
	}
}
