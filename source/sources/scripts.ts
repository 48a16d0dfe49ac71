import type {Protocol} from 'devtools-protocol';
import {consoleUrl} from '../agent/protocol.js';
import {ignoreDisconnect, type InspectorClient} from '../inspector/client.js';
import {cached} from '../support/async.js';
import {Emitter} from '../support/emitter.js';
import {loggedAs} from '../support/log.js';
import {isEvalBundle, isEvalBundleFile} from './eval-modules.js';
import {LargeFiles} from './large-files.js';
import {Originals, type ScriptsHost} from './originals.js';
import type {Ownership} from './ownership.js';
import {mayHaveMap, ScriptMaps} from './script-maps.js';
import {Script} from './script.js';
import type {Sources} from './sources.js';
import {hashOf, SourceText} from './text.js';

/** A map is read when first needed, or else this many ms after its script loads, before a rebuild can replace it. */
const mapDelay = 1500;
/** No bundle of webpack's is shorter. */
const shortestBundle = 700;

/** The facts of a script that V8 has not reported. */
const blank = {
	url: '', startLine: 0, startColumn: 0, endLine: 0, endColumn: 0, executionContextId: 0, hash: '', buildId: '',
};

/** Code that V8 is about to compile. `bundle` is the name of the script that will hand it to `eval`. */
type Upcoming = {
	name: string;
	code: string;
	lineOffset: number;
	columnOffset: number;
	mapReference?: string;
	bundle?: string;
};

/** The scripts of one thread. */
export class Scripts {
	readonly added = new Emitter<Script>();
	/** A script is found to have code of a file: by its own name, or by its map. */
	readonly matched = new Emitter<{script: Script; file: string}>();
	/** The scripts that did not compile. */
	readonly failed: Script[] = [];
	/** The bundles that hand each of their modules to `eval`. */
	readonly evalBundles = new Set<Script>();
	readonly largeFiles = new LargeFiles();
	readonly #originals: Originals;
	readonly #mapReader: ScriptMaps;
	readonly #byId = new Map<string, Script>();
	readonly #texts = new Map<Script, Promise<void>>();
	readonly #maps = new Map<Script, Promise<void>>();
	/** The scripts that may have a map which has not been read. */
	readonly #unmapped = new Set<Script>();
	/** By the hash of a text that runs in place of another, the preview of that other. */
	readonly #previews = new Map<string, Script>();
	#areMapsDue = false;

