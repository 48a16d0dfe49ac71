// Finds the text that a script was made from, which the disk may no longer have.
import {ignoreDisconnect} from '../inspector/client.js';
import {cached} from '../support/async.js';
import {shortPath} from './paths.js';
import type {Script} from './script.js';
import type {Sources} from './sources.js';
import {SourceText, withoutByteOrderMark} from './text.js';
import {modifiedAt} from './versions.js';

export type ScriptsHost = {
	/** Reads a file where the program runs, which may not be this machine. */
	readFile: (file: string) => Promise<string | undefined>;
	notify: (text: string) => void;
};

/** What Node adds to a file whose types it has stripped. */
const addedName = /\n\n\/\/# sourceURL=[^\n]*$/v;
const typeScript = /\.[cm]?tsx?$/v;
/** A checkout writes its files in any order within this many ms, so a source that is so much newer is not stale. */
const checkoutTime = 2000;
/** How many ms may pass between a script's loading and V8's report of it. */
const reportTime = 200;

/** Node reads every file as UTF-8, so the disk has the better text for one that is plainly not. */
function isMisread(running: string, onDisk: SourceText): boolean {
	const asciiOf = (text: string): string => text.replaceAll(/[^\0-\u007F]/gv, '');
	const isGarbled = running.includes('\uFFFD') && !/[^\0-\u007F\uFFFD]/v.test(running);
	return isGarbled && asciiOf(running) === asciiOf(onDisk.text);
}

/** The original texts of one thread's scripts. */
export class Originals {
	/** When the debugger met the thread. */
	readonly since = Date.now();
	readonly #loadedAt = new WeakMap<Script, number>();
	readonly #texts = new Map<string, Promise<SourceText | undefined>>();

	constructor(private readonly sources: Sources, private readonly host: ScriptsHost) {}

	loadedAt(script: Script): number {
		return this.#loadedAt.get(script) ?? Date.now();
	}

	noteScript(script: Script): void {
		this.#loadedAt.set(script, Date.now());
		if (typeScript.test(script.file)) {
			this.remember(script.file);
		}
	}

	/** Reads a file of the user's now, before it can be edited, because the program does not have its text. */
	remember(file: string): void {
		if (!this.sources.readRemote && this.sources.owners.isProject(file)) {
			this.sources.versions.onDisk(file);
		}
	}

	/**
	The text of `file` that the script was made from. The script's map must be loaded, and so must its own text unless
	the map has the file.
	*/
	async of(script: Script, file: string): Promise<SourceText | undefined> {
		return cached(this.#texts, `${script.id} ${file}`, async () => {
			const reading = script.map?.has(file) ? this.#ofCompiled(script, file) : this.#ofPlain(script);
			const text = await reading;
			return text && this.sources.versions.of(file, text);
		});
	}

	/** The file as it was at some time, or else as it is. */
	async saved(file: string, time: number): Promise<SourceText | undefined> {
		const {versions, readRemote} = this.sources;
		const local = readRemote ? undefined : versions.asOf(file, time) ?? versions.onDisk(file)?.text;
		if (local) {
			return local;
		}

		const remote = await this.host.readFile(this.sources.remoteOf(file)).catch(ignoreDisconnect);
		return remote === undefined ? versions.onDisk(file)?.text : new SourceText(remote);
	}

	/** The text in the script's map, or else the one that the disk had when the script was built. */
	async #ofCompiled(script: Script, file: string): Promise<SourceText | undefined> {
		const {versions, readRemote} = this.sources;
		const content = script.map!.contentOf(file);
		const builtAt = this.#builtAt(script, file);
		const inMap = content === undefined ? undefined : versions.of(file, new SourceText(content));
		if (!readRemote) {
			// While V8's report was on its way, the program may have rewritten the file, to load it again.
			const surelyBuiltAt = this.#isReplaced(script, file) ? builtAt - reportTime : builtAt;
			this.#warnIfStale(script, file, inMap ?? versions.asOf(file, surelyBuiltAt), surelyBuiltAt);
		}

		return inMap ?? this.saved(file, builtAt);
	}

	/** A script with the name of its original was compiled as it loaded. Any other was when its file was written. */
	#builtAt(script: Script, file: string): number {
		const loadedAt = this.loadedAt(script);
		const writtenAt = script.file === file ? loadedAt : modifiedAt(script.file);
		return Number.isNaN(writtenAt) ? loadedAt : Math.min(writtenAt, loadedAt);
	}

	/** Whether the program has since loaded `file` from another text of the same script. */
	#isReplaced(script: Script, file: string): boolean {
		const latest = this.sources.loads.get(file);
		return latest?.script === script.file && latest.hash !== script.info.hash;
	}

	/** `builtFrom` is the text of `file` that the script was built from, if that is known. */
	#warnIfStale(script: Script, file: string, builtFrom: SourceText | undefined, builtAt: number): void {
		const modified = modifiedAt(file);
		const wasEditedDuringRun = modified > this.since && modified > builtAt;
		const wasEditedBeforeRun = modified <= this.since && modified > builtAt + checkoutTime;
		if (wasEditedDuringRun && !builtFrom) {
			const loss = `${shortPath(file)} has changed since its code was built, and the old text is lost.`;
			this.host.notify(`${loss} Lines shown may not be those that run.`);
		} else if (wasEditedBeforeRun && builtFrom !== this.sources.versions.onDisk(file)?.text) {
			const built = shortPath(script.file);
			this.host.notify(`${shortPath(file)} is newer than ${built}, which is what runs. Build it again.`);
		}
	}

	/** The script's own text, unless that is only the file as Node or a loader has slightly altered it. */
	async #ofPlain(script: Script): Promise<SourceText | undefined> {
		const {file, text, info: {startLine}} = script;
		if (!text) {
			return this.saved(file, this.loadedAt(script));
		}

		const running = withoutByteOrderMark(text.text.replace(addedName, ''));
		const mayBeAltered = typeScript.test(file) || startLine !== 0 || running.includes('\uFFFD');
		const saved = mayBeAltered ? await this.saved(file, this.loadedAt(script)) : undefined;
		if (saved) {
			// Node strips types by putting spaces in their place, so the file is the better text while it still fits.
			const isStripped = typeScript.test(file) && withoutByteOrderMark(saved.text).length === running.length;
			// A loader that wraps a file's text tells `vm` by how much, and V8 then counts in the lines of the file.
			const isWrapped = startLine !== 0 && running.includes(saved.text);
			if (isStripped || isWrapped || isMisread(running, saved)) {
				return saved;
			}
		}

		return running.length === text.text.length ? text : new SourceText(running);
	}
}
