// The texts that files have had. A file may be edited, and loaded again, while code made from its old text still runs.
import fs from 'node:fs';
import {cached} from '../support/async.js';
import {codeOf} from '../support/errors.js';
import {readText, SourceText} from './text.js';

/** A text that was read from the disk, and when it had been saved there. */
export type Saved = {text: SourceText; modified: number};

const keptVersions = 30;
/** A file's time has coarse steps, so a file that was read this soon after a save may change again with the same time. */
const clockStep = 50;

function statsOf(file: string): fs.Stats | undefined {
	try {
		const stats = fs.statSync(file, {throwIfNoEntry: false});
		return stats?.isFile() ? stats : undefined;
	} catch (error) {
		if (codeOf(error) === undefined) {
			throw error;
		}

		return undefined;
	}
}

/** When a file was last saved. No time compares with that of a file that is missing. */
export const modifiedAt = (file: string): number => statsOf(file)?.mtimeMs ?? Number.NaN;

export class Versions {
	readonly #texts = new Map<string, SourceText[]>();
	/** The latest is last. */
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
		const saved = {text, modified: isSame ? last.modified : stats.mtimeMs, stamp: Date.now() - stats.ctimeMs > clockStep ? stamp : undefined};
		this.#saves.set(file, [...saves.slice(-keptVersions, isSame ? -1 : undefined), saved]);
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
