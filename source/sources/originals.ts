// Finds the text that a script was made from, which the disk may no longer have.
import {ignoreDisconnect} from '../inspector/client.js';
import {cached} from '../support/async.js';
import {shortPath} from './paths.js';
import type {Script} from './script.js';
import type {Sources} from './sources.js';
import {SourceText} from './text.js';
import {modifiedAt} from './versions.js';

export type ScriptsHost = {
	/** Reads a file where the program runs, which may not be this machine. */
	readFile: (file: string) => Promise<string | undefined>;
	notify: (text: string) => void;
};

/** What Node adds to a file whose types it has stripped. */
const addedName = /\n\n\/\/# sourceURL=[^\n]*$/v;
const typeScript = /\.[cm]?tsx?$/v;
/** A checkout writes its files within moments, in any order. */
const checkoutTime = 2000;
const reportTime = 200;

/** Node reads every file as UTF-8, so the disk has the better text for one that is plainly not. */
function isMisread(running: string, onDisk: SourceText): boolean {
	const asciiOf = (text: string): string => text.replaceAll(/[^\0-\u007F]/gv, '');
	return running.includes('\uFFFD') && !/[^\0-\u007F\uFFFD]/v.test(running) && asciiOf(running) === asciiOf(onDisk.text);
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

	/** The script has its map by now, and its own text too unless the map has the file. */
	async of(script: Script, file: string): Promise<SourceText | undefined> {
		return cached(this.#texts, `${script.id} ${file}`, async () => {
			const text = await (script.map?.has(file) ? this.#mapped(script, file) : this.#plain(script));
			return text && this.sources.versions.of(file, text);
		});
	}

	/** The file as it was at some time, or else as it is. */
	async saved(file: string, time: number): Promise<SourceText | undefined> {
		const {versions, readRemote} = this.sources;
		const here = readRemote ? undefined : versions.asOf(file, time) ?? versions.onDisk(file)?.text;
		const there = here ? undefined : await this.host.readFile(this.sources.remoteOf(file)).catch(ignoreDisconnect);
		return there === undefined ? here ?? versions.onDisk(file)?.text : new SourceText(there);
	}

	async #mapped(script: Script, file: string): Promise<SourceText | undefined> {
		const content = script.map!.contentOf(file);
		const loadedAt = this.loadedAt(script);
		const writtenAt = script.file === file ? loadedAt : modifiedAt(script.file);
		const builtAt = Number.isNaN(writtenAt) ? loadedAt : Math.min(writtenAt, loadedAt);
		const built = content === undefined ? undefined : this.sources.versions.of(file, new SourceText(content));
		if (!this.sources.readRemote) {
			// V8's word of a script takes a moment to come. In that time the program may have rewritten the file, to load it again.
			const isReplaced = (this.sources.loads.get(file)?.hash ?? script.info.hash) !== script.info.hash && this.sources.loads.get(file)!.script === script.file;
			const sureAt = isReplaced ? builtAt - reportTime : builtAt;
			this.#checkBuild(script, file, built ?? this.sources.versions.asOf(file, sureAt), sureAt);
		}

		return built ?? this.saved(file, builtAt);
	}

	#checkBuild(script: Script, file: string, built: SourceText | undefined, builtAt: number): void {
		const modified = modifiedAt(file);
		if (modified > this.since && modified > builtAt && !built) {
			this.host.notify(`${shortPath(file)} has changed since its code was built, and the old text is lost. Lines shown may not be those that run.`);
		} else if (modified <= this.since && modified > builtAt + checkoutTime && built !== this.sources.versions.onDisk(file)?.text) {
			this.host.notify(`${shortPath(file)} is newer than ${shortPath(script.file)}, which is what runs. Build it again.`);
		}
	}

	async #plain(script: Script): Promise<SourceText | undefined> {
		const {file, text, info: {startLine}} = script;
		const running = text?.text.replace(addedName, '').replace(/^\uFEFF/v, '');
		const mayDiffer = running === undefined || typeScript.test(file) || startLine !== 0 || running.includes('\uFFFD');
		const saved = mayDiffer ? await this.saved(file, this.loadedAt(script)) : undefined;
		if (running === undefined) {
			return saved;
		}

		if (saved) {
			// Node strips types by putting spaces in their place, so the file is the better text as long as it still fits.
			const isStripped = typeScript.test(file) && saved.text.replace(/^\uFEFF/v, '').length === running.length;
			// A loader that wraps a file's text tells `vm` by how much, and V8 then counts in the lines of the file.
			const isWrapped = startLine !== 0 && running.includes(saved.text);
			if (isStripped || isWrapped || isMisread(running, saved)) {
				return saved;
			}
		}

		return running.length === text!.text.length ? text : new SourceText(running);
	}
}
