// Gives each of a thread's scripts its source map.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {DisconnectedError} from '../inspector/client.js';
import {causeOf} from '../support/errors.js';
import {isBundlerName} from './bundler-names.js';
import {inferSourceMap} from './inferred-map.js';
import {MapError, readSourceMap} from './map-reader.js';
import type {Originals, ScriptsHost} from './originals.js';
import {shortPath, pathsOfUrl} from './paths.js';
import type {Script} from './script.js';
import type {Mapping, SourceMap} from './source-map.js';
import type {Sources} from './sources.js';
import {hashOf, readText, type SourceText} from './text.js';
import {hasOnlyTypes} from './babel-tree.js';
import {modifiedAt} from './versions.js';

/** The share of mappings that may miss their words. Even a true map has some that are a little off. */
const misfitShare = 0.03;

type ReadFile = ScriptsHost['readFile'];

/** The text in a `data:` URL. */
function dataOf(url: string): string {
	const comma = url.indexOf(',');
	const data = url.slice(comma + 1);
	const isBase64 = url.slice(0, comma).endsWith(';base64');
	return isBase64 ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
}

/** The text of the source map that a script names, and the URL that its sources are relative to. */
export async function mapTextOf(
	name: string,
	reference: string,
	readFile: ReadFile,
): Promise<{json: string; url: string}> {
	const scriptUrl = path.isAbsolute(name) ? pathToFileURL(name).href : name;
	if (reference.startsWith('data:')) {
		return {json: dataOf(reference), url: scriptUrl};
	}

	const url = new URL(reference, scriptUrl).href;
	const json = await readFile(pathsOfUrl(url)[0] ?? url);
	if (json === undefined) {
		throw new MapError(`${reference} is missing`);
	}

	return {json, url};
}

/** Whether the script names a map, or is a bundler's module for which one may be worked out. */
export const mayHaveMap = ({info, file}: Script): boolean => Boolean(info.sourceMapURL) || isBundlerName(file);

/**
Whether mappings were made from this text. A compiler maps the starts and ends of words and signs. In another text,
many of those places are inside a word or past a line's end.
*/
function fits(mappings: Mapping[], {lines}: SourceText): boolean {
	const misfits = mappings.filter(({original: {line, column}}) => {
		const text = lines[line - 1] ?? '';
		const isPastEnd = line > lines.length + 1 || column > text.length + 1;
		const isInsideWord = column > 0 && /^\w\w$/v.test(text.slice(column - 1, column + 1));
		return isPastEnd || isInsideWord;
	});
	return misfits.length <= Math.max(1, mappings.length * misfitShare);
}

type MapsHost = ScriptsHost & {loadText: (script: Script) => Promise<void>};

export class ScriptMaps {
	constructor(
		private readonly sources: Sources,
		private readonly originals: Originals,
		private readonly host: MapsHost,
	) {}

	/** A map that cannot be used gives a notice, and no map. */
	async read(script: Script): Promise<SourceMap | undefined> {
		const reference = script.info.sourceMapURL;
		try {
			const reading = reference ? this.#readNamed(script, reference) : this.#infer(script);
			return await reading;
		} catch (error) {
			if (!(error instanceof DisconnectedError)) {
				this.#reportFault(script, causeOf(error));
			}

			return undefined;
		}
	}

	/** Tells the user once, however often the script is loaded. */
	#reportFault({file, info}: Script, cause: string): void {
		const fault = info.sourceMapURL
			? `Cannot use the source map of ${shortPath(file)} (${cause})`
			: `${shortPath(file)} has no source map, and ${cause}`;
		if (this.sources.mapFaults.get(file) !== fault) {
			this.sources.mapFaults.set(file, fault);
			this.host.notify(`${fault}. Showing the generated code.`);
		}
	}

	/** Tries the disk first, if it is the program's: that is many times faster than the inspector. */
	async #readFile(file: string): Promise<string | undefined> {
		const local = this.sources.readRemote ? undefined : readText(file);
		return local ?? this.host.readFile(file);
	}

	async #readNamed(script: Script, reference: string): Promise<SourceMap> {
		const {sources} = this;
		const {json, url} = await mapTextOf(script.info.url, reference, async file => this.#readFile(file));
		if (!reference.startsWith('data:') && this.#wasRebuilt(script)) {
			throw new MapError('it has been built again since the program loaded it');
		}

		const folder = this.#folderOf(script);
		const fileOf = (name: string, content?: string): string => sources.fileOfSource(name, {folder, content});
		const {map, ignored, hasMappings} = readSourceMap(json, url, fileOf);
		if (!hasMappings && !this.#mapsNoCode(script, map)) {
			throw new MapError('it has no mappings');
		}

		for (const file of ignored) {
			sources.owners.passOver(file);
		}

		for (const file of map.files.filter(name => map.contentOf(name) === undefined)) {
			this.originals.remember(file);
			if (this.#isStale(script, map, file)) {
				throw new MapError(`${shortPath(file)} has changed since it was built`);
			}
		}

		return map;
	}

	/** Works out a map for a module of webpack's `eval` devtool, by comparing it with its file. */
	async #infer(script: Script): Promise<SourceMap> {
		const file = this.sources.fileOfSource(script.file, {folder: this.#folderOf(script)});
		const [original] = await Promise.all([
			this.originals.saved(file, this.originals.loadedAt(script)),
			this.host.loadText(script),
		]);
		const map = original && script.text && inferSourceMap(script.text, file, original);
		if (!map) {
			const cause = /Module (?:parse|build) failed/v.test(script.text?.text ?? '')
				? `is only webpack's report that it could not build ${shortPath(file)}`
				: `does not match ${shortPath(file)} line for line: give webpack a devtool such as eval-source-map`;
			this.sources.mapFaults.set(file, `${script.file} was loaded, but has no source map, and ${cause}`);
			throw new MapError(cause);
		}

		this.sources.mapFaults.delete(file);
		return map;
	}

	/** Whether the script's file has changed since it loaded. The map on disk is then not that of the running code. */
	#wasRebuilt(script: Script): boolean {
		const isNewer = !this.sources.readRemote && modifiedAt(script.file) > this.originals.loadedAt(script);
		return isNewer && hashOf(readText(script.file) ?? '') !== script.info.hash;
	}

	/** A map that lacks a file's text is of no use once the file is edited, unless the old text was read in time. */
	#isStale(script: Script, map: SourceMap, file: string): boolean {
		const {versions, owners, readRemote} = this.sources;
		const builtAt = modifiedAt(script.file);
		const isNewer = !readRemote && owners.isProject(file) && modifiedAt(file) > builtAt;
		const text = isNewer ? versions.asOf(file, builtAt) ?? versions.onDisk(file)?.text : undefined;
		return text !== undefined && !fits(map.mappingsOf(file), text);
	}

	/** An empty map is right for a file of types alone, and for a chunk that a dev server has made of nothing. */
	#mapsNoCode(script: Script, map: SourceMap): boolean {
		const isTypes = (file: string): boolean => hasOnlyTypes(map.contentOf(file) ?? readText(file), file);
		if (this.sources.owners.of(script.file) !== 'own') {
			return true;
		}

		return map.files.length > 0 && map.files.every(file => isTypes(file));
	}

	/** The folder of the bundle that the script is, or that handed it to `eval`. */
	#folderOf({file, info}: Script): string | undefined {
		const bundle = path.isAbsolute(file) ? file : this.sources.fileOf(info.stackTrace?.callFrames[0]?.url ?? '');
		return path.isAbsolute(bundle) ? path.dirname(bundle) : undefined;
	}
}
