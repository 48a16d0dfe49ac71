import {Buffer} from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import {pathToFileURL} from 'node:url';
import type {Protocol} from 'devtools-protocol';
import {consoleUrl} from '../agent/protocol.js';
import {DisconnectedError, type InspectorClient} from '../inspector/client.js';
import {cached} from '../support/async.js';
import {Emitter} from '../support/emitter.js';
import {causeOf} from '../support/errors.js';
import {LargeFiles} from './large-files.js';
import {readSourceMap} from './map-reader.js';
import type {Ownership} from './ownership.js';
import {displayPath, pathsOfUrl} from './paths.js';
import {Script} from './script.js';
import type {SourceMap} from './source-map.js';
import type {Sources} from './sources.js';
import {SourceText} from './text.js';

export type ScriptsHost = {
	/** Reads a file where the program runs, which may not be this machine. */
	readFile: (file: string) => Promise<string | undefined>;
	notify: (text: string) => void;
};

/** What Node adds to a file whose types it has stripped. */
const addedName = /\n\n\/\/# sourceURL=[^\n]*$/v;

function dataOf(url: string): string {
	const comma = url.indexOf(',');
	const data = url.slice(comma + 1);
	return url.slice(0, comma).endsWith(';base64') ? Buffer.from(data, 'base64').toString() : decodeURIComponent(data);
}

function modified(file: string): number {
	try {
		return fs.statSync(file).mtimeMs;
	} catch {
		return Number.NaN;
	}
}

/** One at a time: thousands at once would be slower, and could use up the descriptors. */
function readHere(file: string): string | undefined {
	try {
		return fs.readFileSync(file, 'utf8');
	} catch {
		return undefined;
	}
}

/** The text of the source map that a script names, and the URL that its sources are relative to. */
export async function mapTextOf(name: string, reference: string, readFile: ScriptsHost['readFile']): Promise<{json: string; url: string}> {
	const scriptUrl = path.isAbsolute(name) ? pathToFileURL(name).href : name;
	const isInline = reference.startsWith('data:');
	const url = isInline ? scriptUrl : new URL(reference, scriptUrl).href;
	const json = isInline ? dataOf(reference) : await readFile(pathsOfUrl(url)[0] ?? url);
	if (json === undefined) {
		throw new Error(`${reference} is missing`);
	}

	return {json, url};
}

/** The scripts of one thread. */
export class Scripts {
	readonly added = new Emitter<Script>();
	/** The scripts that did not compile. */
	readonly failed: Script[] = [];
	readonly largeFiles = new LargeFiles();
	readonly #byId = new Map<string, Script>();
	readonly #texts = new Map<Script, Promise<void>>();
	readonly #maps = new Map<Script, Promise<void>>();
	/** The scripts that name a map which may not have been read. */
	readonly #unmapped = new Set<Script>();

	constructor(private readonly client: InspectorClient, readonly sources: Sources, private readonly host: ScriptsHost) {
		client.on('Debugger.scriptParsed', info => {
			// Each evaluation, and each test of a condition, makes a script with no name of its own.
			if (info.url && info.url !== consoleUrl) {
				this.#add(info);
			}
		});
		client.on('Debugger.scriptFailedToParse', info => {
			if (info.url && info.url !== consoleUrl) {
				this.failed.push(new Script(info, sources.fileOf(info.url)));
				sources.loaded.emit(sources.fileOf(info.url));
			}
		});
	}

	all(): Script[] {
		return [...this.#byId.values()];
	}

	/** Code from `eval` and `new Function` is made a script only when somebody asks for it. */
	get(scriptId: string): Script {
		return cached(this.#byId, scriptId, () => {
			const script = new Script({
				scriptId, url: '', startLine: 0, startColumn: 0, endLine: 0, endColumn: 0, executionContextId: 0, hash: '', buildId: '',
			}, `<eval ${scriptId}>`);
			this.#register(script);
			return script;
		});
	}

