// Finds the files that bundlers name by schemes of their own, such as `webpack://shop/./src/cart.js?1f2e`.
import fs from 'node:fs';
import path from 'node:path';
import {cached} from '../support/async.js';
import {decoded, realPath} from './paths.js';
import {readText} from './text.js';

/** React makes stand-ins for a server component's frames under `about:` and `rsc:`. They borrow its map, but run none of its code. */
const scheme = /^(?!(?:file|https?|wasm|about|rsc):)[a-z][\w+.\-]*:\/\//iv;
/** What webpack and Turbopack add to a bundle. No file has it. */
const runtimePart = /(?:^|\/)(?:webpack\/(?:bootstrap|runtime\/|startup|before-|after-|universal)|\(webpack\)|\[turbopack\]|external (?:[\w\-]+ )?["\[]|ignored\|)/v;
/** The name of a layer, as in `(rsc)/./app/page.tsx`, or Turbopack's word for the root. */
const label = /^(?:\(.+\)|\[project\])$/v;
const sourceFile = /\.(?:[cm]?[jt]sx?|vue|svelte|astro|coffee)$/v;

/** Webpack's own parts have no scheme where a template gives the files their plain paths. */
export function isBundlerName(name: string): boolean {
	return scheme.test(name) || name.startsWith('[project]/') || name.search(runtimePart) === 0;
}

/** Whether a script's name is that of a bundler's module which may be the user's. A module that is known by a number may be anyone's. */
export function isOwnBundlerName(name: string): boolean {
	const isModule = name.startsWith('webpack-internal:///') || (scheme.test(name) && /\/\.\.?\//v.test(name));
	return isModule && !name.includes('node_modules') && !runtimePart.test(name);
}

/** The paths that a name may hold, the likeliest first. Nothing marks the end of a namespace, which may have a slash in it. */
export function pathsInName(name: string): string[] {
	const whole = name.replace(scheme, '').replace(/^.*!/sv, '').replace(/[?\|].*/sv, '');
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
	const starts = labelled === -1 ? [whole.startsWith('@') ? 2 : 1, 0, 2] : [labelled + 1, labelled];
	return [...new Set(starts.map(start => parts.slice(start).join('/')).filter(Boolean))];
}

function foldersFrom(folder: string): string[] {
	const parent = path.dirname(folder);
	return parent === folder ? [folder] : [folder, ...foldersFrom(parent)];
}

const isFile = (file: string): boolean => realPath(file) !== undefined && fs.statSync(file).isFile();

/** A file that a name may mean, and the folder that the name would then be relative to. Webpack calls that the context. */
type Candidate = {file: string; context: string};

export type Clues = {
	/** The folder of the bundle that has the name, if that is known. */
	folder?: string;
	/** The text that the bundler read. */
	content?: string;
};

export class BundlerNames {
	/** The context that each bundle's folder has been seen to have. */
	readonly #contexts = new Map<string | undefined, string>();
	readonly #homes = new Map<string | undefined, string[]>();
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
		return isPath ? path.resolve(this.#contexts.get(clues.folder) ?? this.#packageOf(clues.folder), likeliest) : undefined;
	}

	reset(): void {
		this.#projectFiles = undefined;
	}

	#search(paths: string[], clues: Clues): Candidate | undefined {
		const {folder, content} = clues;
		const hasContent = ({file}: Candidate): boolean => content !== undefined && readText(file) === content.replace(/^\uFEFF/v, '');
		const nearby = this.#nearby(paths, clues);
		const proven = nearby.find(candidate => hasContent(candidate));
		const isSettled = nearby.length > 0 && (content === undefined || nearby[0]!.context === this.#contexts.get(folder));
		const anywhere = proven ?? isSettled ? [] : this.#inProject(paths);
		const certain = proven ?? anywhere.find(candidate => hasContent(candidate));
		if (certain) {
			this.#contexts.set(folder, certain.context);
		}

		return certain ?? nearby[0] ?? (anywhere.length === 1 ? anywhere[0] : undefined);
	}

	/** The context is mostly a folder above the bundle, or the working folder. */
	#nearby(paths: string[], {folder}: Clues): Candidate[] {
		const known = this.#contexts.get(folder);
		const contexts = new Set([...(known ? [known] : []), ...this.#homesOf(folder)]);
		const candidates = [...contexts].flatMap(context => paths.map(part => ({file: path.resolve(context, part), context})));
		return candidates.filter(({file}) => isFile(file));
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

	/** The bundle's package first. The bundle's own folder is last: `./main.js` is seldom the bundle itself. */
	#homesOf(folder: string | undefined): string[] {
		return cached(this.#homes, folder, () => {
			const above = folder ? foldersFrom(path.dirname(folder)) : [];
			return [...new Set([this.#packageOf(folder), ...this.roots, ...above, ...(folder ? [folder] : [])])];
		});
	}

	#packageOf(folder: string | undefined): string {
		const above = folder ? foldersFrom(folder).filter(candidate => !/\/\.next(?:\/|$)/v.test(candidate)) : [];
		return above.find(candidate => fs.existsSync(path.join(candidate, 'package.json'))) ?? this.roots[0]!;
	}
}
