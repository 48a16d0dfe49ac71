import type {Scripts} from '../../../sources/scripts.js';
import type {CallFrame} from '../pause.js';

/** The code that a step may end in: the user's own, and any library file that the user has chosen to step from. */
export class SteppableCode {
	readonly #libraryFiles = new Set<string>();

	constructor(private readonly scripts: Scripts) {}

	has({location}: CallFrame): boolean {
		if (this.scripts.ownershipAt(location) === 'own') {
			return true;
		}

		const {file} = this.scripts.get(location.scriptId).locate(location);
		return this.#libraryFiles.has(file);
	}

	hasAny(frames: CallFrame[]): boolean {
		return frames.some(frame => this.has(frame));
	}

	addLibraryFile(file: string): void {
		this.#libraryFiles.add(file);
	}

	forgetLibraryFiles(): void {
		this.#libraryFiles.clear();
	}
}
