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
Traps at every way into the user's code, so that foreign code can run at full speed until it calls back.
V8's own blackboxing does not work on Node's internals, which come from a snapshot.
*/
export class UserCodeTraps {
	readonly #traps: Traps;
	readonly #covered = new Set<Script>();
	/** The scripts that it leaves out while it is up for new ones only. */
	#spared = new Set<Script>();
	#raised = false;
	#partial = false;

	constructor(client: InspectorClient, private readonly scripts: Scripts, private readonly loadPauses: ScriptLoadPauses) {
		this.#traps = new Traps(client);
	}

	/** Whether the program has too many functions for all to be covered. */
	get partial(): boolean {
		return this.#partial;
	}

	caught(hits: string[]): boolean {
		return this.#traps.caught(hits);
	}

	/** `first` are the scripts to cover if not all can be. */
	async raise(first: Script[]): Promise<void> {
		this.#raised = true;
		this.#spared.clear();
		await Promise.all([this.loadPauses.setScope('all'), this.extend(first)]);
	}

	/** Covers only the scripts that load from now on. */
	async raiseForNewScripts(): Promise<void> {
		await this.lift();
		this.#raised = true;
		this.#spared = new Set(this.scripts.all());
		await this.loadPauses.setScope('all');
	}

	/** Covers the scripts that have loaded since. */
	async extend(first: Script[] = []): Promise<void> {
		const {scripts} = this;
		const fresh = this.#raised
			? [...new Set([...first, ...scripts.all().toReversed()])]
				.filter(script => !this.#covered.has(script) && !this.#spared.has(script) && scripts.isOwn(script))
			: [];
		for (const script of fresh) {
			const room = maxTraps - this.#traps.size;
			this.#partial ||= room <= 0;
			if (room > 0) {
				this.#covered.add(script);
				// eslint-disable-next-line no-await-in-loop -- the room left depends on the scripts before
				await this.#cover(script, room);
			}
		}
	}

	async lift(): Promise<void> {
		if (this.#raised) {
			this.#raised = false;
			this.#partial = false;
			this.#covered.clear();
			this.#spared.clear();
			await Promise.all([this.#traps.clear(), this.loadPauses.setScope('mapped')]);
		}
	}

	#isWay(script: Script, offset: number): boolean {
		const point = script.pointAt(offset);
		const isOwn = this.scripts.ownershipAt(point) === 'own';
		if (isOwn || !script.map) {
			return isOwn;
		}

		// The compiler's own code may come first in a function of the user's, or in a module, and is mapped to nothing.
		const next = script.map.firstFrom(script.mapPositionOf(point));
		const isInside =
			next !== undefined
			&& script.offsetOfMapped(next.generated) < (script.outline.functionAt(offset)?.end ?? Number.POSITIVE_INFINITY);
		return offset === script.beginning || (isInside && this.scripts.sources.owners.of(next.file) === 'own');
	}

	async #cover(script: Script, room: number): Promise<void> {
		await this.scripts.load(script);
		const points = [];
		for (const offset of script.outline.ways()) {
			const point = script.pointAt(offset);
			if (this.#isWay(script, offset) && points.push(point) > room) {
				this.#partial = true;
				break;
			}
		}

		const exact = await Promise.all(points.slice(0, room).map(async point => this.#firstPlace(script, point)));
		await this.#traps.set(exact);
	}

	/** If a body begins by declaring a function, V8 would move the trap into that one. */
	async #firstPlace(script: Script, point: Point): Promise<Point> {
		const isAtRisk = beginsWithDeclaration.test(script.textAt(point, 500));
		const [first = point] = isAtRisk ? await this.#traps.placesFrom(point) : [];
		return first;
	}
}
