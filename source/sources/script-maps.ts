// Gives each of a thread's scripts its source map.
import {Buffer} from 'node:buffer';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import {DisconnectedError} from '../inspector/client.js';
import {causeOf} from '../support/errors.js';
import {isBundlerName} from './bundler-names.js';
import {inferSourceMap} from './eval-modules.js';
import {MapError, readSourceMap} from './map-reader.js';
import type {Originals, ScriptsHost} from './originals.js';
import {shortPath, pathsOfUrl} from './paths.js';
import type {Script} from './script.js';
import type {Mapping, SourceMap} from './source-map.js';
import type {Sources} from './sources.js';
import {hashOf, readText, type SourceText} from './text.js';
import {hasOnlyTypes} from './tree.js';
import {modifiedAt} from './versions.js';

/** Some mappings of a true map are a little off. */
const misfitShare = 0.03;

function dataOf(url: string): string {
	const comma = url.indexOf(',');
	const data = url.slice(comma + 1);
	return url.slice(0, comma).endsWith(';base64') ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
}

/** The text of the source map that a script names, and the URL that its sources are relative to. */
export async function mapTextOf(name: string, reference: string, readFile: ScriptsHost['readFile']): Promise<{json: string; url: string}> {
	const scriptUrl = path.isAbsolute(name) ? pathToFileURL(name).href : name;
	const isInline = reference.startsWith('data:');
	const url = isInline ? scriptUrl : new URL(reference, scriptUrl).href;
	const json = isInline ? dataOf(reference) : await readFile(pathsOfUrl(url)[0] ?? url);
	if (json === undefined) {
		throw new MapError(`${reference} is missing`);
	}

	return {json, url};
}

/** Whether the script names a map, or is a bundler's module for which one may be worked out. */
export const mayHaveMap = ({info, file}: Script): boolean => Boolean(info.sourceMapURL) || isBundlerName(file);

/** A compiler maps the starts and ends of words and signs. In another text, many of those places are inside a word or past a line's end. */
function fits(mappings: Mapping[], {lines}: SourceText): boolean {
	const misfits = mappings.filter(({original: {line, column}}) => {
		const text = lines[line - 1] ?? '';
		return line > lines.length + 1 || column > text.length + 1 || (column > 0 && /^\w\w$/v.test(text.slice(column - 1, column + 1)));
	});
	return misfits.length <= Math.max(1, mappings.length * misfitShare);
}

type MapsHost = ScriptsHost & {loadText: (script: Script) => Promise<void>};

export class ScriptMaps {
	constructor(private readonly sources: Sources, private readonly originals: Originals, private readonly host: MapsHost) {}

	/** A map that cannot be used gives a notice, and no map. */
	async read(script: Script): Promise<SourceMap | undefined> {
		const {sources} = this;
		const reference = script.info.sourceMapURL;
		try {
			return await (reference ? this.#named(script, reference) : this.#inferred(script));
		} catch (error) {
			const fault = reference
				? `Cannot use the source map of ${shortPath(script.file)} (${causeOf(error)})`
				: `${shortPath(script.file)} has no source map, and ${causeOf(error)}`;
			const isNew = sources.mapFaults.get(script.file) !== fault;
			if (!(error instanceof DisconnectedError) && isNew) {
				sources.mapFaults.set(script.file, fault);
				this.host.notify(`${fault}. Showing the generated code.`);
			}

			return undefined;
		}
	}

	async #named(script: Script, reference: string): Promise<SourceMap> {
		const {sources, host: {readFile}} = this;
		// The disk is many times faster than the inspector.
		const {json, url} = await mapTextOf(script.info.url, reference, sources.readRemote ? readFile : async file => readText(file) ?? readFile(file));
		if (!reference.startsWith('data:') && this.#wasRebuilt(script)) {
			throw new MapError('it has been built again since the program loaded it');
		}

		const folder = this.#folderOf(script);
		const {map, ignored, hasMappings} = readSourceMap(json, url, (name, content) => sources.fileOfSource(name, {folder, content}));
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

	async #inferred(script: Script): Promise<SourceMap> {
		const file = this.sources.fileOfSource(script.file, {folder: this.#folderOf(script)});
		const [original] = await Promise.all([this.originals.saved(file, this.originals.loadedAt(script)), this.host.loadText(script)]);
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

	/** A map on disk is then that of another script than the one that runs. */
	#wasRebuilt(script: Script): boolean {
		const isNewer = !this.sources.readRemote && modifiedAt(script.file) > this.originals.loadedAt(script);
		return isNewer && hashOf(readText(script.file) ?? '') !== script.info.hash;
	}

	/** A map that lacks a file's text is of no use once the file has been edited, unless the old text was read in time. */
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
		return this.sources.owners.of(script.file) !== 'own' || (map.files.length > 0 && map.files.every(file => isTypes(file)));
	}

	/** The folder of the bundle that the script is, or that handed it to `eval`. */
	#folderOf({file, info}: Script): string | undefined {
		const bundle = path.isAbsolute(file) ? file : this.sources.fileOf(info.stackTrace?.callFrames[0]?.url ?? '');
		return path.isAbsolute(bundle) ? path.dirname(bundle) : undefined;
	}
}
