// The texts that files have had. A file may be edited, and loaded again, while code made from its old text still runs.
import fs from 'node:fs';
import {cached} from '../support/async.js';
import {ignoreSystemError} from '../support/refusals.js';
import {readText, SourceText} from './text.js';

/** A text that was read from the disk, and when it had been saved there. */
export type Saved = {text: SourceText; modified: number};

const keptVersions = 30;
/** A file's time has coarse steps, so one that is read within this many ms of a save may change and keep its time. */
const clockStep = 50;

function statsOf(file: string): fs.Stats | undefined {
	try {
		const stats = fs.statSync(file, {throwIfNoEntry: false});
		return stats?.isFile() ? stats : undefined;
	} catch (error) {
		ignoreSystemError(error);
		return undefined;
	}
}

/** When a file was last saved. For a missing file it is NaN, so that every comparison with it is false. */
export const modifiedAt = (file: string): number => statsOf(file)?.mtimeMs ?? Number.NaN;

/** Remembers the latest texts of each file, and when the disk had them. */
export class Versions {
	readonly #texts = new Map<string, SourceText[]>();
	/** By file, the latest last. While a file's `stamp` stays the same, it need not be read again. */
	readonly #saves = new Map<string, Array<Saved & {stamp?: string}>>();

	/** Gives one object for each text of a file, so that versions can be told apart by identity. */
	of(file: string, given: SourceText): SourceText {
		const text = given.text.startsWith('\uFEFF') ? new SourceText(given.text.slice(1)) : given;
		const known = cached(this.#texts, file, () => []);
		const version = known.find(other => other.text === text.text) ?? text;
		this.#texts.set(file, [...known.filter(other => other !== version), version].slice(-keptVersions));
		return version;
	}

	/** What the disk has now. It is remembered for `asOf`. */
	onDisk(file: string): Saved | undefined {
		const stats = statsOf(file);
		if (!stats) {
			return undefined;
		}

		const saves = this.#saves.get(file) ?? [];
		const stamp = `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
		const last = saves.at(-1);
		if (last?.stamp === stamp) {
			return last;
		}

		const content = readText(file);
		if (content === undefined) {
			return undefined;
		}

		const text = this.of(file, new SourceText(content));
		const isSame = last?.text === text;
		const isStampReliable = Date.now() - stats.ctimeMs > clockStep;
		const saved = {
			text,
			modified: isSame ? last.modified : stats.mtimeMs,
			stamp: isStampReliable ? stamp : undefined,
		};
		const earlier = saves.slice(-keptVersions, isSame ? -1 : undefined);
		this.#saves.set(file, [...earlier, saved]);
		return saved;
	}

	wasOnDisk(file: string): boolean {
		return this.#saves.has(file);
	}

	/** What the disk had at some time, if that text was ever read. */
	asOf(file: string, time: number): SourceText | undefined {
		this.onDisk(file);
		return this.#saves.get(file)?.findLast(({modified}) => modified <= time)?.text;
	}
}
