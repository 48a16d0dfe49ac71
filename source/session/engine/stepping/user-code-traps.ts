import type {InspectorClient} from '../../../inspector/client.js';
import type {Script} from '../../../sources/script.js';
import type {Scripts} from '../../../sources/scripts.js';
import type {ScriptLoadPauses} from '../loading/script-load-pauses.js';
import type {Point} from '../pause.js';
import {Traps} from './traps.js';

/** Each trap takes V8 a fraction of a millisecond, and a step must still answer at once. */
const maxTraps = 3000;
const beginsWithDeclaration = /^\{?(?:\s|\/\/.*\n|\/\*[^*]*\*\/|["']use strict["'];?)*(?:async |function\b|class )/v;

/**
Traps at every way into the user's code: where a script or a function starts, and after each `await` and `yield`. With
them, Node and libraries can run at full speed until they call back. V8's own blackboxing cannot do this, since it does
not work on Node's internals, which come from a snapshot.

While they are installed, the thread pauses before each new script, so that it gets its traps too.
*/
export class UserCodeTraps {
	readonly #traps: Traps;
	/** The scripts that have their traps. */
	readonly #covered = new Set<Script>();
	/** The scripts that are to have none, after `installInNewScriptsOnly`. */
	#leftOut = new Set<Script>();
	#isInstalled = false;
	#isPartial = false;

	constructor(
		client: InspectorClient,
		private readonly scripts: Scripts,
		private readonly loadPauses: ScriptLoadPauses,
	) {
		this.#traps = new Traps(client);
	}

	/** Whether the program has too many functions for all to have a trap. */
	get isPartial(): boolean {
		return this.#isPartial;
	}

	/** Whether any of the breakpoints that V8 has hit is one of these traps. */
	caught(hits: string[]): boolean {
		return this.#traps.caught(hits);
	}

	/** If not all scripts can be covered, the `preferred` come first, and then the newest. */
	async install(preferred: Script[] = []): Promise<void> {
		this.#isInstalled = true;
		this.#leftOut.clear();
		await Promise.all([this.loadPauses.setScope('all'), this.coverNewScripts(preferred)]);
	}

	/** Covers only the scripts that load from now on. */
	async installInNewScriptsOnly(): Promise<void> {
		await this.remove();
		this.#isInstalled = true;
		this.#leftOut = new Set(this.scripts.all());
		await this.loadPauses.setScope('all');
	}

	/** While the traps are installed, sets them in the user's scripts that have none yet. */
	async coverNewScripts(preferred: Script[] = []): Promise<void> {
		if (!this.#isInstalled) {
			return;
		}

		const inOrder = new Set([...preferred, ...this.scripts.all().toReversed()]);
		const uncovered = [...inOrder].filter(script => this.#needsTraps(script));
		for (const script of uncovered) {
			const room = maxTraps - this.#traps.size;
			if (room > 0) {
				this.#covered.add(script);
				// eslint-disable-next-line no-await-in-loop -- the room left depends on the scripts before
				await this.#cover(script, room);
			} else {
				this.#isPartial = true;
			}
		}
	}

	async remove(): Promise<void> {
		if (this.#isInstalled) {
			this.#isInstalled = false;
			this.#isPartial = false;
			this.#covered.clear();
			this.#leftOut.clear();
			await Promise.all([this.#traps.clear(), this.loadPauses.setScope('breakpoints')]);
		}
	}

	#needsTraps(script: Script): boolean {
		return !this.#covered.has(script) && !this.#leftOut.has(script) && this.scripts.isOwn(script);
	}

	/** Sets at most `room` traps in the script. */
	async #cover(script: Script, room: number): Promise<void> {
		await this.scripts.load(script);
		const points: Point[] = [];
		for (const offset of script.outline.ways()) {
			if (!this.#leadsToUserCode(script, offset)) {
				continue;
			}

			if (points.length === room) {
				this.#isPartial = true;
				break;
			}

			points.push(script.pointAt(offset));
		}

		const places = await Promise.all(points.map(async point => this.#placeForTrap(script, point)));
		await this.#traps.set(places);
	}

	/** Whether a way into the script is one into the user's code. A bundle has libraries and helpers in it too. */
	#leadsToUserCode(script: Script, offset: number): boolean {
		const point = script.pointAt(offset);
		const isOwn = this.scripts.ownershipAt(point) === 'own';
		if (isOwn || !script.map) {
			return isOwn;
		}

		// The compiler's own code may come first in a module or in a function of the user's, and is mapped to nothing.
		if (offset === script.beginning) {
			return true;
		}

		const nextMapped = script.map.firstFrom(script.mapPositionOf(point));
		if (!nextMapped) {
			return false;
		}

		const functionEnd = script.outline.functionAt(offset)?.end ?? Number.POSITIVE_INFINITY;
		const isInSameFunction = script.offsetOfMapped(nextMapped.generated) < functionEnd;
		return isInSameFunction && this.scripts.sources.owners.of(nextMapped.file) === 'own';
	}

	/** If a body begins by declaring a function, V8 would move the trap into that one. It then needs an exact place. */
	async #placeForTrap(script: Script, point: Point): Promise<Point> {
		if (!beginsWithDeclaration.test(script.textAt(point, 500))) {
			return point;
		}

		const [first] = await this.#traps.placesFrom(point);
		return first ?? point;
	}
}