	constructor(private readonly client: InspectorClient, readonly sources: Sources, host: ScriptsHost) {
		this.#originals = new Originals(sources, host);
		this.#mapReader = new ScriptMaps(sources, this.#originals, {
			...host,
			loadText: async script => this.loadText(script),
		});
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

	/** When the debugger met the thread. */
	get since(): number {
		return this.#originals.since;
	}

	all(): Script[] {
		return [...this.#byId.values()];
	}

	/** Code from `eval` and `new Function` is made a script only when somebody asks for it. */
	get(scriptId: string): Script {
		return cached(this.#byId, scriptId, () => {
			const script = new Script({...blank, scriptId}, `<eval ${scriptId}>`);
			this.#register(script, script.file);
			return script;
		});
	}

	/** Stands in for a script that V8 is about to compile, so that breakpoints can be set for it. It is in no list. */
	expect(url: string, code: string): void {
		const hash = hashOf(code);
		const script = new Script({
			...blank, scriptId: `expected ${hash}`, url, hash,
		}, this.sources.fileOf(url));
		script.text = this.#previews.get(hash)?.text ?? new SourceText(code);
		this.#texts.set(script, Promise.resolve());
		this.#originals.noteScript(script);
		this.#register(script, script.file);
	}

	/** Reads code and its map before V8 has compiled it. The script that this gives is in no list. */
	async preview({name, code, lineOffset, columnOffset, mapReference, bundle}: Upcoming): Promise<Script> {
		const caller = {
			functionName: '', scriptId: '', url: bundle ?? '', lineNumber: 0, columnNumber: 0,
		};
		const script = new Script({
			...blank,
			scriptId: `preview of ${name}`,
			url: name,
			startLine: lineOffset,
			startColumn: columnOffset,
			sourceMapURL: mapReference,
			stackTrace: {callFrames: [caller]},
		}, this.sources.fileOf(name));
		script.text = new SourceText(code);
		this.#texts.set(script, Promise.resolve());
		script.map = mayHaveMap(script) ? await this.#mapReader.read(script) : undefined;
		this.#texts.delete(script);
		return script;
	}

	/** Has each script with this hash show the text and the map of a preview, in place of what really runs. */
	standFor(hash: string, preview: Script): void {
		this.#previews.set(hash, preview);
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
	async originalText(script: Script, file: string): Promise<SourceText> {
		return this.sources.typed.get(file) ?? await this.#originalOf(script, file) ?? this.sources.running(file);
	}

	/** Reads the maps of all the user's scripts. The program's original files are named only there. */
	async loadMaps(): Promise<void> {
		const waiting = [...this.#unmapped].filter(script => this.isOwn(script));
		await Promise.all(waiting.map(async script => {
			await this.loadMap(script);
			this.#unmapped.delete(script);
		}));
	}

	async loadText(script: Script): Promise<void> {
		return cached(this.#texts, script, async () => {
			script.text = this.#previews.get(script.info.hash)?.text;
			const isKnown = script.text !== undefined || await this.largeFiles.supply(script);
			if (!isKnown) {
				const reply = await this.client
					.send('Debugger.getScriptSource', {scriptId: script.id})
					.catch(loggedAs('reading the text of a script'));
				script.text = reply && new SourceText(reply.scriptSource);
			}

			if (script.text && this.isOwn(script) && isEvalBundle(script.text.text)) {
				this.#noteEvalBundle(script);
			}
		});
	}

	/** Reads no library's map: those seldom come with sources, and there are thousands of them. */
	async loadMap(script: Script): Promise<void> {
		if (!mayHaveMap(script) || !this.isOwn(script)) {
			return;
		}

		return cached(this.#maps, script, async () => {
			script.map = this.#previews.get(script.info.hash)?.map ?? await this.#mapReader.read(script);
			for (const file of script.map?.files ?? []) {
				if (file !== script.file) {
					this.#register(script, file);
				}
			}
		});
	}

	async #originalOf(script: Script, file: string): Promise<SourceText | undefined> {
		await this.loadMap(script);
		if (!script.map?.has(file)) {
			await this.loadText(script);
		}

		return script.file === file || script.map?.has(file) ? this.#originals.of(script, file) : undefined;
	}

	#add(info: Protocol.Debugger.ScriptParsedEvent): void {
		const script = new Script(info, this.sources.fileOf(info.url));
		script.lastLine = this.sources.typed.get(script.file)?.lines.length;
		this.#byId.set(script.id, script);
		this.#originals.noteScript(script);
		if (mayHaveMap(script)) {
			this.#unmapped.add(script);
			this.#loadMapsSoon();
		} else if ((info.length ?? 0) > shortestBundle && this.isOwn(script) && isEvalBundleFile(script.file)) {
			this.#noteEvalBundle(script);
		}

		this.#register(script, script.file);
		this.added.emit(script);
	}

	#loadMapsSoon(): void {
		if (!this.#areMapsDue) {
			this.#areMapsDue = true;
			setTimeout(() => {
				this.#areMapsDue = false;
				this.loadMaps().catch(ignoreDisconnect);
			}, mapDelay).unref();
		}
	}

	#noteEvalBundle(script: Script): void {
		this.evalBundles.add(script);
		this.sources.owners.passOver(script.file);
	}

	#register(script: Script, file: string): void {
		this.sources.register(file, {
			script: script.file,
			hash: script.info.hash,
			hasMap: mayHaveMap(script),
			at: this.#originals.loadedAt(script),
			since: this.#originals.since,
			read: async () => this.#originalOf(script, file),
		});
		this.matched.emit({script, file});
	}
}