	/** A bundle may hold the user's code and libraries both, so this goes by the place, not by the script. */
	ownershipAt(location: Protocol.Debugger.Location): Ownership {
		const script = this.get(location.scriptId);
		return script.isMapped(location) ? this.sources.owners.of(script.locate(location).file) : 'library';
	}

	isOwn(script: Script): boolean {
		return this.sources.owners.isProject(script.file);
	}

	async load(script: Script): Promise<void> {
		await Promise.all([this.loadText(script), this.loadMap(script)]);
	}

	/** The text of `file` that the script was made from. The same text always gives the same object. */
	async originalText(_script: Script, file: string): Promise<SourceText> {
		return this.sources.text(file);
	}

	/** The program's original files are named only in its maps. */
	async loadMaps(): Promise<void> {
		await Promise.all([...this.#unmapped].filter(script => this.isOwn(script)).map(async script => {
			await this.loadMap(script);
			this.#unmapped.delete(script);
		}));
	}

	async loadText(script: Script): Promise<void> {
		return cached(this.#texts, script, async () => {
			if (!await this.largeFiles.supply(script)) {
				script.text = await this.client.send('Debugger.getScriptSource', {scriptId: script.id}).then(({scriptSource}) => new SourceText(scriptSource), () => undefined);
			}
		});
	}

	/** Libraries are shown as they run: their maps seldom come with sources, and there are thousands of them. */
	async loadMap(script: Script): Promise<void> {
		if (!script.info.sourceMapURL || !this.isOwn(script)) {
			return;
		}

		return cached(this.#maps, script, async () => {
			try {
				const map = await this.#readMap(script, script.info.sourceMapURL!);
				script.map = map;
				for (const file of map.files) {
					this.sources.register(file, async () => this.#readOriginal(script, file));
				}
			} catch (error) {
				if (!(error instanceof DisconnectedError)) {
					this.host.notify(`Cannot use the source map of ${displayPath(script.file)} (${causeOf(error)}). Showing the generated code.`);
				}
			}
		});
	}

	async #readOriginal(script: Script, file: string): Promise<string | undefined> {
		const built = script.map!.contentOf(file);
		// A checkout writes its files within moments, in any order.
		const isNewer = !this.sources.readRemote && modified(file) > modified(script.file) + 2000;
		const text = built === undefined || isNewer ? await this.host.readFile(this.sources.remoteOf(file)) : built;
		if (isNewer && text !== built) {
			this.host.notify(`${displayPath(file)} is newer than ${displayPath(script.file)}, which is what runs. Build it again.`);
		}

		return built ?? text;
	}

	async #readMap({info}: Script, reference: string): Promise<SourceMap> {
		// The disk is many times faster than the inspector.
		const {readFile} = this.host;
		const {json, url} = await mapTextOf(info.url, reference, this.sources.readRemote ? readFile : async file => readHere(file) ?? readFile(file));
		try {
			return readSourceMap(json, url, source => this.sources.fileOf(source));
		} catch {
			throw new Error('it is corrupt');
		}
	}

	#add(info: Protocol.Debugger.ScriptParsedEvent): void {
		const script = new Script(info, this.sources.fileOf(info.url));
		script.lastLine = this.sources.typed.get(script.file)?.lines.length;
		this.#byId.set(script.id, script);
		if (info.sourceMapURL) {
			this.#unmapped.add(script);
		}

		this.#register(script);
		this.added.emit(script);
	}

	#register(script: Script): void {
		this.sources.register(script.file, async () => {
			await this.load(script);
			const {file, map} = script;
			const read = async (): Promise<string | undefined> => this.host.readFile(this.sources.remoteOf(file));
			// Compiled code often runs under its original's name.
			if (map?.has(file)) {
				return map.contentOf(file) ?? read();
			}

			// Node strips types by putting spaces in their place, so the file is the better text as long as it still fits.
			const running = script.text?.text.replace(addedName, '');
			const typed = /\.[cm]?ts$/v.test(file) ? await read() : undefined;
			return typed?.replace(/^\uFEFF/v, '').length === running?.replace(/^\uFEFF/v, '').length ? typed : running;
		});
	}
}
