import type {Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import {cached} from '../../../support/async.js';

/** The scripts that one thread has made from each file: the file as it is written, or code compiled from it. */
export class LoadedScripts {
	readonly #byFile = new Map<string, Script[]>();
	/** The texts that have been loaded under each name. */
	readonly #hashesByUrl = new Map<string, Set<string>>();
	#reloads = 0;

	constructor(private readonly scripts: Scripts) {
		scripts.matched.subscribe(({script, file}) => {
			this.#add(script, file);
		});
	}

	/** How often one of the user's scripts has been loaded again, under the same name and with another text. */
	get reloads(): number {
		return this.#reloads;
	}

	/** One script for each name and text. A change makes a new array, so `===` tells whether there has been one. */
	of(file: string): readonly Script[] | undefined {
		return this.#byFile.get(file);
	}

	hasHadSeveralTexts(url: string): boolean {
		return this.#hashesByUrl.get(url)!.size > 1;
	}

	#add(script: Script, file: string): void {
		const {url, hash} = script.info;
		const hashes = cached(this.#hashesByUrl, url, () => new Set<string>());
		if (hashes.size > 0 && !hashes.has(hash) && this.scripts.isOwn(script)) {
			this.#reloads++;
		}

		hashes.add(hash);
		// Programs give `vm` one name for any number of scripts. That is no path, so only its first text counts.
		if (hashes.size === 1 || file.includes('/')) {
			const others = (this.of(file) ?? []).filter(({info}) => info.url !== url || info.hash !== hash);
			this.#byFile.set(file, [...others, script]);
		}
	}
}
